"""Predict each of a real person's choices from their other choices.

    python benchmarks/train_choices.py PATH/train.csv

The file holds 2,929 choices between two rail trips by 235 people (Ben-Akiva, Bolduc and Bradley 1993; Meijer
and Rouwendal 2006), as `Train` in Yves Croissant's R package mlogit. The goals are price, time, changes and
comfort; less is better. A goal's range is that of the trips offered to the person, whichever they chose.
It exits with 1 unless Aspira, knowing no one else's choices, gets 79% right with a log loss of 0.45 at most.
"""

import argparse
import csv
import multiprocessing
import os
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np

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


def advantages(trips, picks):
    """How much less of each goal the picked trip has."""
    return (trips[:, 1] - trips[:, 0]) * (1 - 2 * picks)[:, None]


def logit(people):
    """The coefficients of one logit for all of these people, by Newton's method."""
    x, beta = np.concatenate([advantages(*person) for person in people]), np.zeros(len(GOALS))
    for _ in range(12):
        p = 1 / (1 + np.exp(-x @ beta))
        beta += np.linalg.solve(x.T * (p * (1 - p)) @ x, x.T @ (1 - p))
    return beta


def left_out(learner, pairs, picks):
    """The chance of each pick given the others. Each half is predicted by a learner taught the other half."""
    if len(picks) == 1:
        return [learner.chance(pairs[0, picks[0]], pairs[0, 1 - picks[0]])]
    halves, chances = (slice(len(picks) // 2), slice(len(picks) // 2, None)), []
    for held, told in (halves, halves[::-1]):
        taught = learner
        for pair, pick in zip(pairs[told], picks[told].tolist(), strict=True):
            taught = taught.updated(*pair, pick)
        chances += left_out(taught, pairs[held], picks[held])
    return chances


def predict(person, others=None, *, levels=(1.0,)):
    """`others` are the coefficients of everyone else's logit, to stand for a study's stated weights."""
    trips, picks = person
    best, swing = trips.min(axis=(0, 1)), np.ptp(trips, axis=(0, 1))
    swing = np.where(swing > 0, swing, 1)
    pairs = np.maximum(((trips - best) / swing)[..., None] - (1 - np.array(levels)), 0)
    weights = None if others is None else others * swing / (others @ swing)
    flat = [np.full(len(levels), 1 / len(levels))] * len(GOALS)
    return left_out(Learner.start(flat, weights), pairs, picks)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("path", type=Path, help="train.csv")
    parser.add_argument("--workers", type=int, default=2)
    args = parser.parse_args()
    if not args.path.is_file():
        parser.error(f"{args.path} is not a file. Give the path of train.csv.")
    people = read(args.path)
    others = [logit(people[:k] + people[k + 1 :]) for k in range(len(people))]

    def by_logit(betas):
        return [1 / (1 + np.exp(-advantages(*one) @ beta)) for one, beta in zip(people, betas, strict=True)]

    os.environ |= {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}  # For the workers.
    with ProcessPoolExecutor(args.workers, multiprocessing.get_context("spawn")) as workers:
        rows = {
            "One logit, fitted to all choices": by_logit([logit(people)] * len(people)),
            "One logit, fitted to the other people": by_logit(others),
            "Aspira, from nothing stated": workers.map(predict, people),
            "Aspira, from the other people's weights": workers.map(predict, people, others),
            "Aspira, with levels at 50, 75 and 100%": workers.map(
                partial(predict, levels=(0.5, 0.75, 1.0)), people
            ),
        }
    counts, scores = np.array([len(picks) for _, picks in people]), {}
    print(f"{counts.sum():,} choices by {len(people)} people; ± one standard error, clustered by person.\n")
    print(f"{'':42}{'% right':>12}{'log loss':>17}")
    for name, chances in rows.items():
        sums = np.array(
            [(np.mean(np.sign(np.subtract(own, 0.5)) + 1) / 2, -np.log(own).mean()) for own in chances]
        )
        right, log_loss = scores[name] = counts @ sums / counts.sum()
        errors = np.linalg.norm(counts[:, None] * (sums - scores[name]), axis=0) / counts.sum()
        print(f"{name:42}{100 * right:6.1f} ± {100 * errors[0]:.1f}{log_loss:9.3f} ± {errors[1]:.3f}")
    right, log_loss = scores["Aspira, from nothing stated"]
    return int(right < 0.79 or log_loss > 0.45)


if __name__ == "__main__":
    sys.exit(main())
