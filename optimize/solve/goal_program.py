"""One solve: price the goals, climb the method's stages, break ties, test efficiency, and report."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any

from optimize.check import breach
from optimize.conflict import Conflict
from optimize.efficiency import Efficiency
from optimize.errors import NoPlanError, Notice, SolverError
from optimize.goal import Goal
from optimize.ladder import Ladder, Step
from optimize.methods.base import Method, Stage
from optimize.model import INF, Floats, Linear, Model
from optimize.payoff import Extremes
from optimize.penalty import Penalty
from optimize.pricing import Normalize, Pricing
from optimize.program import Program
from optimize.relaxation import least_relaxation
from optimize.search import Ending
from optimize.solution import Solution, attainment
from optimize.stages import stage_step, stage_value

EXPLAINING = 120.0
"""The most seconds spent on explaining an infeasible problem, with or without a time limit."""


class Run:
    def __init__(
        self,
        model: Model,
        extremes: Extremes,
        goals: Mapping[str, Goal],
        method: Method,
        normalize: Normalize,
    ) -> None:
        self.model, self.extremes, self.goals, self.search = model, extremes, goals, extremes.search
        self.pricing = Pricing(extremes, goals, method, normalize)
        self.notices = self.pricing.notices
        self.penalties: dict[str, Penalty] = {}
        self.costs: dict[str, list[Linear]] = {}
        self.ladder = Ladder(self.search, Program(self.search.model))

    def formulate(
        self, wanted: Callable[[Penalty], bool] = lambda penalty: True, *, near: Iterable[Floats] = ()
    ) -> None:
        """Add the `wanted` goals to the program. `near` holds further plans that a climb may start from."""
        self.priced = self.pricing.price()
        for name, priced in self.priced.items():
            penalty = Penalty(name, self.extremes.exprs[name], priced.curves, self.search.backend.rounding)
            if wanted(penalty):
                self.penalties[name] = penalty
                self.costs[name] = penalty.formulate(self.ladder.program, partial(self.extremes.reach, name))
        self.ladder = Ladder(self.search, self.ladder.program, [*self.extremes.plans, *near])

    def step(self, number: int) -> Step:
        stage = self.pricing.stages[number - 1]
        return stage_step(f"stage{number}", stage, self.penalties, self.costs, self.ladder.program)

    def barrier(self, plan: Floats) -> float:
        """0 if every goal is within the range that it may not leave; otherwise infinite."""
        return 0.0 if stage_value(self.pricing.stages[0], self.penalties, plan) < INF else INF

    def climb(self, stages: int) -> Ending:
        """Climb the first so many stages, or as many as the solver finishes."""
        for number in range(1, stages + 1):
            ending = self.ladder.climb(self.step(number))
            if ending == "unbounded":
                raise NoPlanError("unbounded", self._endless(self.pricing.stages[number - 1]))
            self.ladder.require_plan(ending)
            if ending != "optimal":
                why = "Time ran out" if ending == "stopped" else f"The solver failed ({self.search.fault})"
                message = (
                    f"{why} in stage {number} of {len(self.pricing.stages)}. "
                    "The plan meets every constraint, but a better one may exist."
                )
                self.notices.append(
                    Notice("time-limit" if ending == "stopped" else "solver-failed", "solver", message)
                )
                return ending
        return "optimal"

    def solve(self, *, efficient: bool, tested: bool = True) -> Solution:
        """With `efficient`, ties are broken. Unless `tested`, it stays unknown whether that sufficed."""
        try:
            self.formulate()
            ending = self.climb(len(self.pricing.stages))
        except NoPlanError as error:
            return explain(error, self.model, self.extremes, self.penalties, self.notices)
        plan, flag = self.ladder.require_plan(ending), None
        if ending == "optimal":
            plan, flag = self._efficient(plan, restore=efficient, tested=tested)
        return self._solution(plan, flag)

    def _efficient(self, plan: Floats, *, restore: bool, tested: bool) -> tuple[Floats, bool | None]:
        efficiency = Efficiency(self.extremes, {name: priced.ideal for name, priced in self.priced.items()})
        if restore:
            plan = efficiency.restore(self.ladder)
        if not tested:
            return plan, None
        verdict = efficiency.test(plan, restored=restore)
        if restore and verdict.better is not None and self._no_worse(verdict.better, plan):
            plan = verdict.better
            verdict = efficiency.test(plan, restored=True)
        self.notices += [verdict.notice] if verdict.notice else []
        return plan, verdict.efficient

    def _no_worse(self, plan: Floats, than: Floats) -> bool:
        return all(
            rung.step.value(plan) <= rung.step.value(than) + self.search.backend.rounding * rung.size
            for rung in self.ladder.rungs
        )

    def _solution(self, plan: Floats, efficient: bool | None) -> Solution:
        if broken := breach(self.model, plan, self.search.backend.rounding):
            raise SolverError(f"The solver's plan breaks {broken}. Try another solver, or rescale the model.")
        stages, rungs = self.pricing.stages, self.ladder.rungs
        values = [stage_value(stage, self.penalties, plan) for stage in stages]
        unproved = [k for k in range(len(stages)) if k >= len(rungs) or not rungs[k].proved]
        gap = None
        if unproved:
            first = unproved[0]
            gap = _gap(stages[first], values[first], rungs[first].bound if first < len(rungs) else -INF)
            if not any(notice.path == "solver" for notice in self.notices):
                message = f"Stage {first + 1} stopped within the `gap` allowed, short of a proof."
                self.notices.append(Notice("gap", "solver.gap", message))
        self.notices += self.extremes.doubts()
        fuzzy = self.pricing.method._memberships
        return Solution(
            status="feasible" if unproved or self.extremes.unproved else "optimal",
            achievement=tuple(stage.achievement(value) for stage, value in zip(stages, values, strict=True)),
            plan=dict(zip(self.model.names, plan.tolist(), strict=True)),
            goals={
                name: attainment(penalty, self.goals[name].sense, plan, membership=fuzzy)
                for name, penalty in self.penalties.items()
            },
            efficient=efficient,
            gap=gap,
            payoff={name: self.extremes.payoff(name) for name in self.pricing.ranged},
            warnings=tuple(self.notices),
        )

    def _endless(self, stage: Stage) -> tuple[str, ...]:
        rewarded = [name for name in stage.factors if self.penalties[name].floor[stage.component] == -INF]
        endless = [name for name in rewarded if self.ladder.endless(self.costs[name][stage.component])]
        return tuple(endless or rewarded)


def explain(
    error: NoPlanError,
    model: Model,
    extremes: Extremes,
    penalties: Mapping[str, Penalty],
    notices: list[Notice],
) -> Solution:
    """The solution that says why there is no plan."""
    search = extremes.search
    details: dict[str, Any] = {}
    if error.status == "unbounded":
        details["unbounded"] = error.goals
        message = (
            "It can improve without end. Add the constraint that limits it, or give it a target "
            "under a method that does not reward going beyond one."
        )
        notices = notices + [Notice("unbounded", f"goals.{name}", message) for name in error.goals]
    elif error.status == "timeout":
        message = "Time ran out before any plan was found. That does not mean that there is none."
        notices = [*notices, Notice("time-limit", "solver.time_limit", message)]
    else:
        conflict = Conflict(search, penalties, min(EXPLAINING, search.remaining()) * 0.75)
        limits = conflict.find()
        if limits is None:
            raise SolverError(
                "The solver finds the problem both feasible and infeasible. Try rescaling the model."
            )
        moves, least = least_relaxation(
            model, penalties, search.solver, min(EXPLAINING / 4, search.remaining())
        )
        details = {"conflict": tuple(limits), "relaxation": tuple(moves)}
        if not (conflict.minimal and least):
            message = (
                "The search was cut short: the conflict may not be minimal, nor the relaxation the least."
            )
            notices = [*notices, Notice("conflict-unproved", "constraints", message)]
    return Solution(status=error.status, warnings=tuple(notices), **details)


def _gap(stage: Stage, value: float, bound: float) -> float | None:
    if bound == -INF:
        return None
    size = max(abs(stage.achievement(value)), abs(stage.achievement(bound)))
    return max(0.0, value - bound) / size if size else 0.0
