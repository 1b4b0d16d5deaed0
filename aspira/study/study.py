"""The study: a checked document, with its compiled model and the places in the file that it came from."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

from pydantic import PrivateAttr, ValidationError

import optimize
from aspira.study.compile.goals import goals_of
from aspira.study.compile.imported import ImportedModel
from aspira.study.compile.model import CompiledStudy, compile_document
from aspira.study.compile.standalone import written_out
from aspira.study.document.faults import explain
from aspira.study.document.root import StudySpec
from aspira.study.errors import StudyError
from aspira.study.places import Places, locate
from optimize.model import in_bulk
from optimize.solve import SolverSession

_STRUCTURE = frozenset({"variables", "constraints", "goals"})


@dataclass(frozen=True)
class _Origin:
    imported: ImportedModel | None = None
    places: Places | None = None
    revised: frozenset[str] = frozenset()
    """The settings that no longer say what the file says."""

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
        """A checked copy with some top-level keys replaced. It keeps the imported model."""
        stated = {key: getattr(self, key) for key in self.model_fields_set}
        origin = replace(self._origin, revised=self._origin.revised | (changes.keys() - _STRUCTURE))
        if changes.get("model", self.model) != self.model:
            origin = replace(origin, imported=None)
        study = _validate(stated | changes, origin)
        if _STRUCTURE.isdisjoint(changes) and origin.imported is self._origin.imported:
            study._cache = _Cache(study._sources(), compile_study(self))
        compile_study(study)
        return study

    def standalone(self) -> Study:
        """The same problem with any imported model written out, so that it needs no other file."""
        if self._origin.imported is None:
            return self
        return build_study(written_out(self, compile_study(self)))

    def locate(self, error: StudyError) -> StudyError:
        """`error`, with the file and line of each fault."""
        return locate(error, self._origin.places, self._origin.revised)

    def _sources(self) -> tuple[object, ...]:
        return self.variables, self.constraints, self.goals, self.model


def _validate(document: object, origin: _Origin) -> Study:
    try:
        study = Study.model_validate(document)
    except ValidationError as error:
        raise locate(explain(error, Study), origin.places, origin.revised) from None
    study._origin = origin
    return study


def build_study(
    document: object, *, imported: ImportedModel | None = None, places: Places | None = None
) -> Study:
    """The study in a plain document, validated and compiled. Raises `StudyError`."""
    with in_bulk():
        study = _validate(document, _Origin(imported, places))
        compile_study(study)
    return study


def compile_study(study: Study) -> CompiledStudy:
    """The study's model and expressions as numbers. The work is done once for each study."""
    cache, sources = study._cache, study._sources()
    if cache.compiled is not None and all(a is b for a, b in zip(cache.sources, sources, strict=True)):
        return cache.compiled
    try:
        compiled = compile_document(study, study._origin.imported)
    except StudyError as error:
        raise study.locate(error) from None
    study._cache = _Cache(sources, compiled)
    return compiled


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


def open_session(study: Study) -> SolverSession:
    """A solver that holds the study's model and goals, without their aspirations."""
    compiled, stated = compile_study(study), study.solver
    solver = optimize.Solver(stated.name, stated.time_limit, stated.gap or 0.0)
    return SolverSession(compiled.model, goals_of(study, compiled), solver)
