"""Numbers, lists and questions in plain words."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from datetime import date

from aspira.study import split_key

DIGITS = 5
SENSE = {"max": "more is better", "min": "less is better", "exact": "closer is better"}
BETTER = {"max": 1, "min": -1, "exact": 0}
"""The sign of a change for the better."""
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_SMALLEST_PLAIN, _LARGEST_PLAIN = 1e-4, 1e15
"""Beyond these, an exponent is easier to read than the zeros."""
_ONE_PERCENT = 0.01
"""A chance that is nearer than this to an end could be rounded to a certainty."""


def magnitude(value: float) -> int:
    return math.floor(math.log10(abs(value))) if value else 0


def number(value: float, digits: int = DIGITS) -> str:
    """The value to `digits` significant digits, though never rounded to tens or more."""
    if value == 0:
        return "0"
    if not _SMALLEST_PLAIN <= abs(value) < _LARGEST_PLAIN:
        return f"{value:.{digits}g}"
    decimals = max(0, digits - 1 - magnitude(value))
    written = f"{value:,.{decimals}f}"
    return written.rstrip("0").rstrip(".") if decimals else written


def amount(value: float, unit: str | None, digits: int = DIGITS) -> str:
    return f"{number(value, digits)} {unit or ''}".rstrip()


def difference(distance: float, beside: float, unit: str | None = None) -> str:
    """A difference deserves no finer digits than the value beside it, but it never shows as zero."""
    return amount(distance, unit, max(1, DIGITS - max(0, magnitude(beside) - magnitude(distance))))


def spaced(name: str) -> str:
    """A name from a study, for a reader who has not seen it."""
    return sentence_case(name.replace("_", " ").strip() or name)


def day(when: date) -> str:
    """In English, whatever the locale."""
    return f"{when.day} {_MONTHS[when.month - 1]} {when.year}"


def percent(probability: float) -> str:
    """Whole percentages, where only the impossible is 0% and only the certain is 100%."""
    if 0 < probability < _ONE_PERCENT:
        return "<1%"
    return ">99%" if 1 - _ONE_PERCENT < probability < 1 else f"{probability:.0%}"


def bound(value: float) -> str:
    """Two digits of a positive bound, rounded up so that it still holds."""
    step = 10.0 ** (magnitude(value) - 1)
    return number(math.ceil(round(value / step, DIGITS)) * step, 2)


def gap(share: float) -> str:
    return f"{bound(100 * share)}%"


def count(how_many: int, noun: str) -> str:
    return f"{how_many:,} {noun}{'' if how_many == 1 else 's'}"


def listed(items: Sequence[str], most: int | None = None) -> str:
    """As in "a, b and c", or "a, b and 7 more" where `most` is 3."""
    if most is not None and len(items) > most:
        items = [*items[: most - 1], f"{len(items) - most + 1} more"]
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def with_unit(label: str, unit: str | None) -> str:
    return f"{label} ({unit})" if unit else label


def sentence_case(text: str) -> str:
    return text[:1].upper() + text[1:]


def event(factors: Mapping[str, str | None], key: str) -> str:
    """A factor or a conditional, such as `c | a, b`, in whatever wording `factors` has for each."""
    factor, given = split_key(key)
    first, *conditions = (f"“{factors.get(name) or name}”" for name in (factor, *given))
    return f"{first}, given {listed(conditions)}" if given else first


def question(factors: Mapping[str, str | None], stance: str | None, key: str | None) -> str:
    """A likelihood has a stance and a key, a prior has no key, and an observation has no stance."""
    if key is None:
        return f"Starting chance of “{stance}”"
    if stance is None:
        return f"Whether {event(factors, key)} holds"
    return f"Chance of {event(factors, key)} if “{stance}”"
