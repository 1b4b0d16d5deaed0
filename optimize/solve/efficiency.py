"""Breaking ties toward an efficient plan, and testing whether a plan is one.

A goal's loss is what it would have less of: minus its value, its value, or its distance from the ideal.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from optimize.curve import Range, distance_to
from optimize.errors import Notice
from optimize.ladder import Ladder, Step
from optimize.model import Floats, Linear
from optimize.payoff import Extremes
from optimize.penalty import Penalty
from optimize.program import Program
from optimize.scaling import typical, unit


@dataclass(frozen=True)
class Verdict:
    efficient: bool | None
    notice: Notice | None = None
    better: Floats | None = None


class Efficiency:
    def __init__(self, extremes: Extremes, ideals: Mapping[str, list[Range]]) -> None:
        self.extremes, self.search, self.ideals = extremes, extremes.search, ideals
        # Unequal shares settle the ties that equal ones would leave to the solver's whim.
        self.shares = {
            name: (1 + 0.01 / (place + 2**0.5)) / typical(expr.value)
            for place, (name, expr) in enumerate(extremes.exprs.items())
        }

    def restore(self, ladder: Ladder) -> Floats:
        """A plan as good on every stage as the ladder's, which no other such plan dominates."""
        ladder = ladder.branch()
        losses = self._losses(ladder.program)
        if ladder.climb(self._total(losses), share=0.8) == "unbounded":
            for loss in losses.values():
                ladder.hold(loss)
            endless = self._endless(ladder, losses)
            if bounded := {name: loss for name, loss in losses.items() if name not in endless}:
                ladder.climb(self._total(bounded), share=0.8)
        assert ladder.plan is not None
        return ladder.plan

    def test(self, plan: Floats, *, restored: bool) -> Verdict:
        """Search the whole feasible set for a plan that is better on one goal and no worse on any."""
        ladder = Ladder(self.search, Program(self.search.model))
        ladder.plan = plan
        losses = self._losses(ladder.program)
        for loss in losses.values():
            ladder.hold(loss)
        ending = ladder.climb(self._total(losses), exact=True)
        if ending == "unbounded":
            names = self._endless(ladder, losses)
            message = (
                f"No plan is efficient: {', '.join(map(repr, names)) or 'a goal'} can improve without end "
                "at no cost to any other goal. Add the constraint that limits it."
            )
            return Verdict(False, Notice("not-efficient", "goals", message))
        rival = ladder.plan
        gains = {name: loss.value(plan) - loss.value(rival) for name, loss in losses.items()}
        noise = {name: self._noise(loss, plan) for name, loss in losses.items()}
        better = [name for name in losses if gains[name] > noise[name]]
        # A solver may trade a loss within its tolerance for a larger gain. That shows nothing either way.
        # On a steep frontier, even a loss by rounding buys a slight gain.
        slight = all(gains[name] < 100 * noise[name] for name in better)
        traded = any(
            gains[name] < (0.0 if slight else -max(noise[name] / 100, 1e-14 * loss.size(plan)))
            for name, loss in losses.items()
        )
        if better and not traded:
            why = (
                "The method ranks it lower, as happens when a weight, a curve or a tolerance counts against "
                "going beyond an aspiration, or the two sides of an exact goal differ in price."
                if restored
                else "Ties were not broken toward an efficient plan."
            )
            message = (
                f"Another plan is better on {', '.join(map(repr, better))} and no worse on any goal. {why}"
            )
            return Verdict(False, Notice("not-efficient", "goals", message), rival)
        if ending == "optimal" and ladder.rungs[-1].proved and not better:
            return Verdict(True)
        cause = "Time ran out before" if ending == "stopped" else "The solver could not settle"
        message = f"{cause} the test of whether a plan exists that is better on one goal and no worse on any."
        return Verdict(None, Notice("efficiency-unproved", "goals", message))

    def _noise(self, loss: Step, plan: Floats) -> float:
        if self.search.model.integer[self.extremes.exprs[loss.name].index].all():
            # Whole numbers are exact, so the least gain is a real one.
            return 1e-14 * loss.size(plan)
        return 1e-6 * loss.grain + (1e-10 + 400 * self.search.backend.rounding) * loss.size(plan)

    def _losses(self, program: Program) -> dict[str, Step]:
        return {name: self._loss(name, program) for name in self.shares}

    def _loss(self, name: str, program: Program) -> Step:
        extremes, expr = self.extremes, self.extremes.exprs[name]
        if extremes.senses[name] != "exact":
            return extremes.step(name, extremes.sign(name))
        curves = [distance_to(*ideal) for ideal in self.ideals[name]]
        distance = Penalty(f"{name}_distance", expr, curves, self.search.backend.rounding)
        (objective,) = distance.formulate(program, lambda: extremes.reach(name))

        def value(plan: Floats) -> float:
            return float(distance.at(plan)[0][0])

        return Step(name, objective, value, lambda plan: expr.size(plan) + value(plan), distance.unit, 0.0)

    def _total(self, losses: Mapping[str, Step]) -> Step:
        parts = [(self.shares[name], loss) for name, loss in losses.items()]
        objective = Linear.sum([loss.objective * share for share, loss in parts])
        return Step(
            "goals",
            objective,
            lambda plan: sum(share * loss.value(plan) for share, loss in parts),
            lambda plan: sum(share * loss.size(plan) for share, loss in parts),
            unit(objective.value) + sum(share * loss.grain for share, loss in parts),
            sum(share * loss.floor for share, loss in parts),
        )

    def _endless(self, ladder: Ladder, losses: Mapping[str, Step]) -> list[str]:
        return [name for name, loss in losses.items() if ladder.endless(loss.objective)]
