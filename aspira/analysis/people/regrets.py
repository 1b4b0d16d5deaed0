"""Each person's loss, as a scenario for the optimiser, and their own best plan.

A loss is the sum of each goal's expected miss under their own beliefs, over its range, times its share of
their importance. Whoever chose between plans in format 2 has the loss that was learned from that. Both are
the same under every method.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

import optimize
from aspira.analysis.aspirations import Aspirations, goal_program, resolve_aspirations
from aspira.analysis.people.stakeholders import stakeholders
from aspira.inference import Posteriors, ResolvedAspiration
from aspira.inference.learning.habits.loss import levels_of, own_loss
from aspira.inference.quantiles import distribution_of, stated_quantiles
from aspira.inference.ranges import GoalRanges, goal_ranges
from aspira.inference.weights import SwingWeights, magnitude, own_worth
from aspira.results import ProgressCallback
from elicit.bayes import Floats
from optimize import Solution
from optimize.goals import DrawnExpectations, Scenarios
from optimize.parametric import Regrets, Sweep
from optimize.solve import GoalProgram, SolveNotice, SolverSession

_SHARE = 0.6
"""Of the time left, for people's own plans. The rest is for the fairest one."""


@dataclass(frozen=True, eq=False)
class PersonalRegrets:
    """A scenario for each of `people`, in their order."""

    people: list[str]
    importance: dict[str, Floats]
    """By goal that plans differ on, its share of each person's importance."""
    regrets: Regrets
    unranged: list[str]
    """The goals without a finite range, whose misses count in their own units."""

    def without(self, person: str) -> PersonalRegrets:
        if person not in self.people or len(self.people) == 1:
            return self
        return replace(self, regrets=self.regrets.without(self.people.index(person)))

    def fairest(
        self, session: SolverSession, posteriors: Posteriors, aspirations: Aspirations, *, tested: bool = True
    ) -> Solution:
        """The plan whose largest regret is least. The study's method breaks ties."""
        make = partial(goal_program, session, posteriors, aspirations)
        solution = self.regrets.minimax(make, efficient=posteriors.study.efficient, tested=tested)
        notices = self.notices()
        gapped = session.solver.settings.gap > 0 and session.model.integer.any()
        if gapped and solution.status == "optimal":
            message = "Each person's own best plan is known only to within the `gap` allowed."
            notices.append(SolveNotice("gap", "solver.gap", message))
        if solution.plan is None:
            return solution
        status = "feasible" if self.regrets.unsolved or gapped else solution.status
        return replace(solution, status=status, warnings=(*solution.warnings, *notices))

    def notices(self) -> list[SolveNotice]:
        message = (
            f"Time ran out, or the solver failed, before the best plans of {self.regrets.unsolved} of the "
            f"{len(self.people)} people were found. Their regrets may be larger than is shown, and another "
            "plan may be fairer. Set a longer `solver.time_limit`."
        )
        found = [SolveNotice("group-incomplete", "solver.time_limit", message)] * bool(self.regrets.unsolved)
        message = (
            "It has no finite range, so in people's regrets one unit of it counts as a whole range. "
            "If that is not meant, add the constraint that bounds the goals."
        )
        return found + [SolveNotice("no-range", f"goals.{name}", message) for name in self.unranged]


def personal_regrets(
    session: SolverSession, posteriors: Posteriors, aspirations: Aspirations, progress: ProgressCallback
) -> PersonalRegrets:
    """Raises `NoPlanError` if the model has no plan, or if time runs out before the ranges are known."""
    study, people, method = posteriors.study, stakeholders(posteriors), optimize.Weighted()
    for name in study.goals:
        session.payoff_table.finite_payoff(name)
    if aspirations.method.uses_memberships:
        aspirations = resolve_aspirations(session, posteriors, method)  # Without its default tolerances.
    if not session.payoff_table.plans:
        session.payoff_table.plans.append(_any_plan(goal_program(session, posteriors, aspirations)))
    ranges = goal_ranges(study, session, study.goals)
    ranges = {
        name: one if one.varies else one.model_copy(update={"worst": one.best})
        for name, one in ranges.items()
    }
    shares = _shares(posteriors, ranges, people)
    factors = {}
    for name, goal in study.goals.items():
        whole = magnitude(goal) * (own_worth(goal, ranges[name]) or ranges[name].swing or 1.0)
        factors[name] = shares[name] / (whole or np.inf)
    own = {
        name: each
        for name, found in aspirations.goals.items()
        if (each := _own_levels(posteriors, name, found, people))
    }
    losses = {
        row: own_loss(study, chooser, levels_of(study, ranges, chooser))
        for row, person in enumerate(people)
        if (chooser := posteriors.choosers.get(person)) and chooser.summary.habits
    }
    scenarios = Scenarios(len(people), aspirations.true_levels, own, factors, losses)
    sweep = Sweep(session, method, "none", scenarios)
    regrets = Regrets(sweep, partial(progress, "Finding each person's own plan"), share=_SHARE)
    varying = [name for name in study.goals if ranges[name].varies] or list(study.goals)
    warned = {notice.path for notice in posteriors.warnings if notice.code == "no-range"}
    unranged = [
        name
        for name, goal in study.goals.items()
        if ranges[name].varies
        and not (ranges[name].swing or goal.preference or goal.wish)
        and f"goals.{name}" not in warned
    ]
    return PersonalRegrets(people, {name: shares[name] for name in varying}, regrets, unranged)


def _any_plan(program: GoalProgram) -> Floats:
    program.check_feasible()
    return program.lexicographic.require_plan("optimal")


def _shares(posteriors: Posteriors, ranges: GoalRanges, people: list[str]) -> dict[str, Floats]:
    """What a person leaves unrated has the group's share. A goal that has no swing keeps its price."""
    group = SwingWeights(posteriors.study, ranges, ranges, posteriors.goals).importance
    total = sum(worth for name, worth in group.items() if ranges[name].varies) or sum(group.values()) or 1.0
    shares = {name: np.full(len(people), worth / total) for name, worth in group.items()}
    for row, person in enumerate(people):
        own = posteriors.importances.get(person, {})
        together = sum(group[name] for name in own) / total
        for name, share in own.items():
            shares[name][row] = share * together
    return shares


def _own_levels(
    posteriors: Posteriors, name: str, found: ResolvedAspiration, people: list[str]
) -> DrawnExpectations | None:
    """What each person believes of a goal's true level; `None` if all have the group's belief."""
    if (group := found.true_level) is None:
        return None
    levels, chances = (np.tile(row, (len(people), 1)) for row in (group.levels, group.probabilities))
    quantiles = stated_quantiles(posteriors.study, name) if found.distribution else {}
    members = posteriors.goals[name].members if name in posteriors.goals else {}
    for row, person in enumerate(people):
        chooser = posteriors.choosers.get(person)
        if person in quantiles:
            levels[row] = distribution_of(quantiles[person]).equal_levels()
        elif chooser and name in chooser.posterior:
            weighted = chooser.posterior[name] * chooser.stance_weights[name]
            chances[row] = weighted / weighted.sum()
        elif person in members:
            chances[row] = members[person]
    alike = (levels == group.levels).all() and (chances == group.probabilities).all()
    return None if alike else DrawnExpectations(levels, chances, group.tolerance)
