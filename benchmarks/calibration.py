"""How often the 90% intervals of a pooled panel hold the truth.

    python benchmarks/calibration.py [--panels N] [--seed 0] [--model NAME] [--kind NAME] [--people FOLDER]

Every model meets the same simulated panels: 216 of each of the first two kinds, and 200 of the others.

agreeing, split  3 to 20 people of a population (see `populations`), by turns counting and rounding. The truth
                 is what the whole population's views pool to: linearly, or jointly for `joint`.
Dirichlet        3 to 12 people who answer as format 1 assumes. The truth is the centre of their views.
heavy-tailed     the same with heavy-tailed views, rounded to 5%.

A standard error takes the panel as its unit. The target is 87 to 93% for format 2's posteriors. FOLDER holds
`probability_words.csv`, the percentages that 46 people gave to 17 phrases in Zoni Nation's poll "Perceptions
of Probability and Numbers".
"""

import argparse
import csv
from pathlib import Path

import numpy as np
from populations import FACTORS, OBSERVED, UNSTATED, UTILITIES, simulate

import elicit
from elicit.hierarchical import pool
from elicit.sampling import draw

MODELS = "format-2", "joint", "format-1"
PANELS = {"agreeing": 216, "split": 216, "Dirichlet": 200, "heavy-tailed": 200}
SIZES = (3, 20), (3, 5), (6, 10), (11, 20)
TARGET = 0.87, 0.93


def fit(model, panel, seed):
    asked = {"observed": OBSERVED, "factors": FACTORS, "panel": panel}
    if model == "joint":
        inference = elicit.infer(UNSTATED, pooling="joint", **asked)
        return inference, draw(inference, 4000, np.random.default_rng(seed), reweigh=True)
    group = pool(UNSTATED, seed=seed, members=False, per_question=model == "format-2", **asked)
    return group.inference, group.draws


def measure(model, everyone, panel, seed):
    """The share of priors, likelihoods and posteriors held; a posterior's width and error; any warning."""
    inference, draws = fit(model, panel, seed)
    # A likelihood of which everyone is certain has no draws.
    chances = [
        draws.answers.get(f"utilities.{name}.likelihood.{factor}", np.full(len(draws), stated))
        for name, row in zip(UTILITIES, inference.model.likelihood, strict=True)
        for factor, stated in zip(FACTORS, row, strict=True)
    ]
    held, truths = [], everyone.pooled(jointly=model == "joint")
    for drawn, truth in zip((draws.prior, np.transpose(chances), draws.posterior), truths, strict=True):
        low, high = np.quantile(drawn, [0.05, 0.95], axis=0)
        held.append(np.mean((low <= truth) & (truth <= high)))
    warned = any(each.code in {"high-rhat", "low-ess", "divergences"} for each in inference.warnings)
    return len(panel), *held, np.mean(high - low), np.mean((inference.posterior - truth) ** 2), warned


def report(label, rows):
    held, (width, error, warned) = rows[:, 1:4], rows[:, 4:].mean(axis=0)
    shares = "".join(f"{each.mean():9.1%} ± {100 * each.std() / len(rows) ** 0.5:.1f}" for each in held.T)
    print(
        f"{label:30}{len(rows):6}{shares}{width:8.3f}{error**0.5:11.3f}{warned * len(rows):8.0f}", flush=True
    )


def calibrate(model, kind, panels, seed):
    rng = np.random.default_rng(seed)
    rows = np.array([measure(model, *simulate(rng, kind, number), number) for number in range(panels)])
    for least, most in SIZES if kind in {"agreeing", "split"} else [(3, 12)]:
        if (sized := rows[(least <= rows[:, 0]) & (rows[:, 0] <= most)]).size:
            report(f"{model} {kind} {least} to {most}", sized)
    return rows[:, 3].mean()


def respondents(folder):
    """Each phrase is taken as a factor of one utility."""
    with (folder / "probability_words.csv").open(encoding="utf-8", newline="") as file:
        panel = {
            f"row {number}": elicit.Person(likelihood={"u": {k: float(v) / 100 for k, v in row.items()}})
            for number, row in enumerate(csv.DictReader(file), 1)
        }
    group = pool({"u": 1.0}, panel=panel, per_question=True)
    chains, linear = group.chains, elicit.infer({"u": 1.0}, panel=panel)
    gap = np.abs(group.inference.model.likelihood - linear.model.likelihood).max()
    print(f"{len(panel)} respondents: R-hat {chains.rhat:.3f}, ESS {chains.ess:.0f}, ", end="")
    print(f"{chains.divergences} divergences; warnings {[w.code for w in group.inference.warnings]}")
    print(f"  agreement {np.median(group.agreement):.3f}; furthest from the linear pool {gap:.3f}")
    for who, member in sorted(group.people.items(), key=lambda item: -item[1].surprise)[:5]:
        print(f"  {who}: 1 − surprise = {1 - member.surprise:.1e}{', apart' * member.apart}", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--panels", type=int)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--model", action="append", choices=MODELS)
    parser.add_argument("--kind", action="append", choices=PANELS)
    parser.add_argument("--people", type=Path, metavar="FOLDER")
    arguments = parser.parse_args()
    if arguments.people:
        respondents(arguments.people)
    if arguments.panels != 0:
        print(f"{'':30}panels{'priors':>15}{'likelihoods':>15}{'posteriors':>15}   width  RMS error  warned")
        missed = []
        for model in arguments.model or MODELS:
            for kind in arguments.kind or PANELS:
                held = calibrate(model, kind, arguments.panels or PANELS[kind], arguments.seed)
                if model == "format-2" and not TARGET[0] <= held <= TARGET[1]:
                    missed.append(kind)
        raise SystemExit(f"Coverage is outside 87 to 93% for: {', '.join(missed)}." if missed else 0)
