"""The language of goals, constraints and bounds: its grammar, and its meaning over a study's tables."""

from aspira.study.compile.expressions.keys import KeyedTable, keyed
from aspira.study.compile.expressions.linear import (
    Expression,
    Relation,
    Relations,
    bounds_of,
    is_reversed,
    parse_comparison,
    parse_expression,
    relations_of,
    scope_of,
    terms_of,
)
from aspira.study.compile.expressions.syntax import is_identifier, unknown_variable
from aspira.study.compile.expressions.values import Members, Namespace, Scope, Terms

__all__ = [
    "Expression",
    "KeyedTable",
    "Members",
    "Namespace",
    "Relation",
    "Relations",
    "Scope",
    "Terms",
    "bounds_of",
    "is_identifier",
    "is_reversed",
    "keyed",
    "parse_comparison",
    "parse_expression",
    "relations_of",
    "scope_of",
    "terms_of",
    "unknown_variable",
]
