"""Breaking ties toward an efficient plan, and testing whether a plan is one.

A goal's loss is what it would have less of: minus its value, its value, or its distance from the ideal.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace

from optimize.errors import SolveNotice
from optimize.goals import Penalty, Range, Sense, distance_to
from optimize.methods import Stage
from optimize.model import FEASIBILITY_TOLERANCE, ROW_TOLERANCE, Linear, Program, Reals, typical, unit
from optimize.solve.payoff import GOAL_ROUNDING, PayoffTable
from optimize.solvers import Effort, LexicographicSolver, Objective, SolvedStage

_LEAST_GAIN = 1e-4  # In the solver's units of a goal, in which its coefficients are about 1 to 1,000.
_SHARE = 0.8  # Of the time left, for breaking ties; the rest is kept for the test.
_UNEVEN = 0.01  # Goals' shares differ by up to this, to settle ties that would be left to the solver's whim.
_WHOLE_ROUNDING = 1e-14  # Of a goal whose variables are exact, as a share of its terms' magnitudes.


@dataclass(frozen=True)
class EfficiencyResult:
    efficient: bool | None
    notice: SolveNotice | None = None
    better: Reals | None = None
    """A plan that dominates the one tested."""


def never_punishes_gain(penalty: Penalty, sense: Sense) -> bool:
    """Whether a better value is always allowed, and never costs more."""
    way = {"max": 1, "min": -1, "exact": 0}[sense]
    for curve in penalty.curves:
        good, bad = (curve.left, curve.right)[:: -way or 1]
        if not way or good is None or (good > 0).any() or (way * curve.slopes > 0).any():
            return False
        if bad is not None and (bad < 0).any():
            return False
    return True


def rewards_gain(stage: Stage, solved: SolvedStage, penalty: Penalty, sense: Sense, plan: Reals) -> bool:
    """Whether the least gain that a solver can see in a goal would lower a stage beyond its proved bound."""
    curve, value = penalty.at(plan)[1], penalty.expr(plan)
    if curve is None or stage.loss or penalty.name not in stage.factors:
        return False
    share = stage.factors[penalty.name] * (1 - stage.largest if len(stage.factors) > 1 else 1)
    gain = max(_LEAST_GAIN * penalty.unit, penalty.noise(plan)) * (1 if sense == "max" else -1)
    fall = share * (curve(value) - curve(value + gain))[stage.component]
    doubt = max(0.0, solved.objective.value(plan) - solved.bound)
    return bool(fall > doubt + FEASIBILITY_TOLERANCE * (solved.objective.scale or 1.0))


class Efficiency:
    """Pareto restoration and detection for one goal program. `ideals` are where exact goals are best."""

    def __init__(self, table: PayoffTable, ideals: Mapping[str, list[Range]]) -> None:
        self.table, self.solver, self.ideals = table, table.solver, ideals
        self.shares = {
            name: (1 + _UNEVEN / (place + 2**0.5)) / typical(expr.value)
            for place, (name, expr) in enumerate(table.exprs.items())
        }

    def restore(self, lexicographic: LexicographicSolver, effort: Effort) -> tuple[Reals, bool]:
        """A plan as good on every stage as the present one, and whether surely no other such dominates it."""
        lexicographic = lexicographic.fork()
        losses = self._losses(lexicographic.program)
        effort = replace(effort, seconds=_SHARE * self.solver.remaining())
        if lexicographic.minimize(self._total(losses), effort) == "unbounded":
            for loss in losses.values():
                lexicographic.hold(loss)
            unbounded = self._unbounded(lexicographic, losses)
            if bounded := {name: loss for name, loss in losses.items() if name not in unbounded}:
                lexicographic.minimize(self._total(bounded), effort)
            return lexicographic.require_plan("optimal"), False
        return lexicographic.require_plan("optimal"), lexicographic.solved[-1].proved

    def test(self, plan: Reals, *, restored: bool) -> EfficiencyResult:
        """Search the whole feasible set for a plan that is better on one goal and no worse on any."""
        lexicographic = LexicographicSolver(self.solver, Program(self.solver.model))
        lexicographic.plan = plan
        losses = self._losses(lexicographic.program)
        for loss in losses.values():
            lexicographic.hold(loss)
        termination = lexicographic.minimize(self._total(losses))
        if termination == "unbounded":
            names = self._unbounded(lexicographic, losses)
            message = (
                f"No plan is efficient: {', '.join(map(repr, names)) or 'a goal'} can improve without end "
                "at no cost to any other goal. Add the constraint that limits it."
            )
            return EfficiencyResult(False, SolveNotice("not-efficient", "goals", message))
        rival = lexicographic.plan
        gains = {name: loss.value(plan) - loss.value(rival) for name, loss in losses.items()}
        noise = {name: self._noise(loss, plan) for name, loss in losses.items()}
        better = [name for name in losses if gains[name] > noise[name]]
        # A solver may trade a loss within its tolerance for a larger gain. That shows nothing either way.
        # On a steep frontier, even a loss by rounding buys a slight gain.
        slight = all(gains[name] < 100 * noise[name] for name in better)
        traded = any(
            gains[name] < (0.0 if slight else -max(noise[name] / 100, _WHOLE_ROUNDING * loss.size(plan)))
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
            return EfficiencyResult(False, SolveNotice("not-efficient", "goals", message), rival)
        if termination == "optimal" and lexicographic.solved[-1].proved and not better:
            return EfficiencyResult(True)
        cause = "Time ran out before" if termination == "stopped" else "The solver could not settle"
        if termination == "optimal" and self.solver.settings.gap:
            cause = "The `gap` allowed ended"
        message = f"{cause} the test of whether a plan exists that is better on one goal and no worse on any."
        return EfficiencyResult(None, SolveNotice("efficiency-unproved", "goals", message))

    def _noise(self, loss: Objective, plan: Reals) -> float:
        if self.solver.model.integer[self.table.exprs[loss.name].index].all():
            # Whole numbers are exact, so the least gain is a real one.
            return _WHOLE_ROUNDING * loss.size(plan)
        rounding = GOAL_ROUNDING + 400 * self.solver.rounding
        return ROW_TOLERANCE * loss.resolution + rounding * loss.size(plan)

    def _losses(self, program: Program) -> dict[str, Objective]:
        return {name: self._loss(name, program) for name in self.shares}

    def _loss(self, name: str, program: Program) -> Objective:
        table, expr = self.table, self.table.exprs[name]
        if table.senses[name] != "exact":
            return table.objective(name, table.sign(name))
        curves = [distance_to(*ideal) for ideal in self.ideals[name]]
        distance = Penalty(f"{name}_distance", expr, curves, self.solver.rounding)
        (linear,) = distance.formulate(program, lambda: table.reach(name))

        def value(plan: Reals) -> float:
            return float(distance.at(plan)[0][0])

        return Objective(name, linear, value, lambda plan: expr.size(plan) + value(plan), distance.unit, 0.0)

    def _total(self, losses: Mapping[str, Objective]) -> Objective:
        parts = [(self.shares[name], loss) for name, loss in losses.items()]
        linear = Linear.sum([loss.linear * share for share, loss in parts])
        return Objective(
            "goals",
            linear,
            lambda plan: sum(share * loss.value(plan) for share, loss in parts),
            lambda plan: sum(share * loss.size(plan) for share, loss in parts),
            unit(linear.value) + sum(share * loss.resolution for share, loss in parts),
            sum(share * loss.floor for share, loss in parts),
        )

    def _unbounded(self, lexicographic: LexicographicSolver, losses: Mapping[str, Objective]) -> list[str]:
        return [name for name, loss in losses.items() if lexicographic.is_unbounded(loss.linear)]
