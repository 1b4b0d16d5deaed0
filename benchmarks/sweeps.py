"""Many draws of one goal program, against a loop that builds and solves each with PuLP and HiGHS.

    python benchmarks/sweeps.py [--only paper medium]

Both get the same aspirations, and must find the same minimum in every draw. "Sweep" is the same work as the
loop, building included. "Whole" is `aspira.solve` with that many draws, which also draws the probabilities,
finds and checks the plan and its rivals, and ranks the answers. Times are by the clock: the loop's from one
pass, Aspira's the median of three. It exits with 1 if a sweep is short of the speed-up that it must reach.
"""

import argparse
import sys

import numpy as np
import pulp
import yaml
from models import production
from timing import timed

import aspira
from aspira import examples
from aspira.analysis import resolve_aspirations
from aspira.analysis.draws.scenarios import scenarios as scenarios_of
from aspira.inference import infer_posteriors
from aspira.study import compile_study, method_of, open_session
from optimize.compat import expression
from optimize.parametric import Sweep


def paper(choice="single"):
    document = yaml.safe_load(examples.text("abbasian-independent"))
    for goal in document["goals"].values():
        goal["beliefs"]["choice"] = choice
    return document


def two_sided(document):
    """Otherwise the lowest level on offer would always do, and there would be no choice to make."""
    for goal in document["goals"].values():
        goal["weight"] = {"under": goal["weight"], "over": 1}
        goal["beliefs"]["credible"] = 0.8
    return document


WORK = {
    "paper": (paper, 10_000, 50),
    "medium": (lambda: production(200, 100, 5), 2_000, 15),
    "large": (lambda: production(2_000, 1_000, 8), 200, 4),
    "large, barely met": (lambda: production(2_000, 1_000, 8, top=2.15), 100, 0),
    "large, all met": (lambda: production(2_000, 1_000, 8, top=1.85), 200, 0),
    "paper, multi-choice": (lambda: paper("multi"), 1_000, 0),
    "medium, multi-choice": (lambda: two_sided(production(200, 100, 3, choice="multi")), 200, 0),
    "integer": (lambda: production(15, 5, 3, integer=True), 300, 0),
}
"""The study, its draws, and the speed-up that it must reach."""


def loop(study, scenarios):
    """What a careful user would write. Rows are read once, outside the loop."""
    compiled, minima = compile_study(study), []
    model = compiled.model
    rows = [model.row(i) for i in range(len(model.row_names))]
    rows = [list(zip(row.index.tolist(), row.value.tolist(), strict=True)) for row in rows]
    kinds = [
        (low, None if high == np.inf else high, "Integer" if whole else "Continuous")
        for low, high, whole in zip(model.lower.tolist(), model.upper.tolist(), model.integer, strict=True)
    ]
    for draw in range(scenarios.count):
        problem = pulp.LpProblem("draw", pulp.LpMinimize)
        x = [problem.add_variable(f"x{j}", *kind) for j, kind in enumerate(kinds)]
        named, costs = dict(zip(model.names, x, strict=True)), []
        for row, low, high in zip(rows, model.row_lower.tolist(), model.row_upper.tolist(), strict=True):
            terms = expression((x[j], value) for j, value in row)
            problem += terms >= low if high == np.inf else terms <= high
        for name, goal in study.goals.items():
            under, over = (problem.add_variable(f"{name}_{side}", 0) for side in ("under", "over"))
            terms = [(named[variable], value) for variable, value in compiled.goals[name].terms.items()]
            terms += [(under, 1), (over, -1)]
            levels = sorted(set(scenarios.aspirations[name].levels[draw].tolist()))
            if len(levels) > 1:
                picks = [problem.add_variable(f"{name}_{k}", 0, 1, "Integer") for k in range(len(levels))]
                problem += expression((pick, 1) for pick in picks) == 1
                terms += [(pick, levels[0] - level) for pick, level in zip(picks, levels, strict=True)]
            problem += expression(terms) == levels[0]
            weight = goal.weight
            costs += [(under, getattr(weight, "under", weight)), (over, getattr(weight, "over", 0))]
        problem.setObjective(expression(costs))
        problem.solve(pulp.HiGHS(msg=False, gapRel=0))
        minima.append(problem.objective.value())
    return np.array(minima)


def measure(study):
    session, method = open_session(study), method_of(study.method)
    posteriors = infer_posteriors(study, session)
    scenarios = scenarios_of(posteriors, resolve_aspirations(session, posteriors, method))
    sweep, swept = timed(lambda: Sweep(open_session(study), method, "none", scenarios).solve(), 3)
    whole, result = timed(lambda: aspira.solve(study), 3)
    plain, minima = timed(lambda: loop(study, scenarios))
    if result.robustness.draws != study.draws or not np.allclose(swept.minimum, minima, 1e-6, 1e-5):
        sys.exit(f"The minima differ by up to {np.abs(swept.minimum - minima).max():g}.")
    return plain, sweep, whole, swept.warm + swept.plain


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--only", nargs="+", choices=WORK, default=WORK, metavar="WORK")
    short = False
    print(f"PuLP {pulp.__version__}")
    print(
        f"{'':22}{'draws':>7}{'solves':>8}{'loop s':>9}{'sweep s':>9}{'ratio':>7}{'whole s':>9}{'ratio':>7}"
    )
    for name in parser.parse_args().only:
        document, draws, least = WORK[name]
        plain, sweep, whole, solves = measure(aspira.load(document() | {"draws": draws}))
        ratios = "".join(f"{own:9.3f}{plain / own:7.1f}" for own in (sweep, whole))
        print(f"{name:22}{draws:7,}{solves:8,}{plain:9.2f}{ratios}", flush=True)
        short |= plain / sweep < least
    return int(short)


if __name__ == "__main__":
    sys.exit(main())
