"""From posteriors to what each goal aims at, and from that to a goal program."""

from __future__ import annotations

from dataclasses import dataclass

from aspira.inference import Posteriors, ResolvedAspiration
from aspira.inference.aspirations import resolve
from optimize import NoPlanError, Sides
from optimize.goals import Aspiration, Tolerance, as_sides
from optimize.methods import Method
from optimize.solve import GoalProgram, SolverSession


@dataclass(frozen=True, eq=False)
class Aspirations:
    """What each goal aims at under one method."""

    method: Method
    goals: dict[str, ResolvedAspiration]
    no_plan: NoPlanError | None = None
    """Why some goals are missing: their aspirations need a plan, and the model has none."""

    @property
    def stated(self) -> dict[str, Aspiration]:
        """Those of the goals that do not simply aim at their best."""
        return {name: one.aspiration for name, one in self.goals.items() if one.aspiration}

    @property
    def true_levels(self) -> dict[str, Aspiration]:
        """The same, with the expected deviation from the true level wherever that is uncertain."""
        return self.stated | {name: one.true_level for name, one in self.goals.items() if one.true_level}


def resolve_aspirations(session: SolverSession, posteriors: Posteriors, method: Method) -> Aspirations:
    """The model is solved only where a level or a default tolerance needs it."""
    goals, no_plan = {}, None
    if method.uses_memberships:
        session.payoff_table.estimate_nothing()
    for name in posteriors.study.goals:
        try:
            inference = posteriors.goals.get(name)
            goals[name] = resolve(posteriors.study, name, inference, session, method)
        except NoPlanError as error:
            no_plan = no_plan or error
    return Aspirations(method, goals, no_plan)


def goal_program(session: SolverSession, posteriors: Posteriors, aspirations: Aspirations) -> GoalProgram:
    """The program, not yet solved. Raises `NoPlanError` if an aspiration needs a plan and there is none."""
    if aspirations.no_plan:
        raise aspirations.no_plan
    return session.goal_program(aspirations.method, posteriors.study.normalize, aspirations.stated)


def true_tolerances(
    session: SolverSession, posteriors: Posteriors, aspirations: Aspirations
) -> dict[str, Tolerance]:
    """What divides each uncertain goal's deviation from a true level, whichever level that is.

    Where levels divide, it is what `choice: expected` would use. But a weight that comes from importances was
    made for the plan's own divisor, and a method that refuses `expected` has no other.
    """
    method, rated = aspirations.method, posteriors.rated
    builder, found = goal_program(session, posteriors, aspirations).builder, {}
    for name, goal in aspirations.goals.items():
        if goal.true_level and goal.aspiration:
            own = name in rated or goal.true_level.key in method.refuses
            divisor = builder.divisor(name, goal.aspiration if own else goal.true_level)
            sides = as_sides(goal.true_level.tolerance)
            filled = Sides(sides.under or divisor, sides.over or divisor)
            found[name] = goal.true_level.tolerance if method.uses_memberships else filled
    return found
