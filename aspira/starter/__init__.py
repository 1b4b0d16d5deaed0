"""A first study from one table, for the three common decisions: pick one, pick some, or choose amounts."""

from aspira.starter.columns import ColumnSummary, default_key, describe, find_column
from aspira.starter.recipe import PICKS, Bound, ColumnLimit, PickKind, Recipe
from aspira.starter.typed import parse_bound, parse_limit
from aspira.starter.writing import study_text

__all__ = [
    "PICKS",
    "Bound",
    "ColumnLimit",
    "ColumnSummary",
    "PickKind",
    "Recipe",
    "default_key",
    "describe",
    "find_column",
    "parse_bound",
    "parse_limit",
    "study_text",
]
