"""A study's weighted goal program, as a good engineer would write it for highspy."""

import highspy
import numpy as np

from aspira.study import compile_study


class PlainProgram:
    """One HiGHS, kept warm. Each goal has a row and a column for its shortfall, and the gap is 0."""

    def __init__(self, study):
        compiled = compile_study(study)
        model, self.highs = compiled.model, highspy.Highs()
        highs, count, rows = self.highs, len(model.names), len(model.row_names)
        highs.silent()
        highs.setOptionValue("mip_rel_gap", 0.0)
        highs.addVars(count, model.lower, model.upper)
        whole = np.flatnonzero(model.integer).astype(np.int32)
        highs.changeColsIntegrality(len(whole), whole, np.full(len(whole), highspy.HighsVarType.kInteger))
        highs.addRows(
            rows,
            model.row_lower,
            model.row_upper,
            len(model.value),
            model.start[:-1],
            model.index,
            model.value,
        )
        self.signs = np.array([1.0 if goal.sense == "max" else -1.0 for goal in study.goals.values()])
        self.exprs = [model.linear(compiled.goals[g].terms, compiled.goals[g].constant) for g in study.goals]
        self.rows, self.columns = (np.arange(len(self.exprs), dtype=np.int32) + at for at in (rows, count))
        for expr, sign, column in zip(self.exprs, self.signs, self.columns, strict=True):
            highs.addVar(0.0, np.inf)
            index = np.append(expr.index, column)
            highs.addRow(0.0, np.inf, len(index), index, np.append(sign * expr.value, 1.0))

    def solve(self, levels, prices, seconds=np.inf):
        """The least priced shortfall that HiGHS finds, and the goals' values."""
        highs, count = self.highs, len(self.exprs)
        floors = self.signs * (np.array(levels) - [expr.constant for expr in self.exprs])
        highs.changeRowsBounds(count, self.rows, floors, np.full(count, np.inf))
        highs.changeColsCost(count, self.columns, np.array(prices) / min(filter(None, prices)))
        highs.setOptionValue("time_limit", seconds)
        highs.run()
        plan = np.array(highs.getSolution().col_value)
        values = np.array([expr(plan) for expr in self.exprs])
        return self.loss(values, levels, prices), values

    def loss(self, values, levels, prices):
        return float(np.dot(prices, np.maximum(0.0, self.signs * (np.array(levels) - values))))
