"""One goal program, solved for many aspirations."""

from __future__ import annotations

import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from optimize.aspirations.base import Aspiration, Tolerance
from optimize.aspirations.levels import Target
from optimize.errors import NoPlanError, SolverError
from optimize.methods.base import Method
from optimize.model import Flags, Floats
from optimize.pricing import Normalize
from optimize.run import Run
from optimize.spreading import spread
from optimize.workspace import Workspace

_CHUNK = 50


@dataclass(frozen=True, eq=False)
class Targets:
    """A target for each scenario."""

    values: Floats
    tolerance: Tolerance = None

    def __getitem__(self, scenario: int) -> Target:
        return Target(float(self.values[scenario]), self.tolerance)


@dataclass(frozen=True, eq=False)
class Scenarios:
    count: int
    fixed: Mapping[str, Aspiration] = field(default_factory=dict)
    """Aspirations that replace the goals' own in every scenario."""
    aspirations: Mapping[str, Targets | Sequence[Aspiration]] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Swept:
    """The first so many scenarios: all of them, unless time ran out or the solver failed."""

    minimum: Floats
    """The least that the sweep's stage can be. NaN where there is no plan."""
    values: Floats
    """The goals' values in a plan that attains it, a column for each goal. Ties are not broken."""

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
        aspirations = {name: each[scenario] for name, each in self.scenarios.aspirations.items()}
        return self.work.run(self.method, self.normalize, {**self.scenarios.fixed, **aspirations})

    def solve(self, progress: Callable[[float], None] = lambda share: None, *, share: float = 1.0) -> Swept:
        """Solve the scenarios within `share` of the time left."""
        count, seconds = self.scenarios.count, share * self.work.search.remaining()
        places: dict[str, int] = {}
        first = np.array([places.setdefault(self._key(scenario), scenario) for scenario in range(count)])
        distinct = list(places.values())
        chunks = [distinct[at : at + _CHUNK] for at in range(0, len(distinct), _CHUNK)]
        cold = Sweep(self.work.cold(), self.method, self.normalize, self.scenarios)
        rows: list[list[float]] = []
        progress(0.0)
        with spread(solve_chunk, (cold, time.time() + seconds), chunks, threads=False) as results:
            for chunk, found in zip(chunks, results, strict=True):
                rows += found
                progress(len(rows) / len(distinct))
                if len(found) < len(chunk):
                    break
        done = distinct[len(rows)] if len(rows) < len(distinct) else count
        table = np.array(rows).reshape(len(rows), 1 + len(self.work.goals))
        table = table[np.searchsorted(distinct, first[:done])]
        return Swept(table[:, 0], table[:, 1:])

    def _key(self, scenario: int) -> str:
        """Equal for scenarios that are the same."""
        return repr([each[scenario] for each in self.scenarios.aspirations.values()])

    def _solve_one(self, scenario: int) -> list[float] | None:
        run = self.run(scenario)
        try:
            run.formulate()
            if run.climb(self.number) != "optimal":
                return None
        except NoPlanError as error:
            return None if error.status == "timeout" else [np.nan] * (1 + len(self.work.goals))
        except SolverError:
            return None
        rung = run.ladder.rungs[-1]
        return [rung.value, *(expr(rung.plan) for expr in self.work.extremes.exprs.values())]


def solve_chunk(shared: tuple[Sweep, float], chunk: list[int]) -> list[list[float]]:
    """The first so many of a chunk's scenarios, from a cold start. The deadline is by the wall clock."""
    whole, deadline = shared
    sweep = Sweep(whole.work.cold(), whole.method, whole.normalize, whole.scenarios)
    sweep.work.search.deadline = time.monotonic() + deadline - time.time()
    rows = []
    for scenario in chunk:
        if sweep.work.search.remaining() <= 0 or (row := sweep._solve_one(scenario)) is None:
            break
        rows.append(row)
    return rows
