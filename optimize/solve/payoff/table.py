"""What each goal can reach: its best alone, its range in the payoff table, and its outer limits."""

from __future__ import annotations

import copy
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from optimize.errors import NoPlanError, ProblemError, SolveNotice
from optimize.goals import Range, Sense
from optimize.model import FEASIBILITY_TOLERANCE, INF, Linear, Program, Reals, unit
from optimize.solve.payoff.search import Doubt, PayoffSearch, Solved
from optimize.solve.rules import SolveRules
from optimize.solvers import Effort, Objective, SolvedStage, VerifiedSolver, relative_gap

_PHASE = "Finding the goals' ranges"
_WELL_BEYOND = 0.1  # Of the range. Less than this changes the goal's weight too little to be worth a search.
GOAL_ROUNDING = 1e-10
"""A goal's values in two solved plans are the same if they differ by this share of its terms' magnitudes."""


@dataclass(frozen=True)
class Payoff:
    """A goal's best value, and its worst among the plans that are best for the other goals.

    For an exact goal these are its highest and lowest feasible values.
    """

    best: float
    worst: float


class PayoffTable:
    """The solves of each goal by itself, each made once, when first needed.

    They depend on neither aspirations nor weights, so a session keeps one table for all its goal programs.
    It gives default aspirations, the ranges that normalise, and plans to start from.

    Its `search` says how hard a solve may try, and each figure keeps the doubt that is left.
    """

    def __init__(
        self,
        solver: VerifiedSolver,
        exprs: Mapping[str, Linear],
        senses: Mapping[str, Sense],
        rules: SolveRules,
    ) -> None:
        self.solver, self.exprs, self.senses, self.rules = solver, exprs, senses, rules
        self.search = PayoffSearch(solver, estimates=rules.limits_search)
        self._doubts: dict[str, Doubt] = {}
        self._extremes: dict[tuple[str, int], Solved] = {}
        self._unbounded: set[tuple[str, int]] = set()
        self._floors: dict[tuple[str, int], float] = {}
        self._pressed: set[str] = set()
        self._rows: dict[str, tuple[Reals, Doubt]] = {}
        self._reach: dict[str, Range] = {}
        self._measures: dict[int, tuple[Reals, dict[str, tuple[float, float]]]] = {}

    @property
    def plans(self) -> list[Reals]:
        """Every feasible plan met on the way, for later solves to start from."""
        return self.search.plans

    @property
    def unproved(self) -> list[str]:
        """The goals whose figures rest on a solve that was cut short."""
        return self._doubted(Doubt.UNPROVED)

    def values(self, plan: Reals) -> Reals:
        """Each goal's value in a plan."""
        return np.array([expr(plan) for expr in self.exprs.values()])

    def sign(self, name: str) -> int:
        """What the goal is multiplied by, to be minimised."""
        return 1 if self.senses[name] == "min" else -1

    def objective(self, name: str, sign: int) -> Objective:
        """Minimising `sign` times the goal; its floor is the best bound that is known."""
        return Objective.of(name, self.exprs[name] * sign, self._floors.get((name, sign), -INF))

    def best(self, name: str) -> float:
        """Raises `NoPlanError` if the model has no plan, or the goal is unbounded."""
        return self._least(name, self.sign(name)) * self.sign(name) + 0.0

    def bound(self, name: str) -> float:
        """How far a plan might take the goal: its best, if that is proved or had a search of its own."""
        best = self.best(name)
        if name in self._pressed:
            return best
        return self._floors[name, self.sign(name)] * self.sign(name) + 0.0

    def payoff(self, name: str) -> Payoff:
        try:
            if self.senses[name] == "exact":
                most, least = (self._least(name, sign) for sign in (-1, 1))
                return Payoff(-most + 0.0, least)
            for other in self._ranked():
                self.best(other)
        except NoPlanError as error:
            if error.status != "unbounded":
                raise
            raise ProblemError(
                f"goals.{name}",
                f"This needs the goal's range in the payoff table, but {error.goals[0]!r} is unbounded.",
                "Bound that goal with a constraint, or state what the table would have given "
                "(a `tolerance`, or a `level` for each utility).",
            ) from None
        return self._among(name, self._ranked())

    def finite_payoff(self, name: str) -> Payoff | None:
        """As `payoff`, from the table without the unbounded goals; None if the goal has no finite range.

        A goal that does not vary in what is left has none either: only an unbounded goal can pull against it.
        """
        if self.senses[name] == "exact":
            return self.payoff(name) if self._bounded(name, 1) and self._bounded(name, -1) else None
        bounded = [other for other in self._ranked() if self._bounded(other, self.sign(other))]
        if name not in bounded:
            return None
        payoff = self._among(name, bounded)
        return payoff if bounded == self._ranked() or self.spread(name, payoff) else None

    def spread(self, name: str, payoff: Payoff | None = None) -> float:
        """The goal's range in the payoff table; 0 if it is no more than rounding."""
        payoff = payoff or self.payoff(name)
        return spread if (spread := abs(payoff.best - payoff.worst)) > self._noise(name, self.plans) else 0.0

    def widened(self, name: str) -> bool:
        """Whether the goal's worst is its worst feasible value, because other goals conflict without it."""
        ranked = self._ranked()
        if (
            not self.rules.widens_ranges
            or name not in ranked
            or not all(self._bounded(g, self.sign(g)) for g in ranked)
        ):
            return False

        def varies(goal: str) -> bool:
            return goal not in ranked or bool(self.spread(goal, self._in_rows(goal, ranked)))

        return not varies(name) and any(map(varies, self.senses)) and self._bounded(name, -self.sign(name))

    def value_at_minimum(self, name: str, linear: Linear) -> float:
        """The goal's value where `linear` is least, with ties broken in its favour."""
        least = self._minimize(name, Objective.of("utility", linear), exact=True)
        signs = (1, -1) if self.senses[name] == "exact" else (self.sign(name),)
        ends = [self._minimize(name, self.objective(name, sign), least, exact=True) for sign in signs]
        self._doubt(name, max(one.doubt for one in (least, *ends)))
        return sum(self.exprs[name](end.plan) for end in ends) / len(ends)

    def reach(self, name: str) -> Range:
        """Bounds on the goal from the linear relaxation; infinite where none is found."""
        if name not in self._reach:
            relaxed = Program(self.solver.model).relaxed()
            ends = []
            for sign in (1, -1):
                result = self.solver.minimize(
                    relaxed, self.exprs[name] * sign, Effort(self.solver.remaining() / 4)
                )
                ends.append(sign * (result.bound if result.termination == "optimal" else -INF))
            self._reach[name] = (ends[0], ends[1])
        return self._reach[name]

    def notices(self) -> list[SolveNotice]:
        message = "Its level or range comes from a solve that stopped short of a proof, and may be off."
        found = [SolveNotice("payoff-unproved", f"goals.{name}", message) for name in sorted(self.unproved)]
        if estimated := self._doubted(Doubt.ESTIMATED):
            message = (
                f"The best and worst values of {', '.join(map(repr, estimated))} are estimates, as exact "
                "ones take a long search. The plan is judged by the estimates. To wait, set `ranges: exact`."
            )
            found.append(SolveNotice("ranges-estimated", "ranges", message))
        return found

    def gap(self) -> float | None:
        """The largest relative gap of a goal's best, which is 0 if proved; `None` if one has no bound."""
        gaps = [
            relative_gap(_first(one).value, _first(one).bound) for one in self._extremes.values() if one.doubt
        ]
        return None if None in gaps else max(filter(None, gaps), default=0.0)

    def prove_best(self, name: str) -> bool:
        """Search for a goal's best with most of the time left, once. Whether there was anything to do."""
        key = name, self.sign(name)
        if name in self._pressed or (key in self._extremes and not self._extremes[key].doubt):
            return False
        self._pressed.add(name)
        self.solver.progress.begin(
            f"Finding the best for {name!r}", 0.0, lambda least: least * self.sign(name) + 0.0
        )
        stage = self._keep(key, self.search.prove(self.objective(*key), alone=len(self.exprs) == 1))
        self.solver.progress.end(stage.value, stage.bound)
        self._rows.pop(name, None)
        self._doubts.pop(name, None)
        return True

    def outdone(self, name: str, plan: Reals, *, held_at: float | None, payoff: Payoff | None) -> bool:
        """Whether a plan reaches an unproved best that the goal is `held_at`, or is well beyond one."""
        extreme = self._extremes.get((name, self.sign(name)))
        if extreme is None or not extreme.doubt or self.senses[name] == "exact":
            return False
        beyond = self.sign(name) * (self.exprs[name](extreme.plan) - self.exprs[name](plan))
        if held_at == self.best(name):
            return beyond >= -self._noise(name, [plan])
        return payoff is not None and beyond > _WELL_BEYOND * abs(payoff.best - payoff.worst)

    def forget_unproved(self) -> None:
        """Let a solve with more time try again."""
        if self.unproved:
            self._forget(Doubt.UNPROVED)

    def estimate_nothing(self) -> None:
        """For figures that become hard limits, since an estimate of one could rule out every plan."""
        if self.search.estimates:
            self.search.estimates = False
            self._forget(Doubt.ESTIMATED)

    def _forget(self, doubt: Doubt) -> None:
        self._extremes = {key: one for key, one in self._extremes.items() if one.doubt < doubt}
        self._rows = {name: row for name, row in self._rows.items() if row[1] < doubt}
        self._doubts, self._pressed = {}, set()

    def copy(self, solver: VerifiedSolver) -> PayoffTable:
        """All that is known so far, for another solver to go on from."""
        other = PayoffTable(solver, self.exprs, self.senses, self.rules)
        other.search = copy.copy(self.search)
        other.search.solver, other.search.plans = solver, [*self.plans]
        other._rows, other._reach, other._doubts = {**self._rows}, {**self._reach}, {**self._doubts}
        other._unbounded, other._pressed, other._floors = (
            {*self._unbounded},
            {*self._pressed},
            {**self._floors},
        )
        for key, one in self._extremes.items():
            other._extremes[key] = replace(one, lexicographic=one.lexicographic.fork())
            other._extremes[key].lexicographic.solver = solver
        return other

    def _ranked(self) -> list[str]:
        return [name for name, sense in self.senses.items() if sense != "exact"]

    def _among(self, name: str, ranked: list[str]) -> Payoff:
        if ranked == self._ranked() and self.widened(name):
            sign = -self.sign(name)
            return Payoff(self.best(name), self._least(name, sign) * sign + 0.0)
        return self._in_rows(name, ranked)

    def _in_rows(self, name: str, ranked: list[str]) -> Payoff:
        plans, doubts = zip(*(self._row(other, ranked) for other in ranked), strict=True)
        self._doubt(name, max(doubts))
        worst = max(
            (self._measured(plan)[name][0] for plan in plans), key=lambda value: value * self.sign(name)
        )
        return Payoff(self.best(name), worst)

    def _bounded(self, name: str, sign: int) -> bool:
        if (name, sign) not in self._unbounded:
            try:
                self._extreme(name, sign)
            except NoPlanError as error:
                if error.status != "unbounded":
                    raise
                self._unbounded.add((name, sign))
        return (name, sign) not in self._unbounded

    def _least(self, name: str, sign: int) -> float:
        extreme = self._extreme(name, sign)
        self._doubt(name, extreme.doubt)
        return _first(extreme).value

    def _extreme(self, name: str, sign: int) -> Solved:
        if (name, sign) not in self._extremes:
            self._keep((name, sign), self._minimize(name, self.objective(name, sign)))
        return self._extremes[name, sign]

    def _keep(self, key: tuple[str, int], extreme: Solved) -> SolvedStage:
        stage = _first(extreme)
        self._extremes[key], self._floors[key] = extreme, stage.value if stage.proved else stage.bound
        return stage

    def _row(self, name: str, ranked: list[str]) -> tuple[Reals, Doubt]:
        """The plan that is best for a goal, with ties broken for the others in their order."""
        if name not in self._rows:
            row, others = self._extreme(name, self.sign(name)), [other for other in ranked if other != name]
            doubt = row.doubt
            while others and not self._cannot_widen(others, row.plan):
                if not self.search.searching:
                    # One rounding stands for them all.
                    if not self.search.out_of_time:
                        self._announce()
                        row = self.search.estimate(row.lexicographic, self._blend(others))
                        doubt = max(doubt, row.doubt)
                    doubt = max(doubt, self.search.doubt())
                    break
                other = others.pop(0)
                row = self._minimize(name, self.objective(other, self.sign(other)), row)
                doubt = max(doubt, row.doubt)
            self._rows[name] = row.plan, doubt
        return self._rows[name]

    def _cannot_widen(self, left: list[str], plan: Reals) -> bool:
        """Whether only one goal's tie is left, and another row is already as bad for it."""
        if len(left) > 1:
            return False
        loss = self.exprs[left[0]] * self.sign(left[0])
        own = loss(plan)
        return any(loss(row) >= own for row, doubt in self._rows.values() if not doubt)

    def _blend(self, names: list[str]) -> Objective:
        """The goals together, as shares of their spans so far, each with half the weight of the last."""
        values = np.array([[one[name][0] for name in names] for one in map(self._measured, self.plans)])
        spans = [
            span or unit(self.exprs[g].value) for g, span in zip(names, np.ptp(values, axis=0), strict=True)
        ]
        parts = [self.exprs[name] * (self.sign(name) * 0.5**k / spans[k]) for k, name in enumerate(names)]
        return Objective.of("goals", Linear.sum(parts))

    def _minimize(
        self, name: str, objective: Objective, held: Solved | None = None, *, exact: bool = False
    ) -> Solved:
        self._announce()
        start = held.lexicographic if held else self.search.start()
        try:
            return self.search.minimize(start, objective, exact=exact)
        except NoPlanError as error:
            raise NoPlanError(error.status, (name,) if error.goals else ()) from None

    def _announce(self) -> None:
        self.search.solves_left = left = max(0, 2 * len(self.exprs) - len(self._extremes) - len(self._rows))
        self.solver.progress.begin(_PHASE, 1 - left / (2 * len(self.exprs)))

    def _noise(self, name: str, plans: Iterable[Reals]) -> float:
        expr = self.exprs[name]
        size = max(self._measured(plan)[name][1] for plan in plans)
        return FEASIBILITY_TOLERANCE * unit(expr.value) + (GOAL_ROUNDING + 8 * self.solver.rounding) * size

    def _measured(self, plan: Reals) -> dict[str, tuple[float, float]]:
        """Each goal's value and size. They are kept, since every range reads every row."""
        if self._measures.get(id(plan), (None,))[0] is not plan:
            self._measures[id(plan)] = (
                plan,
                {g: (expr(plan), expr.size(plan)) for g, expr in self.exprs.items()},
            )
        return self._measures[id(plan)][1]

    def _doubt(self, name: str, doubt: Doubt) -> None:
        self._doubts[name] = max(doubt, self._doubts.get(name, Doubt.NONE))

    def _doubted(self, doubt: Doubt) -> list[str]:
        return [name for name in self.exprs if self._doubts.get(name) == doubt]


def _first(extreme: Solved) -> SolvedStage:
    return extreme.lexicographic.solved[0]
