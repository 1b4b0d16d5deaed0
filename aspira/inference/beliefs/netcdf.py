"""The draws of hierarchical pooling as a file for ArviZ."""

from __future__ import annotations

import io
from collections.abc import Mapping
from typing import Any

import numpy as np

from aspira.inference.beliefs.bayes import GoalInference
from aspira.inference.beliefs.hierarchy import needing_extra
from aspira.study import StudyError
from elicit.bayes import Floats


def write_netcdf(inferences: Mapping[str, GoalInference]) -> bytes:
    """The chains of each goal's fit, as a file that `arviz.from_netcdf` opens.

    Names go in coordinates, which hold any text, and never in the names of variables, which do not.
    """
    fits = {goal: one.fit for goal, one in inferences.items() if one.fit}
    if not fits:
        raise StudyError.at("goals", "No goal has draws to save.", "Set `pooling: hierarchical` on one.")
    with needing_extra(""):
        import h5netcdf  # noqa: F401
        import h5py  # noqa: F401
        import xarray as xr
    traces = [each.trace for each in fits.values()]
    chains = traces[0].chains
    length = len(traces[0].draws) // chains

    def variable(dimension: str, columns: list[Floats]) -> tuple[tuple[str, ...], Floats]:
        return ("chain", "draw", dimension), np.column_stack(columns).reshape(chains, length, -1)

    steps: dict[str, Any] = {"chain": np.arange(chains), "draw": np.arange(length)}
    utilities = [f"{goal}.{name}" for goal in fits for name in inferences[goal].names]
    coords = steps | {"goal": [*fits], "utility": utilities}
    variables = {
        name: variable("utility", [getattr(trace.draws, name) for trace in traces])
        for name in ("prior", "score", "posterior")
    }
    variables["agreement"] = variable("goal", [trace.agreement for trace in traces])
    if answers := {
        f"{inferences[goal].path}.{path}": values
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
