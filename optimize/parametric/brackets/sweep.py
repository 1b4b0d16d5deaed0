"""Whether a sweep is worth bracketing, and the way in if it is."""

from __future__ import annotations

import time
from collections.abc import Callable

from optimize.model import Reals
from optimize.parametric.brackets.bounds import Brackets
from optimize.parametric.scoring import PlanScorer
from optimize.parametric.sweep import Sweep, SweepResult

_FEW_SCENARIOS, _LARGE = 8, 5_000
"""Every scenario is solved if no more than so many differ, or if a linear model has fewer coefficients."""


def bracket(
    sweep: Sweep, plan: Reals | None, losses: Reals, progress: Callable[[float], None], *, share: float
) -> SweepResult:
    """As `Sweep.solve`, but only as closely as the mean regret of these `losses` needs.

    They are those of a `plan`, which is given if it keeps the stages before the sweep's.
    """
    deadline, model = time.time() + share * sweep.session.remaining(), sweep.session.model
    if model.integer.any() or len(model.value) >= _LARGE:
        brackets = Brackets(sweep, PlanScorer(sweep), losses)
        if len(brackets.widest(_FEW_SCENARIOS + 1)) > _FEW_SCENARIOS and (
            stage := sweep.cold_copy(deadline).parametric()
        ):
            from optimize.parametric.brackets.narrowing import Narrowing
            from optimize.parametric.brackets.tasks import Shared

            brackets.offer([] if plan is None else [plan])
            return Narrowing(
                brackets, Shared(sweep.cold_copy(deadline), deadline, stage, 0.0), progress
            ).run()
    return sweep.solve(progress, share=share)
