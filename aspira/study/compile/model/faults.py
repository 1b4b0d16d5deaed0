"""Faults as they are found, each under its place in the study."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from aspira.study.document.faults import MOST_FAULTS
from aspira.study.errors import Fault, StudyError


class FaultList(list[Fault]):
    """Collects faults, so that one run reports several."""

    def add(self, path: str, error: StudyError) -> None:
        self.extend(replace(f, path=f"{path}.{f.path}" if f.path else path) for f in error.faults)
        if len(self) >= MOST_FAULTS:
            raise StudyError(*self) from None

    def settle(self) -> None:
        """Stop if anything is wrong, where what follows would only repeat it."""
        if self:
            raise StudyError(*self)

    @contextmanager
    def under(self, path: str) -> Iterator[None]:
        try:
            yield
        except StudyError as error:
            self.add(path, error)


@contextmanager
def under_key(key: str) -> Iterator[None]:
    try:
        yield
    except StudyError as error:
        raise StudyError(*(replace(fault, path=key) for fault in error.faults)) from None
