"""Where each part of a study stands in the file that it came from."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from aspira.study.errors import Fault, StudyError


class Place(NamedTuple):
    """A place in a file, such as `plan.yaml, line 12` or `plan.xlsx, Model!C4`."""

    text: str
    line: int | None = None


Places = Callable[[str], Place | None]
"""From a study path to its place in the file, or `None` if the file has no such path.

The empty path is the file as a whole. Studies go to worker processes, so this must pickle.
"""


def locate(error: StudyError, places: Places | None, skip: frozenset[str] = frozenset()) -> StudyError:
    """`error` with each fault placed at its nearest enclosing key, except under the keys in `skip`."""

    def placed(fault: Fault) -> Fault:
        path = fault.path
        if places is None or fault.place or path.partition(".")[0] in skip:
            return fault
        while (place := places(path)) is None and path:
            path = path[: max(path.rfind("."), path.rfind("["), 0)]
        return replace(fault, place=place.text, line=place.line) if place else fault

    return StudyError(*map(placed, error.faults))
