"""A whole `aspira.solve` with draws, against a loop that solves each draw on one warm highspy model.

    python benchmarks/draws.py [--only WORD ...] [--seeds 3] [--sample 20] [--data FOLDER]

Aspira's time includes the payoff table, the plan, the rivals and the ranking of the answers, on all cores.
The loop is told the levels and the ranges, and has one core. It is timed on its first `--sample` draws after
the first, and scaled up; each of their minima must lie in Aspira's bracket. "Different" counts the draws that
differ: a loop that skipped the others would be faster in proportion. Times are by the clock.

FOLDER has `models/*.mps` and `tables/`, as `models.outside` reads them.
"""

import argparse
import statistics
import sys
from functools import partial
from pathlib import Path

import numpy as np
from models import lot_sizing, outside, production, projects, uncertain
from plain import PlainProgram
from timing import timed

import aspira
from aspira.analysis.draws import robustness

KINDS = ("stances", "quantiles", "probabilities")
INTEGER = {
    "55 projects, 1 budget": partial(projects, 55, 1, 4),
    "55 projects, 3 budgets": partial(projects, 55, 3, 4),
    "lot sizing, 5 products, 6 months": partial(lot_sizing, 5, 6),
}
LINEAR = {
    "2,000 variables, barely met": (partial(production, 2_000, 1_000, 8, top=2.15), 200),
    "200 variables": (partial(production, 200, 100, 5), 2_000),
}


def doubted(make, kind, seed):
    return uncertain(make(seed=seed), kind, seed=seed)


def in_format(number, make, seed):
    return make(seed=seed) | {"format": number, "normalize": "none"}


def measure(study, sample):
    """The loop's seconds, Aspira's, the draws that differ, and the error as a share of the regret."""
    minima, seen = robustness._minima, []

    def watched(decision, sweep, *more):
        seen.extend([decision, sweep, minima(decision, sweep, *more)])
        return seen[-1]

    robustness._minima = watched
    seconds, result = timed(partial(aspira.solve, study))
    robustness._minima = minima
    decision, sweep, swept = seen
    levels = np.column_stack([sweep.scenarios.aspirations[name].levels[:, 0] for name in study.goals])
    spans = [abs(goal.best - goal.worst) if goal.worst is not None else 1 for goal in result.goals.values()]
    prices = [
        goal.weight / (span or 1) for goal, span in zip(decision.session.goals.values(), spans, strict=True)
    ]
    plain = PlainProgram(study)
    first, _ = timed(partial(plain.solve, levels[0], prices))
    rest, least = timed(lambda: [plain.solve(row, prices)[0] for row in levels[1 : sample + 1]])
    own, error = slice(1, sample + 1), swept.error
    if (np.abs(swept.minimum[own] - least) > error[own] + 1e-5 * (1 + np.abs(least))).any():
        sys.exit(f"A minimum is outside its bracket: {swept.minimum[own]} ± {error[own]}, {least}")
    found = result.robustness
    share = found.regret_error / (found.expected_regret or 1)
    return first + rest * (study.draws - 1) / len(least), seconds, len(np.unique(levels, axis=0)), share


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--only", nargs="+", default=[""], metavar="WORD")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--sample", type=int, default=20)
    parser.add_argument("--data", type=Path)
    asked = parser.parse_args()
    real = {
        f"data: {name}": lambda seed, name=name: outside(asked.data, seed=seed)[name]
        for name in (outside(asked.data) if asked.data else ())
    }
    work = {
        f"{name}, {kind}": (partial(doubted, make, kind), 500)
        for name, make in (INTEGER | real).items()
        for kind in KINDS
    }
    for name, (make, draws) in LINEAR.items():
        work |= {f"{name}, format {number}": (partial(in_format, number, make), draws) for number in (1, 2)}
    print(f"{'':48}{'different':>10}{'loop s':>8}{'own s':>7}{'median':>8}{'worst':>7}{'error':>7}")
    for name, (make, draws) in work.items():
        if any(word in name for word in asked.only):
            studies = [aspira.load(make(seed) | {"draws": draws}) for seed in range(asked.seeds)]
            loop, own, different, error = zip(
                *(measure(study, asked.sample) for study in studies), strict=True
            )
            ratios, median = np.divide(loop, own), statistics.median
            figures = f"{median(different):10.0f}{median(loop):8.1f}{median(own):7.2f}{median(ratios):8.1f}"
            print(f"{name:48}{figures}{min(ratios):7.1f}{max(error):7.1%}", flush=True)


if __name__ == "__main__":
    main()
