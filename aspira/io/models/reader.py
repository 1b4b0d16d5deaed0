"""The user's own model: an MPS or LP file, or a PuLP problem."""

from __future__ import annotations

import gzip
import io
import zlib
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np

from aspira.io.models.lp import read_lp
from aspira.io.models.mps import looks_like_mps, read_mps
from aspira.io.models.recognition import GZIP, LP_START
from aspira.io.text import decode
from aspira.study import ImportedModel, StudyError, limits
from aspira.study.compile.expressions import Expression
from aspira.study.document.values import UNPRINTABLE
from optimize import Model, ProblemError
from optimize.model import in_bulk


def read_model(name: str, data: bytes) -> ImportedModel:
    """The model in an MPS or LP file, which may be gzipped. `name` is never opened."""
    try:
        text = decode(_unzipped(data))
        suffix = Path(name.lower().removesuffix(".gz")).suffix
        is_mps = not LP_START.match(text) and (suffix == ".mps" or looks_like_mps(text))
        with in_bulk():
            return _checked(read_mps(text) if is_mps else read_lp(text))
    except ProblemError as error:
        problem, remedy = f"In {error.path}: {error.problem}", error.remedy
    except StudyError as error:
        problem, remedy = error.faults[0].problem, error.faults[0].remedy
    raise StudyError.at("model", f"The model {name!r} cannot be used. {problem}", remedy)


def from_pulp(problem: Any) -> ImportedModel:
    from optimize.compat import read_objective

    try:
        model, objective = Model.from_pulp(problem), read_objective(problem)
    except ProblemError as error:
        raise StudyError.at(f"model.{error.path}".rstrip("."), error.problem, error.remedy) from None
    if objective is None:
        return _checked(ImportedModel(model))
    terms, constant, sense = objective
    name = getattr(problem.objective, "name", None)
    return _checked(ImportedModel(model, Expression(terms, constant), sense, name))


def _unzipped(data: bytes) -> bytes:
    if not data.startswith(GZIP):
        return data
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as file:
            return file.read(limits.BYTES + 1)
    except (OSError, EOFError, zlib.error):
        raise StudyError.at("model", "Its compression is damaged.", "Compress or copy it again.") from None


def _checked(imported: ImportedModel) -> ImportedModel:
    """Holds an imported model to the rules of a study, so that it can be written out as one."""
    model = imported.model
    for kind, names, lower, upper in (
        ("variable", model.names, model.lower, model.upper),
        ("row", model.row_names, model.row_lower, model.row_upper),
        ("objective", tuple(imported.objectives), np.zeros(0), np.zeros(0)),
    ):
        for name, count in Counter(names).items():
            if count > 1:
                raise StudyError.at("model", f"{count} {kind}s are named {name[:80]!r}.", "Rename them.")
            if not 0 < len(name) <= limits.NAME_LENGTH or UNPRINTABLE.search(name):
                raise StudyError.at(
                    "model",
                    f"{name[:80]!r} cannot be a {kind}'s name.",
                    f"Use 1 to {limits.NAME_LENGTH} printable characters.",
                )
        for i in np.flatnonzero(lower > upper):
            raise StudyError.at(
                "model",
                f"The {kind} {names[i]!r} has a lower bound of {lower[i]:g}, above its upper {upper[i]:g}.",
                "Correct one of them.",
            )
    for objective in filter(None, [imported.objective, *(one for one, _ in imported.objectives.values())]):
        for value in (*objective.terms.values(), objective.constant):
            if not abs(value) < limits.MAGNITUDE:
                raise StudyError.at(
                    "model", f"The objective holds the number {value:g}.", "Restate it in larger units."
                )
    return imported
