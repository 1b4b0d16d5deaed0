"""pyaugmecon on HiGHS, for `fronts`. It pins an old NumPy, so it runs under a Python of its own.

It reads a binary model as JSON from standard input, and writes its points and times to the file named.
"""

import json
import multiprocessing
import os
import sys
import tempfile
import time

import highspy
import numpy as np
import pyomo.environ as pyo
from pyaugmecon import PyAugmecon
from pyaugmecon.model import Model
from pyomo.contrib.appsi.solvers import Highs

multiprocessing.set_start_method("fork", force=True)
IN_HIGHS, SOLVES = multiprocessing.Value("d"), multiprocessing.Value("i")


def use_highs(cap):
    """pyaugmecon passes options that only Gurobi takes. After `cap` seconds in HiGHS, no more is solved."""
    run, solvers = highspy.Highs.run, {}

    def timed_run(highs):
        began = time.process_time()
        status = run(highs)
        IN_HIGHS.value += time.process_time() - began
        SOLVES.value += 1
        return status

    def solve(self):
        self.status, self.term = pyo.SolverStatus.ok, pyo.TerminationCondition.infeasible
        if IN_HIGHS.value < cap:
            solver = solvers.setdefault(id(self.model), Highs())
            solver.config.load_solution = False
            solver.highs_options = {"mip_rel_gap": 0.0, "threads": 1}
            result = solver.solve(self.model)
            if result.best_feasible_objective is not None:
                result.solution_loader.load_vars()
                self.term = pyo.TerminationCondition.optimal

    highspy.Highs.run, Model.solve = timed_run, solve


def pyomo_model(case):
    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(len(case["goals"][0])), within=pyo.Binary)
    model.rows, model.obj_list = pyo.ConstraintList(), pyo.ObjectiveList()
    for row, low, high in zip(case["rows"], case["low"], case["high"], strict=True):
        model.rows.add((low, sum(a * model.x[j] for j, a in enumerate(row) if a), high))
    for goal in case["goals"]:
        model.obj_list.add(sum(case["sign"] * a * model.x[j] for j, a in enumerate(goal)), sense=pyo.maximize)
    model.obj_list[:].deactivate()
    return model


def main():
    case, output = json.load(sys.stdin), os.path.abspath(sys.argv[1])
    use_highs(case["cap"])
    # The grid has a step of 1, and is the smallest that holds the published front.
    front = case["sign"] * np.array(case["front"])[:, 1:]
    span = int(np.ptp(front, axis=0).max())
    options = {"grid_points": span + 1, "nadir_points": (front.max(axis=0) - span).tolist()}
    options |= {"cpu_count": 1, "shared_flag": False, "output_excel": False, "round_decimals": 2}
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        began = sum(os.times()[:4])
        (peer := PyAugmecon(pyomo_model(case), options)).solve()
        seconds = sum(os.times()[:4]) - began
    points = (case["sign"] * np.round(peer.get_pareto_solutions())).tolist()
    with open(output, "w") as file:
        json.dump(
            {"points": points, "seconds": seconds, "highs": IN_HIGHS.value, "solves": SOLVES.value}, file
        )


if __name__ == "__main__":
    main()
