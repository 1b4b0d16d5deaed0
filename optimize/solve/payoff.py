"""What each goal can reach: its best alone, its range in the payoff table, and its outer limits."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from optimize.errors import NoPlanError, ProblemError, SolveNotice
from optimize.goals import Range, Sense
from optimize.model import FEASIBILITY_TOLERANCE, INF, Linear, Program, Reals, unit
from optimize.solvers import LexicographicSolver, Objective, VerifiedSolver

# Preparation never takes all the time that is left, so that the goal program itself gets some.
_SHARE = 0.8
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

    A goal may be at its best in every row, and still suffer in a compromise. With `widens`, its worst is then
    its worst feasible value.
    """

    def __init__(
        self,
        solver: VerifiedSolver,
        exprs: Mapping[str, Linear],
        senses: Mapping[str, Sense],
        *,
        widens: bool = False,
    ) -> None:
        self.solver, self.exprs, self.senses, self.widens = solver, exprs, senses, widens
        self.plans: list[Reals] = []
        """Every feasible plan met on the way, for later solves to start from."""
        self.unproved: set[str] = set()
        """The goals whose figures rest on a solve that was not proved."""
        self._extremes: dict[tuple[str, int], LexicographicSolver] = {}
        self._unbounded: set[tuple[str, int]] = set()
        self._rows: dict[str, Reals] = {}
        self._reach: dict[str, Range] = {}

    def sign(self, name: str) -> int:
        """What the goal is multiplied by, to be minimised."""
        return 1 if self.senses[name] == "min" else -1

    def objective(self, name: str, sign: int) -> Objective:
        """Minimising `sign` times the goal; its floor is the goal's best, if that is known."""
        known = self._extremes.get((name, sign))
        floor = known.solved[0].value if known and known.solved[0].proved else -INF
        return Objective.of(name, self.exprs[name] * sign, floor)

    def best(self, name: str) -> float:
        """Raises `NoPlanError` if the model has no plan, or the goal is unbounded."""
        return self._extreme(name, self.sign(name)).solved[0].value * self.sign(name) + 0.0

    def payoff(self, name: str) -> Payoff:
        try:
            if self.senses[name] == "exact":
                most, least = (self._extreme(name, sign).solved[0].value for sign in (-1, 1))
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
        payoff, expr = payoff or self.payoff(name), self.exprs[name]
        size = max(map(expr.size, self.plans))
        noise = FEASIBILITY_TOLERANCE * unit(expr.value) + (GOAL_ROUNDING + 8 * self.solver.rounding) * size
        return spread if (spread := abs(payoff.best - payoff.worst)) > noise else 0.0

    def widened(self, name: str) -> bool:
        """Whether the goal's worst is its worst feasible value, because other goals conflict without it."""
        ranked = self._ranked()
        if not self.widens or name not in ranked or not all(self._bounded(g, self.sign(g)) for g in ranked):
            return False

        def varies(goal: str) -> bool:
            return goal not in ranked or bool(self.spread(goal, self._in_rows(goal, ranked)))

        return not varies(name) and any(map(varies, self.senses)) and self._bounded(name, -self.sign(name))

    def value_at_minimum(self, name: str, linear: Linear) -> float:
        """The goal's value where `linear` is least, with ties broken in its favour."""
        lexicographic = self._start(name, Objective.of("utility", linear))
        signs = (1, -1) if self.senses[name] == "exact" else (self.sign(name),)
        plans = [self._minimize(name, lexicographic.fork(), self.objective(name, sign)) for sign in signs]
        return sum(map(self.exprs[name], plans)) / len(plans)

    def reach(self, name: str) -> Range:
        """Bounds on the goal from the linear relaxation; infinite where none is found."""
        if name not in self._reach:
            relaxed = Program(self.solver.model).relaxed()
            ends = []
            for sign in (1, -1):
                seconds = self.solver.remaining() / 4
                result = self.solver.minimize(relaxed, self.exprs[name] * sign, seconds=seconds)
                ends.append(sign * (result.bound if result.termination == "optimal" else -INF))
            self._reach[name] = (ends[0], ends[1])
        return self._reach[name]

    def notices(self) -> list[SolveNotice]:
        message = "Its level or range comes from a solve that stopped short of a proof, and may be off."
        return [SolveNotice("payoff-unproved", f"goals.{name}", message) for name in sorted(self.unproved)]

    def gap(self) -> float | None:
        """The largest relative gap of a goal's best that is not proved; `None` if one has no bound."""
        stages = [one.solved[0] for one in self._extremes.values() if not one.solved[0].proved]
        if not stages or any(stage.bound == -INF for stage in stages):
            return None
        return max((one.value - one.bound) / (max(abs(one.value), abs(one.bound)) or 1.0) for one in stages)

    def forget_unproved(self) -> None:
        """Let a solve with a fresh time limit try again."""
        if self.unproved:
            self.unproved, self._extremes, self._rows = set(), {}, {}

    def copy(self, solver: VerifiedSolver) -> PayoffTable:
        """All that is known so far, for another solver to go on from."""
        other = PayoffTable(solver, self.exprs, self.senses, widens=self.widens)
        other.plans, other.unproved = [*self.plans], {*self.unproved}
        other._rows, other._reach, other._unbounded = {**self._rows}, {**self._reach}, {*self._unbounded}
        for key, lexicographic in self._extremes.items():
            other._extremes[key] = lexicographic.fork()
            other._extremes[key].solver = solver
        return other

    def _ranked(self) -> list[str]:
        return [name for name, sense in self.senses.items() if sense != "exact"]

    def _among(self, name: str, ranked: list[str]) -> Payoff:
        if ranked == self._ranked() and self.widened(name):
            sign = -self.sign(name)
            return Payoff(self.best(name), self._extreme(name, sign).solved[0].value * sign + 0.0)
        return self._in_rows(name, ranked)

    def _in_rows(self, name: str, ranked: list[str]) -> Payoff:
        values = [self.exprs[name](self._row(other, ranked)) for other in ranked]
        if self.unproved & set(ranked):
            self.unproved.add(name)
        return Payoff(self.best(name), max(values, key=lambda value: value * self.sign(name)))

    def _bounded(self, name: str, sign: int) -> bool:
        if (name, sign) not in self._unbounded:
            try:
                self._extreme(name, sign)
            except NoPlanError as error:
                if error.status != "unbounded":
                    raise
                self._unbounded.add((name, sign))
        return (name, sign) not in self._unbounded

    def _extreme(self, name: str, sign: int) -> LexicographicSolver:
        if (name, sign) not in self._extremes:
            self._extremes[name, sign] = self._start(name, self.objective(name, sign))
        return self._extremes[name, sign]

    def _row(self, name: str, ranked: list[str]) -> Reals:
        """The plan that is best for a goal, with ties broken for the others in their order."""
        if name not in self._rows:
            lexicographic = self._extreme(name, self.sign(name)).fork()
            for other in ranked:
                if self.solver.remaining() <= 0:
                    self.unproved.add(name)
                elif other != name:
                    self._minimize(name, lexicographic, self.objective(other, self.sign(other)))
            assert lexicographic.plan is not None
            self._rows[name] = lexicographic.plan
        return self._rows[name]

    def _start(self, name: str, objective: Objective) -> LexicographicSolver:
        lexicographic = LexicographicSolver(self.solver, Program(self.solver.model), self.plans)
        self._minimize(name, lexicographic, objective)
        return lexicographic

    def _minimize(self, name: str, lexicographic: LexicographicSolver, objective: Objective) -> Reals:
        self.solver.progress.begin("Finding the goals' ranges")
        termination = lexicographic.minimize(objective, share=_SHARE)
        if termination == "unbounded":
            raise NoPlanError("unbounded", (name,))
        plan = lexicographic.require_plan(termination)
        if not lexicographic.solved[-1].proved:
            self.unproved.add(name)
        if not any(plan is known for known in self.plans):
            self.plans.append(plan)
        return plan
