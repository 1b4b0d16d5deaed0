"""Integer models, with a time limit and without, against plain highspy on the final goal program.

    python benchmarks/time_limits.py [--only limited whole holds] [--models WORD] [--seeds 3] [--data FOLDER]

limited: the loss of Aspira's plan after 10 s, over that of plain HiGHS after 2 s. Both are judged by ranges
that HiGHS finds beforehand, in up to 4 s for each goal, and which only plain HiGHS is told.
whole: the time of `aspira.solve` in format 2, over that of plain HiGHS on the program that it ended with; and
its plan's loss over the least there is, under ranges found beforehand. With a target, the first goal is met.
holds: the seconds that a limit of 10 s takes, and that preparing an interview takes of its 3 s.

FOLDER has `models/*.mps` and `tables/`, as `models.outside` reads them. `whole` is in processor time.
"""

import argparse
import statistics
import time
from functools import partial
from pathlib import Path

import numpy as np
from models import lot_sizing, outside, production, projects
from plain import PlainProgram
from timing import timed

import aspira
from aspira.interview import prepare

LIMITED = {
    "300 projects, 10 budgets, 5 goals": partial(projects, 300, 10, 5),
    "lot sizing, 20 products, 12 months": partial(lot_sizing, 20, 12),
}
WHOLE = {
    "100 projects, 5 budgets, 4 goals": partial(projects, 100, 5, 4),
    "150 projects, 3 budgets, 5 goals": partial(projects, 150, 3, 5),
    "lot sizing, 8 products, 9 months": partial(lot_sizing, 8, 9),
}


def reference(study, seconds):
    """Each goal's best, and the price of a unit of it, with ties broken by a slight price on the others."""
    signs = PlainProgram(study).signs
    far = signs * 1e7
    rows = np.array(
        [PlainProgram(study).solve(far, np.maximum(own, 1e-4), seconds)[1] for own in np.eye(len(signs))]
    )
    return signs * (signs * rows).max(axis=0), 1 / np.maximum(np.ptp(rows, axis=0), 1.0)


def ratio(loss, least):
    return (loss + 1e-6) / (least + 1e-6)


def values(result):
    return np.array([goal.value for goal in result.goals.values()])


def limited(document):
    study = aspira.load(document)
    bests, prices = reference(study, 4)
    plain = PlainProgram(study)
    least = plain.solve(bests, prices, 2)[0]
    figures = {}
    for ranges in ("auto", "exact"):
        seconds, result = timed(
            partial(aspira.solve, study.revised(ranges=ranges, solver={"time_limit": 10}))
        )
        figures |= {
            f"loss, {ranges}": ratio(plain.loss(values(result), bests, prices), least),
            f"s, {ranges}": seconds,
        }
    return figures


def whole(document, *, targets=False):
    bests, prices = reference(aspira.load(document), 4)
    levels = bests.copy()
    if targets:
        levels[0] -= PlainProgram(aspira.load(document)).signs[0] * 0.7 / prices[0]
        next(iter(document["goals"].values()))["target"] = float(levels[0])
    study = aspira.load(document)
    seconds, result = timed(partial(aspira.solve, study), clock=time.process_time)
    goals = result.goals.values()
    spans = np.array([goal.best - goal.worst or 1 for goal in goals])
    # A goal without a target is rewarded beyond an estimated best, so its level is put a whole range further.
    beyond = np.array([goal.target is None for goal in study.goals.values()])
    own = [goal.aspiration for goal in goals] + beyond * spans, list(1 / np.abs(spans))
    plain, (least, _) = timed(lambda: PlainProgram(study).solve(*own), clock=time.process_time)
    least -= beyond.sum()
    if result.status != "optimal" or not result.efficient or abs(result.achievement[0] - least) > 1e-5:
        raise SystemExit(f"{result.status}, {result.achievement} against {least}: {result.warnings}")
    exact = PlainProgram(study)
    loss = ratio(exact.loss(values(result), levels, prices), exact.solve(levels, prices)[0])
    return {"plain s": plain, "ratio": seconds / plain, "loss": loss}


def holds(document):
    study = aspira.load(document | {"format": 2})
    return {
        "solve s": timed(partial(aspira.solve, study.revised(solver={"time_limit": 10})))[0],
        "prepare s": timed(partial(prepare, study.revised(comparisons=5)))[0],
    }


def report(name, runs):
    print(name)
    for key in runs[0]:
        each = [run[key] for run in runs]
        listed = " ".join(f"{figure:.3f}" for figure in each)
        print(
            f"  {key:12} median {statistics.median(each):7.3f}  worst {max(each):7.3f}  ({listed})",
            flush=True,
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--only", nargs="+", default=["limited", "whole", "holds"])
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--data", type=Path)
    parser.add_argument("--models", default="", metavar="WORD", help="only those whose name has it")
    asked = parser.parse_args()
    many = {
        "100 goals, linear": partial(production, 400, 200, 100),
        "100 goals, 100 projects": partial(projects, 100, 5, 100),
    }
    work = {
        "limited": [(name, make, limited) for name, make in LIMITED.items()],
        "whole": [
            (name + ", with a target" * targets, make, partial(whole, targets=targets))
            for name, make in WHOLE.items()
            for targets in (False, True)
        ],
        "holds": [(name, make, holds) for name, make in (many | LIMITED).items()],
        "data": [
            (name, lambda seed, name=name: outside(asked.data, seed=seed)[name], measure)
            for name in (outside(asked.data) if asked.data else ())
            for measure in (limited, whole)
        ],
    }
    for part in [*asked.only, "data"]:
        for name, make, measure in work.get(part, ()):
            if asked.models in name:
                report(name, [measure(make(seed=seed)) for seed in range(asked.seeds)])


if __name__ == "__main__":
    main()
