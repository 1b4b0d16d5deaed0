"""How a spreadsheet was understood, in a few sentences."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator

from aspira.study import Study, split_key, written_beliefs

_LISTED = 8
"""Names at the two ends of a list, where a column that was added would be."""


def summary(study: Study, unread: Collection[str], remarks: Iterable[str]) -> Iterator[str]:
    """`unread` names the parts that were left out, and `remarks` are sentences."""
    beliefs = written_beliefs(study).values()
    documents = [one.model_dump(include={"utilities", "panel", "observed", "factors"}) for one in beliefs]
    answers = [each for one in documents for each in (one, *one["panel"].values())]
    factors = [
        split_key(key)[0]
        for one in answers
        for keys in (
            *(utility.get("likelihood") for utility in one["utilities"].values()),
            one.get("observed"),
            one.get("factors"),
        )
        for key in keys or ()
    ]
    people = [*(name for one in beliefs for name in one.panel), *study.people]
    parts: dict[tuple[str, str], Iterable[str]] = {
        ("variable", "variables"): study.variables,
        ("constraint", "constraints"): study.constraints,
        ("goal", "goals"): [
            f"{name} ({goal.sense})" if goal.sense else name for name, goal in study.goals.items()
        ],
        ("stance", "stances"): [name for one in beliefs for name in one.utilities],
        ("factor", "factors"): factors,
        ("person", "people"): people + [choice.person for choice in study.choices if choice.person],
        ("table", "tables"): study.tables,
        ("parameter", "parameters"): study.parameters,
    }
    for (one, several), listed in parts.items():
        if names := dict.fromkeys(listed):
            yield f"Read {len(names):,} {one if len(names) == 1 else several}: {_some(names)}."
        elif one == "constraint" and not study.model:
            yield "Read no constraints."
    yield from remarks
    if unread:
        yield f"Left unread: {_some(unread)}."


def _some(names: Collection[str]) -> str:
    shown = [name if len(name) <= 70 else name[:69] + "…" for name in names]
    if len(shown) > _LISTED + 1:
        shown[_LISTED - 2 : -2] = [f"{len(shown) - _LISTED:,} others"]
    return ", ".join(shown)
