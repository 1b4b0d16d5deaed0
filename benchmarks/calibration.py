"""How often hierarchical pooling's 90% intervals hold the truth, and its error beside linear pooling's.

    python benchmarks/calibration.py [--panels 200] [--people FOLDER]

The panels are simulated. FOLDER holds `probability_words.csv`, the percentages that 46 people gave to 17
phrases in Zoni Nation's poll "Perceptions of Probability and Numbers".
"""

import argparse
import csv
from pathlib import Path

import numpy as np

import elicit
from elicit.hierarchical import pool

UTILITIES, FACTORS = ("grow", "hold", "save"), ("orders", "rival")
OBSERVED = {"orders": True, "rival": False}
UNSTATED = dict.fromkeys(UTILITIES)


def counted(rng, truth, concentration, confidence):
    """A person has a view of their own, and states the shares among `confidence` observations of it."""
    return rng.multinomial(confidence, rng.dirichlet(concentration * truth)) / confidence


def rounded(rng, truth, concentration, confidence):
    """Not the model: heavy-tailed noise in the log-odds, whatever the confidence, stated in steps of 5%."""
    view = truth * np.exp(0.4 * rng.standard_t(4, truth.size))
    steps = np.diff(np.round(20 * np.cumsum([0, *view]) / view.sum()))
    return steps / 20


def simulate(rng, state, people):
    """The truth and a panel. Neither the truth nor the concentration comes from the model's own priors."""
    prior, likelihood = rng.dirichlet([3, 3, 3]), rng.uniform(0.1, 0.9, (3, 2))
    concentration = np.exp(rng.uniform(np.log(5), np.log(100)))
    panel = {}
    for number in range(people):
        how = concentration, int(rng.choice([10, 20, 40]))
        panel[f"person {number}"] = elicit.Person(
            prior=dict(zip(UTILITIES, state(rng, prior, *how), strict=True)),
            likelihood={
                name: {
                    factor: state(rng, np.array([p, 1 - p]), *how)[0]
                    for factor, p in zip(FACTORS, row, strict=True)
                    # One likelihood in ten is left out, but never by everyone.
                    if not number or rng.random() > 0.1
                }
                for name, row in zip(UTILITIES, likelihood, strict=True)
            },
            confidence=how[1],
        )
    return prior, likelihood, panel


def calibrate(state, panels):
    rng = np.random.default_rng(0)
    held, errors, warned = {"priors": [], "likelihoods": [], "posteriors": []}, [], 0
    for seed in range(panels):
        prior, likelihood, panel = simulate(rng, state, rng.integers(3, 13))
        posterior = prior * likelihood[:, 0] * (1 - likelihood[:, 1])
        posterior /= posterior.sum()
        group = pool(UNSTATED, observed=OBSERVED, factors=FACTORS, panel=panel, seed=seed, members=False)
        linear = elicit.infer(UNSTATED, observed=OBSERVED, factors=FACTORS, panel=panel)
        chances = np.column_stack([group.chains.cells[u, f][:, 0] for u in UTILITIES for f in FACTORS])
        pairs = (group.draws.prior, prior), (chances, likelihood.ravel()), (group.draws.posterior, posterior)
        for hits, (draws, truth) in zip(held.values(), pairs, strict=True):
            low, high = np.quantile(draws, [0.05, 0.95], axis=0)
            hits.append(np.mean((low <= truth) & (truth <= high)))
        errors.append([np.mean((each.posterior - posterior) ** 2) for each in (group.inference, linear)])
        warned += any(warning.path == "pooling" for warning in group.inference.warnings)
    print(f"{panels} simulated panels of 3 to 12 people, {state.__name__}; {warned} with a sampler warning")
    for name, hits in held.items():
        print(f"  {name} in the 90% interval: {np.mean(hits):.1%} ± {np.std(hits) / panels**0.5:.1%}")
    ours, theirs = np.sqrt(np.mean(errors, axis=0))
    print(f"  RMS error of the posterior: hierarchical {ours:.4f}, linear {theirs:.4f}", flush=True)
    return all(0.85 <= np.mean(hits) <= 0.95 for hits in held.values())


def respondents(folder):
    """Each phrase is taken as a factor of one utility."""
    with (folder / "probability_words.csv").open(encoding="utf-8", newline="") as file:
        panel = {
            f"row {number}": elicit.Person(likelihood={"u": {k: float(v) / 100 for k, v in row.items()}})
            for number, row in enumerate(csv.DictReader(file), 1)
        }
    group = pool({"u": 1.0}, panel=panel)
    chains, linear = group.chains, elicit.infer({"u": 1.0}, panel=panel)
    gap = np.abs(group.inference.model.likelihood - linear.model.likelihood).max()
    print(f"{len(panel)} respondents: R-hat {chains.rhat:.3f}, ESS {chains.ess:.0f}, ", end="")
    print(f"{chains.divergences} divergences; warnings {[w.code for w in group.inference.warnings]}")
    print(f"  agreement {np.median(group.agreement):.3f}; furthest from the linear pool {gap:.3f}")
    for who, member in sorted(group.people.items(), key=lambda item: -item[1].surprise)[:5]:
        print(f"  {who}: 1 − surprise = {1 - member.surprise:.1e}{', apart' * member.apart}", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--panels", type=int, default=200)
    parser.add_argument("--people", type=Path, metavar="FOLDER")
    arguments = parser.parse_args()
    if arguments.people:
        respondents(arguments.people)
    if arguments.panels:
        calibrated = calibrate(counted, arguments.panels)
        calibrate(rounded, arguments.panels)
        raise SystemExit(0 if calibrated else "Coverage is outside 85 to 95%.")
