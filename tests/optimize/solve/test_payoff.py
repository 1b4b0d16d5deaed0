"""The payoff table against enumeration."""

from tests.optimize import cases
from tests.optimize.cases import draw_case, for_random_cases
from tests.optimize.oracle import payoff


def test_payoff_tables_agree_with_enumeration(solver):
    def check(rng):
        case = draw_case(rng, "weighted")
        table = cases.problem(case, solver).payoff().values()
        for aim, row, ends in zip(case.aims, table, payoff(case), strict=True):
            assert (row.best, row.worst) == (ends[::-1] if aim.sense == "exact" else ends)

    for_random_cases(solver, 24, check)
