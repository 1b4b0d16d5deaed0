"""The efficient plans that people are asked to compare. They are solved ahead, once for everyone."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice

import numpy as np

import optimize
from aspira.inference.learning.choice_model import learnable, stance_aspirations
from aspira.inference.learning.contents import Amounts, Ingredient, PlanContents, main_amounts
from aspira.inference.ranges import GoalRanges, goal_ranges
from aspira.inference.weights import unit_weight
from aspira.results import ProgressCallback, Record
from aspira.study import Study, beliefs_path, located, open_session, study_defaults
from elicit.bayes import Floats
from elicit.choices import CANDIDATE_TRIES, candidate_settings
from optimize import NoPlanError, Sides
from optimize.goals import Aspiration, as_sides
from optimize.solve import SolverSession

FEWEST = 8
"""The settings that are tried however few seconds are asked for. They share the time limit."""
_FEW = 24
"""A pool smaller than this is filled out with balanced plans, which lie between the weighted ones."""
_MOST_REPEATS = 32
"""After this many settings in a row without a new plan, the pool is taken as complete."""
_SAME = 1e-3
"""Plans closer than this share of every goal's range are not worth telling apart."""


class CandidatePlans(Record):
    """The plans that an interview draws its options from.

    It is stored with a study. A larger pool of the same study begins with the same plans.
    """

    plans: list[dict[str, float]]
    """Each plan's value on every goal."""
    tried: int
    """How many settings were solved for."""
    complete: bool
    contents: PlanContents | None = None
    """What is in each plan. Pools from earlier releases lack it."""

    def amounts(self, plan: int) -> Amounts | None:
        return self.contents.amounts(plan) if self.contents else None

    def extended(self, found: CandidatePlans) -> CandidatePlans:
        """These plans, and then the new ones of a later search."""
        new = [k for k, plan in enumerate(found.plans) if plan not in self.plans]
        amounts = [*map(self.amounts, range(len(self.plans))), *map(found.amounts, new)]
        plans = self.plans + [found.plans[k] for k in new]
        return found.model_copy(update={"plans": plans, "contents": PlanContents.of(amounts)})


def candidates(
    study: Study,
    *,
    seconds: float = np.inf,
    tries: int = CANDIDATE_TRIES,
    progress: ProgressCallback | None = None,
) -> CandidatePlans:
    """Solve for up to `tries` settings, for about `seconds`."""
    with located(study):
        session = open_session(study)
        with session.timed(for_plan=False):
            return explore(
                study, session, all_ranges(study, session), seconds=seconds, tries=tries, progress=progress
            )


def all_ranges(study: Study, session: SolverSession) -> GoalRanges:
    """Every goal's range. An unbounded goal is an error, as a loss is counted in shares of a range."""
    with suppress(NoPlanError):
        for name in study.goals:
            session.payoff_table.payoff(name)
    return goal_ranges(study, session, study.goals)


def explore(
    study: Study,
    session: SolverSession,
    ranges: GoalRanges,
    *,
    seconds: float,
    tries: int = CANDIDATE_TRIES,
    progress: ProgressCallback | None = None,
    words: Callable[[str], Ingredient] = lambda name: Ingredient(label=name),
) -> CandidatePlans:
    """`words` gives a variable as a reader knows it."""
    names, deadline = learnable(ranges), time.monotonic() + seconds
    if not names:
        return CandidatePlans(plans=[], tried=0, complete=True)
    swings = np.array([ranges[name].swing for name in names], float)
    signs = np.array([{"max": 1, "min": -1, "exact": 0}[ranges[name].sense] for name in names])
    plans: list[dict[str, float]] = []
    seen = np.empty((0, len(names)))
    tried = last_found = 0
    first: dict[str, float] = {}
    amounts: list[Amounts] = []
    for attempts in _settings(study, session, ranges, tries):
        if session.remaining() <= 0 or (tried >= FEWEST and time.monotonic() > deadline):
            break
        if progress:
            progress("Finding plans to compare", tried / tries)
        for solution in _within(session, islice(attempts, 2 if len(plans) < _FEW else 1), FEWEST - tried):
            values = {name: float(f"{goal.value:.12g}") for name, goal in solution.goals.items()}
            if solution.plan is None or solution.efficient is False:
                continue
            place = np.array([values[name] for name in names]) / swings
            if solution.efficient is None and _dominance(signs * (seen - place)):
                continue
            if np.abs(seen - place).max(axis=1).min(initial=np.inf) > _SAME:
                plans.append(values)
                kept, more = main_amounts(solution.plan, first := first or dict(solution.plan))
                amounts.append(Amounts({words(name): amount for name, amount in kept.items()}, more))
                seen, last_found = np.vstack([seen, place]), tried
                break
        tried += 1
        if tried - last_found > _MOST_REPEATS:
            break
    complete = tried - last_found > _MOST_REPEATS or tried >= CANDIDATE_TRIES or not tries
    return CandidatePlans(plans=plans, tried=tried, complete=complete, contents=PlanContents.of(amounts))


def _within(
    session: SolverSession, attempts: Iterator[optimize.Solution], ways: int
) -> Iterator[optimize.Solution]:
    """The solutions, each found in its part of the time left when that is shared so many ways."""
    deadline = session.solver.deadline
    while True:
        session.limit_time(session.remaining() / max(1, ways))
        solution = next(attempts, None)
        session.solver.deadline = deadline
        if solution is None:
            return
        yield solution


def _dominance(gains: Floats) -> bool:
    """Whether some row of differences between two plans favours the same plan on every goal."""
    return bool(((gains >= 0).all(axis=1) | (gains <= 0).all(axis=1)).any())


def _settings(
    study: Study, session: SolverSession, ranges: GoalRanges, tries: int
) -> Iterator[Iterator[optimize.Solution]]:
    """For each setting: its weighted plan and, in case that is known already, its most balanced one.

    Where people who choose may seek balance, every other setting has the balanced plan first.
    """
    names, methods = learnable(ranges), ["weighted", "chebyshev"]
    aims = {name: stance_aspirations(study, name, ranges[name], None) for name in study.goals}
    for weights, stances in zip(
        *(
            part[:tries]
            for part in candidate_settings([len(aims[name]) for name in names], CANDIDATE_TRIES, study.seed)
        ),
        strict=True,
    ):
        by_set = {beliefs_path(study, name): u for name, u in zip(names, stances, strict=True)}
        chosen = {name: options[by_set.get(beliefs_path(study, name), 0)] for name, options in aims.items()}
        shares = dict.fromkeys(study.goals, 1.0) | dict(zip(names, weights.tolist(), strict=True))
        prices = {name: _one_sided(study, name, ranges, share) for name, share in shares.items()}
        yield _solutions(session, methods, chosen, prices, shown=bool(study.comparisons))
        methods = methods[::-1] if study.comparisons and study_defaults(study).learns_habits else methods


def _solutions(
    session: SolverSession,
    methods: list[str],
    aspirations: dict[str, Aspiration],
    weights: dict[str, float],
    *,
    shown: bool,
) -> Iterator[optimize.Solution]:
    """Plans that only serve to value questions need no proof of efficiency."""
    for method in methods:
        with suppress(optimize.SolverError):
            yield session.goal_program(method, "none", aspirations, weights).solve(
                efficient=True, tested=shown
            )


def _one_sided(study: Study, name: str, ranges: GoalRanges, share: float) -> float:
    """A weight on the wanted side could ask for a dominated plan, and none may be shown."""
    sides: Sides = as_sides(unit_weight(study.goals[name], ranges[name]))
    return share * max(sides.under or 0.0, sides.over or 0.0)
