"""One goal program, solved for many aspirations."""

from __future__ import annotations

import copy
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from optimize.errors import NoPlanError, SolverError
from optimize.many.order import chunked, places
from optimize.methods.base import Method
from optimize.model import INF, Flags, Floats, Indices
from optimize.pricing import Normalize
from optimize.run import Run
from optimize.scenarios import Scenarios, first_alike
from optimize.solution import Solution
from optimize.spreading import abandoned, spread
from optimize.workspace import Workspace

if TYPE_CHECKING:
    from optimize.many.shortcut import Shortcut

_CHUNK = 25
_FULL_CHUNK = 2
_NEAR = 4
"""The latest plans of a chunk that a search may start from."""
_SMALL = 500
"""With fewer coefficients than this, a linear program's time goes on Python, which threads cannot share."""


@dataclass(frozen=True, eq=False)
class Swept:
    """The first so many scenarios: all of them, unless time ran out or the solver failed."""

    minimum: Floats
    """The least that the sweep's stage can be. NaN where there is no plan."""
    values: Floats
    """The goals' values in a plan that attains it, a column for each goal. Ties are not broken."""
    warm: int
    """The linear programs that were solved from a neighbour's basis."""
    plain: int
    """The scenarios that were solved in the ordinary way."""

    @property
    def solved(self) -> Flags:
        return ~np.isnan(self.minimum)


class Sweep:
    """Scenarios are judged at the first stage that they bear on; the stages before it are the same in all."""

    def __init__(self, work: Workspace, method: Method, normalize: Normalize, scenarios: Scenarios) -> None:
        self.work, self.method, self.normalize, self.scenarios = work, method, normalize, scenarios
        varying = set(scenarios.aspirations)
        stages = self.run(0).pricing.stages
        self.number = next((k for k, stage in enumerate(stages, 1) if varying & stage.factors.keys()), 1)
        """The stage's place in the method, from 1."""

    def run(self, scenario: int) -> Run:
        """One scenario, ready to be solved in the ordinary way."""
        return self.work.run(self.method, self.normalize, self.scenarios[scenario])

    def solve(self, progress: Callable[[float], None] = lambda share: None, *, share: float = 1.0) -> Swept:
        """Solve the scenarios within `share` of the time left."""
        deadline = time.time() + share * self.work.search.remaining()
        progress(0.0)
        numbers = self.scenarios.table()
        first = first_alike(numbers)
        distinct = np.flatnonzero(first == np.arange(len(first))).astype(np.int32)
        quick = self._cold(deadline)._shortcut() if len(distinct) > 1 else None
        chunks = [
            distinct[rows] for rows in chunked(places(numbers[distinct]), quick.size if quick else _CHUNK)
        ]
        table = np.full((len(first), 1 + len(self.work.goals)), np.nan)
        done = warm = plain = 0
        shared = (self._cold(deadline), deadline, quick)
        with spread(solve_chunk, shared, chunks, threads=self._heavy(quick)) as results:
            for chunk, (rows, warmly, plainly) in zip(chunks, results, strict=True):
                table[chunk], done, warm, plain = rows, done + len(chunk), warm + warmly, plain + plainly
                progress(done / len(distinct))
                if np.isnan(rows[:, 0]).any():
                    break
        table = table[first]
        table = table[: np.argmax(np.append(np.isnan(table[:, 0]), True))]
        table[table[:, 0] == INF] = np.nan
        return Swept(table[:, 0], table[:, 1:], warm, plain)

    def in_full(self, scenarios: Sequence[int], *, efficient: bool) -> Iterator[Solution]:
        """Some scenarios through every stage, with ties broken. Any that the solver fails on is left out."""
        deadline = time.time() + self.work.search.remaining()
        chunks = [scenarios[at : at + _FULL_CHUNK] for at in range(0, len(scenarios), _FULL_CHUNK)]
        shared = (self._cold(deadline), deadline, efficient)
        with spread(solve_in_full, shared, chunks, threads=self._heavy(None)) as results:
            for solutions in results:
                yield from solutions

    def _cold(self, deadline: float) -> Sweep:
        """A copy with a solver of its own. The deadline is by the wall clock, which machines share."""
        other = copy.copy(self)
        other.work = self.work.cold()
        other.work.search.deadline = time.monotonic() + deadline - time.time()
        other.work.search.brisk = True
        return other

    def _remaining(self) -> float:
        return 0.0 if abandoned() else self.work.search.remaining()

    def _heavy(self, quick: Shortcut | None) -> bool:
        """Whether most of the time goes on the solver."""
        model = self.work.model
        return len(model.value) >= _SMALL or (quick is None and bool(model.integer.any()))

    def _shortcut(self) -> Shortcut | None:
        from optimize.many.shortcut import shortcut

        with suppress(NoPlanError, SolverError):
            return shortcut(self.run(0), self.number, self.scenarios)
        return None

    def _solve_one(self, scenario: int, near: list[Floats]) -> list[float] | None:
        """`near` holds plans of other scenarios to start from, and gains this one's."""
        run = self.run(scenario)
        try:
            run.formulate(near=near)
            if run.climb(self.number) != "optimal":
                return None
        except NoPlanError as error:
            return None if error.status == "timeout" else [INF] * (1 + len(self.work.goals))
        except SolverError:
            return None
        rung = run.ladder.rungs[-1]
        near.append(rung.plan)
        return [rung.value, *(expr(rung.plan) for expr in self.work.extremes.exprs.values())]


def solve_chunk(shared: tuple[Sweep, float, Shortcut | None], chunk: Indices) -> tuple[Floats, int, int]:
    """Rows as `Shortcut.solve` gives them, with NaN only if cut short; and the counts of `Swept`."""
    whole, deadline, quick = shared
    sweep, plain = whole._cold(deadline), 0
    table, warm = np.full((len(chunk), 1 + len(sweep.work.goals)), np.nan), 0
    if quick and sweep._remaining() > 0:
        table, warm = quick.solve(chunk, sweep._remaining)
    near: list[Floats] = []
    for k in np.flatnonzero(np.isnan(table[:, 0])):
        if sweep._remaining() <= 0 or (row := sweep._solve_one(int(chunk[k]), near)) is None:
            break
        table[k], plain = row, plain + 1
        del near[:-_NEAR]
    return table, warm, plain


def solve_in_full(shared: tuple[Sweep, float, bool], chunk: Sequence[int]) -> list[Solution]:
    whole, deadline, efficient = shared
    sweep, solutions = whole._cold(deadline), []
    for scenario in chunk:
        if sweep._remaining() > 0:
            with suppress(SolverError):
                solutions.append(sweep.run(scenario).solve(efficient=efficient, tested=False))
    return solutions
