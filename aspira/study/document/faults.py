"""Pydantic's findings, reworded to give the place, the value and the remedy."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from types import UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from aspira.study import limits
from aspira.study.document.values import MANY, ONE, printable, show
from aspira.study.errors import Fault, StudyError, suggest

MOST_FAULTS = 20
NUMBER_REMEDY = "Write a plain number, such as 1250.5, with no quotes, commas or units."

_EXPECTED = {
    "float_type": ("a number", NUMBER_REMEDY),
    "finite_number": ("a finite number", "Give a number, or leave the key out."),
    "int_type": ("a whole number", "Write one, such as 2."),
    "bool_type": ("true or false", "Write true or false, or leave it out if it is unknown."),
    "string_type": ("text", "Write it as text, in quotes if it holds a colon or begins with a bracket."),
    "string_unicode": ("valid Unicode", "Retype it."),
    "string_too_short": ("a name", "Give it at least one character."),
    "string_pattern_mismatch": ("a name", "Remove its tabs, line breaks and control characters."),
    "invalid_key": ("a name", "Write the key as text."),
    "dict_type": ("a mapping", "Write `name: value` pairs."),
    "model_type": ("a mapping", "Write `key: value` pairs, with a space after each colon."),
    "tuple_type": ("a list", "Write it in square brackets, such as [5, 10]."),
}
_RANGES = {
    "greater_than": ("gt", "above"),
    "greater_than_equal": ("ge", "of at least"),
    "less_than": ("lt", "below"),
    "less_than_equal": ("le", "of at most"),
}


def explain(error: ValidationError, root: type[BaseModel]) -> StudyError:
    details = error.errors(include_url=False)
    misspelt = {detail["loc"][:-1] for detail in details if detail["type"] == "extra_forbidden"}
    # A key that is missing beside an unknown one is nearly always that key, and a list that is short
    # of a bad item is not too short.
    failed = {detail["loc"][:i] for detail in details[:1000] for i in range(len(detail["loc"]))}
    details = [
        detail
        for detail in details
        if not (detail["type"] == "missing" and detail["loc"][:-1] in misspelt)
        and not (detail["type"] == "too_short" and detail["loc"] in failed)
    ]
    faults = [fault for detail in details[:MOST_FAULTS] for fault in _faults(detail, root)]
    if len(details) > MOST_FAULTS:
        faults.append(
            Fault("", f"There are {len(details) - MOST_FAULTS:,} more faults.", "Mend these first.")
        )
    return StudyError(*faults)


def _faults(detail: ErrorDetails, root: type[BaseModel]) -> list[Fault]:
    steps = [step for step in detail["loc"] if step not in (ONE, MANY, "[key]")]
    path = "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in steps).removeprefix(".")
    cause = detail.get("ctx", {}).get("error")
    if isinstance(cause, StudyError):
        return [replace(f, path=printable(".".join(filter(None, (path, f.path))))) for f in cause.faults]
    return [Fault(printable(path), *_wording(detail, steps, root))]


def _wording(detail: ErrorDetails, steps: list[str | int], root: type[BaseModel]) -> tuple[str, str]:
    kind, value, context = detail["type"], detail["input"], detail.get("ctx", {})
    if kind == "extra_forbidden":
        keys = [key for option in _types_at(root, steps[:-1]) for key in _fields(option)]
        return (
            f"The key {show(steps[-1])} is unknown.",
            f"{suggest(str(steps[-1]), keys)}The keys here are {', '.join(keys)}.",
        )
    if kind == "missing" and isinstance(steps[-1], int):
        return f"{show(value)} is not a pair.", "Give two numbers."
    if kind == "missing":
        return f"The key {steps[-1]!r} is missing.", "Add it."
    if kind == "literal_error":
        words = [
            str(word) for t in _types_at(root, steps) if get_origin(t) is Literal for word in get_args(t)
        ]
        hint = suggest(value, words) or suggest(value[:3], words) if isinstance(value, str) else ""
        return f"{show(value)} is not a choice here.", f"{hint}Use one of: {', '.join(words)}."
    if kind in _RANGES:
        key, relation = _RANGES[kind]
        units = ", in larger units if need be" if abs(context[key]) == limits.MAGNITUDE else ""
        return f"{show(value)} is out of range.", f"Give a number {relation} {context[key]:g}{units}."
    if kind == "too_short":
        return f"{show(value)} has too few entries.", f"Give at least {context['min_length']}."
    if kind in ("too_long", "string_too_long"):
        things = "entries" if kind == "too_long" else "characters"
        return f"{show(value)} has too many {things}.", f"Keep to the limit of {context['max_length']:,}."
    if kind == "model_type" and not steps:
        return f"{show(value)} is not a study.", "Write a mapping with the keys variables and goals."
    if kind in _EXPECTED:
        expected, remedy = _EXPECTED[kind]
        return f"{show(value)} is not {expected}.", remedy
    return f"{show(value)} is not valid here.", f"{detail['msg']}."


def _fields(kind: Any) -> dict[str, Any]:
    fields = kind.model_fields if get_origin(kind) is None and hasattr(kind, "model_fields") else {}
    return {field.alias or name: field.annotation for name, field in fields.items()}


def _options(kind: Any) -> Iterator[Any]:
    origin = get_origin(kind)
    if origin in (Annotated, Union, UnionType):
        for inner in get_args(kind)[: 1 if origin is Annotated else None]:
            yield from _options(inner)
    else:
        yield kind


def _types_at(root: type[BaseModel], steps: Sequence[str | int]) -> list[Any]:
    """The types that the value at a location may have."""
    kinds: list[Any] = [root]
    for step in steps:
        inner = [
            get_args(kind)[get_origin(kind) is dict]
            if get_origin(kind) in (dict, tuple)
            else _fields(kind).get(str(step))
            for kind in kinds
        ]
        kinds = [option for kind in inner for option in _options(kind)]
    return kinds
