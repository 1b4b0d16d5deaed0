"""Linear expressions and comparisons, parsed by a small grammar and never run as code.

    comparison = sum [relation sum [relation sum]]
    sum        = product {("+" | "-") product}
    product    = factor {["*" | "/"] factor}      a sign may be left out only after a constant
    factor     = {"+" | "-"} (number | name | "(" sum ")")

Errors are `StudyError`s with an empty path, which the caller fills in.
"""

from __future__ import annotations

import math
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import NoReturn

from aspira.study import limits
from aspira.study.errors import StudyError, suggest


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


_SPELLINGS = {
    "<=": ("<=", "=<", "≤", "≦", "⩽"),
    ">=": (">=", "=>", "≥", "≧", "⩾"),
    "=": ("==", "="),
    "-": ("-", "−", "–", "—", "‐", "‑"),
    "*": ("*", "×", "·", "⋅", "∗"),
    "/": ("/", "÷"),
    "+": ("+",),
    "(": ("(",),
    ")": (")",),
}
_SIGNS = {spelling: sign for sign, spellings in _SPELLINGS.items() for spelling in spellings}
_RELATIONS = ("<=", ">=", "=")
# `\w` lacks the combining marks that many scripts need, so a name takes all beyond ASCII but signs.
_LETTER = rf"(?:[A-Za-z_]|[^\x00-\x9f\s≠{''.join(s for s in _SIGNS if not s.isascii())}])"
_NAME = rf"{_LETTER}(?:[0-9.]|{_LETTER})*+(?:\[[\w,.]*+\])*+"
_TOKEN = re.compile(
    rf"(?P<number>(?:[0-9]++\.?+[0-9]*+|\.[0-9]++)(?P<exponent>[eE][-+−]?[0-9]++)?)"
    rf"|(?P<name>{_NAME})|\*\*|[<>=!]=|=[<>]|\S"
)
_STRAY = {
    "<": "A plan may lie on a limit, so write <=.",
    ">": "A plan may lie on a limit, so write >=.",
    ",": "Write numbers with a decimal point and no separators, such as 1250.5.",
    "^": "A power is not linear. Multiply variables only by numbers.",
    "**": "A power is not linear. Multiply variables only by numbers.",
    "%": "Write the fraction, such as 0.05.",
}
_GRAMMAR = "Use numbers, variables, + - * / and round brackets. For other names, write expr as a mapping."

_Value = tuple[dict[str, float], float]


def parse_expression(text: str, variables: Collection[str]) -> Expression:
    """The linear expression in `text`, which may name only `variables`."""
    parser = _ExpressionParser(text, variables)
    terms, constant = parser.sum(0)
    if parser.kind in _RELATIONS:
        parser.fail(
            "A comparison is out of place",
            "Give only the expression here, and its limit as a target, a min or a max.",
        )
    parser.finish()
    return Expression(*_checked(terms, constant))


def parse_comparison(text: str, variables: Collection[str]) -> Relation:
    """The constraint in `text`, such as `x + y <= 2 z` or `1 <= x + y <= 5`."""
    parser = _ExpressionParser(text, variables)
    sides = [parser.sum(0)]
    relations: list[str] = []
    while parser.kind in _RELATIONS and len(relations) < 2:
        relations.append(parser.kind)
        parser.advance()
        sides.append(parser.sum(0))
    parser.finish()
    if not relations:
        parser.fail("A limit is missing", "Add <=, >= or = and a number, or give a min or a max.")
    if not any(terms for terms, _ in sides):
        parser.fail("No variable is named", "Compare an expression of the variables with its limit.", 0)
    if len(relations) == 2:
        (before, first), (terms, constant), (after, last) = sides
        if before or after or relations not in (["<=", "<="], [">=", ">="]):
            parser.fail("This is not a range", "Write number <= expression <= number, or two constraints.", 0)
        lower, upper = (first, last) if relations[0] == "<=" else (last, first)
        _checked(terms, lower - constant, upper - constant)
        return Relation(terms, lower - constant, upper - constant)
    (terms, constant), (others, limit), relation = *sides, relations[0]
    for name, value in others.items():
        terms[name] = terms.get(name, 0.0) - value
    limit -= constant
    _checked(terms, limit)
    return Relation(terms, -math.inf if relation == "<=" else limit, math.inf if relation == ">=" else limit)


def unknown_variable(name: str, variables: Collection[str]) -> tuple[str, str]:
    """The problem and the remedy for a name that is not declared."""
    # Comparing with every name of a large model would take seconds.
    near = variables if len(variables) <= 2000 else [v for v in variables if v[:2] == name[:2]][:2000]
    return (
        f"There is no variable {name[: limits.NAME_LENGTH]!r}",
        suggest(name, near) + "Correct the name, or declare it under variables.",
    )


def _checked(terms: dict[str, float], *constants: float) -> _Value:
    for name, value in [*terms.items(), *(("", constant) for constant in constants)]:
        if not abs(value) < (limits.MAGNITUDE if name else limits.NO_BOUND):
            what = f"coefficient {value:g} of {name!r}" if name else f"constant {value:g}"
            raise StudyError.at("", f"The {what} is too large.", "Restate it in larger units.")
    return terms, constants[0]


class _ExpressionParser:
    """Recursive descent with one token of lookahead. Only brackets recurse, to a limited depth."""

    def __init__(self, text: str, variables: Collection[str]) -> None:
        self.text, self.variables, self.tokens = text, variables, _TOKEN.finditer(text)
        self.advance()

    def advance(self) -> None:
        match = next(self.tokens, None)
        if match is None:
            self.kind, self.word, self.at = "end", "", len(self.text)
            return
        self.word, self.at = match[0], match.start()
        self.kind = match.lastgroup or _SIGNS.get(self.word, "")
        if not self.kind:
            self.fail(f"{self.word!r} cannot be used", _STRAY.get(self.word, _GRAMMAR))
        if match["exponent"]:
            start = match.start("exponent")
            name = re.compile(_NAME).match(self.text, start)
            if name and name[0] in self.variables:
                self.fail(
                    f"{self.word!r} may be a number or a multiple of the variable {name[0]!r}",
                    f"Write {self.text[self.at : start]}*{name[0]} for the multiple, or the number in full.",
                )

    def fail(self, problem: str, remedy: str, at: int | None = None) -> NoReturn:
        at = self.at if at is None else at
        start, stop = max(at - 30, 0), at + 30
        excerpt = "…" * (start > 0) + self.text[start:stop] + "…" * (stop < len(self.text))
        where = "the end" if at == len(self.text) else f"character {at + 1}"
        raise StudyError.at("", f"{problem}, at {where} of {excerpt!r}.", remedy)

    def finish(self) -> None:
        if self.kind == ")":
            self.fail("This bracket closes nothing", "Remove it, or open it.")
        if self.kind != "end":
            self.fail("There are too many comparisons", "Write them as separate constraints.")

    def sum(self, depth: int) -> _Value:
        terms: dict[str, float] = {}
        constant = 0.0
        while True:
            # The sign between two products is read as the second one's own.
            scale, part = self.product(depth)
            if part is None:
                constant += scale
            else:
                constant += scale * part[1]
                for name, value in part[0].items():
                    terms[name] = terms.get(name, 0.0) + scale * value
            if self.kind not in ("+", "-"):
                return terms, constant

    def product(self, depth: int) -> tuple[float, _Value | None]:
        """The product of the constant factors, and the one factor that has variables."""
        scale, part = self.factor(depth)
        after_variable = part is not None
        while self.kind in ("*", "/", "name", "number", "("):
            sign, at = self.kind, self.at
            if sign in ("*", "/"):
                self.advance()
            elif sign == "number":
                self.fail("A sign is missing", "Put + - * or / before the number, and no spaces inside it.")
            number, other = self.factor(depth)
            if other and sign == "/":
                self.fail("Division by a variable is not linear", "Multiply both sides by the divisor.", at)
            if other and part:
                self.fail(
                    "A product of variables is not linear",
                    "Multiply variables only by numbers, or add the missing + or -.",
                    at,
                )
            if after_variable and sign == "(":
                self.fail("A sign is missing", "Put + - * or / before the bracket.", at)
            if sign == "/" and number == 0:
                self.fail("There is a division by zero", "Correct the divisor.", at)
            scale = scale / number if sign == "/" else scale * number
            part, after_variable = part or other, other is not None
        return scale, part

    def factor(self, depth: int) -> tuple[float, _Value | None]:
        sign = 1.0
        while self.kind in ("+", "-"):
            sign = -sign if self.kind == "-" else sign
            self.advance()
        kind, word, at = self.kind, self.word, self.at
        if kind == "number":
            number = float(word.replace("−", "-"))
            if math.isinf(number):
                self.fail("The number is too large", "Restate it in larger units.")
            self.advance()
            return sign * number, None
        if kind == "name":
            if word not in self.variables:
                self.unknown(word)
            self.advance()
            return sign, ({word: 1.0}, 0.0)
        if kind != "(":
            self.fail("A number or a variable is missing", "Complete the expression.")
        if depth >= limits.NESTING:
            self.fail(f"Brackets nest more than {limits.NESTING} deep", "Multiply some of them out.")
        self.advance()
        terms, constant = self.sum(depth + 1)
        if self.kind != ")":
            self.fail("This bracket is not closed", "Close it.", at)
        self.advance()
        return (sign, (terms, constant)) if terms else (sign * constant, None)

    def unknown(self, word: str) -> NoReturn:
        problem, remedy = unknown_variable(word, self.variables)
        odd = (name for name in self.variables if name.startswith(word))
        if name := next((name for name in odd if self.text.startswith(name, self.at)), None):
            remedy = f"Text cannot hold the name {name!r}: write expr as a mapping, such as {{{name!r}: 1}}."
        elif self.text.startswith("(", self.at + len(word)):
            remedy += " Functions are not linear, and there are none."
        self.fail(problem, remedy)
