"""Ctrl-C during a solve, which keeps the best plan so far."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext

from aspira.results import Notice, Result
from aspira.study import Study
from optimize.solvers import deferring_interrupt

_STOPPED = Notice(
    code="interrupted",
    path="solver",
    message="The solve was stopped by Ctrl-C, as if its time had run out. Let it run on for a whole result.",
)


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a solve. `result` has the best checked plan so far, or the status `timeout` if none."""

    def __init__(self, result: Result) -> None:
        super().__init__(f"The status of its `result` is {result.status}.")
        self.result = result


@contextmanager
def keeping_result(study: Study) -> Iterator[list[Result]]:
    """After Ctrl-C, the work inside winds up, and the result that it adds to the list is raised with it.

    Only HiGHS can be asked to stop, so with another solver Ctrl-C acts as it always does.
    """
    kept: list[Result] = []
    try:
        with (
            deferring_interrupt(even_if_fatal=True) if study.solver.name.lower() == "highs" else nullcontext()
        ):
            yield kept
    except KeyboardInterrupt:
        if not kept:
            raise
        raise Interrupted(kept[0].model_copy(update={"warnings": [_STOPPED, *kept[0].warnings]})) from None
