"""The study: a checked document, with its compiled model and the places in the file that it came from."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
from pydantic import PrivateAttr, ValidationError

import optimize
from aspira.study.compile.data import TableData, inline_data
from aspira.study.compile.goals import goals_of
from aspira.study.compile.imported import ImportedModel, SolverWorkbook
from aspira.study.compile.model import CompiledStudy, compile_document
from aspira.study.compile.model.faults import FaultList
from aspira.study.compile.standalone import same_program, written_out
from aspira.study.document.beliefs import BeliefsSpec
from aspira.study.document.faults import explain
from aspira.study.document.program import ConstraintSpec
from aspira.study.document.root import StudySpec, beliefs_path, study_defaults
from aspira.study.document.tables import TableSpec
from aspira.study.document.values import show
from aspira.study.errors import StudyError, suggest
from aspira.study.places import Places, locate
from optimize.methods import METHODS
from optimize.model import in_bulk
from optimize.solve import SolverSession, SolveRules

TableReader = Callable[[TableSpec], TableData]
"""Gives the cells of a table that names a file."""

_STRUCTURE = frozenset({"tables", "parameters", "variables", "constraints", "goals", "limits"})
_ANSWERS = frozenset({"beliefs", "people"})
"""Like the goals, these are revised in part, so the rest still has its place in the file."""


class ReadingNotice(NamedTuple):
    """A warning from the reader of a file, which every result of the study repeats."""

    code: str
    path: str
    message: str


@dataclass(frozen=True)
class _Origin:
    imported: ImportedModel | None = None
    places: Places | None = None
    revised: frozenset[str] = frozenset()
    """The settings that no longer say what the file says."""
    files: Mapping[tuple[object, ...], TableData] = field(default_factory=dict)
    """The tables that were read from files, by how they were read."""
    notices: tuple[ReadingNotice, ...] = ()
    summary: tuple[str, ...] = ()

    def __eq__(self, other: object) -> bool:
        # Studies are equal when their documents are, wherever they came from.
        return isinstance(other, _Origin)


class _Cache:
    """The compiled study, with the mappings that it was made from: a copy with others must not use it."""

    def __init__(self, sources: tuple[object, ...] = (), compiled: CompiledStudy | None = None) -> None:
        self.sources, self.compiled = sources, compiled

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Cache)


class Study(StudySpec):
    """A decision problem: variables, constraints, goals and the beliefs about them."""

    _origin: _Origin = PrivateAttr(default_factory=_Origin)
    _cache: _Cache = PrivateAttr(default_factory=_Cache)

    def revised(self, **changes: Any) -> Study:
        """A checked copy with some top-level keys replaced. It keeps what was read from other files."""
        stated = {key: getattr(self, key) for key in self.model_fields_set}
        origin = replace(
            self._origin, revised=self._origin.revised | (changes.keys() - _STRUCTURE - _ANSWERS)
        )
        if changes.get("model", self.model) != self.model:
            origin = replace(origin, imported=None)
        study = _validate(stated | changes, origin)
        if _STRUCTURE.isdisjoint(changes) and origin.imported is self._origin.imported:
            study._cache = _Cache(study._sources(), compile_study(self))
        compile_study(study)
        return study

    def standalone(self) -> Study:
        """The same problem with any imported model and tables written out, so that it needs no other file."""
        whole = self._written_out()
        whole._origin = replace(whole._origin, notices=self._origin.notices, summary=self._origin.summary)
        return whole

    def _written_out(self) -> Study:
        imported = self._origin.imported is not None
        compiled = compile_study(self) if self.tables else None
        # As a plain number, the key 007 would become 7.
        spelt = compiled and any(data.has_spellings for data in compiled.tables.values())
        if not (imported or spelt) and all(table.file is None for table in self.tables.values()):
            return self
        if compiled is None:
            return build_study(written_out(self, compile_study(self), imported=True, spelt=False))
        # A written cell is a number or text, where a file's cell such as 1.10 was both.
        for as_text in (False, True):
            with suppress(StudyError):
                whole = build_study(written_out(self, compiled, imported=imported, spelt=as_text))
                if same_program(compiled, compile_study(whole)):
                    return whole
        raise StudyError.at(
            "tables",
            "The tables cannot be written out: a cell such as 1.000 is both a key and a number.",
            "Write such keys as plain numbers, with no thousands separator or decimal comma.",
        )

    def locate(self, error: StudyError) -> StudyError:
        """`error`, with the file and line of each fault."""
        return locate(error, self._origin.places, self._origin.revised)

    def _sources(self) -> tuple[object, ...]:
        return (
            self.tables,
            self.parameters,
            self.variables,
            self.constraints,
            self.goals,
            self.model,
            self.limits,
        )


def _validate(document: object, origin: _Origin) -> Study:
    try:
        study = Study.model_validate(document)
    except ValidationError as error:
        raise locate(explain(error, Study), origin.places, origin.revised) from None
    study._origin = origin
    return study


def build_study(
    document: object,
    *,
    imported: ImportedModel | None = None,
    places: Places | None = None,
    read_table: TableReader | None = None,
) -> Study:
    """The study in a plain document, validated and compiled. Raises `StudyError`."""
    with in_bulk():
        study = _validate(document, _Origin(imported, places))
        if read_table and study.tables:
            with located(study):
                study._origin = replace(study._origin, files=_read_files(study, read_table))
        compile_study(study)
    return study


def compile_study(study: Study) -> CompiledStudy:
    """The study's model and expressions as numbers. The work is done once for each study."""
    cache, sources = study._cache, study._sources()
    if cache.compiled is not None and all(a is b for a, b in zip(cache.sources, sources, strict=True)):
        return cache.compiled
    try:
        # Overflow is found in the numbers that it leaves, and reported with its place.
        with np.errstate(all="ignore"):
            compiled = compile_document(study, study._origin.imported, _tables(study))
    except StudyError as error:
        raise study.locate(error) from None
    study._cache = _Cache(sources, compiled)
    return compiled


def with_notice(study: Study, code: str, path: str, message: str) -> Study:
    """A copy of the study whose results carry this warning."""
    notices = dict.fromkeys((*study._origin.notices, ReadingNotice(code, path, message)))
    return _with_origin(study, notices=tuple(notices))


def reading_notices(study: Study) -> tuple[ReadingNotice, ...]:
    """The warnings that the readers of the study's files gave."""
    return study._origin.notices


def with_summary(study: Study, sentences: Iterable[str]) -> Study:
    """A copy of the study with more sentences in its `reading_summary`."""
    return _with_origin(study, summary=(*study._origin.summary, *sentences))


def reading_summary(study: Study) -> tuple[str, ...]:
    """Sentences that say how a spreadsheet was understood. They are no warnings, and YAML has none."""
    return study._origin.summary


def _with_origin(study: Study, **changes: Any) -> Study:
    other = study.model_copy()
    other._origin = replace(study._origin, **changes)
    return other


def solver_workbook(study: Study) -> SolverWorkbook:
    """The workbook that the study's model came from. Raises `StudyError` if there is none."""
    if (imported := study._origin.imported) is None or imported.workbook is None:
        remedy = "For a workbook of this study's plan, write a report as .xlsx."
        raise StudyError.at("model", "The study's model is not from a Solver workbook.", remedy)
    return imported.workbook


def labelled_constraints(study: Study) -> Mapping[str, ConstraintSpec]:
    """The study's constraints, with the labels of an imported model's rows. Those have no expression here."""
    labels = compile_study(study).row_labels
    rows = {name: ConstraintSpec.model_construct(expr={}, label=label) for name, label in labels.items()}
    return rows | study.constraints


def _reading(table: TableSpec) -> tuple[object, ...]:
    return table.file, table.sheet, table.decimal, table.dates


def _read_files(study: Study, read_table: TableReader) -> dict[tuple[object, ...], TableData]:
    files, faults = {}, FaultList()
    for name, table in study.tables.items():
        if table.file is not None and _reading(table) not in files:
            with faults.under(f"tables.{name}"):
                files[_reading(table)] = read_table(table)
    faults.settle()
    return files


def _tables(study: Study) -> dict[str, TableData]:
    tables, faults = {}, FaultList()
    for name, table in study.tables.items():
        with faults.under(f"tables.{name}"):
            if table.file is None:
                tables[name] = inline_data(name, table)
            elif (data := study._origin.files.get(_reading(table))) is not None:
                tables[name] = data
            else:
                remedy = "Supply the file with the study, or write its rows in the study."
                raise StudyError.at("", f"The table {show(table.file)} has not been supplied.", remedy)
    faults.settle()
    return tables


def with_table(study: Study, name: str, data: TableData) -> Study:
    """The standalone study with one table's cells replaced. Its key, label and default stay."""
    if name not in study.tables:
        remedy = f"{suggest(name, study.tables)}Use one of: {', '.join(study.tables) or 'none'}."
        raise StudyError.at("tables", f"The study has no table {show(name)}.", remedy)
    # First as a file, so that a fault names its cell.
    stated = study.tables[name].model_dump(include={"key", "label", "default"}, exclude_none=True)
    table = TableSpec(file="\0new", **stated)
    other = _with_origin(study, places=None, files={**study._origin.files, _reading(table): data})
    return other.revised(tables=study.tables | {name: table}).standalone()


@contextmanager
def located(study: Study) -> Iterator[None]:
    """Report whatever is wrong as a `StudyError` with its place in the study's file."""
    try:
        yield
    except optimize.ProblemError as error:
        raise study.locate(StudyError.at(error.path, error.problem, error.remedy)) from None
    except StudyError as error:
        raise study.locate(error) from None


def with_goals(study: Study, changes: Mapping[str, Mapping[str, object]], **more: Any) -> Study:
    """The study with some keys of some goals replaced, and with `more` top-level keys replaced."""
    goals = {
        name: {key: getattr(goal, key) for key in goal.model_fields_set} | dict(changes[name])
        if name in changes
        else goal
        for name, goal in study.goals.items()
    }
    return study.revised(goals=goals, **more) if changes or more else study


def with_beliefs(study: Study, by_path: Mapping[str, BeliefsSpec]) -> Study:
    """The study with some of its `written_beliefs` replaced. The study's own lose any levels."""
    paths = {name: beliefs_path(study, name) for name, goal in study.goals.items() if goal.beliefs}
    changes = {name: {"beliefs": by_path[path]} for name, path in paths.items() if path in by_path}
    if "beliefs" not in by_path:
        return with_goals(study, changes)
    shared = by_path["beliefs"].model_dump(exclude_unset=True, exclude={"utilities": {"__all__": {"level"}}})
    return with_goals(study, changes, beliefs=shared)


def open_session(study: Study) -> SolverSession:
    """A solver that holds the study's model and goals, without their aspirations."""
    compiled, stated = compile_study(study), study.solver
    solver = optimize.Solver(stated.name, stated.time_limit, stated.gap or 0.0)
    defaults = study_defaults(study)
    rules = SolveRules(
        open_ranges=open_ranges(study),
        widens_ranges=defaults.widens_ranges,
        scales_alpha=defaults.scales_alpha,
        limits_search=study.ranges == "auto",
    )
    session = SolverSession(compiled.model, goals_of(study, compiled), solver, rules)
    if METHODS[study.method.name].uses_memberships or any(goal.wish for goal in study.goals.values()):
        session.payoff_table.estimate_nothing()
    return session


def open_ranges(study: Study) -> bool:
    """Whether the study divides by ranges, and by its aspiration for a goal that has no finite range."""
    return study.normalize == "range" and study_defaults(study).open_ranges
