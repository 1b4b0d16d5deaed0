"""A report as one HTML page."""

from __future__ import annotations

from jinja2 import Environment, PackageLoader, StrictUndefined

from aspira import words
from aspira.reports import phrases
from aspira.reports.record import Report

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
environment.globals.update(words=words, phrases=phrases)


def write_page(report: Report) -> str:
    return environment.get_template("report.html").render(
        report=report, result=report.result, say=phrases.Phrases(report)
    )
