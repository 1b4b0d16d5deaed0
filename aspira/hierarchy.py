"""A goal's beliefs under `pooling: hierarchical`, and their draws as a file for ArviZ."""

from __future__ import annotations

import io
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

import elicit
from aspira.beliefs import Inference, _likelihoods
from aspira.errors import StudyError
from aspira.result import Notice
from aspira.uncertainty import Diagnostics, Member, Panel
from elicit.arrays import Bools, Floats
from elicit.draws import Draws

if TYPE_CHECKING:
    from aspira.study.beliefs import Beliefs
    from elicit.hierarchical import Group

_EXTRA = frozenset({"arviz", "h5netcdf", "h5py", "nutpie", "pymc", "pytensor", "scipy", "xarray"})


@dataclass(frozen=True, eq=False)
class Trace:
    """Every draw of the chains, one chain after another."""

    chains: int
    draws: Draws
    agreement: Floats
    diverging: Bools


@dataclass(frozen=True, eq=False)
class Fit:
    inference: Inference
    """The group's point estimate."""
    draws: Draws
    diagnostics: Diagnostics
    panel: Panel
    without: dict[str, tuple[Floats, Floats]]
    """The group's score and posterior without each person, unless the others' answers give none."""
    trace: Trace


def fit(beliefs: Beliefs, path: str, *, seed: int, draws: int) -> Fit:
    """Pool the beliefs at `path`. `draws` is how many rows `Fit.draws` has, and changes nothing else."""
    group = _pool(beliefs, path, seed)
    from elicit.hierarchical.backend import CHAINS

    found, chains, every = group.inference, group.chains, group.draws
    warnings = [Notice(code=w.code, path=f"{path}.{w.path}", message=w.message) for w in found.warnings]
    rows = np.arange(draws) * len(every) // draws
    answers = {key: values[rows] for key, values in every.answers.items()}
    return Fit(
        Inference(found.names, found.prior, found.score, found.posterior, found.given, warnings),
        Draws(every.prior[rows], every.score[rows], every.posterior[rows], answers),
        Diagnostics(rhat=chains.rhat, ess=chains.ess, divergences=chains.divergences),
        _panel(group, beliefs.credible),
        {who: member.without for who, member in group.people.items() if member.without},
        Trace(CHAINS, every, group.agreement, chains.diverging),
    )


def _require(error: ModuleNotFoundError, path: str) -> None:
    """Turn the lack of the extra into advice. Any other failure to import is left to the caller."""
    if error.name in _EXTRA:
        raise StudyError.at(
            path,
            f"Hierarchical pooling needs the package {error.name}, which is not installed.",
            "Install it with: pip install 'aspira[hierarchical]'",
        ) from None


def _pool(beliefs: Beliefs, path: str, seed: int) -> Group:
    try:
        from elicit.hierarchical import pool
    except ModuleNotFoundError as error:
        _require(error, f"{path}.pooling")
        raise

    confidence = beliefs.confidence or elicit.Person.confidence
    panel = {
        name: elicit.Person(
            prior={name: own.prior for name, own in person.utilities.items() if own.prior is not None},
            likelihood=_likelihoods(person.utilities),
            observed=person.observed,
            confidence=person.confidence or confidence,
        )
        for name, person in beliefs.panel.items()
    }
    try:
        return pool(
            {name: utility.prior for name, utility in beliefs.utilities.items()},
            _likelihoods(beliefs.utilities),
            observed=beliefs.observed,
            dependence="dependent" if beliefs.dependent else "independent",
            factors=beliefs.factors,
            panel=panel,
            confidence=confidence,
            seed=seed,
        )
    except elicit.BeliefError as error:
        raise StudyError.at(f"{path}.{error.path}".removesuffix("."), error.problem, error.remedy) from None


def _panel(group: Group, credible: float) -> Panel:
    def named(values: Floats) -> dict[str, float]:
        return dict(zip(group.inference.names, values.tolist(), strict=True))

    low, median, high = np.quantile(group.agreement, [(1 - credible) / 2, 0.5, (1 + credible) / 2]).tolist()
    people = {
        who: Member(
            stated=None if member.stated is None else named(member.stated),
            posterior=named(member.posterior),
            surprise=member.surprise,
            apart=member.apart,
        )
        for who, member in group.people.items()
    }
    return Panel(agreement=median, agreement_interval=(low, high), people=people)


def netcdf(fits: Mapping[str, Fit]) -> bytes:
    """The chains of each goal's fit, as a file that `arviz.from_netcdf` opens.

    Names go in coordinates, which hold any text, and never in the names of variables, which do not.
    """
    if not fits:
        raise StudyError.at("goals", "No goal has draws to save.", "Set `pooling: hierarchical` on one.")
    try:
        import h5netcdf  # noqa: F401
        import h5py  # noqa: F401
        import xarray as xr
    except ModuleNotFoundError as error:
        _require(error, "")
        raise
    traces = [each.trace for each in fits.values()]
    chains = traces[0].chains
    length = len(traces[0].draws) // chains

    def variable(dimension: str, columns: list[Floats]) -> tuple[tuple[str, ...], Floats]:
        return ("chain", "draw", dimension), np.column_stack(columns).reshape(chains, length, -1)

    steps: dict[str, Any] = {"chain": np.arange(chains), "draw": np.arange(length)}
    utilities = [f"{goal}.{name}" for goal, each in fits.items() for name in each.inference.names]
    coords = steps | {"goal": [*fits], "utility": utilities}
    variables = {
        name: variable("utility", [getattr(trace.draws, name) for trace in traces])
        for name in ("prior", "score", "posterior")
    }
    variables["agreement"] = variable("goal", [trace.agreement for trace in traces])
    if answers := {
        f"goals.{goal}.beliefs.{path}": values
        for goal, each in fits.items()
        for path, values in each.trace.draws.answers.items()
    }:
        variables["probability"], coords["answer"] = variable("answer", [*answers.values()]), [*answers]
    diverging = np.any([trace.diverging for trace in traces], axis=0).reshape(chains, length)
    groups = {
        "posterior": xr.Dataset(variables, coords, {"inference_library": "nutpie"}),
        "sample_stats": xr.Dataset({"diverging": (("chain", "draw"), diverging)}, steps),
    }
    xr.DataTree.from_dict(groups).to_netcdf(file := io.BytesIO(), engine="h5netcdf")
    return file.getvalue()
