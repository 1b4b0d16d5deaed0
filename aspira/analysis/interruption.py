"""Ctrl-C or a request to stop during a solve, which keeps the best plan so far."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext

from aspira.results import Comparison, Notice, Result
from aspira.study import Study
from optimize.solvers import deferring_interrupt, interrupted

_STOPPED = Notice(
    code="interrupted",
    path="solver",
    message="The work was stopped early, as if its time had run out. Let it run on for a whole result.",
)


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a solve. `result` has the best checked plan so far, or the status `timeout` if none.

    From `compare`, that is the last method's, and `comparison` has every method that was begun.
    """

    def __init__(self, result: Result, comparison: Comparison | None = None) -> None:
        super().__init__(f"The status of its `result` is {result.status}.")
        self.result, self.comparison = result, comparison


def _as_stopped(result: Result) -> Result:
    return result.model_copy(update={"warnings": [*dict.fromkeys([_STOPPED, *result.warnings])]})


@contextmanager
def keeping_result(study: Study) -> Iterator[list[Result]]:
    """After a stop, the work inside winds up, and the result that it adds to the list gets a warning.

    After Ctrl-C, that result is then raised. Only HiGHS can be asked to stop, so with another solver Ctrl-C
    acts as it always does.
    """
    kept: list[Result] = []
    try:
        with (
            deferring_interrupt(even_if_fatal=True) if study.solver.name.lower() == "highs" else nullcontext()
        ):
            yield kept
            if interrupted():
                kept[:] = map(_as_stopped, kept)
    except KeyboardInterrupt:
        if not kept:
            raise
        raise Interrupted(_as_stopped(kept[0])) from None
