"""What each goal can reach: its best alone, its range in the payoff table, and its outer limits."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from optimize.aspirations.base import Sense
from optimize.curve import Range
from optimize.errors import NoPlanError, Notice, ProblemError
from optimize.ladder import Ladder, Step
from optimize.model import INF, Floats, Linear
from optimize.program import Program
from optimize.scaling import unit
from optimize.search import Search

# Preparation never takes all the time that is left, so that the goal program itself gets some.
_SHARE = 0.8


@dataclass(frozen=True)
class Payoff:
    """A goal's best value, and its worst among the plans that are best for the other goals.

    For an exact goal these are its highest and lowest feasible values.
    """

    best: float
    worst: float


class Extremes:
    """Each of these solves is made once, when first needed."""

    def __init__(self, search: Search, exprs: Mapping[str, Linear], senses: Mapping[str, Sense]) -> None:
        self.search, self.exprs, self.senses = search, exprs, senses
        self.plans: list[Floats] = []
        """Every feasible plan met on the way, for later solves to start from."""
        self.unproved: set[str] = set()
        """The goals whose figures rest on a solve that was not proved."""
        self._ends: dict[tuple[str, int], Ladder] = {}
        self._rows: dict[str, Floats] = {}
        self._reach: dict[str, Range] = {}

    def sign(self, name: str) -> int:
        """What the goal is multiplied by, to be minimised."""
        return 1 if self.senses[name] == "min" else -1

    def step(self, name: str, sign: int) -> Step:
        """Minimising `sign` times the goal; its floor is the goal's best, if that is known."""
        known = self._ends.get((name, sign))
        floor = known.rungs[0].value if known and known.rungs[0].proved else -INF
        return Step.of(name, self.exprs[name] * sign, floor)

    def best(self, name: str) -> float:
        return self._end(name, self.sign(name)).rungs[0].value * self.sign(name) + 0.0

    def payoff(self, name: str) -> Payoff:
        try:
            if self.senses[name] == "exact":
                return Payoff(-self._end(name, -1).rungs[0].value + 0.0, self._end(name, 1).rungs[0].value)
            ranked = [other for other, sense in self.senses.items() if sense != "exact"]
            for other in ranked:
                self.best(other)
            values = [self.exprs[name](self._row(other, ranked)) for other in ranked]
        except NoPlanError as error:
            if error.status != "unbounded":
                raise
            raise ProblemError(
                f"goals.{name}",
                f"This needs the goal's range in the payoff table, but {error.goals[0]!r} is unbounded.",
                "Bound that goal with a constraint, or state what the table would have given "
                "(a `tolerance`, or a `level` for each utility).",
            ) from None
        if self.unproved & set(ranked):
            self.unproved.add(name)
        return Payoff(self.best(name), max(values, key=lambda value: value * self.sign(name)))

    def spread(self, name: str) -> float:
        """The goal's range in the payoff table; 0 if it is no more than rounding."""
        payoff, expr = self.payoff(name), self.exprs[name]
        noise = 1e-7 * unit(expr.value) + (1e-10 + 8 * self.search.backend.rounding) * max(
            map(expr.size, self.plans)
        )
        return spread if (spread := abs(payoff.best - payoff.worst)) > noise else 0.0

    def favoured(self, name: str, objective: Linear) -> float:
        """The goal's value where `objective` is least, with ties broken in its favour."""
        ladder = self._start(name, Step.of("utility", objective))
        values = []
        for sign in (1, -1) if self.senses[name] == "exact" else (self.sign(name),):
            values.append(self.exprs[name](self._climb(name, ladder.branch(), self.step(name, sign))))
        return sum(values) / len(values)

    def reach(self, name: str) -> Range:
        """Bounds on the goal from the linear relaxation; infinite where none is found."""
        if name not in self._reach:
            relaxed = Program(self.search.model).relaxed()
            ends = []
            for sign in (1, -1):
                seconds = self.search.remaining() / 4
                outcome = self.search.minimise(relaxed, self.exprs[name] * sign, seconds=seconds)
                ends.append(sign * (outcome.bound if outcome.ending == "optimal" else -INF))
            self._reach[name] = (ends[0], ends[1])
        return self._reach[name]

    def doubts(self) -> list[Notice]:
        message = "Its level or range comes from a solve that stopped short of a proof, and may be off."
        return [Notice("payoff-unproved", f"goals.{name}", message) for name in sorted(self.unproved)]

    def forget_unproved(self) -> None:
        """Let a solve with a fresh time limit try again."""
        if self.unproved:
            self.unproved, self._ends, self._rows = set(), {}, {}

    def copy(self, search: Search) -> Extremes:
        """All that is known so far, for another solver to go on from."""
        other = Extremes(search, self.exprs, self.senses)
        other.plans, other.unproved = [*self.plans], {*self.unproved}
        other._rows, other._reach = {**self._rows}, {**self._reach}
        for key, ladder in self._ends.items():
            other._ends[key] = ladder.branch()
            other._ends[key].search = search
        return other

    def _end(self, name: str, sign: int) -> Ladder:
        if (name, sign) not in self._ends:
            self._ends[name, sign] = self._start(name, self.step(name, sign))
        return self._ends[name, sign]

    def _row(self, name: str, ranked: list[str]) -> Floats:
        """The plan that is best for a goal, with ties broken for the others in their order."""
        if name not in self._rows:
            ladder = self._end(name, self.sign(name)).branch()
            for other in ranked:
                if other != name:
                    self._climb(name, ladder, self.step(other, self.sign(other)))
            assert ladder.plan is not None
            self._rows[name] = ladder.plan
        return self._rows[name]

    def _start(self, name: str, step: Step) -> Ladder:
        ladder = Ladder(self.search, Program(self.search.model), self.plans)
        self._climb(name, ladder, step)
        return ladder

    def _climb(self, name: str, ladder: Ladder, step: Step) -> Floats:
        ending = ladder.climb(step, share=_SHARE)
        if ending == "unbounded":
            raise NoPlanError("unbounded", (name,))
        plan = ladder.require_plan(ending)
        if not ladder.rungs[-1].proved:
            self.unproved.add(name)
        if not any(plan is known for known in self.plans):
            self.plans.append(plan)
        return plan
