"""Views as HTML: the macros that the pages, the report and the notebook share, and the notebook itself."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cache, partial
from typing import TYPE_CHECKING, Literal

from aspira.results import Comparison, Elicitation, Result
from aspira.views import words
from aspira.views.blocks import DataTable, Datum, Scalar, Section, Table, quantity
from aspira.views.comparisons.methods import comparison_view
from aspira.views.display import Display
from aspira.views.result import elicitation_view, result_view
from aspira.views.sheets import data_tables

if TYPE_CHECKING:
    from jinja2 import Environment

_NOTEBOOK_ROWS = 40


@cache
def template_environment(package: str, surface: Literal["page", "report", "notebook"]) -> Environment:
    """For the templates of a package, which may import `blocks.html`."""
    from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined

    environment = Environment(
        loader=ChoiceLoader([PackageLoader(package), PackageLoader("aspira.views")]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(
        number=words.number, amount=words.amount, percent=words.percent, of=words.count
    )
    environment.globals.update(words=words, surface=surface)
    return environment


def record_html(record: Result | Elicitation | Comparison) -> str:
    if isinstance(record, Result):
        return notebook_html(
            partial(result_view, record), Display(elsewhere="The result's fields have them.")
        )
    if isinstance(record, Elicitation):
        return notebook_html(partial(elicitation_view, record), Display())
    return notebook_html(partial(comparison_view, record), Display())


def notebook_html(view: Callable[[Display], Section], display: Display, notes: Iterable[str] = ()) -> str:
    """The view, and under it the data that a workbook would hold."""
    sheets = map(_first_rows, data_tables([view(replace(display, everything=True, for_sheets=True))]))
    template = template_environment("aspira.views", "notebook").get_template("notebook.html")
    return template.render(view=view(display), notes=notes, sheets=sheets)


def _first_rows(sheet: DataTable) -> Table:
    rows = [list(map(_cell, sheet.header, row)) for row in sheet.rows[:_NOTEBOOK_ROWS]]
    more = f" (the first {len(rows)} of {len(sheet.rows):,} rows)" if len(sheet.rows) > len(rows) else ""
    return Table(None, rows, caption=sheet.title + more)


def _cell(heading: str, value: Scalar) -> Datum:
    if isinstance(value, bool):
        value = "yes" if value else "no"
    return Datum(value, heading) if isinstance(value, str) else quantity(heading, value)
