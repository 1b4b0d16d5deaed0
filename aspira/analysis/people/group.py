"""The group's part of a result: each person's regret and own plan, and the fairest plan."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import asdict

import numpy as np

from aspira.analysis.aspirations import Aspirations, goal_program
from aspira.analysis.people.regrets import PersonalRegrets, personal_regrets
from aspira.analysis.people.stakeholders import ranks_goals, stakeholders
from aspira.inference import Posteriors
from aspira.results import FairestPlan, Group, Notice, PersonResult, ProgressCallback
from elicit.bayes import Floats
from elicit.pooling import camps
from optimize import NoPlanError, Solution, SolverError
from optimize.solve import SolverSession, plan_array

_IN_FULL = 24
"""With more different people than this, ties among a person's own best plans are not broken."""
_FAIRER = 0.05
"""Camps matter to the decision if the fairest plan lowers the largest regret by this much."""


def group_of(
    session: SolverSession,
    posteriors: Posteriors,
    aspirations: Aspirations,
    solution: Solution,
    progress: ProgressCallback,
) -> tuple[Group | None, list[Notice]]:
    """For a plan from the pooled answers. There is none unless people's losses can be compared."""
    fuzzy = aspirations.method.uses_memberships
    try:
        if not _comparable(session, posteriors, aspirations):
            return None, []
        personal = personal_regrets(session, posteriors, aspirations, progress)
        regrets, fairest, proved = personal.regrets, plan_array(solution), True
        # A fuzzy method's tolerances hold in the fairest plan too, and only its own program has them.
        if (worst := regrets.at(fairest).max()) > 0 and regrets.suits_cuts and not fuzzy:
            fairest, proved = regrets.minimax_by_cuts(fairest)
        elif worst > 0:
            found = personal.fairest(session, posteriors, aspirations, tested=False)
            fairest, proved = plan_array(found), found.status == "optimal"
    except (NoPlanError, SolverError):
        message = (
            "Time ran out, or the solver failed, before people's own plans were found. "
            "Set a longer `solver.time_limit`."
        )
        return None, [Notice(code="group-incomplete", path="solver.time_limit", message=message)]
    notices = [Notice(**asdict(notice)) for notice in personal.notices()]
    if not proved and not notices:
        message = "The search for the fairest plan stopped short of a proof, so a fairer one may exist."
        notices.append(Notice(code="group-incomplete", path="solver.time_limit", message=message))
    if len(fairest) and regrets.at(fairest).max() >= worst:
        fairest = plan_array(solution)
    group = group_result(personal, solution, fairest, posteriors)
    return group, [*_outvoted(posteriors, group), *notices]


def group_result(
    personal: PersonalRegrets, solution: Solution, fairest: Floats, posteriors: Posteriors
) -> Group:
    """`fairest` is a plan, or is empty."""
    regrets, fair = personal.regrets.of(solution), personal.regrets.at(fairest) if len(fairest) else None
    own = _own_plans(personal, solution, regrets, efficient=posteriors.study.efficient)
    people = {
        person: PersonResult(
            regret=regrets[row],
            goals=dict(zip(solution.goals, own[row].tolist(), strict=True)),
            importance={name: shares[row] for name, shares in personal.importance.items()},
            fairest_regret=None if fair is None else fair[row],
        )
        for row, person in enumerate(personal.people)
    }
    plan = None
    if fair is not None:
        goals = {name: expr(fairest) + 0.0 for name, expr in personal.regrets.table.exprs.items()}
        amounts = dict(zip(solution.plan or (), fairest.tolist(), strict=True))
        plan = FairestPlan(plan=amounts, goals=goals, worst_regret=fair.max())
    return Group(fairness=posteriors.study.fairness, people=people, worst_regret=regrets.max(), fairest=plan)


def _comparable(session: SolverSession, posteriors: Posteriors, aspirations: Aspirations) -> bool:
    """A loss needs a range and an importance for each goal. Priorities are no importances."""
    study = posteriors.study
    if len(stakeholders(posteriors)) < (1 if study.people else 2):
        return False
    ranked = ranks_goals(goal_program(session, posteriors, aspirations))
    if ranked and len(posteriors.rated) < len(study.goals):
        return False
    return bool(study.people) or all(map(session.payoff_table.finite_payoff, study.goals))


def _own_plans(personal: PersonalRegrets, solution: Solution, regrets: Floats, *, efficient: bool) -> Floats:
    """The goals' values for each person. Whoever has no regret keeps the plan itself."""
    values, alike = personal.regrets.values.copy(), personal.regrets.alike
    distinct = np.unique(alike[regrets > 0]).tolist()
    if efficient and len(distinct) <= _IN_FULL:
        plans = [
            one for one in personal.regrets.sweep.in_full(distinct, efficient=True) if one.status == "optimal"
        ]
        if len(plans) == len(distinct):
            for row, plan in zip(distinct, plans, strict=True):
                values[alike == row] = [goal.value for goal in plan.goals.values()]
    values[regrets == 0] = [goal.value for goal in solution.goals.values()]
    return np.asarray(values + 0.0)


def _outvoted(posteriors: Posteriors, group: Group) -> Iterator[Notice]:
    """A warning if people's importances form camps, and the plan leaves one of them needlessly badly off."""
    if group.fairest is None or group.worst_regret - group.fairest.worst_regret < _FAIRER:
        return
    people = [person for person in group.people if person in posteriors.importances]
    if found := camps([[*posteriors.importances[person].values()] for person in people]):
        *others, last = (f"{len(rows):,}" for rows in found)
        message = (
            f"On which goals matter, the people split into camps of {', '.join(others)} and {last}. The plan "
            f"follows their mean, and leaves someone a regret of {group.worst_regret:.1%}. Under the fairest "
            f"plan nobody's is above {group.fairest.worst_regret:.1%}. Talk it through before you act, or "
            "set `fairness: minimax` to get that plan."
        )
        yield Notice(
            code="panel-split", path="people" if posteriors.study.people else "choices", message=message
        )
