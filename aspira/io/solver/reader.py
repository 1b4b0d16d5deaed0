"""The model that Solver saved in a sheet's hidden names, as variables and rows."""

from __future__ import annotations

import io
import math
import zipfile
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, Literal

from aspira.io.cells.workbook import screened
from aspira.io.solver.book import Address, Book, CellRange, read_book, read_outline
from aspira.io.solver.formulas.calls import Calculator
from aspira.io.solver.formulas.evaluate import Evaluated, areas_in
from aspira.io.solver.labels import CellHeaders, distinct, heads_a_study
from aspira.io.solver.values import (
    Affine,
    CellContent,
    CellError,
    NotFollowed,
    amount,
    attempt,
    flat,
    times,
    total,
)
from aspira.io.solver.writer import with_values
from aspira.study import ImportedModel, StudyError, limits, show, suggest
from aspira.study.compile.expressions import Expression
from optimize import Constraint, Model, ProblemError, Variable

_AT_MOST, _EQUAL, _AT_LEAST, _INTEGER, _BINARY, _DIFFERENT = range(1, 7)
_RELATIONS = {_AT_MOST: "at most", _EQUAL: "exactly", _AT_LEAST: "at least"}
_SENSES: dict[float, Literal["max", "min", "exact"]] = {1: "max", 2: "min", 3: "exact"}
_IN_SOLVER = "Correct it in Solver's dialog, and save the workbook."


def has_solver_model(data: bytes) -> bool:
    try:
        with screened(data, ""), zipfile.ZipFile(io.BytesIO(data)) as archive:
            return bool(read_outline(archive).model_sheets())
    except StudyError:
        return False


def read_solver_model(name: str, data: bytes, sheet: str | None = None) -> ImportedModel:
    with _in_workbook(name):
        book = _book(data, name)
        return _SavedModel(data, book, _model_sheet(book, sheet, alone=False)).imported(name, alone=False)


def read_alone(name: str, data: bytes, as_study: StudyError) -> ImportedModel:
    """With no study to name a sheet, the one left open serves. `as_study` is why the file is no study."""
    with _in_workbook(name):
        book = _book(data, name)
    if heads_a_study(book):
        # A mistake in a study must not be answered with the plan of another model.
        fault = as_study.faults[0]
        hint = " To solve the model that Solver saved in it, name the workbook as a study's model."
        raise StudyError(replace(fault, remedy=fault.remedy + hint), *as_study.faults[1:])
    with _in_workbook(name):
        return _SavedModel(data, book, _model_sheet(book, None, alone=True)).imported(name, alone=True)


def _book(data: bytes, name: str) -> Book:
    with screened(data, name):
        return read_book(data)


@contextmanager
def _in_workbook(name: str) -> Iterator[None]:
    try:
        yield
        return
    except ProblemError as error:
        problem, remedy = f"In {error.path}: {error.problem}", error.remedy
    except StudyError as error:
        problem, remedy = error.faults[0].problem, error.faults[0].remedy
    which = f"The workbook {name!r}" if name else "The workbook"
    raise StudyError.at("model", f"{which} cannot be used. {problem}", remedy) from None


def _model_sheet(book: Book, stated: str | None, alone: bool) -> str:
    if not (sheets := book.model_sheets()):
        raise StudyError.at("", "It holds no Solver model.", "Set one up in Solver, and save it as .xlsx.")
    if stated is not None:
        if (sheet := book.sheets.get(stated.lower(), "")) in sheets:
            return sheet
        remedy = f"{suggest(stated, sheets)}Use one of: {_listed(sheets)}."
        raise StudyError.at("", f"It has no Solver model on a sheet {show(stated)}.", remedy)
    if len(sheets) == 1 or (alone and book.active in sheets):
        return sheets[0] if len(sheets) == 1 else book.active
    remedy = (
        "Name one in a study, as model: {file: ..., sheet: ...}" + ", or save it with that sheet open" * alone
    )
    raise StudyError.at("", f"It has Solver models on several sheets: {_listed(sheets)}.", remedy + ".")


def _count(number: int, thing: str) -> str:
    return f"{number:,} {thing}{'s' * (number != 1)}"


def _listed(sheets: list[str]) -> str:
    return ", ".join(map(show, sheets[:12])) + (f" and {len(sheets) - 12} more" if sheets[12:] else "")


class _SavedModel:
    """One sheet's model. It stays with the study, to give its cells as goals and to take a plan back."""

    def __init__(self, data: bytes, book: Book, sheet: str) -> None:
        self.data, self.book, self.sheet, self.headers = data, book, sheet, CellHeaders(book)
        merged = [area for area in book.merged if area.size <= limits.SOLVER_RANGE]
        limits.check("", sum(area.size for area in merged), limits.SOLVER_RANGE, "merged cells")
        self.covered = {at for area in merged for at in area.cells() if at != area.first}
        # OpenSolver saves only the settings that were changed. By default it minimises, with no negatives.
        self.opensolver = any(scope == sheet and name.startswith("opensolver_") for scope, name in book.names)
        self.calculator = Calculator(book, {})
        cells = self._cells("solver_adj", "The list of variables")
        self.names = {at: at.name(sheet) for at in cells if at not in self.covered}
        if not self.names:
            raise StudyError.at("", "The variables lie inside merged cells.", "Unmerge them.")
        plan = {name: self._saved_amount(at) for at, name in self.names.items()}
        binaries = {
            at
            for k in self._numbers()
            if self._relation(k) == _BINARY and not self._relaxed()
            for at in self._left(k)
        }
        variables = {at: Affine({name: 1.0}, binary=at in binaries) for at, name in self.names.items()}
        self.calculator = Calculator(book, variables, plan)

    def imported(self, name: str, alone: bool) -> ImportedModel:
        model, row_labels, net_rows = self._model()
        goal: dict[str, Any] = {"row": "objective"}
        objective, sense, aim = None, None, "an objective that cannot be used"
        try:
            objective, sense, aim = self._objective(goal)
        except StudyError:
            # A study may have other cells as its goals. If it asks for this one, it gets the error then.
            if alone:
                raise
        summary = (
            f"Solver's model on the sheet {show(self.sheet)} was read: "
            f"{_count(len(self.names), 'variable')}, "
            f"{_count(len(model.row_names), 'constraint')} apart from bounds, and {aim}."
        )
        study: dict[str, Any] = {"goals": {"objective": goal}}
        if len(self.book.model_sheets()) > 1:
            study["model"] = {"file": name or "model", "sheet": self.sheet}
        return ImportedModel(
            model,
            objective,
            sense,
            study=study,
            labels=distinct({name: (self.headers.both(at),) for at, name in self.names.items()}),
            row_labels=row_labels,
            net_rows=net_rows,
            workbook=self,
            summary=(summary,),
            notices=tuple(self._notices(alone)),
        )

    def _objective(self, goal: dict[str, Any]) -> tuple[Expression, Literal["max", "min", "exact"], str]:
        """With words for it. Its label and any target are put in the `goal`."""
        if not self.book.names.get((self.sheet, "solver_opt")):
            return Expression({}), "min", "no objective, so any plan that fits will do"
        at = self._one(self._cells("solver_opt", "The objective"), "The objective")
        if (sense := _SENSES.get(self._setting("solver_typ", 2 if self.opensolver else 0))) is None:
            raise StudyError.at(
                "", f"The objective {at.name()} is not set to Max, Min or Value Of.", _IN_SOLVER
            )
        if label := self.headers.left(at) or self.headers.above(at):
            goal["label"] = label
        if sense == "exact":
            goal["target"] = self._setting("solver_val", 0)
        return self._goal(at), sense, f"the objective {at.name(self.sheet)} ({sense})"

    def _goal(self, at: Address) -> Expression:
        if (value := self.calculator.cell(at)) is None:
            raise StudyError.at(
                "", f"The cell to optimise, {at.name()}, is empty.", "Name the one with the formula."
            )
        result = self._amount(value, at)
        if at not in self.calculator.moving:
            remedy = "Name a cell that Solver changes, or one whose formula follows those."
            raise StudyError.at(
                "", f"The cell to optimise, {at.name()}, does not depend on any variable.", remedy
            )
        return _expression(result, at.name())

    @property
    def suffix(self) -> str:
        return ".xlsm" if self.book.macros else ".xlsx"

    def expression(self, reference: str) -> Expression:
        """That of a cell, given as a formula would name it."""
        if reference == "objective":
            return self._objective({})[0]
        text = reference.strip().removeprefix("=")
        sheet, _, cell = text.rpartition("!")
        if sheet.lower() in self.book.sheets:
            text = "'{}'!{}".format(sheet.replace("'", "''"), cell)
        found = self.calculator.formula(text, self.sheet)
        if not isinstance(found, CellRange | tuple):
            hint = suggest(text, [name for _, name in self.book.names if not name.startswith("solver_")])
            remedy = hint + "Name a cell such as D5 or Costs!D5, a defined name, or objective."
            raise StudyError.at("", f"The workbook has no cell {show(reference)}.", remedy)
        return self._goal(self._one(self._addresses(found), show(reference)))

    def with_plan(self, plan: Mapping[str, float]) -> bytes:
        for name in self.names.values():
            if name not in plan:
                raise StudyError.at("", f"The plan has no variable {name}.", "Give this study's own result.")
        cells = {at: float(plan[name]) for at, name in self.names.items()}
        # The copy takes parts that were never read, and may be damaged.
        with screened(self.data, ""):
            return with_values(self.data, self.book, cells)

    def _notices(self, alone: bool) -> Iterator[tuple[str, str]]:
        if alone and (others := [one for one in self.book.model_sheets() if one != self.sheet]):
            yield (
                "other-model",
                (
                    f"This is the model on {show(self.sheet)}, the sheet that was open. Others are on "
                    f"{_listed(others)}. For one of those, name its sheet in a study, or save it open."
                ),
            )
        if self._relaxed() and any(self._relation(k) in (_INTEGER, _BINARY) for k in self._numbers()):
            yield (
                "integers-ignored",
                (
                    "Solver's option Ignore Integer Constraints is on, so the plan may have fractions. "
                    "For whole numbers, turn it off and save the workbook."
                ),
            )

    def _relaxed(self) -> bool:
        return self._setting("solver_rlx", 2) == 1

    def _numbers(self) -> range:
        """Of the constraints. Entries past `solver_num` are those that were deleted."""
        if (self.sheet, "solver_num") not in self.book.names and (
            self.sheet,
            "solver_lhs1",
        ) in self.book.names:
            raise StudyError.at("", "The number of constraints, solver_num, is missing.", _IN_SOLVER)
        return range(1, int(self._setting("solver_num", 0)) + 1)

    def _relation(self, number: int) -> int:
        relation = self._setting(f"solver_rel{number}", 0)
        if relation not in range(1, 7):
            raise StudyError.at("", f"Constraint {number} has no relation that Solver knows.", _IN_SOLVER)
        return int(relation)

    def _left(self, number: int) -> list[Address]:
        return self._cells(f"solver_lhs{number}", f"The left side of constraint {number}")

    def _model(self) -> tuple[Model, dict[str, str], frozenset[str]]:
        """With the rows' labels, and the rows that are net of something."""
        # LibreOffice has an option that makes every variable whole.
        whole = (self.sheet, "solver_lo_eng") in self.book.names and self._setting("solver_int", 0) == 1
        integers, binaries = set(self.names) if whole else set(), set[Address]()
        compared: list[tuple[Address, int, float | Affine, float | Affine]] = []
        for number in self._numbers():
            relation = self._relation(number)
            cells = self._left(number)
            if relation in _RELATIONS:
                compared += self._compared(number, cells, relation)
                limits.check("", len(compared), limits.CONSTRAINTS, "constraints")
                continue
            if relation == _DIFFERENT:
                problem = f"Constraint {number}, from {cells[0].name()}, is alldifferent, which is not read."
                raise StudyError.at(
                    "", problem, "Use a grid of binary cells, whose rows and columns add up to 1."
                )
            for at in cells:
                if at not in self.names and at not in self.covered:
                    problem = f"{at.name()} must be whole by constraint {number}, but is not a variable."
                    raise StudyError.at("", problem, _IN_SOLVER)
            (integers if relation == _INTEGER else binaries).update(cells)

        # Solver's option keeps from going negative only the variables that have no lower bound of their own.
        bounded = {
            at
            for at, relation, _, right in compared
            if relation != _AT_MOST and not isinstance(right, Affine)
        }
        floor = 0.0 if self._setting("solver_neg", 1 if self.opensolver else 2) == 1 else -math.inf
        bounds = {
            at: (0.0, 1.0) if at in binaries else (-math.inf if at in bounded else floor, math.inf)
            for at in self.names
        }
        rows, labels, uses, net = (
            dict[str, Constraint](),
            dict[str, tuple[str, ...]](),
            Counter[Address](),
            set[str](),
        )
        held: dict[Address, tuple[str, float, float]] = {}
        """The row that holds a cell between constants, and those."""
        for at, relation, left, right in compared:
            row = _expression(total((left, times(right, -1.0))), at.name(), limits.NO_BOUND**2)
            limit = 0.0 - row.constant
            lower = -math.inf if relation == _AT_MOST or limit <= -limits.NO_BOUND else limit
            upper = math.inf if relation == _AT_LEAST or limit >= limits.NO_BOUND else limit
            if max(lower, -upper) >= limits.NO_BOUND:
                raise StudyError.at("", f"{at.name()} is held to {limit:g}.", "Restate it in larger units.")
            if at in bounds and not isinstance(right, Affine):
                narrowed = max(lower, bounds[at][0]), min(upper, bounds[at][1])
                # Bounds that cross stay a row, so that the result names the conflict.
                if narrowed[0] <= narrowed[1]:
                    bounds[at] = narrowed
                    continue
            name, least, most = held.get(at, ("", math.inf, -math.inf))
            if isinstance(right, Affine) or max(lower, least) > min(upper, most):
                uses[at] += 1
                name = at.name(self.sheet) + f" ({uses[at]})" * (uses[at] > 1)
            else:
                lower, upper = max(lower, least), min(upper, most)
            if not isinstance(right, Affine):
                held[at] = name, lower, upper
            rows[name] = Constraint(row.terms, _finite(lower), _finite(upper))
            near, both = self.headers.left(at), self.headers.both(at)
            labels[name] = (near, both, both and f"{both}, {_RELATIONS[relation]}")
            if moved := _moved(left, right):
                net.add(name)
                labels[name] = tuple(f"{one or name}, {moved}" for one in labels[name])
        integers = set() if self._relaxed() else integers | binaries
        variables = {
            self.names[at]: Variable(
                _finite(lower), _finite(upper), "integer" if at in integers else "continuous"
            )
            for at, (lower, upper) in bounds.items()
        }
        return Model.build(variables, rows), distinct(labels), frozenset(net)

    def _compared(
        self, number: int, cells: list[Address], relation: int
    ) -> Iterator[tuple[Address, int, float | Affine, float | Affine]]:
        what = f"The right side of constraint {number}"
        found = self._named(f"solver_rhs{number}", what)
        rights: list[tuple[CellContent, Address | str]]
        if isinstance(found, CellRange | tuple):
            places = self._addresses(found)
            places = places[:1] if self.covered.issuperset(places[1:]) else places
            rights = [(self.calculator.cell(at), at) for at in places]
        else:
            rights = [(value, what) for value in flat(self.calculator.matrix(found))]
        if len(rights) not in (1, len(cells)):
            problem = (
                f"Constraint {number}, from {cells[0].name()}, sets {len(cells)} cells against {len(rights)}."
            )
            raise StudyError.at("", problem, _IN_SOLVER)
        for k, at in enumerate(cells):
            left, right = self._amount(self.calculator.cell(at), at), self._amount(*rights[k % len(rights)])
            # The rest of a merged cell is no further constraint, unless it has a right side of its own.
            if at not in self.covered or (right != 0 and (len(rights) > 1 or k == 0)):
                yield at, relation, left, right

    def _named(self, name: str, what: str) -> Evaluated:
        if not (text := self.book.names.get((self.sheet, name))):
            raise StudyError.at("", f"{what} is missing.", _IN_SOLVER)
        if "#REF!" in text:
            raise StudyError.at("", f"{what} refers to cells that were deleted.", _IN_SOLVER)
        return self.calculator.formula(text, self.sheet)

    def _cells(self, name: str, what: str) -> list[Address]:
        with self._explained(what):
            return self._addresses(self._named(name, what))

    def _addresses(self, found: Evaluated) -> list[Address]:
        areas = areas_in(found)
        if (size := sum(area.size for area in areas)) > limits.SOLVER_RANGE:
            problem = f"The range from {areas[0].first.name()} has {size:,} cells."
            raise StudyError.at("", problem, f"Use at most {limits.SOLVER_RANGE:,}.")
        self.calculator.spend(size)
        return [at for area in areas for at in area.cells()]

    def _one(self, cells: list[Address], what: str) -> Address:
        if not self.covered.issuperset(cells[1:]):
            raise StudyError.at("", f"{what} is {len(cells):,} cells.", "Name one, which may hold their sum.")
        return cells[0]

    def _setting(self, name: str, default: float) -> float:
        if not self.book.names.get((self.sheet, name)):
            return default
        with self._explained(name):
            value = amount(self.calculator.matrix(self._named(name, name))[0][0])
        if isinstance(value, Affine):
            raise StudyError.at("", f"{name} is not a number.", _IN_SOLVER)
        return value

    def _saved_amount(self, at: Address) -> float:
        value = attempt(amount, self.book.values.get(at))
        return value if isinstance(value, float) else 0.0

    def _amount(self, value: CellContent, place: Address | str) -> float | Affine:
        where = place if isinstance(place, str) else place.name()
        if isinstance(value, str) and not isinstance(attempt(amount, value), float):
            raise StudyError.at("", f"{where} holds the text {show(value)}.", "Give it a number.")
        with self._explained(where):
            return amount(value)

    @contextmanager
    def _explained(self, where: str) -> Iterator[None]:
        try:
            yield
        except CellError as error:
            raise StudyError.at("", f"{where} gives the error {show(str(error))}.", "Correct it.") from None
        except NotFollowed as error:
            if error.cell is not None:
                formula = self.book.formulas[error.cell]
                # A shared formula's text is that of the cell where it was first written.
                own = formula.origin == error.cell or formula.array
                where = f"The formula in {error.cell.name()}" + f", {show('=' + formula.text)}," * bool(own)
            raise StudyError.at("", f"{where} {error.reason}.", error.remedy) from None


def _moved(left: float | Affine, right: float | Affine) -> str:
    """How a row, which has only the variables' terms, differs from the cell on its left side."""
    if isinstance(right, Affine):
        return "net of its limit" + " and fixed parts" * bool(
            right.constant or getattr(left, "constant", left)
        )
    fixed = left.constant if isinstance(left, Affine) else left
    return f"{'less' if fixed > 0 else 'plus'} {abs(fixed):,.10g}" if fixed else ""


def _finite(bound: float) -> float | None:
    return bound if math.isfinite(bound) else None


def _expression(value: float | Affine, where: str, largest: float = limits.MAGNITUDE) -> Expression:
    """`largest` is for its constant."""
    terms, rest = (value.terms, value.constant) if isinstance(value, Affine) else ({}, value)
    if not (abs(rest) < largest and all(abs(one) < limits.MAGNITUDE for one in terms.values())):
        raise StudyError.at("", f"{where} holds a number of 1e15 or more.", "Restate it in larger units.")
    return Expression(terms, rest)
