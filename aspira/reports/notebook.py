"""Results as tables in Jupyter."""

from __future__ import annotations

from collections.abc import Iterable
from html import escape
from typing import TYPE_CHECKING

from aspira import words
from aspira.reports import tables
from aspira.results import Comparison, Elicitation, Result

if TYPE_CHECKING:
    from aspira.reports.record import Report

_ROWS = 40


def show_result(result: Result) -> str:
    return _show(result.name, _status(result), tables.result_tables(result))


def show_elicitation(found: Elicitation) -> str:
    return _show(found.name, "", tables.goal_tables(found.goals) + tables.warning_tables(found.warnings))


def show_comparison(comparison: Comparison) -> str:
    return _show(comparison.name, "", tables.comparison_tables(comparison))


def show_report(report: Report) -> str:
    labels = {name: (one.label, one.unit) for name, one in report.variables.items()}
    lead = " ".join([_status(report.result), *report.omissions.values()])
    return _show(report.result.name, lead, tables.result_tables(report.result, labels))


def _status(result: Result) -> str:
    status = words.STATUS[result.status].format(method=result.method)
    return status if result.plan is None else f"{status} {words.EFFICIENT[result.efficient]}"


def _show(name: str | None, lead: str, stack: Iterable[tables.Table]) -> str:
    # The classes keep MathJax, in each of its versions, from reading two dollar signs as a formula.
    parts = ['<div class="tex2jax_ignore mathjax_ignore">']
    parts.append(f"<p><strong>{escape(name or '')}</strong>{'<br>' if name else ''}{escape(lead)}</p>")
    for table in stack:
        more = f" (the first {_ROWS} of {len(table.rows):,} rows)" if len(table.rows) > _ROWS else ""
        parts.append(f'<table><caption style="text-align:left">{table.title}{more}</caption>')
        parts.append(f"<thead>{_row('th', table.header)}</thead><tbody>")
        parts += [*(_row("td", row) for row in table.rows[:_ROWS]), "</tbody></table>"]
    return "".join([*parts, "</div>"])


def _row(tag: str, row: tables.Row) -> str:
    return f"<tr>{''.join(f'<{tag}>{escape(_text(entry))}</{tag}>' for entry in row)}</tr>"


def _text(entry: tables.Entry) -> str:
    if isinstance(entry, bool):
        return "yes" if entry else "no"
    return words.number(entry) if isinstance(entry, int | float) else entry or ""
