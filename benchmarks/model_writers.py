"""Do LP and MPS files from other tools give the optimum that enumeration gives?

    python benchmarks/model_writers.py write FOLDER    # with the tools installed; Aspira is not needed
    python benchmarks/model_writers.py read FOLDER     # with Aspira installed

Each tool writes in a process of its own, since their solver libraries clash.
"""

import itertools
import subprocess
import sys
from pathlib import Path

INF = float("inf")
# A variable has its lower and upper bound and whether it is whole; a row has its limits and coefficients.
VARIABLES = {
    "x[1,2]": (0, INF, True),
    "y(a)": (-INF, INF, False),
    "inflow": (-3, 4, True),
    "e1": (0, 1, True),
    "stock[New York,-1]": (-INF, 5, False),
}
ROWS = {
    "cap[a]": (-INF, 17, [2, 0, 1, 3, 0]),
    "band": (-6, -2, [-1, 1, 0, 0, 0]),
    "tie": (-4, -4, [0, 0, 1, 0, -1]),
    "floor": (2, INF, [1, 0, 0, 1, 0]),
}
COSTS = [3, 2, -1, 9, 0.5]
MODELS = {"max": (True, 0), "max-constant": (True, 7), "min-constant": (False, -11)}


def optimum(maximise, constant):
    """Each continuous variable is in one row with coefficient 1 or -1, so whole values are enough."""
    values = [
        constant + dot(COSTS, plan)
        for plan in itertools.product(range(12), range(-7, 11), range(-3, 5), range(2), range(6))
        if all(lower <= dot(row, plan) <= upper for lower, upper, row in ROWS.values())
    ]
    return max(values) if maximise else min(values)


def dot(coefficients, values):
    return sum(c * v for c, v in zip(coefficients, values, strict=True) if c)


def one_sided(values):
    for name, (lower, upper, row) in ROWS.items():
        if lower == upper:
            yield name, dot(row, values) == lower
            continue
        if lower > -INF:
            yield name, dot(row, values) >= lower
        if upper < INF:
            yield name + "_up" * (lower > -INF), dot(row, values) <= upper


def finite(bound):
    return bound if abs(bound) < INF else None


def pyomo(stem, maximise, constant):
    import pyomo.environ as po

    m = po.ConcreteModel()
    m.v = po.Var(
        list(VARIABLES),
        bounds=lambda _, n: tuple(map(finite, VARIABLES[n][:2])),
        domain=lambda _, n: po.Integers if VARIABLES[n][2] else po.Reals,
    )
    v = [m.v[n] for n in VARIABLES]
    m.c = po.Constraint(
        list(ROWS), rule=lambda _, n: (finite(ROWS[n][0]), dot(ROWS[n][2], v), finite(ROWS[n][1]))
    )
    m.o = po.Objective(expr=dot(COSTS, v) + constant, sense=po.maximize if maximise else po.minimize)
    for form in ("lp", "mps"):
        m.write(f"{stem}.{form}", io_options={"symbolic_solver_labels": True})


def mip(stem, maximise, constant):
    import mip

    m = mip.Model(sense=mip.MAXIMIZE if maximise else mip.MINIMIZE, solver_name="CBC")
    v = [m.add_var(n, low, up, var_type="I" if whole else "C") for n, (low, up, whole) in VARIABLES.items()]
    for name, row in one_sided(v):
        m.add_constr(row, name)
    m.objective = (mip.maximize if maximise else mip.minimize)(dot(COSTS, v) + constant)
    for form in ("lp", "mps"):
        m.write(f"{stem}.{form}")


def pyscipopt(stem, maximise, constant):
    import pyscipopt

    m = pyscipopt.Model()
    v = [
        m.addVar(n.replace(" ", "_"), "I" if whole else "C", finite(low), finite(up))
        for n, (low, up, whole) in VARIABLES.items()
    ]
    for name, (lower, upper, row) in ROWS.items():
        m.addCons(pyscipopt.ExprCons(dot(row, v), finite(lower), finite(upper)), name)
    m.setObjective(dot(COSTS, v) + constant, "maximize" if maximise else "minimize")
    for form in ("lp", "mps"):
        m.writeProblem(f"{stem}.{form}")


def ortools(stem, maximise, constant):
    from ortools.linear_solver import pywraplp

    m = pywraplp.Solver.CreateSolver("SCIP")
    v = [m.Var(*variable, name) for name, variable in VARIABLES.items()]
    for name, (lower, upper, row) in ROWS.items():
        added = m.RowConstraint(lower, upper, name)
        for variable, coefficient in zip(v, row, strict=True):
            added.SetCoefficient(variable, coefficient)
    (m.Maximize if maximise else m.Minimize)(dot(COSTS, v) + constant)
    Path(f"{stem}.lp").write_text(m.ExportModelAsLpFormat(False))
    Path(f"{stem}.mps").write_text(m.ExportModelAsMpsFormat(False, False))


def linopy(stem, maximise, constant):
    import linopy

    m = linopy.Model()
    v = [m.add_variables(low, up, name=n, integer=whole) for n, (low, up, whole) in VARIABLES.items()]
    # linopy takes no constant in an objective.
    one = m.add_variables(1, 1, name="one")
    for name, row in one_sided(v):
        m.add_constraints(row, name=name)
    m.add_objective(dot(COSTS, v) + constant * one, sense="max" if maximise else "min")
    for form in ("lp", "mps"):
        m.to_file(Path(f"{stem}.{form}"))


def gurobipy(stem, maximise, constant):
    import gurobipy

    m = gurobipy.Model()
    v = [
        m.addVar(low, up, vtype="I" if whole else "C", name=n.replace(" ", "_"))
        for n, (low, up, whole) in VARIABLES.items()
    ]
    for name, (lower, upper, row) in ROWS.items():
        m.addRange(dot(row, v), lower, upper, name)
    m.setObjective(dot(COSTS, v) + constant, -1 if maximise else 1)
    for form in ("lp", "mps"):
        m.write(f"{stem}.{form}")


def cplex(stem, maximise, constant):
    import cplex

    m = cplex.Cplex()
    lower, upper, whole = zip(*VARIABLES.values(), strict=True)
    m.variables.add(COSTS, lower, upper, ["I" if one else "C" for one in whole], list(VARIABLES))
    for name, (low, up, row) in ROWS.items():
        sense = "L" if low == -INF else "G" if up == INF else "R"
        width = up - low if sense == "R" else 0
        m.linear_constraints.add(
            [[range(len(row)), row]], sense, [up if sense == "L" else low], [width], [name]
        )
    m.objective.set_sense(-1 if maximise else 1)
    m.objective.set_offset(constant)
    for form in ("lp", "mps"):
        m.write(f"{stem}.{form}")


def pulp(stem, maximise, constant):
    import pulp

    m = pulp.LpProblem("model", pulp.LpMaximize if maximise else pulp.LpMinimize)
    v = [
        m.add_variable(n, finite(low), finite(up), "Integer" if whole else "Continuous")
        for n, (low, up, whole) in VARIABLES.items()
    ]
    m += dot(COSTS, v) + constant
    for name, row in one_sided(v):
        m += row, name
    m.writeLP(f"{stem}.lp")
    m.writeMPS(f"{stem}.mps", with_objsense=True)


TOOLS = {tool.__name__: tool for tool in (pyomo, mip, pyscipopt, ortools, linopy, gurobipy, cplex, pulp)}


def read(folder):
    import aspira

    for (model, stated), tool in itertools.product(MODELS.items(), TOOLS):
        best = optimum(*stated)
        for path in sorted(folder.glob(f"{tool}-{model}.*")):
            try:
                result = aspira.solve(path)
                value = result.goals["objective"].value
                found = "right" if abs(value - best) < 1e-6 else f"{value:g}, not {best:g}"
                found += "".join(f" ({warning.code})" for warning in result.warnings)
            except aspira.StudyError as error:
                found = f"refused: {error}"
            print(f"{path.name:32}{found}")


if __name__ == "__main__":
    command, folder, *chosen = sys.argv[1:]
    if command == "read":
        read(Path(folder))
    elif chosen:
        for model, stated in MODELS.items():
            TOOLS[chosen[0]](f"{folder}/{chosen[0]}-{model}", *stated)
    else:
        Path(folder).mkdir(exist_ok=True)
        for tool in TOOLS:
            subprocess.run([sys.executable, __file__, command, folder, tool], check=False)
