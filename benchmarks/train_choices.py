"""Predict each of a real person's choices from their other choices.

    python benchmarks/train_choices.py PATH/train.csv [--format 2]

The file holds 2,929 choices between two rail trips by 235 people (Ben-Akiva, Bolduc and Bradley 1993; Meijer
and Rouwendal 2006), as `Train` in Yves Croissant's R package mlogit. The goals are price, time, changes and
comfort; less is better. A goal's range is that of the trips offered to the person, whichever they chose.
It exits with 1 unless Aspira, knowing no one else's choices, gets 79% right with a log loss of 0.45 at most.
"""

import argparse
import csv
import sys
from functools import partial
from pathlib import Path

import numpy as np

from aspira.inference.learning.habits.levels import TOWARD_WORST, UNSTATED_SHIFT_CHANCES
from elicit.arrays import softmax
from elicit.choices import Learner

GOALS = ("price", "time", "change", "comfort")


def read(path):
    """For each person: the trips (choices, 2, goals) and the picks."""
    people = {}
    with path.open(newline="") as file:
        for row in csv.DictReader(file):
            trips = [[float(row[f"{goal}_{side}"]) for goal in GOALS] for side in "AB"]
            people.setdefault(row["id"], []).append((trips, "AB".index(row["choice"])))
    return [tuple(map(np.array, zip(*own, strict=True))) for own in people.values()]


def left_out(learner, sets, picks):
    """The chances of each set's options, given the other picks. Each half is taught to predict the other."""
    if len(picks) == 1:
        return [learner.chances(sets[0])]
    halves, chances = (slice(len(picks) // 2), slice(len(picks) // 2, None)), []
    for held, told in (halves, halves[::-1]):
        taught = learner
        for options, pick in zip(sets[told], picks[told].tolist(), strict=True):
            taught = taught.after(options, pick)
        chances += left_out(taught, sets[held], picks[held])
    return chances


def unstated(shortfalls):
    """The deviations of goals that state no aspiration, from their shortfalls as shares of their ranges."""
    return np.maximum(shortfalls[..., None] - TOWARD_WORST, 0)


def predict(person, *, habits):
    trips, picks = person
    swing = np.ptp(trips, axis=(0, 1))
    sets = unstated((trips - trips.min(axis=(0, 1))) / np.where(swing > 0, swing, 1))
    learner = Learner.start([np.ones(1)] * len(swing), shifts=[UNSTATED_SHIFT_CHANCES] * len(swing) * habits)
    return left_out(learner, sets if habits else sets[..., :1], picks)


def report(rows, picks):
    """Print how well each row's chances, by person, choice and option, predict the picks. Ties are split."""
    counts, scores = np.array([*map(len, picks)]), {}
    print(f"{counts.sum():,} choices by {len(picks)} people; ± one standard error, clustered by person.\n")
    print(f"{'':42}{'% right':>12}{'log loss':>17}")
    for name, chances in rows.items():
        means = []
        for own, picked in zip(map(np.array, chances), picks, strict=True):
            top, at = own == own.max(axis=1, keepdims=True), (np.arange(len(picked)), picked)
            means.append(((top[at] / top.sum(axis=1)).mean(), -np.log(own[at]).mean()))
        right, log_loss = scores[name] = counts @ means / counts.sum()
        errors = np.linalg.norm(counts[:, None] * (means - scores[name]), axis=0) / counts.sum()
        print(
            f"{name:42}{100 * right:6.1f} ± {100 * errors[0]:.1f}{log_loss:9.3f} ± {errors[1]:.3f}",
            flush=True,
        )
    return scores


def logit_chances(people):
    """From one logit for all of these people, fitted to all their choices by Newton's method."""
    x, picks = (np.concatenate(part) for part in zip(*people, strict=True))
    beta = np.zeros(x.shape[2])
    for _ in range(12):
        chances = softmax(x @ beta)
        centred = x - np.einsum("co,cog->cg", chances, x)[:, None]
        curvature = np.einsum("co,cog,coh->gh", chances, centred, centred)
        beta += np.linalg.solve(curvature, centred[np.arange(len(x)), picks].sum(axis=0))
    return [softmax(own @ beta) for own, _ in people]


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("path", type=Path, help="train.csv")
    parser.add_argument("--format", type=int, choices=(1, 2), default=2)
    args = parser.parse_args()
    if not args.path.is_file():
        parser.error(f"{args.path} is not a file. Give the path of train.csv.")
    people = read(args.path)
    rows = {
        "One logit for everyone": logit_chances(people),
        f"Aspira, format {args.format}": map(partial(predict, habits=args.format > 1), people),
    }
    right, log_loss = report(rows, [picks for _, picks in people])[f"Aspira, format {args.format}"]
    return int(right < 0.79 or log_loss > 0.45)


if __name__ == "__main__":
    sys.exit(main())
