"""Indicator constraints as linear rows, each with a big-M that the model's bounds prove large enough.

This is done for the finished model, since a study may change the bounds and rows that prove it.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import NoReturn

import numpy as np

from aspira.study.errors import StudyError
from optimize import Model
from optimize.model import Flags, Reals

_MODEST = 1e5
"""A smaller big-M than this is not sought. One from a variable's own bounds survives changes to the rows."""
_LARGEST = 1e9
"""Past this, rounding in a binary variable is enough to lift its row, and no answer can be trusted."""
_NOISE = 1e-9
"""An error in a bound that is far inside the solver's own tolerance."""
_ROUNDS = 20
"""Of passing bounds from row to row."""
_PROBED_ENTRIES = 20_000_000
"""Matrix entries, over all the binaries that are looked at one by one, which takes some seconds."""


def linearised(model: Model, lifted: Mapping[str, str]) -> Model:
    """`lifted` has the binary variable that lifts each conditional row by being 1."""
    lifter = np.array([model.column[lifted[name]] if name in lifted else -1 for name in model.row_names], int)
    rows = np.flatnonzero(lifter >= 0)
    for i in rows.tolist():
        j, name = lifter[i], model.row_names[i]
        if not (model.integer[j] and model.lower[j] >= 0 and model.upper[j] <= 1):
            _refuse(name, f"needs {model.names[j]!r} to be binary", "Leave its type and bounds as they are.")
        if np.isfinite(model.row_lower[i]) and np.isfinite(model.row_upper[i]):
            _refuse(name, "has both a min and a max", "Under limits, change only the one that it has.")

    bounds = model.lower, model.upper
    big = _excess(model, *bounds)
    if (big[rows] > _MODEST).any():
        bounds = _implied(model, lifter < 0, *bounds)
        big = np.where(big > _MODEST, _excess(model, *bounds), big)
    # While a row is lifted, the rows that depend on the same binary's other value hold.
    for j in np.unique(lifter[rows][big[rows] > _LARGEST])[: _PROBED_ENTRIES // (len(model.index) + 1000)]:
        name = model.names[j]
        opposite = model.column.get(name[4:] if name.startswith("not ") else f"not {name}", -1)
        probed = _implied(model, (lifter < 0) | (lifter == opposite), *bounds)
        big = np.where(lifter == j, _excess(model, *probed), big)
        for i in np.flatnonzero((lifter == j) & (big > _LARGEST)).tolist():
            _unbounded(model, i, *probed)
    for i in rows[big[rows] > _LARGEST].tolist():
        _unbounded(model, i, *bounds)

    rows = rows[big[rows] > 0]
    signed = np.where(np.isfinite(model.row_upper[rows]), -big[rows], big[rows])
    # The binary may be in the row already.
    size = len(model.names)
    entries = np.append(model.row_of.astype(int) * size + model.index, rows * size + lifter[rows])
    cells, cell = np.unique(entries, return_inverse=True)
    value = np.bincount(cell, np.append(model.value, signed)).astype(float)
    row_of, index = np.divmod(cells[value != 0], size)
    start = np.searchsorted(row_of, np.arange(len(lifter) + 1))
    return replace(model, start=start.astype(np.int32), index=index.astype(np.int32), value=value[value != 0])


def _largest_terms(model: Model, value: Reals, lower: Reals, upper: Reals) -> Reals:
    return np.where(value == 0, 0.0, value * np.where(value > 0, upper[model.index], lower[model.index]))


def _excess(model: Model, lower: Reals, upper: Reals) -> Reals:
    """How far each one-sided row can pass its limit within these bounds."""
    capped = np.isfinite(model.row_upper)
    terms = _largest_terms(model, np.where(capped[model.row_of], model.value, -model.value), lower, upper)
    limit = np.where(capped, model.row_upper, -model.row_lower)
    return np.where(np.isfinite(limit), np.bincount(model.row_of, terms, len(limit)) - limit, 0.0)


def _implied(model: Model, holding: Flags, lower: Reals, upper: Reals) -> tuple[Reals, Reals]:
    """The bounds, tightened by what each of the rows that hold leaves for each of its variables."""
    row_of = model.row_of
    for _ in range(_ROUNDS):
        before, lower, upper = (lower, upper), lower.copy(), upper.copy()
        for value, least in ((model.value, model.row_lower), (-model.value, -model.row_upper)):
            terms = _largest_terms(model, value, *before)
            endless = np.isinf(terms)
            terms[endless] = 0.0
            others = np.bincount(row_of, terms)[row_of] - terms
            usable = holding[row_of] & (np.bincount(row_of, endless)[row_of] == endless)
            # Subtracting a huge term from the sum loses the small ones, so the bound allows for that.
            rounding = 4 * np.finfo(float).eps * np.bincount(row_of, np.abs(terms))[row_of]
            bound = (least[row_of] - others - np.where(rounding > _NOISE, rounding, 0.0)) / value
            np.maximum.at(lower, model.index[usable & (value > 0)], bound[usable & (value > 0)])
            np.minimum.at(upper, model.index[usable & (value < 0)], bound[usable & (value < 0)])
        if (lower > upper + _NOISE).any():
            # These rows cannot hold together, so any finite bounds are right, and the solver will say why.
            return np.where(np.isfinite(before[0]), before[0], 0), np.where(
                np.isfinite(before[1]), before[1], 0
            )
        if np.array_equal(lower, before[0]) and np.array_equal(upper, before[1]):
            break
    return lower, upper


def _unbounded(model: Model, i: int, lower: Reals, upper: Reals) -> NoReturn:
    row = model.row(i)
    value = row.value if np.isfinite(model.row_upper[i]) else -row.value
    reach = np.where(value > 0, upper[row.index], lower[row.index])
    k = int(np.argmax(value * reach))
    name, (side, key) = model.names[row.index[k]], ("upper", "max") if value[k] > 0 else ("lower", "min")
    has = f"only the {side} bound {reach[k]:g}" if np.isfinite(reach[k]) else f"no {side} bound"
    _refuse(
        model.row_names[i],
        f"cannot be made linear: {name!r} has {has}",
        f"Give {name!r} a realistic {side} bound in the file, or a {key} under the study's variables.",
    )


def _refuse(row: str, problem: str, remedy: str) -> NoReturn:
    raise StudyError.at("model", f"The indicator constraint {row!r} {problem}.", remedy)
