"""Continuous and mixed goal programs written straight into HiGHS, as the papers print them."""

from fractions import Fraction
from itertools import pairwise

import highspy
import pytest

from tests.optimize.cases import stages_on_trust
from tests.optimize.oracle import SIGN, Oracle

INF = highspy.kHighsInf
BIG = 200
"""More than any deviation in the random cases."""


class Sheet:
    """The case's variables and rows; `whole` lists the variables that are integers."""

    def __init__(self, case, whole=()):
        self.highs = highs = highspy.Highs()
        highs.silent()
        for option in ("mip_rel_gap", "mip_abs_gap"):
            highs.setOptionValue(option, 0.0)
        highs.setOptionValue("mip_feasibility_tolerance", 1e-9)
        highs.setOptionValue("mip_heuristic_run_feasibility_jump", False)
        highs.setOptionValue("presolve", "off")
        self.x = [
            (highs.addIntegral if j in whole else highs.addVariable)(low, high)
            for j, (low, high) in enumerate(case.boxes)
        ]
        self.zero = 1.0 * highs.addVariable(0, 0)
        for coefs, low, high in case.rows:
            self.add(self.dot(coefs) >= (-INF if low is None else low))
            self.add(self.dot(coefs) <= (INF if high is None else high))
        self.values = [self.dot(aim.coefs) + float(aim.constant) for aim in case.aims]

    def dot(self, coefs):
        return self.total(float(c) * x for c, x in zip(coefs, self.x, strict=True))

    def total(self, terms):
        return sum(terms, self.zero)

    def add(self, row):
        self.highs.addConstr(row)

    def new(self, low=0.0, high=INF):
        return self.highs.addVariable(low, high)

    def one_of(self, count):
        picks = [self.highs.addBinary() if count > 1 else self.new() for _ in range(count)]
        self.add(self.total(picks) == 1)
        return picks

    def below(self, limit):
        part = self.new()
        self.add(part <= limit)
        return part

    def largest(self, terms):
        top = self.new(-INF)
        for term in terms:
            self.add(top >= term)
        return top + self.zero

    def minimise(self, *objectives):
        """The least of each in turn, or None if there is no plan."""
        found = []
        for objective in objectives:
            self.highs.minimize(objective + self.zero)
            if self.highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible and not found:
                return None
            assert self.highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
            found.append(self.highs.getObjectiveValue())
            self.add(objective <= found[-1] + 1e-8)
        return found


class Direct(Oracle):
    def __init__(self, case, whole=(), declared=None):
        self.case, self.whole, self.declared = case, whole, declared
        self.fuzzy = case.traits.uses_memberships
        self.ends = []
        if case.normalize == "range" or any(aim.kind == "none" for aim in case.aims):
            self.ends = self.table()

    def table(self):
        aims = self.case.aims
        directed = [i for i, aim in enumerate(aims) if aim.sense != "exact"]

        def row(*order):
            sheet = Sheet(self.case, self.whole)
            found = sheet.minimise(*(-sign * sheet.values[i] for i, sign in order))
            return {
                i: Fraction(-sign * least).limit_denominator(2000)
                for (i, sign), least in zip(order, found, strict=True)
            }

        rows = [row(*((i, SIGN[aims[i].sense]) for i in dict.fromkeys([k, *directed]))) for k in directed]
        ends = []
        for i, aim in enumerate(aims):
            values = sorted(r[i] for r in (rows if i in directed else [row((i, 1)), row((i, -1))]))
            ends.append((values[-1], values[0]) if aim.sense == "max" else (values[0], values[-1]))
        return ends

    def deviations(self, i, level, under, over, tolerance=(None, None)):
        """The oracle's prices of a small deviation, applied to the two columns."""
        step = Fraction(1, 2**20)
        down, up = (self.charge(i, level + d, level, tolerance) for d in (-step, step))
        return [float(a / step) * under + float(b / step) * over for a, b in zip(down, up, strict=True)]

    def cost(self, sheet, i):
        """Goal i's (unwanted, wanted) terms."""
        aim, value = self.case.aims[i], sheet.values[i]
        parts, reached = [], []
        if aim.kind == "preference":
            weight = 1 if self.fuzzy else aim.weight
            for ends, pick in zip(pairwise(aim.data), sheet.one_of(len(aim.data) - 1), strict=True):
                share = sheet.below(pick)
                for (x, y), mix in zip(ends, (share, pick - share), strict=True):
                    reached.append(float(x) * mix)
                    parts.append((float(weight * y) * mix, sheet.zero))
        elif aim.kind == "expected":
            reached = [value]
            for x, p in aim.data:
                under, over = sheet.new(), sheet.new()
                sheet.add(value + under - over == float(x))
                parts.append([float(p) * term for term in self.deviations(i, x, under, over)])
        elif aim.kind == "interval":
            level, under, over = sheet.new(*map(float, aim.data)), sheet.new(), sheet.new()
            reached = [level - under + over]
            parts = [self.deviations(i, 0, under, over, *aim.tolerances[:1])]
            if aim.sense != "exact" and self.case.traits.has_alpha:
                better = aim.data[aim.sense == "max"]
                parts.append(
                    (float(self.pull(i, better + 1)) * SIGN[aim.sense] * (better - level), sheet.zero)
                )
        else:
            levels = self.levels(i)
            for k, (level, pick) in enumerate(zip(levels, sheet.one_of(len(levels)), strict=True)):
                under, over = sheet.below(BIG * pick), sheet.below(BIG * pick)
                reached.append(float(level) * pick - under + over)
                parts.append(self.deviations(i, level, under, over, *aim.tolerances[k : k + 1]))
        sheet.add(value + sheet.new(0, 0) == sheet.total(reached))
        return sheet.total(part[0] for part in parts), sheet.total(part[1] for part in parts)

    def best(self):
        case, sheet = self.case, Sheet(self.case, self.whole)
        costs = [self.cost(sheet, i) for i in range(len(case.aims))]
        for unwanted, _ in costs if self.fuzzy else ():
            sheet.add(unwanted <= 1)
        return sheet.minimise(*self.combine([(None, *cost) for cost in costs], sheet.largest, float))

    def room(self, values):
        """The most that the goals can gain in sum, from these values, with none worse."""
        sheet, gains = Sheet(self.case, self.whole), []
        for i, (aim, value) in enumerate(zip(self.case.aims, sheet.values, strict=True)):
            if aim.sense == "exact":
                spans = self.ideal(i)
                picks = sheet.one_of(len(spans))
                low, high = (
                    sheet.total(float(x) * pick for x, pick in zip(ends, picks, strict=True))
                    for ends in zip(*spans, strict=True)
                )
                merit = -1 * sheet.largest([low - value, value - high, sheet.zero])
            else:
                merit = SIGN[aim.sense] * value
            gains.append(merit - self.merit(i, values[i]))
            sheet.add(gains[-1] >= -1e-9)
        found = sheet.minimise(-1 * sheet.total(gains))
        return -found[0] if found else 0.0


def verify(case, whole, solution, accuracy=1e-5):
    direct = Direct(case, whole, stages_on_trust(case))
    best = direct.best()
    assert solution.status == ("infeasible" if best is None else "optimal")
    if best is None:
        return
    plan = list(solution.plan.values())
    for coefs, low, high in case.rows:
        value = sum(c * x for c, x in zip(coefs, plan, strict=True))
        assert (
            (-INF if low is None else low) - accuracy <= value <= (INF if high is None else high) + accuracy
        )
    assert list(solution.achievement) == pytest.approx(direct.reported(best), rel=accuracy, abs=accuracy)
    values = [aim.value(plan) for aim in case.aims]
    assert [goal.value for goal in solution.goals.values()] == pytest.approx(values, abs=accuracy)
    assert solution.efficient is (direct.room(values) < 10 * accuracy), "wrong flag"
