"""One goal program, solved for many aspirations and weights."""

from __future__ import annotations

import copy
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np

from optimize.errors import NoPlanError, SolverError
from optimize.goals import Scenarios, first_alike
from optimize.methods import Method
from optimize.model import INF, Flags, Indices, Reals
from optimize.parametric.chunks import chunked, standardized
from optimize.parametric.parallel import cancelled, parallel_map
from optimize.solve import GoalProgram, Normalize, Solution, SolverSession
from optimize.solvers import SolvedStage

if TYPE_CHECKING:
    from optimize.parametric.lp.stage import ParametricStage

_CHUNK = 25
_FULL_CHUNK = 2
_SHORT_SEARCH = 200  # Steps, as `Effort` counts them.
_NEAR = 4
"""The latest plans of a chunk that a search may start from."""
_MOST_KEPT = 20_000_000
"""The numbers in the plans that a result keeps."""
_SMALL = 500
"""With fewer coefficients than this, a linear program's time goes on Python, which threads cannot share."""


@dataclass(frozen=True, eq=False)
class SweepResult:
    """The first so many scenarios: all of them, unless time ran out or the solver failed."""

    minimum: Reals
    """The least that the sweep's stage can be. NaN where there is no plan."""
    values: Reals
    """The goals' values in a plan that attains it, a column for each goal. Ties are not broken."""
    warm: int
    """The linear programs that were solved from a neighbour's basis."""
    plain: int
    """The scenarios that were solved by a goal program of their own."""
    error: Reals
    """How far `minimum` may be off. Where it is above 0, `values` are of the best plan found."""
    plans: Mapping[int, Reals] = field(default_factory=dict)
    """Those plans, for the scenarios whose minimum was only bracketed."""
    found: Sequence[Reals] = ()
    """In a model with binaries: plans that are the best, or the best found, in some of the scenarios."""

    @property
    def solved(self) -> Flags:
        return ~np.isnan(self.minimum)


class Sweep:
    """A session's goals under one method, in each of many scenarios. A study's draws are solved by one.

    Scenarios are judged at the first stage that they bear on; the stages before it are the same in all. A
    linear stage is solved as a `ParametricStage`, and whatever that leaves, by a goal program for each.
    """

    def __init__(
        self, session: SolverSession, method: Method, normalize: Normalize, scenarios: Scenarios
    ) -> None:
        self.session, self.method, self.normalize, self.scenarios = session, method, normalize, scenarios
        varying = {*scenarios.aspirations, *scenarios.factors}
        stages = self.unscaled_program().stages
        self.number = next((k for k, stage in enumerate(stages, 1) if varying & stage.factors.keys()), 1)
        """The stage's place in the method, from 1."""
        self._first = self.number

    def next_stage(self) -> Sweep | None:
        """The same, judged one stage later, with each scenario held at its own optimum until then."""
        other = copy.copy(self)
        other.number += 1
        return other if other.number <= len(self.unscaled_program().stages) else None

    def goal_program(self, scenario: int) -> GoalProgram:
        """One scenario, ready to be solved by itself."""
        program = self.unscaled_program(scenario)
        factors = {name: float(each[scenario]) for name, each in self.scenarios.factors.items()}
        program.stages = [stage.scaled(factors) for stage in program.stages]
        if loss := self.scenarios.losses.get(scenario):
            program.stages = [replace(stage, loss=loss) for stage in program.stages]
        return program

    def unscaled_program(self, scenario: int = 0) -> GoalProgram:
        """The same without the scenario's factors."""
        return self.session.goal_program(self.method, self.normalize, self.scenarios[scenario])

    def solve(
        self, progress: Callable[[float], None] = lambda share: None, *, share: float = 1.0
    ) -> SweepResult:
        """Solve the scenarios within `share` of the time left."""
        deadline = time.time() + share * self.session.remaining()
        progress(0.0)
        numbers = self.scenarios.table()
        first = first_alike(numbers)
        distinct = np.flatnonzero(first == np.arange(len(first))).astype(np.int32)
        linear = len(distinct) > 1 and not self.session.model.integer.any()
        stage = self.cold_copy(deadline).parametric() if linear else None
        size = stage.size if stage else _CHUNK
        chunks = [distinct[rows] for rows in chunked(standardized(numbers[distinct]), size)]
        table = np.full((len(first), 2 + len(self.session.goals)), np.nan)
        done = warm = plain = 0
        found: list[Reals] = []
        shared = (self.cold_copy(deadline), deadline, stage)
        with parallel_map(solve_chunk, shared, chunks, threads=self._threads_pay(stage)) as results:
            for chunk, (rows, warmly, plainly, plans) in zip(chunks, results, strict=True):
                table[chunk], done, warm, plain = rows, done + len(chunk), warm + warmly, plain + plainly
                found += plans[: _MOST_KEPT // len(self.session.model.names) - len(found)]
                progress(done / len(distinct))
                if np.isnan(rows[:, 0]).any():
                    break
        table = table[first]
        table = table[: np.argmax(np.append(np.isnan(table[:, 0]), True))]
        table[table[:, 0] == INF] = np.nan
        return SweepResult(table[:, 0], table[:, 2:], warm, plain, np.nan_to_num(table[:, 1]), found=found)

    def in_full(
        self, scenarios: Sequence[int], *, efficient: bool, plans: Mapping[int, Reals] | None = None
    ) -> Iterator[Solution]:
        """Some scenarios through every stage, with ties broken. Any that the solver fails on is left out.

        One that has a good plan in `plans` gets only short searches from there.
        """
        items = [(scenario, (plans or {}).get(scenario)) for scenario in scenarios]
        deadline = time.time() + self.session.remaining()
        chunks = [items[at : at + _FULL_CHUNK] for at in range(0, len(scenarios), _FULL_CHUNK)]
        shared = (self.cold_copy(deadline), deadline, efficient)
        with parallel_map(solve_in_full, shared, chunks, threads=self._threads_pay(None)) as results:
            for solutions in results:
                yield from solutions

    def cold_copy(self, deadline: float) -> Sweep:
        """A copy with a solver of its own. The deadline is by the wall clock, which machines share."""
        other = copy.copy(self)
        other.session = self.session.cold_copy()
        other.session.limit_time(deadline - time.time())
        other.session.solver.repeated = True
        return other

    def remaining(self) -> float:
        return 0.0 if cancelled() else self.session.remaining()

    def _threads_pay(self, stage: ParametricStage | None) -> bool:
        """Whether most of the time goes on the solver."""
        model = self.session.model
        return len(model.value) >= _SMALL or (stage is None and bool(model.integer.any()))

    def parametric(self) -> ParametricStage | None:
        from optimize.parametric.lp.stage import parametric_stage

        if self.number != self._first:
            return None
        with suppress(NoPlanError, SolverError):
            return parametric_stage(self.unscaled_program(), self.number, self.scenarios)
        return None

    def solve_one(self, scenario: int, near: Iterable[Reals], slack: float = 0.0) -> SolvedStage | None:
        """From the best of some plans. None if it has no plan; raises `NoPlanError` if that stays unknown."""
        program = self.goal_program(scenario)
        try:
            program.formulate(near=near)
            if program.solve_stages(self.number, slack=slack) == "optimal":
                return program.solved[-1]
        except NoPlanError as error:
            if error.status != "timeout":
                return None
        except SolverError:
            pass
        raise NoPlanError("timeout")

    def values(self, plan: Reals) -> list[float]:
        return [expr(plan) for expr in self.session.payoff_table.exprs.values()]


def solve_chunk(
    shared: tuple[Sweep, float, ParametricStage | None], chunk: Indices
) -> tuple[Reals, int, int, list[Reals]]:
    """Rows of the minimum, its error and the goals' values, NaN if cut short; `warm`, `plain`, `found`."""
    whole, deadline, stage = shared
    sweep, plain = whole.cold_copy(deadline), 0
    table, warm = np.full((len(chunk), 2 + len(sweep.session.goals)), np.nan), 0
    if stage and sweep.remaining() > 0:
        optima = stage.solve(chunk, sweep.remaining)
        table, warm = np.column_stack([optima.minimum, np.zeros(len(chunk)), optima.values]), optima.solves
        table[np.isin(chunk, [*sweep.scenarios.losses])] = np.nan  # The stage knows only their penalties.
    near: list[Reals] = []
    with suppress(NoPlanError):
        for k in np.flatnonzero(np.isnan(table[:, 0])):
            if sweep.remaining() <= 0:
                break
            solved, plain = sweep.solve_one(int(chunk[k]), near[-_NEAR:]), plain + 1
            table[k] = INF
            if solved:
                error = 0.0 if solved.proved else solved.value - solved.bound
                table[k] = [solved.value, error, *sweep.values(solved.plan)]
                near.append(solved.plan)
    distinct = {plan.tobytes(): plan for plan in near} if sweep.session.model.binary.any() else {}
    return table, warm, plain, [*distinct.values()]


def solve_in_full(
    shared: tuple[Sweep, float, bool], chunk: Sequence[tuple[int, Reals | None]]
) -> list[Solution]:
    whole, deadline, efficient = shared
    sweep, solutions = whole.cold_copy(deadline), []
    for scenario, plan in chunk:
        if sweep.remaining() > 0:
            program = sweep.goal_program(scenario)
            if plan is not None:
                program.table.plans.append(plan)
                program.steps = _SHORT_SEARCH
            with suppress(SolverError):
                solutions.append(program.solve(efficient=efficient, tested=False))
    return solutions
