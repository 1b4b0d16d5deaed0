"""Predict each of a real person's choices among four options from their other choices.

    python benchmarks/electricity_choices.py PATH/electricity.csv

The file holds 4,308 choices among four electricity suppliers by 361 people (Kenneth Train), as `Electricity`
in Yves Croissant's R package mlogit, with a row for each supplier. There are six goals: a low fixed price, a
short contract, a local supplier, a well-known one, no time-of-day rates and no seasonal rates. An offer with
such rates has no fixed price, so it counts as the cheapest on that goal and pays on the other.
It exits with 1 unless Aspira, knowing no one else's choices, gets 66% right.
"""

import argparse
import csv
import sys
from functools import partial
from pathlib import Path

import numpy as np
from train_choices import logit_chances, predict, report

SIGNS = {"pf": 1, "cl": 1, "loc": -1, "wk": -1, "tod": 1, "seas": 1}
"""Each column's sign, with which less is better."""


def read(path):
    """For each person: the offers (choices, 4, goals) and the picks."""
    people = {}
    with path.open(newline="") as file:
        for row in csv.DictReader(file):
            cells = [float(row["choice"]), *(sign * float(row[goal]) for goal, sign in SIGNS.items())]
            people.setdefault(row["id"], {}).setdefault(row["chid"], []).append(cells)
    tables = [np.array([*own.values()]) for own in people.values()]
    cheapest = min(prices[prices > 0].min() for prices in (table[..., 1] for table in tables))
    for table in tables:
        np.maximum(table[..., 1], cheapest, out=table[..., 1])
    return [(table[..., 1:], table[..., 0].argmax(axis=1)) for table in tables]


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("path", type=Path, help="electricity.csv")
    args = parser.parse_args()
    if not args.path.is_file():
        parser.error(f"{args.path} is not a file. Give the path of electricity.csv.")
    people = read(args.path)
    rows = {
        "One logit for everyone": logit_chances(people),
        "Aspira, format 2": map(partial(predict, habits=True), people),
    }
    return int(report(rows, [picks for _, picks in people])["Aspira, format 2"][0] < 0.66)


if __name__ == "__main__":
    sys.exit(main())
