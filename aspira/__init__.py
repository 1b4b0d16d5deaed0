"""Aspira: from what people believe to aspiration levels, and from those to a checked plan."""

from typing import TYPE_CHECKING

from aspira.errors import StudyError
from aspira.exports import export
from aspira.files import load, with_answers
from aspira.pipeline import check, compare, elicit, solve
from aspira.result import Comparison, Elicitation, Result, as_html
from aspira.study import Study
from optimize import SolverError

if TYPE_CHECKING:
    from aspira.reports import Report, report

__all__ = [
    "Comparison",
    "Elicitation",
    "Report",
    "Result",
    "SolverError",
    "Study",
    "StudyError",
    "check",
    "compare",
    "elicit",
    "export",
    "load",
    "report",
    "solve",
    "with_answers",
]


@as_html.register
def _in_notebook(record: Result | Elicitation | Comparison) -> str:
    # A program that shows nothing should not wait for the views to load.
    from aspira.views import record_html

    return record_html(record)


if not TYPE_CHECKING:

    def __getattr__(name):
        # Most commands make no report, and should not wait for its records to be defined.
        if name not in ("Report", "report"):
            raise AttributeError(f"module 'aspira' has no attribute {name!r}")
        from aspira import reports

        return getattr(reports, name)
