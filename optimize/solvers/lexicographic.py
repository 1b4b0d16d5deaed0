"""Objectives in order, each held at its optimum while the next is minimised."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

from optimize.errors import NoPlanError, SolverError
from optimize.model import INF, ROW_TOLERANCE, Linear, Program, Reals, unit
from optimize.solvers.branching import Termination
from optimize.solvers.settings import FULL, Effort
from optimize.solvers.verified import VerifiedSolver

_VALUE_ROUNDING = 1e-9  # Of an objective's value after several solves, as a share of its size.
_LATE_STARTS = 30  # With 100 goals, judging so many plans takes a tenth of a second.
_SLIGHT = (1e-13, 1e-9)
"""How far a hold gives way to rounding, as shares of the objective's size and of its resolution."""
# If a solver finds a held optimum out of reach, the hold gives way a little, and then presolve is dropped.
# Each attempt is (share of the size, share of the resolution, careful).
_ATTEMPTS = (
    (0.0, 0.0, False),
    (0.0, 0.0, True),
    (1e-15, 0.0, False),
    (*_SLIGHT, False),
    (*_SLIGHT, True),
    (2e-10, 2e-7, True),
)


@dataclass(frozen=True)
class Objective:
    """What to minimise: as the solver sees it (`linear`), and as it is worked out from a plan (`value`)."""

    name: str
    linear: Linear
    value: Callable[[Reals], float]
    """Infinite for a plan that is not allowed."""
    size: Callable[[Reals], float]
    """The magnitude of the numbers that make up the value, which sets its rounding error."""
    resolution: float
    """How much the value can move when each row moves by one of the solver's units."""
    floor: float = -INF
    """A value that no plan can beat."""
    increase: Callable[[Reals, Reals], float] | None = None
    """For a value made of parts: how much higher it is in a second plan, less each part's own noise."""
    scale: float | None = None
    """What the objective is divided by for the solver, if not by its own unit."""

    @classmethod
    def of(cls, name: str, linear: Linear, floor: float = -INF) -> Objective:
        """An objective on the model's own variables."""
        return cls(name, linear, linear, linear.size, unit(linear.value), floor)


@dataclass(frozen=True)
class SolvedStage:
    """An objective that is now held, with the plan that reached its value."""

    objective: Objective
    plan: Reals
    value: float
    size: float
    bound: float
    """A proved lower bound on the value."""
    proved: bool


def noise(resolution: float, size: float, rounding: float) -> float:
    """How far a value may be off through a solver's tolerances and rounding."""
    return ROW_TOLERANCE * resolution + (_VALUE_ROUNDING + 4 * rounding) * size


class LexicographicSolver:
    """A program, the stages solved on it so far, and the best plan for them.

    Goal programs, the payoff table and the efficiency test each call `minimize` for one objective after
    another. The first solve begins from the best of `starts`, which are feasible plans.
    """

    def __init__(self, solver: VerifiedSolver, program: Program, starts: Iterable[Reals] = ()) -> None:
        self.solver, self.program = solver, program
        self.solved: list[SolvedStage] = []
        self.plan: Reals | None = None
        self._starts = list(starts)

    def fork(self) -> LexicographicSolver:
        """One that goes on from here without changing this one."""
        other = LexicographicSolver(self.solver, self.program.copy(), self._starts)
        other.solved, other.plan = [*self.solved], self.plan
        return other

    def hold(self, objective: Objective, most: float = -INF) -> None:
        """From now on, keep an objective no worse than it is in the present plan, or than `most`."""
        assert self.plan is not None
        value, size = objective.value(self.plan), objective.size(self.plan)
        if most > value:
            objective, value, size = replace(objective, increase=None), most, size + abs(most)
        self.solved.append(SolvedStage(objective, self.plan, value, size, -INF, False))

    def minimize(self, objective: Objective, effort: Effort = FULL) -> Termination:
        """Minimise an objective, and hold it.

        `optimal` means that the solver finished; the last of `solved` says whether the value is proved.
        """
        if self.plan is None:
            self.plan = self._best_start(objective)
        termination, bound = self._minimize(objective, effort)
        if self.plan is not None and termination != "unbounded":
            value, size = objective.value(self.plan), objective.size(self.plan)
            closed = termination == "optimal" and value <= bound + self.noise(objective, size)
            bound, proved = min(value, max(bound, objective.floor)), value <= objective.floor or closed
            self.solved.append(SolvedStage(objective, self.plan, value, size, bound, proved))
        return termination

    def is_unbounded(self, linear: Linear) -> bool:
        """Whether an objective can fall without end while every stage is held.

        Given that a plan exists, the linear relaxation decides that.
        """
        relaxed = self.held_program(*_SLIGHT).relaxed()
        return self.solver.minimize(relaxed, linear).termination == "unbounded"

    def require_plan(self, termination: Termination) -> Reals:
        """The present plan, or else the error that says why there is none."""
        if self.plan is not None:
            return self.plan
        if termination == "failed":
            raise SolverError(
                f"The solver failed: {self.solver.fault}. Try another solver, or rescale the model."
            )
        raise NoPlanError("infeasible" if termination == "infeasible" else "timeout")

    def noise(self, objective: Objective, size: float) -> float:
        return noise(objective.resolution, size, self.solver.rounding)

    def keeps(self, plan: Reals) -> bool:
        """Whether a plan is as good on every stage so far."""
        return all(
            stage.objective.increase(stage.plan, plan) <= 0
            if stage.objective.increase
            else stage.objective.value(plan) <= stage.value + self.noise(stage.objective, stage.size)
            for stage in self.solved
        )

    def held_program(self, of_size: float = 0.0, of_resolution: float = 0.0) -> Program:
        """The program with a row for each stage so far, which gives way by these shares."""
        program = self.program.copy()
        for stage in self.solved:
            rounding = self.solver.rounding if of_size else 0.0
            slack = max(of_size, rounding) * stage.size + of_resolution * stage.objective.resolution
            if len(stage.objective.linear.index):
                objective, most = stage.objective, stage.value + slack
                program.add_row(f"hold_{objective.name}", objective.linear, upper=most, per=objective.scale)
        return program

    def _best_start(self, objective: Objective) -> Reals | None:
        """The earliest of the best. Once time is out, only the latest are looked at."""
        best, least = None, INF
        for seen, plan in enumerate(reversed(self._starts)):
            if seen >= _LATE_STARTS and best is not None and self.solver.remaining() <= 0:
                break
            if least >= (value := objective.value(plan)) and value < INF:
                best, least = plan, value
        return best

    def _minimize(self, objective: Objective, effort: Effort) -> tuple[Termination, float]:
        if self.plan is not None and objective.value(self.plan) <= objective.floor:
            return "optimal", objective.floor
        refused = False
        for of_size, of_resolution, careful in _ATTEMPTS if self.solved else _ATTEMPTS[:2]:
            result = self.solver.minimize(
                self.held_program(of_size, of_resolution),
                objective.linear,
                effort,
                scale=objective.scale,
                start=self.plan,
                careful=careful,
            )
            found = result.plan
            sound = found is not None and objective.value(found) < INF and self.keeps(found)
            if found is not None and sound:
                self.plan = found if self.plan is None else min(found, self.plan, key=objective.value)
            if result.termination == "unbounded" and careful and objective.floor == -INF:
                return "unbounded", -INF
            if result.termination == "stopped":
                return "infeasible" if refused and self.plan is None else "stopped", result.bound
            if result.termination == "optimal" and sound and self._agrees(objective, result.bound, effort):
                return "optimal", result.bound
            refused = result.termination == "infeasible" or (refused and result.termination == "failed")
        return "infeasible" if refused and self.plan is None else "failed", -INF

    def _agrees(self, objective: Objective, bound: float, effort: Effort) -> bool:
        """Whether the solver's bound squares with the value worked out from the best plan."""
        assert self.plan is not None
        value, noise = objective.value(self.plan), self.noise(objective, objective.size(self.plan))
        return bound - noise <= value and (
            self.solver.settings.gap > 0 or value <= bound + noise + effort.slack
        )
