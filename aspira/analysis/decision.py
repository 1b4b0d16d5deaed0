"""From aspirations to a plan."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from aspira.analysis.aspirations import Aspirations, goal_program, resolve_aspirations
from aspira.analysis.people.stakeholders import check_fairness
from aspira.inference import Posteriors, infer_posteriors
from aspira.results import ProgressCallback, silent
from elicit.bayes import Floats
from optimize import Model, NoPlanError, Solution
from optimize.sensitivity import ChangedSession
from optimize.solve import GoalProgram, SolverSession, plan_array

if TYPE_CHECKING:
    from aspira.analysis.people.regrets import PersonalRegrets


@dataclass(frozen=True, eq=False)
class Decision:
    """A plan, or the reason for none, with all that led to it. Draws and reports solve again from here."""

    session: SolverSession
    posteriors: Posteriors
    aspirations: Aspirations
    solution: Solution
    deadline: float
    """When the study's time limit ends, by `time.monotonic`."""
    regrets: PersonalRegrets | None = None
    """Under `fairness: minimax`, those whose largest the plan makes least."""
    work: float = 0.0
    """What the solver had done by then, as it counts that."""

    def if_believed(self, goals: Mapping[str, tuple[Floats, Floats]], without: str | None = None) -> Solution:
        """The solution with another score and posterior for some goals, and no fairness toward `without`."""
        posteriors = self.posteriors.changed(goals)
        aspirations = resolve_aspirations(self.session, posteriors, self.aspirations.method)
        regrets = self.regrets.without(without) if self.regrets and without else None
        with self.session.timed():
            return _decide(self.session, posteriors, aspirations, silent, regrets).solution

    def on_model(self, model: Model) -> Solution:
        """The solution where the bounds or limits are those of `model`, with aspirations and ranges held.

        Of equally good plans it has one near this plan. It ends at the session's deadline.
        """
        session = ChangedSession(self.session, model, plan_array(self.solution))
        solution = self.solve_in(session)
        if solution.status != "optimal":
            return solution
        plan = session.fewest_changes(plan_array(solution))
        return replace(solution, plan=dict(zip(model.names, plan.tolist(), strict=True)))

    def solve_in(self, session: SolverSession) -> Solution:
        """The same goal program in another session. Its ties are broken, but it is not tested further."""
        if self.regrets:
            return self.regrets.fairest(session, self.posteriors, self.aspirations, tested=False)
        return self.program_in(session).solve(efficient=self.posteriors.study.efficient, tested=False)

    def solve_afresh(self, session: SolverSession) -> Solution:
        """The same, with whatever rests on the model worked out again: levels, and people's own plans."""
        aspirations = resolve_aspirations(session, self.posteriors, self.aspirations.method)
        regrets = minimax_regrets(session, self.posteriors, aspirations)
        return replace(self, aspirations=aspirations, regrets=regrets).solve_in(session)

    def program_in(self, session: SolverSession) -> GoalProgram:
        return goal_program(session, self.posteriors, self.aspirations)


def decide(
    session: SolverSession,
    posteriors: Posteriors,
    aspirations: Aspirations,
    progress: ProgressCallback = silent,
) -> Decision:
    """Solve the goal program, or find out why it has no plan."""
    made: list[Decision] = []

    def solve() -> Solution:
        # A second call follows a better payoff table, on which weights and levels may rest.
        again = infer_posteriors(posteriors.source, session, progress) if made and posteriors.source else None
        own = again or posteriors
        aims = resolve_aspirations(session, own, aspirations.method) if made else aspirations
        made.append(_decide(session, own, aims, progress, None))
        return made[-1].solution

    with session.timed():
        solution = session.solve_in_time(solve)
    return next(decision for decision in made if decision.solution is solution)


def _decide(
    session: SolverSession,
    posteriors: Posteriors,
    aspirations: Aspirations,
    progress: ProgressCallback,
    regrets: PersonalRegrets | None,
) -> Decision:
    try:
        regrets = regrets or minimax_regrets(session, posteriors, aspirations, progress)
        if regrets:
            solution = regrets.fairest(session, posteriors, aspirations)
        else:
            solution = goal_program(session, posteriors, aspirations).solve(
                efficient=posteriors.study.efficient
            )
    except NoPlanError as error:
        solution = session.explain(error)
    return Decision(
        session,
        posteriors,
        aspirations,
        solution,
        session.solver.deadline,
        regrets,
        session.solver.backend.work,
    )


def minimax_regrets(
    session: SolverSession,
    posteriors: Posteriors,
    aspirations: Aspirations,
    progress: ProgressCallback = silent,
) -> PersonalRegrets | None:
    """Each person's own best plan, if the study asks for the fairest one. May raise `NoPlanError`."""
    if posteriors.study.fairness == "none":
        return None
    from aspira.analysis.people.regrets import personal_regrets

    check_fairness(posteriors, goal_program(session, posteriors, aspirations))
    return personal_regrets(session, posteriors, aspirations, progress)
