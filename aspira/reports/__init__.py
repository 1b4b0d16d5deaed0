"""The aspiration report: a decision, how sure it is, and where each of its numbers comes from."""

from aspira.reports.build import report
from aspira.reports.document import Report

__all__ = ["Report", "report"]
