"""From the text of a goal, a constraint or a bound to numbers."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import cast

import numpy as np

from aspira.study import limits
from aspira.study.compile.expressions.evaluate import Evaluator
from aspira.study.compile.expressions.syntax import ExpressionParser, Folded, Node, as_node
from aspira.study.compile.expressions.values import Namespace, Scope, Terms
from aspira.study.errors import StudyError
from optimize.model import Reals


@dataclass(frozen=True)
class Expression:
    """`sum(coefficient * variable) + constant`."""

    terms: Mapping[str, float]
    constant: float = 0.0


@dataclass(frozen=True)
class Relation:
    """`lower <= sum(coefficient * variable) <= upper`. A missing bound is an infinity."""

    terms: Mapping[str, float]
    lower: float
    upper: float


@dataclass(frozen=True, eq=False)
class Relations:
    """A constraint for each entry of a scope. The terms have no constants, and are in order."""

    terms: Terms
    lower: Reals
    upper: Reals


def parse_expression(text: str, variables: Collection[str]) -> Expression:
    """The linear expression in `text`, which may name only `variables`."""
    return Expression(*_checked(*cast(Folded, ExpressionParser(text, variables, None).expression())))


def parse_comparison(text: str, variables: Collection[str]) -> Relation:
    """The constraint in `text`, such as `x + y <= 2 z` or `1 <= x + y <= 5`."""
    sides, relations = _compared(ExpressionParser(text, variables, None))
    return _folded(cast(list[Folded], sides), relations)


def scope_of(text: str | None, names: Namespace, most: int, things: str) -> Scope:
    """The members that a `for` gives, of which there may be `most`; without one, a single member."""
    if text is None:
        return Scope()
    parser = _parser(text, names)
    loops = parser.loops(0)
    parser.finish()
    return Evaluator(text, names).expand(loops, Scope(), most, things)[0]


def terms_of(text: str, names: Namespace, scope: Scope) -> Terms:
    node, evaluator = as_node(_parser(text, names).expression()), Evaluator(text, names)
    return _finite(evaluator.terms(node, scope).merged(), evaluator, scope)


def bounds_of(text: str, names: Namespace, scope: Scope) -> Reals:
    node, evaluator = as_node(_parser(text, names).expression()), Evaluator(text, names)
    if node.linear:
        evaluator.fail(0, "A bound cannot hold a variable", "Write it as a constraint.")
    bounds = evaluator.terms(node, scope).constants
    for entry in np.flatnonzero(np.isnan(bounds)):
        evaluator.fail(0, "The bound is not a number", "Restate it in larger units.", scope, entry)
    return bounds


def relations_of(text: str, names: Namespace, scope: Scope) -> Relation | Relations:
    """A single constraint that names no data is folded as it is read, which is quicker."""
    (sides, relations), evaluator = _compared(_parser(text, names)), Evaluator(text, names)
    if not scope.rows and not any(isinstance(side, Node) for side in sides):
        return _folded(cast(list[Folded], sides), relations)
    found = [_finite(evaluator.terms(as_node(side), scope), evaluator, scope) for side in sides]
    if len(found) == 3:
        terms, (lower, upper) = (
            found[1],
            (side.constants for side in found[:: 2 if relations[0] == "<=" else -2]),
        )
    else:
        terms = Terms.added([found[0], found[1].times(-1.0)])
        lower = np.full(scope.size, -math.inf if relations == ["<="] else 0.0)
        upper = np.full(scope.size, math.inf if relations == [">="] else 0.0)
    terms = _finite(terms.merged(), evaluator, scope)
    return Relations(terms, lower - terms.constants, upper - terms.constants)


def is_reversed(text: str, variables: Collection[str], families: Collection[str] | None) -> bool:
    """Whether a comparison has its variables only on the right, so that its row has their negatives."""
    left, *others = ExpressionParser(text, variables, families).sides()[0]
    return len(others) == 1 and not _has_variables(left)


def _has_variables(side: Folded | Node) -> bool:
    return side.linear if isinstance(side, Node) else bool(side[0])


def _parser(text: str, names: Namespace) -> ExpressionParser:
    return ExpressionParser(text, names.column, names.family_names if names.indexed else None)


def _compared(parser: ExpressionParser) -> tuple[list[Folded | Node], list[str]]:
    sides, relations = parser.sides()
    linear = [*map(_has_variables, sides)]
    if not relations:
        parser.fail("A limit is missing", "Add <=, >= or = and a number, or give a min or a max.")
    if not any(linear):
        parser.fail("No variable is named", "Compare an expression of the variables with its limit.", 0)
    if len(relations) == 2 and (linear[0] or linear[2] or relations not in (["<=", "<="], [">=", ">="])):
        parser.fail("This is not a range", "Write number <= expression <= number, or two constraints.", 0)
    return sides, relations


def _folded(sides: list[Folded], relations: list[str]) -> Relation:
    if len(relations) == 2:
        (_, first), (terms, constant), (_, last) = sides
        lower, upper = (first, last) if relations[0] == "<=" else (last, first)
        _checked(terms, lower - constant, upper - constant)
        return Relation(terms, lower - constant, upper - constant)
    (terms, constant), (others, limit), relation = *sides, relations[0]
    for name, value in others.items():
        terms[name] = terms.get(name, 0.0) - value
    limit -= constant
    _checked(terms, limit)
    return Relation(terms, -math.inf if relation == "<=" else limit, math.inf if relation == ">=" else limit)


def _checked(terms: dict[str, float], *constants: float) -> Folded:
    for name, value in [*terms.items(), *(("", constant) for constant in constants)]:
        if not abs(value) < (limits.MAGNITUDE if name else limits.NO_BOUND):
            what = f"coefficient {value:g} of {name!r}" if name else f"constant {value:g}"
            raise StudyError.at("", f"The {what} is too large.", "Restate it in larger units.")
    return terms, constants[0]


def _finite(terms: Terms, evaluator: Evaluator, scope: Scope) -> Terms:
    for k in np.flatnonzero(~(np.abs(terms.coefficients) < limits.MAGNITUDE)):
        problem = f"The coefficient {terms.coefficients[k]:g} is too large"
        evaluator.fail(0, problem, "Restate it in larger units.", scope, terms.owners[k])
    for entry in np.flatnonzero(~(np.abs(terms.constants) < limits.NO_BOUND)):
        problem = f"The constant {terms.constants[entry]:g} is too large"
        evaluator.fail(0, problem, "Restate it in larger units.", scope, entry)
    return terms
