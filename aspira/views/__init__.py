"""Results as people read them: every word, name, rounding, order and cut-off, decided once.

A view turns a result into `blocks`, which the terminal, the pages, the report, the notebook and the workbook
only lay out. To show a new field on all five, add one `Datum` in the file of its topic. A new topic is a file
that returns a `Section`, and a line in `result_view`.
"""

from aspira.views import words
from aspira.views.blocks import (
    TICK,
    Chart,
    DataTable,
    Datum,
    Paragraph,
    Scalar,
    Section,
    Table,
    Track,
    flattened,
    side_by_side,
)
from aspira.views.comparisons.methods import comparison_view
from aspira.views.decision.goals import aim_at_best, bests_proved, uncertain
from aspira.views.decision.status import status_sentence
from aspira.views.display import PICK, Display, factors_of, key_labels, member_labels, variables_of
from aspira.views.evidence.beliefs import outlook_view, shared_stance_table, sharing_stances
from aspira.views.html import notebook_html, record_html, template_environment
from aspira.views.progress import progress_words
from aspira.views.result import check_view, elicitation_view, result_view
from aspira.views.sheets import data_tables, summary
from aspira.views.summary.drivers import drivers_of, drivers_section

__all__ = [
    "PICK",
    "TICK",
    "Chart",
    "DataTable",
    "Datum",
    "Display",
    "Paragraph",
    "Scalar",
    "Section",
    "Table",
    "Track",
    "aim_at_best",
    "bests_proved",
    "check_view",
    "comparison_view",
    "data_tables",
    "drivers_of",
    "drivers_section",
    "elicitation_view",
    "factors_of",
    "flattened",
    "key_labels",
    "member_labels",
    "notebook_html",
    "outlook_view",
    "progress_words",
    "record_html",
    "result_view",
    "shared_stance_table",
    "sharing_stances",
    "side_by_side",
    "status_sentence",
    "summary",
    "template_environment",
    "uncertain",
    "variables_of",
    "words",
]
