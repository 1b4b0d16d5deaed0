"""A study as tables, in the layout that `read_sheets` reads."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from aspira.io.cells.grid import Cell, tidy
from aspira.io.cells.numbers import readings, spelt
from aspira.io.sheets import keywords
from aspira.io.sheets.blocks import header_kind, is_setting
from aspira.io.sheets.sections.beliefs import UNSTATED, WRAPPED
from aspira.study import Study, compile_study
from aspira.study.document.program import METHOD_OPTIONS

WIDEST = 200
LARGEST = 200_000
"""Past so many variables or cells, a grid is mostly empty and the long form takes over."""

CellValue = str | int | float | bool | None
_Fields = dict[str, CellValue]

_GOAL_COLUMNS = (
    "Relation, Target, Min, Max, Constant, Expression, Weight, Weight under, Weight over, Priority, "
    "Tolerance, Tolerance under, Tolerance over, Levels, Interval, Alpha, Preference, Wish, Importance, "
    "Unit, Label"
)
_OPTIONS = ("scale", "choice", "dependence", "credible", "confidence", "pooling")
_ROW_WORDS = {*keywords.PROPERTIES, *keywords.CURRENT, *keywords.SECTIONS, *keywords.BELIEF_ROWS}
# A spreadsheet in another locale splits a CSV file at semicolons, and Excel decodes `_x000D_`.
_ESCAPED = re.compile(r";(?=[\s\"]*[-=+@])|_(?=x[0-9A-Fa-f]{4}_)|(?<=x005F)_|(?<= ) |(?<=\") |[^ -~]")


@dataclass
class SheetTable:
    sheet: str
    header: list[CellValue]
    rows: list[list[CellValue]]
    keys: int = 1
    """How many columns name the row."""
    span: range = range(0)
    """The columns of variables, factors or goals, from 0."""


class UserText(str):
    """A user's words, as against a keyword."""


def quoted(text: str) -> str:
    def escape(match: re.Match[str]) -> str:
        if match[0].isascii():
            return f"\\u{ord(match[0]):04x}"
        return match[0] if match[0].isprintable() else json.dumps(match[0])[1:-1]

    readable = _ESCAPED.sub(escape, json.dumps(text, ensure_ascii=False))
    # Reading joins a letter and its accent, so any that stand apart are spelt out.
    return readable if tidy(readable) == readable else _ESCAPED.sub(escape, json.dumps(text))


def literal(text: str | None, *, reserved: bool = False) -> str | None:
    """The text as it is if it would stay so, in a spreadsheet and when read back; otherwise in quotes."""
    if text is None:
        return None
    plain = (
        text[:1].isalnum()
        and any(map(str.isalpha, text))
        and not re.match(r"Err:|(true|false)$|\d+[- ]\w{3}$|\w{3}[- ]\d+$", text, re.IGNORECASE)
        and not readings(text)
        and keywords.fold(text) not in keywords.RELATIONS
        and text == tidy(text)
        and (quoted(text)[1:-1] == text)
    )
    return UserText(text) if plain and not reserved else quoted(text)


def _name(text: str) -> str | None:
    return literal(text, reserved=keywords.fold(text) in _ROW_WORDS)


def _table(
    sheet: str, columns: Mapping[str, CellValue], records: list[_Fields], keep: set[str], **rest: Any
) -> SheetTable:
    """The columns in `keep`, and any other that a record fills."""
    used = keep | {key for record in records for key, entry in record.items() if entry is not None}
    keys = [key for key in columns if key in used]
    rows = [[record.get(key) for key in keys] for record in records]
    for row in rows:
        cells = {j: Cell(entry, "", 0, j) for j, entry in enumerate(row) if entry is not None}
        if header_kind(cells) or (sheet != "Settings" and is_setting(cells)):
            row[:] = [quoted(entry) if isinstance(entry, UserText) else entry for entry in row]
    across = [j for j, key in enumerate(keys) if key.startswith("=")]
    span = range(across[0], across[-1] + 1) if across else range(0)
    return SheetTable(sheet, [columns[key] for key in keys], rows, span=span, **rest)


def _titled(titles: str) -> dict[str, CellValue]:
    return {title: title for title in titles.split(", ")}


def tables(study: Study) -> Iterator[SheetTable]:
    """The study must have no imported model."""
    document = study.to_dict()
    yield from _model(study, document)
    for name, goal in document["goals"].items():
        if goal.get("beliefs"):
            yield _beliefs(name, goal["beliefs"])
    if study.choices:
        yield _choices(study)
    yield _settings(study)


def _model(study: Study, document: dict[str, Any]) -> Iterator[SheetTable]:
    compiled = compile_study(study)
    model, names = compiled.model, compiled.model.names
    rows: list[tuple[str, _Fields, Mapping[str, float]]] = []
    for i, (name, constraint) in enumerate(study.constraints.items()):
        row = model.row(i)
        limits = _limits(float(model.row_lower[i]), float(model.row_upper[i]))
        terms = {names[j]: value for j, value in zip(row.index.tolist(), row.value.tolist(), strict=True)}
        rows.append(
            ("Constraint", {"Name": _name(name), "Label": literal(constraint.label), **limits}, terms)
        )
    for name, goal in document["goals"].items():
        expression = compiled.goals[name]
        record = {"Name": _name(name), "Constant": expression.constant or None, **_goal(goal)}
        rows.append(("Goal", record, expression.terms))
    records = [record if terms else record | {"Expression": "{}"} for _, record, terms in rows]
    variables: list[_Fields] = [
        {
            "Min": "none" if variable.min is None else variable.min,
            "Max": variable.max,
            "Type": variable.type,
            "Label": literal(variable.label),
            "Unit": literal(variable.unit),
        }
        for variable in study.variables.values()
    ]
    keep = {"Name", "Relation", "Target", "Weight", "Priority"}
    if len(names) > WIDEST or len(names) * len(rows) > LARGEST:
        yield _table("Model", _titled(f"Name, {_GOAL_COLUMNS}"), records, keep)
        listed = [{"Variable": _name(name), **record} for name, record in zip(names, variables, strict=True)]
        yield _table("Variables", _titled("Variable, Min, Max, Type, Label, Unit"), listed, {"Max"})
        spelling = {name: _name(name) for name in names}
        for kind in ("Constraint", "Goal"):
            entries: list[list[CellValue]] = [
                [record["Name"], spelling[name], value]
                for each, record, terms in rows
                if each == kind
                for name, value in terms.items()
            ]
            yield SheetTable("Coefficients", [kind, "Variable", "Coefficient"], entries, keys=2)
        return
    across = {f"={name}": literal(name, reserved=_is_header_word(name)) for name in names}
    for record, (_, _, coefficients) in zip(records, rows, strict=True):
        record.update({f"={name}": value for name, value in coefficients.items()})
    for title in ("Min", "Max", "Type", "Label", "Unit"):
        described = {key: variable[title] for key, variable in zip(across, variables, strict=True)}
        if title == "Max" or any(entry is not None for entry in described.values()):
            records.append({"Name": title, **described})
    yield _table("Model", {"Name": "Name", **across, **_titled(_GOAL_COLUMNS)}, records, {*keep, *across})


def _is_header_word(name: str) -> bool:
    said = keywords.fold(name)
    others = (keywords.VARIABLES, keywords.BELIEFS, keywords.COEFFICIENTS)
    return bool(keywords.model_role(said)) or any(said in vocabulary for vocabulary in others)


def _limits(lower: float, upper: float) -> _Fields:
    if lower == upper:
        return {"Relation": "=", "Target": lower}
    if math.isinf(lower):
        return {"Relation": "free"} if math.isinf(upper) else {"Relation": "<=", "Target": upper}
    if math.isinf(upper):
        return {"Relation": ">=", "Target": lower}
    return {"Relation": "between", "Min": lower, "Max": upper}


def _goal(goal: dict[str, Any]) -> _Fields:
    wish = goal.get("wish") or {}
    record: _Fields = {
        "Relation": goal["sense"],
        "Target": _listed(wish["value"], " to ") if wish else goal.get("target"),
        "Priority": goal.get("priority"),
        "Levels": _listed([_level(level) for level in goal.get("levels") or ()], "; "),
        "Interval": _listed(goal.get("interval"), " to "),
        "Alpha": goal.get("alpha"),
        "Preference": _listed([f"{spelt(x)}: {spelt(y)}" for x, y in goal.get("preference") or ()], "; "),
        "Wish": wish.get("say"),
        "Importance": wish.get("importance"),
        "Unit": literal(goal.get("unit")),
        "Label": literal(goal.get("label")),
    }
    for title, value in (("Weight", goal.get("weight")), ("Tolerance", (wish or goal).get("tolerance"))):
        sides = value if isinstance(value, dict) else {"": value}
        record.update({f"{title} {side}".strip(): number for side, number in sides.items()})
    return record


def _listed(items: Any, separator: str) -> CellValue:
    if not isinstance(items, list):
        return None if items is None else float(items)
    text = separator.join(item if isinstance(item, str) else spelt(item) for item in items)
    # A hyphen would begin a formula; the minus sign does not.
    return re.sub("(?<!e)-", "−", text) or None


def _level(level: Any) -> str:
    if not isinstance(level, dict):
        return spelt(level)
    value, tolerance = spelt(level["value"]), level["tolerance"]
    if isinstance(tolerance, dict):
        sides = (tolerance.get(side) for side in ("under", "over"))
        return f"{value} ± {'/'.join('' if side is None else spelt(side) for side in sides)}"
    return value if tolerance is None else f"{value} ± {spelt(tolerance)}"


def _beliefs(goal: str, beliefs: dict[str, Any]) -> SheetTable:
    records: list[_Fields] = []
    for person, stated in [(None, beliefs), *beliefs.get("panel", {}).items()]:
        own: list[_Fields] = [
            _utility(name, utility) for name, utility in stated.get("utilities", {}).items()
        ]
        if stated.get("observed") is not None:
            own.append({"Utility": "observed", **{f"={f}": seen for f, seen in stated["observed"].items()}})
        if factors := stated.get("factors"):
            wording = {f"={factor}": literal(text) or UNSTATED for factor, text in factors.items()}
            own.append({"Utility": "wording", **wording})
        own = own or [{}]
        own[0].update({key.title(): stated.get(key) for key in _OPTIONS})
        records += [{"Goal": _name(goal), "Person": person and _name(person), **record} for record in own]
    keys = [f"={factor}" for factor in beliefs.get("factors", ())]
    keys += [key for record in records for key in record if key.startswith("=")]
    across = {
        key: literal(key[1:], reserved=_is_header_word(key[1:]) or bool(WRAPPED.fullmatch(key[1:])))
        for key in keys
    }
    columns = _titled("Goal, Person, Utility, Level, Expression, Sense, Prior") | across
    columns |= _titled(", ".join(["Label", *map(str.title, _OPTIONS)]))
    return _table("Beliefs", columns, records, {"Prior", *across}, keys=3 if beliefs.get("panel") else 2)


def _utility(name: str, utility: dict[str, Any]) -> _Fields:
    expr = utility.get("expr")
    likelihood = utility.get("likelihood", {})
    return {
        "Utility": _name(name),
        "Level": utility.get("level"),
        "Expression": literal(json.dumps(expr) if isinstance(expr, dict) else expr),
        "Sense": utility.get("sense"),
        "Prior": utility.get("prior"),
        "Label": literal(utility.get("label")),
        **{f"={key}": UNSTATED if value is None else value for key, value in likelihood.items()},
    }


def _choices(study: Study) -> SheetTable:
    across = {
        f"={goal}": literal(goal, reserved=keywords.fold(goal) in keywords.CHOICES) for goal in study.goals
    }
    records: list[_Fields] = [
        {
            "Comparison": number,
            "Person": literal(choice.person),
            "Plan": "AB"[side],
            **{f"={goal}": value for goal, value in plan.items()},
            "Chosen": "equal" if choice.pick == "equal" else "yes" if choice.pick == side else None,
        }
        for number, choice in enumerate(study.choices, 1)
        for side, plan in enumerate(choice.options)
    ]
    columns = _titled("Comparison, Person, Plan") | across | _titled("Chosen")
    return _table("Choices", columns, records, set(), keys=3 if study.choices[0].person else 2)


def _settings(study: Study) -> SheetTable:
    method, solver = study.method, study.solver
    settings: _Fields = {
        "format": study.format if "format" in study.model_fields_set else None,
        "name": literal(study.name),
        "description": literal(study.description),
        "occasions": literal(study.occasions) if "occasions" in study.model_fields_set else None,
        "method": method.name,
        **{key: getattr(method, name) for key, name in METHOD_OPTIONS.items()},
        "normalize": study.normalize,
        "efficient": study.efficient,
        "solver": literal(solver.name),
        "time limit": solver.time_limit,
        "gap": solver.gap,
        "draws": study.draws or None,
        # A spreadsheet keeps 15 digits of a number.
        "seed": str(study.seed) if study.seed >= 10**15 else study.seed or None,
        "comparisons": study.comparisons or None,
    }
    records: list[_Fields] = [{"Setting": k, "Value": v} for k, v in settings.items() if v is not None]
    return _table("Settings", _titled("Setting, Value"), records, set())
