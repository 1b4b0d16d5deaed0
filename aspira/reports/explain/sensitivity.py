"""The study solved again: with another answer, weight or β, and along the trade-offs between its goals."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from itertools import combinations, islice
from typing import TypeVar

import numpy as np

import elicit
import optimize
from aspira.analysis import Decision
from aspira.reports.explain.budget import MOST_SECONDS, Budget
from aspira.reports.explain.perturbations import Perturbation, perturbations
from aspira.reports.record import Derivation, QuestionKey, Sensitivity, TradeOff, Trial
from aspira.results import GoalResult, ProgressCallback, Result
from aspira.study import study_defaults
from elicit.bayes import Floats
from optimize import Conic, Solution
from optimize.goals import scaled_weight
from optimize.solvers import interrupted

T = TypeVar("T")

_NO_SHIFT = 1e-9
"""An answer that moves an aspiration by less than this share of its scale is not worth a solve."""
_SAME_SHARE, _SAME_AMOUNT = 1e-6, 1e-9
"""Plans whose goals differ by no more than the solver's own accuracy are one point of a trade-off."""
_NAMES = {"trade-offs": "trade-offs", "answer": "answers", "weight": "weights", "beta": "values of β"}


class _CutShortError(Exception):
    """A solve did not finish, so it says nothing."""


class SensitivityAnalysis:
    """Solves a decision again for a report, within a budget.

    What it leaves out goes into `omissions`, with the reason.
    """

    def __init__(
        self,
        decision: Decision,
        result: Result,
        budget: Budget,
        omissions: dict[str, str],
        progress: ProgressCallback,
    ) -> None:
        self.decision, self.result, self.budget, self.omissions = decision, result, budget, omissions
        self.study, self.session, self.progress = decision.posteriors.study, decision.session, progress
        self.method, self.aspirations = decision.aspirations.method, decision.aspirations.stated
        self.values = {name: goal.value or 0.0 for name, goal in result.goals.items()}
        # Goals that miss their aspirations are the ones that a reader would trade for.
        self.ranked = sorted(result.goals, key=lambda name: _standing(result.goals[name]))

    def explore(
        self, groups: Mapping[str, elicit.Inference], derivations: Mapping[str, Derivation]
    ) -> tuple[list[Sensitivity], list[TradeOff]]:
        if self.result.plan is None:
            return [], []
        self.session.solver.repeated = True
        with self.session.timed():
            end = min(self.decision.deadline, time.monotonic() + MOST_SECONDS)
            found = self._gather("answer", list(self._answers(groups, derivations)), end, 1 / 3)
            if self.study.fairness == "minimax":
                self._omit(
                    "weight", "No other weights were tried: the fairest plan follows each person's own."
                )
            else:
                betas = [self._beta] if isinstance(self.method, Conic) else []
                found += self._gather("weight", list(self._weights()), end, 1 / 2)
                found += self._gather("beta", betas, end, 1 / 2)
            fronts = self._gather("trade-offs", list(self._pairs()), end, 1.0)
        return found, [front for front in fronts if front.plans]

    def _gather(self, kind: str, tasks: list[Callable[[], T]], end: float, share: float) -> list[T]:
        found = []
        self.session.limit_time(share * (end - time.monotonic()))
        for number, task in enumerate(tasks):
            self.progress(f"Trying other {_NAMES[kind]}", number / len(tasks))
            try:
                found.append(task())
            except _CutShortError:
                why = "The work was stopped" if interrupted() else "Time ran out"
                self._omit(
                    kind, f"{why} before {'all' if found else 'any of'} the {_NAMES[kind]} were tried."
                )
                break
            except optimize.SolverError:
                self._omit(kind, f"The solver failed on some of the {_NAMES[kind]}, which are left out.")
        return found

    def _omit(self, kind: str, reason: str) -> None:
        if reason not in (said := self.omissions.get(kind, "")):
            self.omissions[kind] = f"{said} {reason}".strip()

    def _finished(self, solve: Callable[[], Solution]) -> Solution:
        if self.session.remaining() <= 0:
            raise _CutShortError
        solution = solve()
        codes = {notice.code for notice in solution.warnings}
        if "solver-failed" in codes:
            raise optimize.SolverError("The solver failed.")
        if "time-limit" in codes or self.session.remaining() <= 0:
            raise _CutShortError
        return solution

    def _trials(self, solves: Mapping[float, Callable[[], Solution]]) -> list[Trial]:
        trials = []
        for setting, solve in solves.items():
            try:
                solution = self._finished(solve)
            except optimize.ProblemError:
                # Such as a weight that falls to β or below.
                continue
            trials.append(Trial(setting=setting, goals=_values(solution) or None))
        return trials

    def _answers(
        self, groups: Mapping[str, elicit.Inference], derivations: Mapping[str, Derivation]
    ) -> Iterator[Callable[[], Sensitivity]]:
        def vary(name: str, question: QuestionKey, setting: float, moved: list[Perturbation]) -> Sensitivity:
            trials = self._trials(
                {one.value: partial(self.decision.if_believed, one.believed) for one in moved}
            )
            return Sensitivity(kind="answer", goal=name, question=question, setting=setting, trials=trials)

        posteriors, found = self.decision.posteriors, []
        firsts = {posteriors.goals[name].path: name for name in reversed([*groups])}
        sets = {name: pooled for name, pooled in groups.items() if name in firsts.values()}
        shared_events = study_defaults(self.study).shares_events
        for name, answer, moved in perturbations(sets, derivations, shared_events=shared_events):
            question = QuestionKey(kind=answer.kind, utility=answer.utility, key=answer.key)
            personal = posteriors.choosers or any(posteriors.goals[one].members for one in moved[0].believed)
            if personal and self.study.fairness == "minimax":
                self._omit(
                    "answer", "No pooled answer was moved: the fairest plan follows each person's own."
                )
            elif (shift := max(map(self._shift, moved))) > _NO_SHIFT:
                found.append((shift, answer.kind, partial(vary, name, question, answer.value, moved)))
        found.sort(key=lambda one: -one[0])
        # A reversed observation outweighs most steps of ten points, and would crowd them all out.
        facts = [task for _, kind, task in found if kind == "observed"]
        steps = [task for _, kind, task in found if kind != "observed"]
        chosen = facts[: max(self.budget.answers // 2, self.budget.answers - len(steps))]
        chosen += steps[: self.budget.answers - len(chosen)]
        if len(chosen) < len(found):
            self._omit(
                "answer",
                f"Of {len(found)} answers, the {len(chosen)} that move an aspiration most were selected.",
            )
        yield from chosen

    def _shift(self, perturbed: Perturbation) -> float:
        goals = self.decision.posteriors.goals
        moved = {goals[name].path: believed for name, believed in perturbed.believed.items()}
        return max(
            self._goal_shift(name, *moved[one.path]) for name, one in goals.items() if one.path in moved
        )

    def _goal_shift(self, name: str, score: Floats, posterior: Floats) -> float:
        """How far a goal's aspiration moves, as a share of the span of its scale."""
        before, resolved = self.decision.posteriors.goals[name], self.decision.aspirations.goals[name]
        beliefs = resolved.beliefs or before.beliefs
        assert resolved.levels is not None
        if beliefs.scale != "utility":
            change = score - before.score
            return float(abs(change.sum()) if beliefs.choice == "single" else np.abs(change).max())
        change = posterior - before.posterior
        if beliefs.choice != "single":
            return float(np.abs(change).max())
        return float(abs(change @ resolved.levels) / span) if (span := np.ptp(resolved.levels)) else 0.0

    def _weights(self) -> Iterator[Callable[[], Sensitivity]]:
        def solve(name: str, factor: float) -> Solution:
            weight = scaled_weight(self.session.goals[name].weight, factor)
            program = self.session.goal_program(
                self.method, self.study.normalize, self.aspirations, {name: weight}
            )
            return program.solve(efficient=self.study.efficient)

        def vary(name: str) -> Sensitivity:
            trials = self._trials({factor: partial(solve, name, factor) for factor in (0.5, 2.0)})
            if len(trials) < 2:
                self._omit(
                    "weight", "A weight that the method would refuse, such as one below β, was not tried."
                )
            return Sensitivity(kind="weight", goal=name, setting=1.0, trials=trials)

        if len(self.ranked) > self.budget.weights:
            self._omit(
                "weight",
                f"{self.budget.weights} of the {len(self.ranked)} weights were selected, missed goals first.",
            )
        for name in self.ranked[: self.budget.weights] if len(self.ranked) > 1 else ():
            yield partial(vary, name)

    def _beta(self) -> Sensitivity:
        def solve(beta: float) -> Solution:
            program = self.session.goal_program(Conic(beta=beta), self.study.normalize, self.aspirations)
            return program.solve(efficient=self.study.efficient)

        assert isinstance(self.method, Conic)
        own, half = (
            method.with_defaults(self.session.goals).beta or 0.0 for method in (self.method, Conic())
        )
        betas = np.linspace(0, 2 * half * 0.99, self.budget.points).tolist()
        trials = self._trials({beta: partial(solve, beta) for beta in betas if not np.isclose(beta, own)})
        return Sensitivity(kind="beta", setting=own, trials=trials)

    def _pairs(self) -> Iterator[Callable[[], TradeOff]]:
        ranked = [name for name in self.ranked if self.session.goals[name].sense != "exact"]
        count = len(ranked) * (len(ranked) - 1) // 2
        if not count and len(self.ranked) > 1:
            self._omit("trade-offs", "A trade-off needs two goals of which more, or less, is always better.")
        if count > self.budget.pairs:
            self._omit(
                "trade-offs",
                f"{self.budget.pairs} of the {count:,} pairs of goals were selected, missed goals first.",
            )
        for pair in islice(combinations(ranked, 2), self.budget.pairs):
            yield partial(self._front, *pair)

    def _front(self, first: str, second: str) -> TradeOff:
        """The ε-constraint method, with every other goal held no worse than in the recommended plan."""
        ends = [self._best(first, second), self._best(second, first)]
        plans = [plan for plan in ends if plan]
        if len(plans) == 2 and not _same(*plans):
            levels = np.linspace(plans[0][first], plans[1][first], self.budget.points)[1:-1].tolist()
            plans += [plan for level in levels if (plan := self._best(first, second, level))]
        distinct = [
            plan for k, plan in enumerate(plans) if not any(_same(plan, other) for other in plans[:k])
        ]
        return TradeOff(goals=(first, second), plans=sorted(distinct, key=lambda plan: plan[first]))

    def _best(self, first: str, second: str, level: float | None = None) -> dict[str, float] | None:
        """The efficient plan that takes `first` to `level`, or as far as it goes, then serves `second`."""
        targets = {**self.values, first: level, second: None}
        program = self.session.goal_program(
            "lexicographic",
            "none",
            aspirations={name: None if at is None else optimize.Target(at) for name, at in targets.items()},
            weights=dict.fromkeys(targets, 1.0),
            priorities=dict.fromkeys(targets, 1) | {first: 2, second: 3},
        )
        solution = self._finished(partial(program.solve, efficient=True))
        if solution.status == "unbounded":
            self._omit("trade-offs", "A goal that can improve without end has no trade-off to draw.")
        elif not solution.efficient:
            self._omit("trade-offs", "Plans that were not proved efficient are left out.")
        return _values(solution) if solution.efficient else None


def _standing(goal: GoalResult) -> float:
    return float(bool(goal.met)) if goal.chance_satisfied is None else goal.chance_satisfied


def _values(solution: Solution) -> dict[str, float]:
    return {name: goal.value for name, goal in solution.goals.items()}


def _same(one: Mapping[str, float], other: Mapping[str, float]) -> bool:
    return bool(np.allclose(list(one.values()), list(other.values()), rtol=_SAME_SHARE, atol=_SAME_AMOUNT))
