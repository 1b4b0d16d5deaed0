"""A study with other parameters, and with other limits however its constraints are written."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

from aspira.changes.request import likely, require_known
from aspira.io import spelt
from aspira.study import Study, StudyError, compile_study, labelled_constraints, show
from aspira.study.compile.model.limits import WrittenLimits
from aspira.study.compile.standalone import same_program
from aspira.study.document.program import LimitsSpec
from aspira.views import Display, words
from aspira.views.comparisons.effects import limit_label

_DIGITS = 12
"""More than elsewhere, so that users know the figures that they typed."""
_SIDE = {"min": "minimum", "max": "maximum"}
_ATOM = r"(-?[\d.]+(?:e[-+]?\d+)?|[^\W\d]\w*)"
_LIMITS_IN_TEXT = re.compile(rf"[<>=≤≥]\s*{_ATOM}\s*$"), re.compile(rf"^\s*{_ATOM}\s*[<>=≤≥]")

_Sides = dict[str, float | None]


def written_limits(study: Study) -> WrittenLimits:
    compiled = compile_study(study)
    return WrittenLimits(study, compiled.model, compiled.families)


def with_parameters(study: Study, given: Mapping[str, float | str]) -> tuple[Study, list[str]]:
    """Text that is given for a number is read as one, since a form and a command line have only text."""
    require_known("parameters", given, study.parameters, "parameter")
    new = {
        name: value if isinstance(study.parameters[name], str) else number_of(value, f"parameters.{name}")
        for name, value in given.items()
    }
    said = [_sentence(f"The parameter {name}", study.parameters[name], value) for name, value in new.items()]
    return study.revised(parameters=study.parameters | new) if new else study, said


def number_of(given: float | str, path: str) -> float:
    with suppress(ValueError):
        if math.isfinite(value := float(given)):
            return value
    raise StudyError.at(path, f"{show(given)} is not a number.", "Write a number, such as 1250.5.")


def with_limits(study: Study, given: Mapping[str, float | LimitsSpec]) -> tuple[Study, list[str]]:
    said, display = [], Display(constraints=labelled_constraints(study))
    for text, limit in given.items():
        written = written_limits(study)
        name, rows = _find(text, written, display)
        wanted = {row: _sides(row, limit, *written.of(row)) for row in rows}
        for side, value in wanted[rows[0]].items():
            olds = {written.of(row)[side == "max"] for row in rows}
            what = f"The {_SIDE[side]} of {limit_label(name, display)}"
            said.append(_sentence(what, olds.pop() if len(olds) == 1 else "its own for each", value))
        stated = {row: one.model_dump(exclude_unset=True) for row, one in study.limits.items()}
        other = study.revised(limits=stated | {row: stated.get(row, {}) | wanted[row] for row in rows})
        study = _rewritten(study, name, wanted[rows[0]], other) or other
    return study, said


def _find(text: str, written: WrittenLimits, display: Display) -> tuple[str, list[str]]:
    """The constraint or family that has this name or label, and its rows."""
    names, name = dict.fromkeys([*written.study.constraints, *written.rows]), text
    if text not in names:
        alike = [one for one in names if _folded(text) in (_folded(one), _folded(limit_label(one, display)))]
        if len(alike) != 1:
            raise StudyError.at(
                "limits", f"There is no constraint {show(text)}.", likely(text, alike or names)
            )
        name = alike[0]
    rows = [name] if name in written.rows else [row for row in written.rows if written.owner(row) == name]
    if not rows:
        raise StudyError.at(f"limits.{name}", f"{show(name)} has no members.", "Look at its `for`.")
    return name, rows


def _folded(text: str) -> str:
    return "".join(text.casefold().split())


def _sides(row: str, limit: float | LimitsSpec, least: float, most: float) -> _Sides:
    if isinstance(limit, LimitsSpec):
        return limit.model_dump(exclude_unset=True)
    sides = [side for side, now in (("min", least), ("max", most)) if math.isfinite(now)]
    if len(sides) != 1 and least != most:
        problem = f"{show(row)} has {'both a min and a max' if sides else 'no limit'}."
        raise StudyError.at(f"limits.{row}", problem, "Say whether the number is its min or its max.")
    return dict.fromkeys(sides, limit)


def _rewritten(study: Study, name: str, sides: _Sides, other: Study) -> Study | None:
    """The same model as the `other`, with the limit changed where it is written, so that it is there once."""
    for edit in _edits(study, name, sides) if name in study.constraints else ():
        with suppress(StudyError):
            if same_program(compile_study(edited := study.revised(**edit)), compile_study(other)):
                return edited
    return None


def _edits(study: Study, name: str, sides: _Sides) -> Iterator[dict[str, Any]]:
    """Guesses: the parameter that stands for the limit, and then the number in its place."""
    stated = study.constraints[name].model_dump(exclude_unset=True, by_alias=True)
    if stated.keys() & {"min", "max"}:
        guesses: list[tuple[Any, float | None, dict[str, Any]]] = [
            (stated.get(side), value, {**sides}) for side, value in sides.items()
        ]
    else:
        text: str = stated["expr"]
        guesses = [
            (found[1], value, {"expr": text[: found.start(1)] + spelt(value) + text[found.end(1) :]})
            for found in filter(None, (pattern.search(text) for pattern in _LIMITS_IN_TEXT))
            for value in dict.fromkeys(sides.values())
            if value is not None
        ]
    for old, value, keys in guesses:
        if old in study.parameters:
            yield {"parameters": study.parameters | {old: value}}
        yield {"constraints": study.constraints | {name: stated | keys}}


def _sentence(what: str, old: float | str | None, new: float | str | None) -> str:
    was, now = (
        one
        if isinstance(one, str)
        else "none"
        if one is None or math.isinf(one)
        else words.number(one, _DIGITS)
        for one in (old, new)
    )
    return f"{what} stays {now}." if was == now else f"{what} is {now}, in place of {was}."
