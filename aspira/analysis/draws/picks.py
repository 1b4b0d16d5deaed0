"""How often each item is chosen, when every draw takes its own best plan."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from aspira.analysis.decision import Decision
from elicit.bayes import Floats
from optimize import Solution
from optimize.goals import first_alike
from optimize.model import Indices
from optimize.parametric import PlanScorer, Sweep, SweepResult
from optimize.solve import plan_array

_IN_FULL = 40
"""The different draws that are solved through every stage, where one stage does not settle a plan."""
_SCORED = 2_000_000
"""The most pairs of a draw and a plan that are scored at a time."""


def chosen_shares(
    decision: Decision,
    scorer: PlanScorer,
    sweep: Sweep,
    swept: SweepResult,
    plans: Sequence[Solution],
    noise: float,
) -> dict[str, float] | None:
    """By each binary that a draw or the plan chooses. The first of `plans` is the recommended one."""
    model, own = decision.session.model, plan_array(decision.solution)
    if not (binary := model.binary).any():
        return None
    if len(decision.solution.achievement) > 1:
        pool, best = _in_full(sweep, len(swept.minimum), efficient=decision.posteriors.study.efficient)
    else:
        # Of equally good plans, a draw takes one whose ties are broken, or else the nearest to this one.
        found = sorted(swept.found, key=lambda plan: np.abs(plan - own)[binary].sum())
        pool = [*map(plan_array, plans), *found]
        best = _best_of(pool, scorer, sweep, noise)[: len(swept.minimum)][swept.solved]
    if not len(best):
        return None
    used, counts = np.unique(best, return_counts=True)
    shares = counts @ np.array([pool[k] for k in used]) / len(best)
    return {model.names[j]: float(shares[j]) for j in np.flatnonzero(binary & (shares + own > 0))}


def _best_of(pool: list[Floats], scorer: PlanScorer, sweep: Sweep, noise: float) -> Indices:
    count = sweep.scenarios.count
    best, least, step = np.zeros(count, np.int32), np.full(count, np.inf), 1 + _SCORED // count
    for at in range(0, len(pool), step):
        values = np.array([sweep.values(plan) for plan in pool[at : at + step]])
        losses = np.where(scorer.allows(values), scorer.score(values)[0], np.inf)
        lowest = losses.min(axis=1)
        better = lowest < least - noise
        best[better] = at + np.argmax(losses <= lowest[:, None] + noise, axis=1)[better]
        least[better] = lowest[better]
    return best


def _in_full(sweep: Sweep, count: int, *, efficient: bool) -> tuple[list[Floats], Indices]:
    """The plans of the first different draws, and which is whose, up to the first draw of another kind."""
    first = first_alike(sweep.scenarios.table())[:count]
    distinct = np.unique(first)
    solutions = list(sweep.in_full(distinct[:_IN_FULL].tolist(), efficient=efficient))
    if len(solutions) < len(distinct[:_IN_FULL]):
        return [], first[:0]
    best = np.searchsorted(distinct, first[: distinct[_IN_FULL] if len(distinct) > _IN_FULL else None])
    planned = np.array([one.plan is not None for one in solutions])
    return [*map(plan_array, solutions)], best[planned[best]].astype(np.int32)
