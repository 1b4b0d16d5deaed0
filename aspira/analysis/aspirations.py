"""From posteriors to what each goal aims at, and from that to a goal program."""

from __future__ import annotations

from dataclasses import dataclass, field

from aspira.inference import Posteriors, ResolvedAspiration
from aspira.inference.aspirations import resolve
from elicit.bayes import Floats
from optimize import NoPlanError, Sides, Weighted
from optimize.goals import Aspiration, Tolerance, as_sides
from optimize.methods import Method, Sampled
from optimize.solve import GoalProgram, SolverSession


@dataclass(frozen=True, eq=False)
class Aspirations:
    """What each goal aims at under one method."""

    method: Method
    goals: dict[str, ResolvedAspiration]
    no_plan: NoPlanError | None = None
    """Why some goals are missing: their aspirations need a plan, and the model has none."""
    shifted: dict[str, Floats] = field(default_factory=dict)
    """Where the plan minimises the loss that choices have shown: the levels in it, by shift and stance."""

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
    if isinstance(method, Weighted) and posteriors.has_habits and not no_plan:
        return as_learned(session, posteriors, goals)
    return Aspirations(method, goals, no_plan)


def as_learned(
    session: SolverSession, posteriors: Posteriors, goals: dict[str, ResolvedAspiration]
) -> Aspirations:
    """A goal that the study aims at anything but its true level keeps that aim."""
    from aspira.inference.learning.habits.loss import levels_of, pooled_loss
    from aspira.inference.ranges import goal_ranges

    study, choosers = posteriors.study, [*posteriors.choosers.values()]
    levels = {
        name: each
        for name, each in levels_of(
            study, goal_ranges(study, session, choosers[0].learned), choosers[0]
        ).items()
        if goals[name].true_level in (None, goals[name].aspiration)
    }
    loss = pooled_loss(study, choosers, posteriors.importances, posteriors.goals, goals, levels)
    balance = min(1.0, float(loss.mass.sum()) / len(posteriors.importances))
    return Aspirations(Sampled(balance, loss), goals, shifted=levels)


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
