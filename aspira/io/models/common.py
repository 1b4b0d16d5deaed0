"""What LP and MPS files share: names that hold spaces, indicator constraints, and sections not taken."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from aspira.study import ImportedModel, StudyError
from optimize import Model

_SPACE = "\x01"
_SPACED_INDEX = re.compile(r"\[(?<=\w\[)[^\[\]\n +]{0,255}+ [^\[\]\n+]{0,255}+\]")
_SPACED_TUPLE = re.compile(r"\((?<=\w\()[^()\n +]{0,255}+(?<=,) [^()\n+]{0,255}+\)")
_CONTENTS = {
    "sos|sets": "special ordered sets (SOS)",
    "semi": "semi-continuous variables",
    "gen": "general constraints",
    "pwl": "piecewise-linear functions",
    "scenario": "scenarios",
    "q": "quadratic terms",
    "csection": "cones",
}


def join_brackets(text: str) -> str:
    """Makes one word of a name such as `ship[New York,1]`, which `restored` gives back."""
    if _SPACE in text:
        raise StudyError.at("model", "It holds a control character.", "Remove it.")
    for pattern in (_SPACED_INDEX, _SPACED_TUPLE):
        text = pattern.sub(lambda index: index[0].replace(" ", _SPACE), text)
    return text


def restored(name: str) -> str:
    return name.replace(_SPACE, " ")


def listed(names: list[str]) -> str:
    return ", ".join(repr(name[:80]) for name in names[:3]) + f" and {len(names) - 3:,} more" * (
        len(names) > 3
    )


def unsupported(heading: str) -> tuple[str, str]:
    """The problem and the remedy for a section that is not read."""
    for start, contents in _CONTENTS.items():
        if re.match(start, heading, re.IGNORECASE):
            return (
                f"The section {heading[:40]!r} holds {contents}, which Aspira does not take.",
                "Restate them with linear rows and binary variables.",
            )
    return f"Aspira does not take the section {heading[:40]!r}.", "Correct it, or remove it."


class Indicator(NamedTuple):
    """The row holds if the binary variable has the value."""

    row: str
    variable: str
    value: float


def with_indicators(imported: ImportedModel, indicators: Sequence[Indicator]) -> ImportedModel:
    """Gives each such row one side, and a binary variable that lifts it by being 1.

    A row that holds when `open` is 1 is lifted by a new variable `not open`. Its limit then stays the
    file's own whatever the big-M, and means the same to a reader of the result and under `limits`.
    """
    if not indicators:
        return imported
    model = imported.model
    place = {name: i for i, name in enumerate(model.row_names)}
    row_lower, row_upper = model.row_lower.copy(), model.row_upper.copy()
    lifted: dict[str, str] = {}
    opposites: dict[str, str] = {}
    added: list[tuple[str, float, float, list[int], list[float]]] = []
    for row, variable, value in indicators:
        i, j = place.get(row), model.column.get(variable)
        if i is None or row in lifted:
            problem = "is not a row" if i is None else "has two indicators"
            raise StudyError.at("model", f"The indicator constraint {row[:80]!r} {problem}.", "Correct it.")
        if j is None or not (model.integer[j] and model.lower[j] >= 0 and model.upper[j] <= 1):
            raise StudyError.at(
                "model",
                f"The indicator {variable[:80]!r} of the row {row[:80]!r} is not a binary variable.",
                "Declare it binary.",
            )
        if value not in (0, 1):
            raise StudyError.at("model", f"The indicator of {row[:80]!r} is {value:g}.", "Write 0 or 1.")
        lifted[row] = f"not {variable}" if value else variable
        if value and variable not in opposites:
            added.append((lifted[row], 1.0, 1.0, [j, len(model.names) + len(opposites)], [1.0, 1.0]))
            opposites[variable] = lifted[row]
        if np.isfinite(row_lower[i]) and np.isfinite(row_upper[i]):
            terms, name = model.row(i), f"{row} (min)"
            added.append((name, row_lower[i], np.inf, terms.index.tolist(), terms.value.tolist()))
            lifted[name], row_lower[i] = lifted[row], -np.inf
    names, lower, upper, index, values = zip(*added, strict=True) if added else [()] * 5
    count = len(opposites)
    whole = Model(
        (*model.names, *opposites.values()),
        np.append(model.lower, np.zeros(count)),
        np.append(model.upper, np.ones(count)),
        np.append(model.integer, np.ones(count, bool)),
        model.row_names + names,
        np.append(row_lower, lower),
        np.append(row_upper, upper),
        np.append(model.start, len(model.index) + np.cumsum([*map(len, index)])).astype(np.int32),
        np.concatenate([model.index, *index]).astype(np.int32),
        np.concatenate([model.value, *values]),
    )
    labels = {row: f"{row}, loosened if {variable} is 1" for row, variable in lifted.items()}
    return replace(imported, model=whole, indicators=lifted, row_labels=labels)
