"""A report as one HTML page."""

from __future__ import annotations

import itertools
import statistics

from markupsafe import Markup

from aspira.reports.figures.catalogue import Picture, catalogue, inline
from aspira.reports.record import ReportRecord
from aspira.reports.views import phrases
from aspira.views import aim_at_best, bests_proved, result_view, template_environment, uncertain
from aspira.views.comparisons.why_not import why_not_view
from optimize.methods import METHODS

environment = template_environment("aspira.reports", "report")
environment.filters["answer"] = phrases.answer
environment.globals.update(
    aim_at_best=aim_at_best,
    bests_proved=bests_proved,
    uncertain=uncertain,
    phrases=phrases,
    methods=METHODS,
    median=statistics.median,
)


def write_page(report: ReportRecord) -> str:
    say, pictures, numbers = phrases.Phrases(report), list(catalogue(report).values()), itertools.count(1)

    def drawn(picture: Picture) -> Markup:
        return Markup(inline(picture, next(numbers)))

    return environment.get_template("report.html").render(
        report=report,
        result=report.result,
        sections=result_view(report.result, say.display).blocks,
        why_not=why_not_view(
            report.result, report.reversals, say.display, report.omissions.get("reversals"), table=True
        ),
        say=say,
        pictures=lambda kind: [picture for picture in pictures if picture.kind == kind],
        drawn=drawn,
    )
