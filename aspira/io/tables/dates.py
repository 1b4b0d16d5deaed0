"""Dates as people write them, turned into ISO text."""

from __future__ import annotations

import re
from collections.abc import Iterable
from datetime import datetime

from aspira.study import BadCell, show

_MONTHS = (
    "jan january januar janv janvier ene enero",
    "feb february februar févr février febrero",
    "mar march mär mrz märz mars marzo",
    "apr april avr avril abr abril",
    "may mai mayo",
    "jun june juni juin junio",
    "jul july juli juil juillet julio",
    "aug august août ago agosto",
    "sep sept september septembre septiembre",
    "oct october okt oktober octobre octubre",
    "nov november novembre noviembre",
    "dec december dez dezember déc décembre dic diciembre",
)
MONTHS = {name: number for number, names in enumerate(_MONTHS, 1) for name in names.split()}
_CLOCK = r"(?:(?:T|,? )(?P<H>\d\d?):(?P<M>\d\d)(?::(?P<S>\d\d)(?:\.0+)?)?(?: ?(?P<half>[ap])m)?)?"
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
_DAY, _NAME, _YEAR = r"(?P<d>\d\d?)(?:st|nd|rd|th)?", r"(?P<m>[^\W\d]{3,10})\.?", r"(?P<y>\d{4}|\d\d)"
_FORMS = [
    re.compile(_WEEKDAY + form + _CLOCK, re.IGNORECASE)
    for form in (
        r"(?P<y>[12]\d{3})(?P<mark>[-/.])(?P<m>\d\d?)(?P=mark)(?P<d>\d\d?)",
        # With a short year the rest is padded, which tells it from a clause such as 1.2.10.
        rf"(?=\d\d\.\d\d\.|.*\d{{4}})(?P<d>\d\d?)\. ?(?P<m>\d\d?)\. ?{_YEAR}",
        rf"(?=.*/|\d\d-\d\d-|.*\d{{4}})(?P<d>\d\d?)(?P<either>[-/])(?P<m>\d\d?)(?P=either){_YEAR}",
        rf"{_DAY}\.?[-/ ]?{_NAME},?[-/ ]?{_YEAR}",
        rf"{_NAME} {_DAY},? {_YEAR}",
    )
]
_ORDERS = ("day-first", "month-first")
_LAST_SHORT_YEAR = 68
"""As in POSIX, 68 is 2068 and 69 is 1969."""
_YEARS = range(1800, 2300)
"""Outside these, it is more likely a part's number."""


def date_readings(text: str) -> dict[str, str]:
    """The ISO text under each order of day and month that makes `text` a date."""
    if not (6 <= len(text) <= 50 and (text[-1].isdigit() or text[-1] in "mM")):
        return {}
    match = next(filter(None, (form.fullmatch(text) for form in _FORMS)), None)
    if match is None:
        return {}
    parts = match.groupdict()
    day, year = int(parts["d"]), int(parts["y"])
    month = int(parts["m"]) if parts["m"].isdecimal() else MONTHS.get(parts["m"].lower(), 0)
    if len(parts["y"]) == 2:
        year += 2000 if year <= _LAST_SHORT_YEAR else 1900
    hour, minute, second = (int(parts[key] or 0) for key in "HMS")
    if parts["half"]:
        hour = hour % 12 + 12 * (parts["half"].lower() == "p")
    found = {}
    swapped = (day, month) if "either" in parts else (month, day)
    for order, (m, d) in zip(_ORDERS, ((month, day), swapped), strict=True):
        try:
            if year in _YEARS:
                found[order] = (
                    datetime(year, m, d, hour, minute, second).isoformat().removesuffix("T00:00:00")
                )
        except ValueError:
            continue
    return found


def read_dates(texts: Iterable[str], order: str | None) -> dict[str, str | BadCell]:
    """Those of a column's texts that are dates. Unless `order` is given, they settle it among themselves."""
    found = {text: readings for text in texts if (readings := date_readings(text))}
    shown = {next(iter(readings)) for readings in found.values() if len(readings) == 1}
    order = order or (shown.pop() if len(shown) == 1 else None)
    return {text: _date(text, readings, order) for text, readings in found.items()}


def _date(text: str, readings: dict[str, str], order: str | None) -> str | BadCell:
    if order in readings:
        return readings[order]
    if order:
        return BadCell(text, f"{show(text)} is no date that is written {order}.", "Mend it, or `dates`.")
    first, *others = set(readings.values())
    if not others:
        return first
    return BadCell(
        text,
        f"{show(text)} may mean {' or '.join(readings.values())}: "
        "the other dates do not settle whether the day or the month comes first.",
        "Give the table `dates: day-first` or `dates: month-first`, or write dates as 2026-01-31.",
    )
