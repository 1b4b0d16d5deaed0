"""Objectives in order, each held at its optimum while the next is minimised."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from optimize.errors import NoPlanError, SolverError
from optimize.model import INF, Floats, Linear
from optimize.program import Program
from optimize.scaling import unit
from optimize.search import Ending, Search


@dataclass(frozen=True)
class Step:
    """An objective, both as the solver sees it and as it is worked out from a plan alone."""

    name: str
    objective: Linear
    value: Callable[[Floats], float]
    """Infinite for a plan that is not allowed."""
    size: Callable[[Floats], float]
    """The magnitude of the numbers that make up the value, which sets its rounding error."""
    grain: float
    """How much the value can move when each row moves by one of the solver's units."""
    floor: float = -INF
    """A value that no plan can beat."""
    rise: Callable[[Floats, Floats], float] | None = None
    """For a value made of parts: how much higher it is in a second plan, less each part's own noise."""
    scale: float | None = None
    """What the objective is divided by for the solver, if not by its own unit."""

    @classmethod
    def of(cls, name: str, objective: Linear, floor: float = -INF) -> Step:
        """A step on the model's own variables."""
        return cls(name, objective, objective, objective.size, unit(objective.value), floor)


@dataclass(frozen=True)
class Rung:
    """A step that has been climbed."""

    step: Step
    plan: Floats
    value: float
    size: float
    bound: float
    proved: bool


# If a solver finds a held optimum out of reach, the hold gives way a little, and then presolve is dropped.
# Each attempt is (share of the step's size, share of its grain, careful).
_ATTEMPTS = (
    (0.0, 0.0, False),
    (0.0, 0.0, True),
    (1e-15, 0.0, False),
    (1e-13, 1e-9, False),
    (1e-13, 1e-9, True),
    (2e-10, 2e-7, True),
)


def noise(grain: float, size: float, rounding: float) -> float:
    """How far a value may be off through a solver's tolerances and rounding."""
    return 1e-6 * grain + (1e-9 + 4 * rounding) * size


class Ladder:
    def __init__(self, search: Search, program: Program, known: Iterable[Floats] = ()) -> None:
        self.search, self.program = search, program
        self.rungs: list[Rung] = []
        self.plan: Floats | None = None
        self._known = list(known)

    def branch(self) -> Ladder:
        """A ladder that goes on from here without changing this one."""
        other = Ladder(self.search, self.program.copy())
        other.rungs, other.plan = [*self.rungs], self.plan
        return other

    def hold(self, step: Step) -> None:
        """From now on, keep a step no worse than it is in the present plan."""
        assert self.plan is not None
        self.rungs.append(Rung(step, self.plan, step.value(self.plan), step.size(self.plan), -INF, False))

    def climb(self, step: Step, *, share: float = 1.0, exact: bool = False) -> Ending:
        """Minimise a step within `share` of the time left, and hold it.

        `optimal` means that the solver finished; the new rung says whether the value is proved.
        """
        if self.plan is None:
            self.plan = min(
                (plan for plan in self._known if step.value(plan) < INF), key=step.value, default=None
            )
        ending, bound = self._minimise(step, share, exact)
        if self.plan is not None and ending != "unbounded":
            value, size = step.value(self.plan), step.size(self.plan)
            proved = value <= step.floor or (ending == "optimal" and value <= bound + self.noise(step, size))
            self.rungs.append(Rung(step, self.plan, value, size, min(value, max(bound, step.floor)), proved))
        return ending

    def endless(self, objective: Linear) -> bool:
        """Whether an objective can fall without end while every step is held.

        Given that a plan exists, the linear relaxation decides that.
        """
        return self.search.minimise(self.held(1e-13, 1e-9).relaxed(), objective).ending == "unbounded"

    def require_plan(self, ending: Ending) -> Floats:
        """The present plan, or else the error that says why a climb left none."""
        if self.plan is not None:
            return self.plan
        if ending == "failed":
            raise SolverError(
                f"The solver failed: {self.search.fault}. Try another solver, or rescale the model."
            )
        raise NoPlanError("infeasible" if ending == "infeasible" else "timeout")

    def noise(self, step: Step, size: float) -> float:
        return noise(step.grain, size, self.search.backend.rounding)

    def keeps(self, plan: Floats) -> bool:
        """Whether a plan is as good on every step so far."""
        return all(
            rung.step.rise(rung.plan, plan) <= 0
            if rung.step.rise
            else rung.step.value(plan) <= rung.value + self.noise(rung.step, rung.size)
            for rung in self.rungs
        )

    def held(self, of_size: float = 0.0, of_grain: float = 0.0) -> Program:
        """The program with a row for each step so far."""
        program = self.program.copy()
        for rung in self.rungs:
            rounding = self.search.backend.rounding if of_size else 0.0
            slack = max(of_size, rounding) * rung.size + of_grain * rung.step.grain
            if len(rung.step.objective.index):
                step, most = rung.step, rung.value + slack
                program.add_row(f"hold_{step.name}", step.objective, upper=most, per=step.scale)
        return program

    def _minimise(self, step: Step, share: float, exact: bool) -> tuple[Ending, float]:
        if self.plan is not None and step.value(self.plan) <= step.floor:
            return "optimal", step.floor
        refused = False
        for of_size, of_grain, careful in _ATTEMPTS if self.rungs else _ATTEMPTS[:2]:
            outcome = self.search.minimise(
                self.held(of_size, of_grain),
                step.objective,
                scale=step.scale,
                start=self.plan,
                seconds=share * self.search.remaining(),
                careful=careful,
                exact=exact,
            )
            found = outcome.plan
            sound = found is not None and step.value(found) < INF and self.keeps(found)
            if (
                found is not None
                and sound
                and (self.plan is None or step.value(found) <= step.value(self.plan))
            ):
                self.plan = found
            if outcome.ending == "unbounded" and careful and step.floor == -INF:
                return "unbounded", -INF
            if outcome.ending == "stopped":
                return "infeasible" if refused and self.plan is None else "stopped", outcome.bound
            if outcome.ending == "optimal" and sound and self._agrees(step, outcome.bound, exact):
                return "optimal", outcome.bound
            refused = outcome.ending == "infeasible" or (refused and outcome.ending == "failed")
        return "infeasible" if refused and self.plan is None else "failed", -INF

    def _agrees(self, step: Step, bound: float, exact: bool) -> bool:
        """Whether the solver's bound squares with the value worked out from the best plan."""
        assert self.plan is not None
        value, noise = step.value(self.plan), self.noise(step, step.size(self.plan))
        loose = self.search.solver.gap > 0 and not exact
        return bound - noise <= value and (loose or value <= bound + noise)
