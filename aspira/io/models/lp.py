"""The LP format of CPLEX, with what Gurobi, SCIP and the modelling libraries add to it."""

from __future__ import annotations

import math
import re
from dataclasses import replace
from typing import Any, NoReturn

import numpy as np

from aspira.io.models.common import Indicator, listed, with_indicators
from aspira.io.models.lp_tokens import NUMBER, SIGNS, SPACING_WRITERS, LpSection, sections
from aspira.io.models.objectives import ATTRIBUTES, SavedObjective, with_objectives
from aspira.study import ImportedModel, StudyError, limits
from aspira.study.compile.expressions import Expression
from optimize import Model

_RELATIONS = {"<=": ">=", ">=": "<=", "=": "="}
"""Each with its mirror image."""
# What follows a row's limit on its line would otherwise be taken for the start of the next row.
_AFTER_LIMIT = re.compile(rf"(?<!-)[<>=][ \t]*+[-+]?+[ \t]*+(?>{NUMBER})[ \t]*+[^\s<>=:][^<>=:\n]*+(?:\n|\Z)")
# `4 >= x + y` and a next row `- x >= -2` would be one range. Writers break only long lines.
_RUNS_ON = re.compile(
    rf"^(?:[^\n:]{{0,255}}+:)?+[ \t]*+[-+]?+(?>{NUMBER})[ \t]*+[<>=]++[^<>=\n]{{1,40}}+\n\s{{0,99}}+[-+]",
    re.MULTILINE,
)
_INDEX = re.compile(r"[\[(].*")
_NO_VARIABLE = re.compile(
    r"(?i:semi.*|continuous|free|sec|sin|sos\d?|binar.*|generals?|integers?)|[^\[(]*,.*"
)
"""In a list of variables, and in no row: more likely a section's heading, or names with commas between."""
_ORDER = ("min", "max", "mins", "maxs", "rows", "bounds", "integers", "binaries", "other")
_NEGATED = (
    "model-sense",
    "This file's writer, python-mip or CBC, saves a maximum as the minimum of its negative and leaves out "
    "any constant. The plan is the same, but the objective's value may have the other sign.",
)


def read_lp(text: str) -> ImportedModel:
    from_cbc = text.startswith("\\Problem name:")
    for spaced in (True, False) if text.startswith(SPACING_WRITERS) else (False,):
        parser = _Parser(from_cbc)
        found = sorted(sections(text, spaced=spaced), key=lambda section: _ORDER.index(section.kind))
        for section in found:
            parser.read(section)
        if not parser.has_expression_as_name():
            break
    kind, objectives = found[0].kind if found else "", parser.objectives
    first = objectives[0] if objectives else SavedObjective("", Expression({}))
    sense: Any = "max" if kind.startswith("max") else "min"
    imported = ImportedModel(parser.model(), first.expression, sense, first.name or None)
    if strays := parser.strays:
        message = f"Bounds or types are given for {listed(strays)}, which no row uses. Check the spelling."
        imported = replace(imported, notices=(("model-bounds", message),))
    if kind in ("mins", "maxs") and objectives:
        imported = with_objectives(imported, objectives)
    elif from_cbc and sense == "min" and min(first.expression.terms.values(), default=0) < 0:
        imported = replace(imported, study_notices=(_NEGATED,))
    return with_indicators(imported, parser.indicators)


class _Parser:
    """Gathers the model, a section at a time. Variables are numbered as they first appear."""

    section: LpSection
    tokens: list[Any]
    at: int

    def __init__(self, from_cbc: bool) -> None:
        self.from_cbc = from_cbc
        self.column: dict[Any, int] = {}
        self.lower: dict[int, float] = {}
        self.upper: dict[int, float] = {}
        self.integer: list[int] = []
        self.rows: list[tuple[str, float, float, int]] = []
        self.index: list[int] = []
        self.value: list[float] = []
        self.objectives: list[SavedObjective] = []
        self.indicators: list[Indicator] = []
        self.strays: list[str] = []
        """Variables that are in no row and no objective."""

    def has_expression_as_name(self) -> bool:
        """Whether someone has typed `x+y` into a file whose writer would have spaced it."""
        for name in self.column:
            if len(pieces := re.split("[-+*]", bare := _INDEX.sub("", name))) > 1:
                known = [piece.lstrip("0123456789.") in self.column for piece in pieces]
                if "+" in bare or "*" in bare or any(known):
                    return True
        return False

    def read(self, section: LpSection) -> None:
        self.section, self.tokens, self.at = section, section.tokens(), 0
        if section.kind == "rows" and (extra := _AFTER_LIMIT.search(section.body)):
            line = section.line + section.body.count("\n", 0, extra.start())
            if not re.search(r"[\[^]|->", extra[0]):
                raise StudyError.at(
                    "model",
                    f"Line {line}: There is more after the limit in {extra[0].strip()[:80]!r}.",
                    "Put the variables on the left, and one number on the right.",
                )
        if section.kind == "rows" and (both := _RUNS_ON.search(section.body)):
            line = section.line + section.body.count("\n", 0, both.start())
            problem = f"Line {line}: This row begins with its limit, and the next line may be part of it."
            raise StudyError.at("model", problem, "Put the row on one line, and give the next a name.")
        entry = {"rows": self.row, "bounds": self.bound, "integers": self.whole, "binaries": self.whole}.get(
            section.kind, self.objective
        )
        while self.tokens[self.at] != "":
            entry()

    def expected(self, what: str) -> NoReturn:
        token = self.tokens[self.at]
        if token in ("[", "^", "*"):
            self.section.fail(self.at, "There is a quadratic term.", "Use a linear model.")
        if token in ("<->", "<-"):
            remedy = "Write each direction with ->, and say by how much the row fails in the other."
            self.section.fail(self.at, f"Aspira does not take an indicator constraint with {token}.", remedy)
        found = (
            f"{token:g}" if isinstance(token, float) else repr(token[:80]) if token else "the section's end"
        )
        self.section.fail(self.at, f"Expected {what}, and found {found}.", "Correct the LP file.")

    def label(self) -> str:
        name, colon = self.tokens[self.at : self.at + 2]
        if colon != ":" or name in SIGNS:
            return ""
        self.at += 2
        return f"{name:g}" if isinstance(name, float) else str(name)

    def number(self) -> float | None:
        """A number with its signs, if one is next."""
        tokens, at, sign = self.tokens, self.at, 1.0
        while tokens[at] in ("+", "-"):
            sign, at = -sign if tokens[at] == "-" else sign, at + 1
        if not isinstance(value := tokens[at], float):
            return None
        self.at = at + 1
        return sign * value

    def limit(self) -> float:
        return self.expected("a number") if (value := self.number()) is None else value

    def relation(self) -> str:
        if (relation := self.tokens[self.at]) not in _RELATIONS:
            self.expected("+, -, <=, >= or =")
        self.at += 1
        return str(relation)

    def variable(self) -> int:
        name = self.tokens[self.at]
        if (j := self.column.get(name)) is None:
            if name in SIGNS or isinstance(name, float) or name.lower() == "nan":
                self.expected("a variable")
            if name[0] == "(" and name.count("(") > name.count(")"):
                self.section.fail(
                    self.at, "The LP format has no brackets around terms.", "Multiply them out."
                )
            if self.section.kind in ("bounds", "integers", "binaries"):
                if _NO_VARIABLE.fullmatch(name):
                    remedy = "Put a space between names, and each heading that Aspira takes on its own line."
                    self.section.fail(self.at, f"{name[:80]!r} is no variable, and no section here.", remedy)
                self.strays += [name] * (name != "ONE_VAR_CONSTANT")
            j = self.column[name] = len(self.column)
        self.at += 1
        return j

    def terms(self) -> float:
        """Adds the next terms to `index` and `value`, and gives the constant among them."""
        tokens, at, known = self.tokens, self.at, self.column.get
        add_index, add_value = self.index.append, self.value.append
        constant, token = 0.0, tokens[at]
        if token in _RELATIONS or token == "" or tokens[at + 1] == ":":
            return constant
        while True:
            value = 1.0
            while token == "+" or token == "-":
                if token == "-":
                    value = -value
                at += 1
                token = tokens[at]
            if numbered := token.__class__ is float:
                value *= token
                at += 1
                token = tokens[at]
            if (j := known(token)) is not None and tokens[at + 1] != ":":
                add_index(j)
                add_value(value)
                at += 1
            elif numbered and token == "*" and tokens[at + 1] not in SIGNS:
                token = tokens[at] = value
                continue
            elif numbered and (token in SIGNS or tokens[at + 1] == ":"):
                constant += value
            else:
                self.at = at
                add_index(self.variable())
                add_value(value)
                at += 1
            token = tokens[at]
            if token != "+" and token != "-":
                self.at = at
                return constant

    def objective(self) -> None:
        several, tokens = self.section.kind.endswith("s"), self.tokens
        if self.objectives and not several and tokens[self.at + 1] == ":":
            remedy = "List several under Minimize multi-objectives, or put Subject To before the rows."
            self.section.fail(self.at, "There is a second objective.", remedy)
        if self.objectives and tokens[self.at + 1] != ":":
            self.expected("+ or -")
        name, attributes = self.label() or "objective" * several, {}
        while several and tokens[self.at + 1] == "=":
            if (key := str(tokens[self.at]).lower()) not in ATTRIBUTES or key in attributes:
                self.expected("Priority, Weight, AbsTol or RelTol, each once")
            self.at += 2
            attributes[key] = self.limit()
        constant, names = self.terms(), list(self.column)
        terms: dict[str, float] = {}
        for j, value in zip(self.index, self.value, strict=True):
            terms[names[j]] = terms.get(names[j], 0.0) + value
        self.index, self.value = [], []
        expression = Expression({name: value for name, value in terms.items() if value}, constant)
        self.objectives.append(SavedObjective(name, expression, **attributes))
        limits.check("model", len(self.objectives), limits.GOALS, "objectives")

    def row(self) -> None:
        # Studies already name an unnamed row as HiGHS does.
        name, tokens = self.label() or f"HiGHS_R{len(self.rows)}", self.tokens
        if tokens[self.at + 1] == "=" and tokens[self.at + 3] == "->":
            variable = tokens[self.at]
            self.variable()
            self.at += 1
            self.indicators.append(Indicator(name, variable, self.limit()))
            self.at += 1
        start, sides = self.at, []
        # A zero before the relation may also be a row with no terms.
        if (first := self.number()) is not None and tokens[self.at] in _RELATIONS and not self._ends_row():
            sides.append((_RELATIONS[self.relation()], first))
        else:
            self.at = start
        constant = self.terms()
        if not sides or tokens[self.at] in _RELATIONS:
            sides.append((self.relation(), self.limit()))
        if tokens[self.at] in ("<->", "<-", "->"):
            self.expected("a condition such as open = 1 before ->")
        if constant:
            self.section.fail(start, "There is a constant on the left-hand side.", "Move it to the right.")
        if (len(sides) == 2 and sides[0][0] != _RELATIONS[sides[1][0]]) or len(dict(sides)) < len(sides):
            self.section.fail(start, "This is not a range.", "Write number <= terms <= number.")
        lower, upper = -math.inf, math.inf
        for relation, value in sides:
            lower, upper = lower if relation == "<=" else value, upper if relation == ">=" else value
        self.rows.append((name, lower, upper, len(self.index)))

    def _ends_row(self) -> bool:
        """Whether the next relation has only a number after it."""
        start, self.at = self.at, self.at + 1
        found = self.number() is not None
        token, following = self.tokens[self.at : self.at + 2]
        self.at = start
        return found and (token == "" or following == ":")

    def bound(self) -> None:
        sides = [] if (first := self.number()) is None else [(_RELATIONS[self.relation()], first)]
        j, word = self.variable(), self.tokens[self.at]
        if word in _RELATIONS or not (sides or str(word).lower() == "free"):
            sides.append((self.relation(), self.limit()))
        elif not sides:
            self.at += 1
            # CBC writes an upper bound and then Free, for a variable that lacks only the lower.
            sides = [(">=", -math.inf), ("<=", self.upper.get(j, math.inf) if self.from_cbc else math.inf)]
        for relation, value in sides:
            if relation != "<=":
                self.lower[j] = value
            if relation != ">=":
                self.upper[j] = value

    def whole(self) -> None:
        self.integer.append(j := self.variable())
        if self.section.kind == "binaries":
            self.lower[j], self.upper[j] = max(self.lower.get(j, 0.0), 0.0), min(self.upper.get(j, 1.0), 1.0)

    def model(self) -> Model:
        size = len(self.column)
        if not size:
            raise StudyError.at(
                "model", "No variables can be read from it.", "Check that it is in LP format."
            )
        lower, upper, integer = np.zeros(size), np.full(size, math.inf), np.zeros(size, bool)
        lower[list(self.lower)], upper[list(self.upper)] = [*self.lower.values()], [*self.upper.values()]
        integer[self.integer] = True
        names, row_lower, row_upper, ends = zip(*self.rows, strict=True) if self.rows else [()] * 4
        # A variable that is named twice in a row has the sum of its coefficients.
        rows = np.repeat(np.arange(len(ends)), np.diff([0, *ends]))
        cells, cell = np.unique(rows * size + np.array(self.index, int), return_inverse=True)
        value = np.bincount(cell, np.array(self.value), len(cells)).astype(float)
        kept = ~(np.abs(value) <= limits.SMALLEST)
        rows, index = np.divmod(cells[kept], size)
        return Model(
            tuple(self.column),
            _bounds(lower),
            _bounds(upper),
            integer,
            names,
            _bounds(row_lower),
            _bounds(row_upper),
            np.searchsorted(rows, np.arange(len(ends) + 1)).astype(np.int32),
            index.astype(np.int32),
            value[kept],
        )


def _bounds(values: Any) -> Any:
    values = np.array(values, float)
    return np.where(np.abs(values) < limits.NO_BOUND, values, np.copysign(math.inf, values))
