"""A refit for 12 simulated people, beside building the model and calling `pm.sample` afresh.

    python benchmarks/refit.py

The refit is all of `pool`: the chains, the diagnostics, and the group without each person. The fresh fits
only sample, with the same chains, on one core and with the compilers' caches warm.
"""

import logging
import statistics
import time

import numpy as np
import pymc as pm
from calibration import FACTORS, UNSTATED, UTILITIES, counted, simulate

from elicit.hierarchical import ATTEMPTS, CHAIN_LENGTH, CHAINS, LOG_CONCENTRATION, pool


def afresh(panel, sampler):
    """The same model as one would write it for this panel alone."""
    people = list(panel.values())
    priors = [[round(p.confidence * p.prior[u]) for u in UTILITIES] for p in people]
    questions = [(u, f) for u in UTILITIES for f in FACTORS]
    which, total, true = np.transpose(
        [
            (number, p.confidence, round(p.confidence * p.likelihood[u][f]))
            for p in people
            for number, (u, f) in enumerate(questions)
            if f in p.likelihood[u]
        ]
    )
    tune, _, accept = ATTEMPTS[0]
    with pm.Model():
        k = pm.LogNormal("concentration", *LOG_CONCENTRATION)
        prior = pm.Dirichlet("prior", np.ones(len(UTILITIES)))
        mean = pm.Beta("likelihood", 1, 1, shape=len(questions))[which]
        pm.DirichletMultinomial("priors", np.sum(priors, axis=1), k * prior, observed=priors)
        pm.BetaBinomial("likelihoods", n=total, alpha=k * mean, beta=k * (1 - mean), observed=true)
        pm.sample(
            CHAIN_LENGTH,
            tune=tune,
            chains=CHAINS,
            cores=1,
            target_accept=accept,
            nuts_sampler=sampler,
            progressbar=False,
            random_seed=0,
        )


def seconds(work, *arguments, **options):
    """Processor time, so that other work on the machine does not count."""
    start = time.process_time()
    work(*arguments, **options)
    return time.process_time() - start


if __name__ == "__main__":
    logging.getLogger("pymc").setLevel(logging.ERROR)
    rng = np.random.default_rng(0)
    first, *panels = [simulate(rng, counted, 12)[2] for _ in range(6)]
    print(f"PyMC {pm.__version__}; first fit, with compiling: {seconds(pool, UNSTATED, panel=first):.1f} s")
    refit = statistics.median(seconds(pool, UNSTATED, panel=panel) for panel in panels)
    alone = statistics.median(seconds(pool, UNSTATED, panel=panel, members=False) for panel in panels)
    print(f"refit: {refit:.2f} s; {alone:.2f} s for the group alone", flush=True)
    for sampler in "pymc", "nutpie":
        fresh = min(seconds(afresh, panel, sampler) for panel in panels[:2])
        print(
            f"afresh with {sampler}: {fresh:.1f} s, {fresh / refit:.1f} and {fresh / alone:.1f} times those"
        )
