"""A first study from one table, for the three common decisions: pick one, pick some, or choose amounts."""

from aspira.starter.columns import ColumnSummary, default_key, describe, find_column, key_of
from aspira.starter.recipe import PICKS, Bound, ColumnLimit, PickKind, Recipe, RecipeError, checked
from aspira.starter.typed import limit_text, parse_bound, parse_limit
from aspira.starter.writing import COMPARISONS, study_text

__all__ = [
    "COMPARISONS",
    "PICKS",
    "Bound",
    "ColumnLimit",
    "ColumnSummary",
    "PickKind",
    "Recipe",
    "RecipeError",
    "checked",
    "default_key",
    "describe",
    "find_column",
    "key_of",
    "limit_text",
    "parse_bound",
    "parse_limit",
    "study_text",
]
