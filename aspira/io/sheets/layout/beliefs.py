"""The tables of beliefs: the study's own, and each goal's."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping
from typing import Any

from aspira.io.sheets import headers, keywords
from aspira.io.sheets.keywords import UNSTATED
from aspira.io.sheets.layout.parts import (
    CellRecord,
    SheetTable,
    column_name,
    literal,
    row_name,
    table_of,
    titled,
)
from aspira.io.sheets.sections.beliefs import WRAPPED

_OPTIONS = ("scale", "choice", "dependence", "credible", "confidence", "pooling", "ask_unobserved")
_TITLES = {key: key.replace("_", " ").capitalize() for key in _OPTIONS}


def beliefs_tables(document: Mapping[str, Any]) -> Iterator[SheetTable]:
    goals, earlier = document["goals"], list[str]()
    if document.get("beliefs"):
        levels = {name: goal["by_stance"] for name, goal in goals.items() if goal.get("by_stance")}
        yield _of_study(document["beliefs"], levels, earlier)
    for name, goal in goals.items():
        if beliefs := goal.get("beliefs"):
            records = [{"Goal": row_name(name), **record} for record in _records(beliefs)]
            yield _table(
                beliefs, titled("Goal, Person, Utility, Level, Expression, Sense"), records, 2, earlier
            )


def _of_study(
    beliefs: dict[str, Any], levels: Mapping[str, Mapping[str, float]], earlier: list[str]
) -> SheetTable:
    heads = {goal: f"Level of {literal(goal)}" for goal in levels}
    # A column Scale or Expression would make it a goal's table, and there is only one value for either.
    records = [record | {"Scale": None, "Sense": None} for record in _records(beliefs)]
    for record, stance in zip(records, beliefs["utilities"], strict=False):
        record.update({head: levels[goal][stance] for goal, head in heads.items()})
    for record in records:
        # Text alone in its row is a title.
        if sum(entry is not None for entry in record.values()) == 1:
            record["Notes"] = "nothing yet"
    columns: CellRecord = {"Person": "Person", "Utility": "Stance", **{head: head for head in heads.values()}}
    return _table(beliefs, columns, records, 1, earlier)


def _records(beliefs: dict[str, Any]) -> list[CellRecord]:
    """The shared utilities come first."""
    records: list[CellRecord] = []
    for person, stated in [(None, beliefs), *beliefs.get("panel", {}).items()]:
        own: list[CellRecord] = [
            _utility(name, utility) for name, utility in stated.get("utilities", {}).items()
        ]
        if stated.get("observed") is not None:
            own.append({"Utility": "observed", **{f"={f}": seen for f, seen in stated["observed"].items()}})
        if factors := stated.get("factors"):
            wording = {f"={factor}": literal(text) or UNSTATED for factor, text in factors.items()}
            own.append({"Utility": "wording", **wording})
        own = own or [{}]
        own[0].update({title: stated.get(key) for key, title in _TITLES.items()})
        records += [{"Person": person and row_name(person), **record} for record in own]
    return records


def _table(
    beliefs: dict[str, Any], columns: CellRecord, records: list[CellRecord], keys: int, earlier: list[str]
) -> SheetTable:
    """`earlier` has the factors of the tables before this one, and gains its own."""
    factors = [f"={factor}" for factor in beliefs.get("factors", ())]
    factors += [key for record in records for key in record if key.startswith("=")]
    names = [key[1:] for key in dict.fromkeys(factors)]
    across = {f"={name}": column_name(name, reserved=_is_mistakable(name, earlier)) for name in names}
    earlier += [name for name in names if name not in earlier]
    columns = columns | titled("Prior") | across | titled(", ".join(["Label", *_TITLES.values(), "Notes"]))
    return table_of("Beliefs", columns, records, {"Prior", *across}, keys=keys + bool(beliefs.get("panel")))


def _is_mistakable(factor: str, earlier: list[str]) -> bool:
    """Whether a factor's header would be read as something else, or refused as a slip."""
    others = [*keywords.BELIEFS, *([] if factor in earlier else earlier)]
    return bool(
        WRAPPED.fullmatch(factor) or keywords.LEVEL_OF.fullmatch(factor) or headers.misspelt(factor, others)
    )


def _utility(name: str, utility: dict[str, Any]) -> CellRecord:
    expr = utility.get("expr")
    likelihood = utility.get("likelihood", {})
    return {
        "Utility": row_name(name),
        "Level": utility.get("level"),
        "Expression": literal(json.dumps(expr) if isinstance(expr, dict) else expr),
        "Sense": utility.get("sense"),
        "Prior": utility.get("prior"),
        "Label": literal(utility.get("label")),
        **{f"={key}": UNSTATED if value is None else value for key, value in likelihood.items()},
    }
