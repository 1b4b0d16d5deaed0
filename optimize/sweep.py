"""One goal program, solved for many aspirations."""

from __future__ import annotations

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
from optimize.workspace import Workspace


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
        search, count = self.work.search, self.scenarios.count
        reserve = (1 - share) * search.remaining() if search.remaining() < np.inf else 0.0
        rows: list[list[float]] = []
        known: dict[str, list[float] | None] = {}
        for scenario in range(count):
            key = self._key(scenario)
            if key not in known:
                known[key] = self._solve_one(scenario) if search.remaining() > reserve else None
                progress(scenario / count)
            if (row := known[key]) is None:
                break
            rows.append(row)
        table = np.array(rows).reshape(len(rows), 1 + len(self.work.goals))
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
