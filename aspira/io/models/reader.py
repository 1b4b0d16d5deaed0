"""The user's own model: an MPS or LP file read by HiGHS, or a PuLP problem."""

from __future__ import annotations

import gzip
import io
import re
import tempfile
import zlib
from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from aspira.io.models import mps
from aspira.io.text import decode
from aspira.study import ImportedModel, StudyError, limits
from aspira.study.compile.expressions import Expression
from aspira.study.document.values import UNPRINTABLE
from optimize import Model, ProblemError

_LP_OBJECTIVE = re.compile(r"^[ \t]*(?:max|min)[a-z]*+\s++([^\s:]++)[ \t]*:", re.MULTILINE | re.IGNORECASE)
_LP_COMMENT = re.compile(r"\\[^\n]*")


def read_model(name: str, data: bytes) -> ImportedModel:
    """The model in an MPS or LP file, which may be gzipped. `name` is never opened."""
    try:
        text = decode(_unzipped(data))
        suffix = Path(name.lower().removesuffix(".gz")).suffix
        is_mps = suffix == ".mps" or (suffix != ".lp" and mps.looks_like_mps(text))
        return _checked(_from_mps(text) if is_mps else _from_lp(text))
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
    if not data.startswith(b"\x1f\x8b"):
        return data
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as file:
            return file.read(limits.BYTES + 1)
    except (OSError, EOFError, zlib.error):
        raise StudyError.at("model", "Its compression is damaged.", "Compress or copy it again.") from None


def _from_mps(text: str) -> ImportedModel:
    prepared = mps.prepare(text)
    imported = _through_highs(prepared.text, "mps")
    model, free = imported.model, set(prepared.free_rows)
    constants = {}
    for i, name in enumerate(model.row_names):
        if name in free:
            # As for the objective, the right-hand side of a free row is minus its constant.
            constants[name] = 0.0 - float(model.row_lower[i])
            model.row_lower[i], model.row_upper[i] = -np.inf, np.inf
    return replace(imported, sense=prepared.sense, objective_name=prepared.objective, free_rows=constants)


def _from_lp(text: str) -> ImportedModel:
    label = _LP_OBJECTIVE.search(_LP_COMMENT.sub("", text))
    return replace(_through_highs(text + "\n", "lp"), objective_name=label[1] if label else None)


def _through_highs(text: str, form: str) -> ImportedModel:
    import highspy

    highs = highspy.Highs()
    with tempfile.TemporaryDirectory() as folder:
        path, log = Path(folder, f"model.{form}"), Path(folder, "log")
        path.write_bytes(text.encode())
        highs.setOptionValue("log_to_console", False)
        highs.setOptionValue("log_file", str(log))
        highs.setOptionValue("small_matrix_value", limits.SMALLEST)
        failed = highs.readModel(str(path)) == highspy.HighsStatus.kError
        highs.setOptionValue("log_file", "")
        messages = log.read_text("utf-8", "replace").replace(str(path), "the file").splitlines()
    # HiGHS reports success after skipping what it does not understand, and says so only in its log.
    for message in messages:
        level, _, finding = message.partition(":")
        lossy = re.search("ignored|same name", finding) and "|value|" not in finding
        if (level == "ERROR" and failed) or (level == "WARNING" and lossy):
            finding = UNPRINTABLE.sub("?", finding.strip().removesuffix(": ignored"))[:300]
            raise StudyError.at("model", f"HiGHS reports: {finding}.", f"Correct the {form.upper()} file.")
    lp = highs.getLp()
    if failed or not lp.num_col_:
        raise StudyError.at(
            "model", "No variables can be read from it.", f"Check that it is in {form.upper()} format."
        )
    if highs.getHessianNumNz():
        raise StudyError.at("model", "Its objective is quadratic.", "Use a linear model.")
    names = tuple(lp.col_names_)
    kinds = np.array([int(kind) for kind in lp.integrality_] or [0] * len(names))
    for j in np.flatnonzero(kinds > int(highspy.HighsVarType.kInteger)):
        raise StudyError.at(
            "model", f"The variable {names[j]!r} is semi-continuous.", "Model it with a binary variable."
        )
    if (len(names), len(lp.row_names_)) != (lp.num_col_, lp.num_row_):
        raise StudyError.at("model", "Two rows or two columns have one name.", "Give each its own.")

    # HiGHS holds the matrix by column.
    matrix = lp.a_matrix_
    rows = np.array(matrix.index_, np.int32)
    order = np.argsort(rows, kind="stable")
    model = Model(
        names,
        np.array(lp.col_lower_, float),
        np.array(lp.col_upper_, float),
        kinds != 0,
        tuple(lp.row_names_),
        np.array(lp.row_lower_, float),
        np.array(lp.row_upper_, float),
        np.searchsorted(rows[order], np.arange(lp.num_row_ + 1)).astype(np.int32),
        np.repeat(np.arange(len(names), dtype=np.int32), np.diff(matrix.start_))[order],
        np.array(matrix.value_, float)[order],
    )
    terms = {name: cost for name, cost in zip(names, np.asarray(lp.col_cost_).tolist(), strict=True) if cost}
    maximise = lp.sense_ == highspy.ObjSense.kMaximize
    return ImportedModel(model, Expression(terms, float(lp.offset_)), "max" if maximise else "min")


def _checked(imported: ImportedModel) -> ImportedModel:
    """Holds an imported model to the rules of a study, so that it can be written out as one."""
    model = imported.model
    for kind, names, lower, upper in (
        ("variable", model.names, model.lower, model.upper),
        ("row", model.row_names, model.row_lower, model.row_upper),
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
    if objective := imported.objective:
        for value in (*objective.terms.values(), objective.constant):
            if not abs(value) < limits.MAGNITUDE:
                raise StudyError.at(
                    "model", f"The objective holds the number {value:g}.", "Restate it in larger units."
                )
    return imported
