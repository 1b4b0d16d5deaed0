"""Quantiles of the level that would be enough, such as `{5%: 20, 50%: 50, 95%: 80}`."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from decimal import Decimal
from itertools import pairwise
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Discriminator, Field, Tag

from aspira.study import limits
from aspira.study.document.values import MANY, ONE, Number, printable, show
from aspira.study.errors import StudyError

_PLACES = Decimal("0.000001")
"""Of a percentage. Two probabilities that are closer would give a slope of no meaning."""
_REMEDY = "Write each quantile as a percentage and a level, as in {5%: 20, 50%: 50, 95%: 80}."
_SCHEMA: dict[str, Any] = {
    "minProperties": 2,
    "maxProperties": limits.QUANTILES,
    "propertyNames": {"pattern": r"^\s*[0-9.]+([eE][-+]?[0-9]+)?\s*%?\s*$"},
}


def _percentage(key: object) -> Decimal:
    text = str(key).strip()
    with suppress(ArithmeticError):
        number = Decimal(text.removesuffix("%")) * (1 if text.endswith("%") else 100)
        if 0 <= number <= 100:
            return abs(number.quantize(_PLACES).normalize())
    raise StudyError.at(
        printable(text),
        f"{show(key)} is not a probability.",
        _REMEDY,
    )


def quantile_key(probability: object) -> str:
    """The normal spelling of a probability: `5%` for `0.05` or `5.0 %`."""
    return f"{_percentage(probability):f}%"


def _as_percentages(stated: Any) -> Any:
    """Every key as a percentage, and in rising order."""
    if not isinstance(stated, Mapping):
        raise StudyError.at("", f"{show(stated)} does not give quantiles.", _REMEDY)
    limits.check("", len(stated), limits.QUANTILES, "quantiles")
    keys: dict[Decimal, object] = {}
    for key in stated:
        if (first := keys.setdefault(_percentage(key), key)) is not key:
            raise StudyError.at(
                printable(str(key)), f"{show(key)} is the same probability as {show(first)}.", "Keep one."
            )
    return {quantile_key(keys[percentage]): stated[keys[percentage]] for percentage in sorted(keys)}


def _rising(levels: dict[str, float]) -> dict[str, float]:
    if len(levels) < 2:
        raise StudyError.at(
            "",
            "It takes two quantiles or more to say how uncertain a level is.",
            "Give some such as {5%: 20, 50%: 50, 95%: 80}. For a level that is known, give a target.",
        )
    for (lower, before), (key, level) in pairwise(levels.items()):
        if level < before:
            raise StudyError.at(
                key,
                f"The level at {key}, {show(level)}, is below {show(before)} at {lower}.",
                "A percentage is the chance that the level which would be enough is at most this, so the "
                "levels must rise with it, also for a goal where less is better.",
            )
    return levels


Quantiles = Annotated[
    dict[str, Number],
    Field(json_schema_extra=_SCHEMA),
    BeforeValidator(_as_percentages),
    AfterValidator(_rising),
]
_BY_WORD = Discriminator(lambda value: ONE if isinstance(value, str) and value.isalpha() else MANY)
QuantilesOrAsk = Annotated[Annotated[Literal["ask"], Tag(ONE)] | Annotated[Quantiles, Tag(MANY)], _BY_WORD]


def quantile_points(quantiles: Mapping[str, float]) -> list[tuple[float, float]]:
    """Checked quantiles as pairs of a probability and a level."""
    return [(float(key.removesuffix("%")) / 100, level) for key, level in quantiles.items()]
