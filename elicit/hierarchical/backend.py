"""The model in PyMC, its sampler and its diagnostics. No other module knows PyMC 5 or 6, ArviZ 0.23 or 1.

Only plain arrays leave it: the two ArviZ releases return different containers and default intervals.
"""

from __future__ import annotations

import math
import threading
import warnings
from collections.abc import Mapping
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from elicit.arrays import Bools, Floats

with warnings.catch_warnings():
    # ArviZ 0.23 announces its successor on import.
    warnings.simplefilter("ignore", FutureWarning)
    import arviz as az
    import nutpie
    import pymc as pm
    import pytensor
    import pytensor.tensor as pt
    import xarray as xr

CHAINS = 4
LOG_CONCENTRATION = math.log(30.0), 1.5
"""The mean and standard deviation of the normal prior on the log of the concentration."""
SPREAD = 1.0
"""The scale of the logistic distribution of a question's own log concentration around the goal's.

Its tails are straight, so however many questions people agree on, their pull on a split one is bounded.
"""
MOST_CONCENTRATION = 1e8
"""A question's own levels off here. Unanimity would drive it on until the density was lost in rounding."""
SIZES = 64, 1024
"""nutpie fixes the number of parameters when it compiles, so a model is padded to the first that fits."""
PER_QUESTION_SIZES = 32, 128, 2048
"""There are up to twice as many parameters. Padding slows the sampler, so a usual goal has a small size."""

FlatArrays = Mapping[str, NDArray[Any]]
_INDICES = "slot", "question", "cell", "asked", "own_slot"
_VALUES = "idle", "centre", "scale", "stretch", "fixed", "count", "repeats", "total", "totals"
_FIELDS = *_INDICES, *_VALUES
_compiling = threading.Lock()


def _packed(data: FlatArrays) -> Floats:
    """The arrays end to end, after their offsets. Each further `pm.Data` would add seconds of compiling."""
    arrays = [data[name] for name in _FIELDS]
    return np.concatenate([np.cumsum([len(arrays) + 1, *map(len, arrays)]), *arrays], dtype=np.float64)


def build(size: int, data: FlatArrays, per_question: bool) -> Any:
    """The Dirichlet-multinomial hierarchy over flat arrays, which `Parameterisation` explains.

    It is written as one density, because a graph with a distribution for each question would have to be
    compiled again for each study.
    """
    with pm.Model() as model:
        packed = pm.Data("packed", _packed(data))
        offsets = packed[: len(_FIELDS) + 1].astype("int64")
        d = {name: packed[offsets[i] : offsets[i + 1]] for i, name in enumerate(_FIELDS)}
        d |= {name: d[name].astype("int64") for name in _INDICES}
        z = pm.Flat("z", shape=size)
        log_concentration = pm.Normal("log_concentration", *LOG_CONCENTRATION)
        of_cell = of_total = pt.exp(log_concentration)
        if per_question:
            logs = LOG_CONCENTRATION[0] + z[d["own_slot"]]
            apart = (logs - log_concentration) / SPREAD
            pm.Potential("questions", (apart - 2 * pt.softplus(apart)).sum())
            concentration = 1 / (pt.exp(-logs) + 1 / MOST_CONCENTRATION)
            of_cell, of_total = concentration[d["question"]], concentration[d["asked"]]
        own = z[d["slot"]]
        odds = pt.exp(d["centre"] + d["scale"] * own - d["stretch"] * pt.softplus(-own))
        sums = pt.inc_subtensor(pt.zeros_like(odds)[d["question"]], odds)
        alpha = (of_cell * odds / sums[d["question"]])[d["cell"]]
        jacobian = pt.log(d["fixed"] + d["scale"] + d["stretch"] * pt.sigmoid(-own))
        cells = d["repeats"] * (pt.gammaln(alpha + d["count"]) - pt.gammaln(alpha))
        wholes = d["totals"] * (pt.gammaln(of_total) - pt.gammaln(of_total + d["total"]))
        pm.Potential("answers", cells.sum() + wholes.sum() + jacobian.sum() - (d["idle"] * z**2).sum() / 2)
    return model


@cache
def _compiled(size: int, per_question: bool) -> Any:
    blank = {name: np.ones(size if name == "idle" else 2) for name in _FIELDS}
    # Numba compiles the density. Calling a C compiler for the starting point as well only takes time.
    with warnings.catch_warnings(), pytensor.config.change_flags(cxx="", mode="FAST_COMPILE"):
        warnings.simplefilter("ignore")
        model = build(size, blank, per_question)
        return nutpie.compile_pymc_model(model, backend="numba", freeze_model=False)


def sample(
    data: FlatArrays, *, seed: int, tune: int, draws: int, accept: float
) -> tuple[Floats, Floats, Bools]:
    """`z`, the log of the concentration, and whether the step diverged, each by chain and draw."""
    with _compiling:
        compiled = _compiled(len(data["idle"]), per_question=len(data["own_slot"]) > 0)
    # One core: the chains take a fraction of a second, and a server runs its jobs side by side.
    trace = nutpie.sample(
        compiled.with_data(packed=_packed(data)),
        chains=CHAINS,
        cores=1,
        tune=tune,
        draws=draws,
        seed=seed,
        target_accept=accept,
        save_warmup=False,
        progress_bar=False,
    )
    z, log_concentration = (np.asarray(trace.posterior[name]) for name in ("z", "log_concentration"))
    if log_concentration.shape != (CHAINS, draws):
        # nutpie swallows the interrupt, and returns what it has.
        raise KeyboardInterrupt
    return z, log_concentration, np.asarray(trace.sample_stats["diverging"], dtype=np.bool_)


def concentration_of(logs: Floats) -> Floats:
    """A question's own concentration, as `build` has it."""
    return 1 / (np.exp(-logs) + 1 / MOST_CONCENTRATION)


def diagnose(chains: Floats) -> tuple[float, float]:
    """The worst rank-normalised R-hat and the least bulk or tail ESS, of (chains, draws, parameters)."""
    dataset = xr.Dataset({"x": (("chain", "draw", "parameter"), chains)})
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        rhat = np.asarray(az.rhat(dataset, method="rank")["x"])
        bulk = np.asarray(az.ess(dataset, method="bulk")["x"])
        tail = np.asarray(az.ess(dataset, method="tail", prob=(0.05, 0.95))["x"])
    # Chains that never move have no figures, and must neither pass nor put NaN in a result.
    worst = np.nan_to_num(rhat, nan=99.0, posinf=99.0).max()
    return float(worst), float(np.nan_to_num([bulk, tail]).min())
