"""A report as one HTML page."""

from __future__ import annotations

import itertools
import statistics

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from aspira import words
from aspira.reports import figures, phrases
from aspira.reports.record import Answer, Report, Trail

_Key = tuple[str, str | None, str | None]

environment = Environment(
    loader=PackageLoader("aspira.reports"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
environment.filters.update(
    number=words.number,
    amount=words.amount,
    percent=words.percent,
    of=words.count,
    sentence=words.sentence_case,
    answer=phrases.answer,
)


def write_page(report: Report) -> str:
    pictures, numbers = list(figures.catalogue(report).values()), itertools.count(1)

    def drawn(picture: figures.Picture) -> Markup:
        return Markup(figures.inline(picture, next(numbers)))

    return environment.get_template("report.html").render(
        report=report,
        result=report.result,
        say=phrases.Phrases(report),
        pictures=lambda kind: [picture for picture in pictures if picture.kind == kind],
        drawn=drawn,
    )


def questions(trail: Trail) -> list[tuple[Answer, dict[str | None, bool | float], bool | float | None]]:
    """Each question, with everyone's answers to it and the value that is used."""
    used: dict[_Key, bool | float] = {(one.kind, one.utility, one.key): one.value for one in trail.used}
    asked: dict[_Key, list[Answer]] = {}
    for one in trail.answers:
        asked.setdefault((one.kind, one.utility, one.key), []).append(one)
    order = {key: k for k, key in enumerate([*trail.utilities, None])}
    return [
        (asked[key][0], {one.person: one.value for one in asked[key]}, used.get(key))
        for key in sorted(asked, key=lambda key: (order[key[1]], key[0] != "prior"))
    ]


environment.globals.update(words=words, phrases=phrases, questions=questions, median=statistics.median)
