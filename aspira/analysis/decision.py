"""From posteriors to aspirations, and from those to a plan."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from aspira.inference import Posteriors, ResolvedAspiration
from aspira.inference.aspirations import resolve
from elicit.bayes import Floats
from optimize import NoPlanError, Solution
from optimize.goals import Aspiration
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


@dataclass(frozen=True, eq=False)
class Decision:
    """A plan, or the reason for none, with all that led to it. Draws and reports solve again from here."""

    session: SolverSession
    posteriors: Posteriors
    aspirations: Aspirations
    solution: Solution
    deadline: float
    """When the study's time limit ends, by `time.monotonic`."""

    def if_believed(self, goals: Mapping[str, tuple[Floats, Floats]]) -> Solution:
        """The solution with another score and posterior for some goals."""
        posteriors = self.posteriors.changed(goals)
        aspirations = resolve_aspirations(self.session, posteriors, self.aspirations.method)
        return decide(self.session, posteriors, aspirations).solution


def resolve_aspirations(session: SolverSession, posteriors: Posteriors, method: Method) -> Aspirations:
    """The model is solved only where a level or a default tolerance needs it."""
    goals, no_plan = {}, None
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


def decide(session: SolverSession, posteriors: Posteriors, aspirations: Aspirations) -> Decision:
    """Solve the goal program, or find out why it has no plan."""
    with session.timed():
        try:
            solution = goal_program(session, posteriors, aspirations).solve(
                efficient=posteriors.study.efficient
            )
        except NoPlanError as error:
            solution = session.explain(error)
        return Decision(session, posteriors, aspirations, solution, session.solver.deadline)
