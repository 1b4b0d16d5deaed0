"""The report as its users hold it: the stored record, and the forms that it can be written in."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from aspira.reports.anonymity import anonymous
from aspira.reports.record import ReportRecord
from aspira.reports.views.phrases import Phrases
from aspira.views import notebook_html, result_view

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Report(ReportRecord):
    """A result with its explanation. `Report.model_validate_json` reads what `to_json` writes."""

    def to_html(self) -> str:
        """One page that needs no other file and runs no script."""
        from aspira.reports.page import write_page

        return write_page(self)

    def to_xlsx(self) -> bytes:
        """A workbook that opens on the decision, with live totals. It has every variable and answer."""
        from aspira.reports.workbook.book import write_workbook

        return write_workbook(self)

    def without_names(self) -> Report:
        """A copy to pass round, in which people are "Person 1", "Person 2" and so on, in no telling order."""
        # A column that the study does not use, such as who proposed a project, may name people too.
        workbook = self.workbook and self.workbook.model_copy(update={"tables": []})
        return anonymous(self).model_copy(update={"workbook": workbook})

    def figure_names(self) -> list[str]:
        """The names that `figure` takes, such as `posterior/profit`."""
        from aspira.reports.figures.catalogue import catalogue

        return list(catalogue(self))

    def figure(self, name: str) -> Figure:
        """A new Matplotlib figure, which pyplot knows nothing of."""
        from aspira.reports.figures.catalogue import figure

        return figure(self, name)

    def _repr_html_(self) -> str:
        return notebook_html(
            partial(result_view, self.result), Phrases(self).display, self.omissions.values()
        )
