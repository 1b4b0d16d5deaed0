"""Everything that differs between PuLP 3 and PuLP 4."""

from __future__ import annotations

import math
import warnings
from collections.abc import Iterable
from typing import Any, Literal

import pulp

from optimize.errors import ProblemError

_FOUR = hasattr(pulp, "LpSolveStats")
KEEPS_UNUSED = _FOUR
"""Whether a variable that no expression mentions still reaches HiGHS."""
# Presolve rule 18 (zero-cost singletons) saves a copy of a goal's long row for each column that it removes:
# 1.8 GB at 20,000 variables. By default HiGHS would also drop coefficients below 1e-9; 1e-12 is its least.
HIGHS_OPTIONS = {"small_matrix_value": 1e-12, "presolve_rule_off": 1 << 18}


def expression(terms: Iterable[tuple[Any, float]]) -> Any:
    return pulp.LpAffineExpression.from_list(list(terms)) if _FOUR else pulp.LpAffineExpression(terms)


def pass_to_highs(problem: Any) -> Any:
    """A silent `highspy.Highs` that holds the problem, unsolved."""
    solver = pulp.HiGHS(msg=False, **HIGHS_OPTIONS)
    if not _FOUR:
        solver.createAndConfigureSolver(problem)
    solver.buildSolverModel(problem)
    return problem.solverModel


def make_solver(name: str, **options: Any) -> Any:
    with warnings.catch_warnings():
        # PuLP 3 announces that its bundled CBC goes away in PuLP 4.
        warnings.simplefilter("ignore", DeprecationWarning)
        return pulp.getSolver(name, msg=False, **options)


def solve_problem(problem: Any, solver: Any) -> str:
    """Solve, and give the status by PuLP 4's name for it."""
    status = problem.solve(solver)
    if _FOUR:
        return str(status.status.name)
    if status == pulp.LpStatusOptimal:
        # PuLP 3 also says "Optimal" of a solve that a limit cut short.
        return "Optimal" if problem.sol_status == pulp.LpSolutionOptimal else "Stopped"
    return {pulp.LpStatusInfeasible: "Infeasible", pulp.LpStatusUnbounded: "Unbounded"}.get(
        status, "Undefined"
    )


def read_problem(problem: Any) -> tuple[dict[str, Any], dict[str, Any]]:
    """By name: each variable as (min, max, type), and each constraint as (terms, min, max)."""
    if problem.has_sos() if _FOUR else problem.sos1 or problem.sos2:
        raise ProblemError("model", "The problem has special ordered sets.", "Restate them with binaries.")
    rows = _named_rows(problem)
    variables = {}
    for variable in _variables(problem, rows.values()):
        if variable.name in variables:
            raise ProblemError("model", f"Two variables are named {variable.name!r}.", "Rename one of them.")
        kind = "integer" if variable.cat == pulp.LpInteger else "continuous"
        variables[variable.name] = (_finite(variable.lowBound), _finite(variable.upBound), kind)
    return variables, {
        name: (_terms(row), _finite(row.getLb()), _finite(row.getUb())) for name, row in rows.items()
    }


def read_objective(problem: Any) -> tuple[dict[str, float], float, Literal["min", "max"]] | None:
    objective = problem.objective
    if objective is None:
        return None
    return _terms(objective), float(objective.constant), "max" if problem.sense == pulp.LpMaximize else "min"


def _named_rows(problem: Any) -> dict[str, Any]:
    if not _FOUR:
        # An unnamed constraint has its generated name only as a key of this mapping.
        return dict(problem._constraints)
    return {row.name or f"_C{i}": row for i, row in enumerate(problem.constraints(), 1)}


def _variables(problem: Any, rows: Iterable[Any]) -> list[Any]:
    if _FOUR:
        return list(problem.variables())
    # PuLP 3's `variables()` registers and sorts them in the problem, which must stay as it is.
    used = [problem._variables, problem.objective or (), *(row.keys() for row in rows)]
    found = {id(variable): variable for group in used for variable in group}
    return [variable for variable in found.values() if variable.name != "__dummy"]


def _terms(linear: Any) -> dict[str, float]:
    return {variable.name: float(value) for variable, value in linear.items() if variable.name != "__dummy"}


def _finite(bound: float | None) -> float | None:
    return None if bound is None or math.isinf(bound) else float(bound)
