"""One cold solve against DESDEO, and posteriors against pyAgrum.

They are no dependencies of Aspira, so use an environment of their own, on Python 3.12:

    python3.12 -m venv peers && peers/bin/pip install . desdeo pyagrum
    peers/bin/python benchmarks/peers.py

Each time runs from plain data to the answer, after the imports, and is the median of five. DESDEO has no goal
programming, so it gets the same linear program in matrix form, and solves it with HiGHS through CVXPY.
Aspira's time includes its checks and, in the second figure, breaking ties and testing efficiency. The answers
must agree. DESDEO is not asked for sensitivities, so only the third figure, Aspira's default, has them.
"""

import sys
from functools import partial

import numpy as np
import pyagrum
from desdeo import problem as ds
from desdeo.tools.cvxpy_solver_interfaces import CVXPYSolver, CVXPYSolverOptions
from models import production
from timing import timed

import aspira


def with_targets(variables, rows, goals):
    document = production(variables, rows, goals)
    for goal in document["goals"].values():
        goal["target"] = goal.pop("beliefs")["utilities"]["u1"]["level"]
    return document


def desdeo(document):
    names, goals, rows = (
        list(document["variables"]),
        document["goals"].values(),
        document["constraints"].values(),
    )

    def constant(symbol, values):
        return ds.TensorConstant(name=symbol, symbol=symbol, shape=list(np.shape(values)), values=values)

    def variable(symbol, size, upper):
        bounds = {"lowerbounds": 0, "upperbounds": upper, "initial_values": 0}
        return ds.TensorVariable(name=symbol, symbol=symbol, shape=[size], variable_type="real", **bounds)

    def matrix(parts):
        return [[part["expr"].get(name, 0.0) for name in names] for part in parts]

    linear = {"is_linear": True, "is_convex": True, "is_twice_differentiable": True}
    problem = ds.Problem(
        name="goal program",
        description="",
        constants=[
            constant("A", matrix(rows)),
            constant("b", [row["max"] for row in rows]),
            constant("G", matrix(goals)),
            constant("t", [goal["target"] for goal in goals]),
            constant("w", [goal["weight"] for goal in goals]),
        ],
        variables=[variable("x", len(names), 20), variable("d", len(goals), 1e9)],
        objectives=[ds.Objective(name="f", symbol="f", func="w@d", **linear)],
        constraints=[
            ds.Constraint(name=name, symbol=name, cons_type="<=", func=func, **linear)
            for name, func in {"rows": "A@x - b", "goals": "t - G@x - d"}.items()
        ],
    )
    return float(CVXPYSolver(problem, CVXPYSolverOptions(solver="HIGHS")).solve("f").optimal_objectives["f"])


def achievement(document):
    return aspira.solve(aspira.load(document)).achievement[0]


def beliefs(stances, factors):
    rng = np.random.default_rng(0)
    signs = [f"f{j}" for j in range(factors)]
    utilities = {
        f"u{u}": {"level": u, "prior": prior, "likelihood": {sign: rng.uniform(0.1, 0.9) for sign in signs}}
        for u, prior in enumerate(rng.dirichlet(np.ones(stances)).tolist())
    }
    return {"utilities": utilities, "observed": {sign: j % 2 == 0 for j, sign in enumerate(signs)}}


def agrum(stated):
    network, utilities = pyagrum.BayesNet(), stated["utilities"].values()
    network.add("stance", len(utilities))
    network.cpt("stance").fillWith([utility["prior"] for utility in utilities])
    for sign in stated["observed"]:
        network.add(sign, 2)
        network.addArc("stance", sign)
        chances = [utility["likelihood"][sign] for utility in utilities]
        network.cpt(sign).fillWith([value for chance in chances for value in (1 - chance, chance)])
    inference = pyagrum.LazyPropagation(network)
    inference.setEvidence({sign: int(seen) for sign, seen in stated["observed"].items()})
    return inference.posterior("stance").tolist()


def posterior(stated):
    goal = {"expr": "x", "sense": "max", "beliefs": stated}
    result = aspira.elicit(aspira.load({"variables": ["x"], "goals": {"g": goal}}))
    return [utility.posterior for utility in result.goals["g"].utilities.values()]


def compare(name, theirs, *ours):
    seconds, expected = timed(theirs, 5)
    cells = ""
    for work in ours:
        own, found = timed(work, 5)
        if not np.allclose(found, expected, rtol=1e-7, atol=1e-12):
            sys.exit(f"{name}: Aspira gives {found}, and the peer {expected}.")
        cells += f"{1000 * own:10.1f}{seconds / own:7.2f}"
    print(f"{name:30}{1000 * seconds:10.1f}{cells}", flush=True)


def main():
    print(
        f"{'Milliseconds':30}{'peer':>10}{'Aspira':>10}{'ratio':>7}{'efficient':>10}{'ratio':>7}{'default':>10}"
    )
    for size in ((3, 3, 3), (200, 100, 5), (2_000, 1_000, 8)):
        document = with_targets(*size)
        settings = {"efficient": False, "explain": "none"}, {"explain": "none"}, {}
        ours = (partial(achievement, document | each) for each in settings)
        compare(f"DESDEO, {size[0]:,} variables", partial(desdeo, document), *ours)
    for stances, factors in ((3, 3), (20, 50)):
        stated = beliefs(stances, factors)
        compare(
            f"pyAgrum, {stances} stances, {factors} signs", partial(agrum, stated), partial(posterior, stated)
        )


if __name__ == "__main__":
    main()
