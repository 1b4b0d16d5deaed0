"""The study: one document that says what can be done, what is wanted, and what is believed."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, PrivateAttr, ValidationError, model_validator

from aspira import limits
from aspira.errors import StudyError
from aspira.study.choices import Choice, check_choices
from aspira.study.faults import explain
from aspira.study.goals import Goal
from aspira.study.origin import ImportedModel, Places, locate
from aspira.study.people import check_people
from aspira.study.program import Constraint, Method, MethodName, Solver, Variable
from aspira.study.values import (
    WHOLE,
    Flag,
    Name,
    Part,
    Text,
    blank_is_empty,
    names_to_mapping,
    short_for,
    show,
)
from optimize.bulk import in_bulk

if TYPE_CHECKING:
    from aspira.study.compile import Compiled

FORMAT = 1
_STRUCTURE = frozenset({"variables", "constraints", "goals"})

_Variables = dict[
    Name, Annotated[Variable, BeforeValidator(blank_is_empty, json_schema_input_type=Variable | None)]
]
_Constraints = dict[Name, Annotated[Constraint, short_for("expr", str | Constraint)]]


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

    def __init__(self, sources: tuple[object, ...] = (), compiled: Compiled | None = None) -> None:
        self.sources, self.compiled = sources, compiled

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Cache)


class Study(Part):
    """A decision problem: variables, constraints, goals and the beliefs about them."""

    format: Annotated[int, Field(strict=True, ge=1, le=FORMAT), WHOLE] = FORMAT
    name: Text | None = None
    description: Text | None = None
    occasions: Name = Field("cases", description="What an interview counts in: Of 100 seasons in which ...")
    model: Text | None = Field(None, description="An MPS or LP file beside the study.")
    variables: Annotated[
        _Variables, BeforeValidator(names_to_mapping, json_schema_input_type=_Variables | list[Text] | None)
    ] = Field(default_factory=dict)
    constraints: Annotated[
        _Constraints, BeforeValidator(blank_is_empty, json_schema_input_type=_Constraints | None)
    ] = Field(default_factory=dict)
    goals: dict[Name, Goal] = Field(min_length=1)
    method: Annotated[Method, short_for("name", MethodName | Method)] = Field(default_factory=Method)
    normalize: Literal["none", "target", "range"] = "none"
    efficient: Flag = Field(True, description="Break ties toward an efficient plan.")
    solver: Annotated[Solver, short_for("name", str | Solver)] = Field(default_factory=Solver)
    draws: Annotated[int, Field(strict=True, ge=0, le=limits.DRAWS), WHOLE] = 0
    seed: Annotated[int, Field(strict=True, ge=0, lt=2**64), WHOLE] = 0
    comparisons: Annotated[int, Field(strict=True, ge=0, le=limits.COMPARISONS), WHOLE] = 0
    choices: tuple[Choice, ...] = Field(
        (), max_length=limits.CHOICES, description="Comparisons already made."
    )

    _origin: _Origin = PrivateAttr(default_factory=_Origin)
    _cache: _Cache = PrivateAttr(default_factory=_Cache)

    @model_validator(mode="before")
    @classmethod
    def _screen(cls, document: Any) -> Any:
        """Refuse at once what is not worth reading, so that its details draw no complaints."""
        if not isinstance(document, Mapping):
            return document
        stated = document.get("format")
        if isinstance(stated, int | float) and stated > FORMAT:
            raise StudyError.at(
                "format",
                f"The study has format {show(stated)}, and this release reads up to {FORMAT}.",
                "Upgrade Aspira.",
            )
        for key, limit in (
            ("variables", limits.VARIABLES),
            ("constraints", limits.CONSTRAINTS),
            ("goals", limits.GOALS),
        ):
            if isinstance(items := document.get(key), Mapping | list):
                limits.check(key, len(items), limit, key)
        return {key: value for key, value in document.items() if key != "$schema"}

    @model_validator(mode="after")
    def _check(self) -> Self:
        check_choices(self.choices, self.goals)
        check_people(self.goals, self.choices)
        return self

    def to_dict(self) -> dict[str, Any]:
        """The plain JSON document, with only what was stated. An imported model stays a file's name."""
        document = self.model_dump(mode="json", by_alias=True, exclude_unset=True)
        for key in {"method", "solver"} & document.keys():
            document[key] = _shortened(document[key], "name")
        for name, row in document.get("constraints", {}).items():
            document["constraints"][name] = _shortened(row, "expr")
        for goal in document["goals"].values():
            if goal.get("levels"):
                goal["levels"] = [_shortened(level, "value") for level in goal["levels"]]
        return document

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
        from aspira.study.standalone import written_out

        if self._origin.imported is None:
            return self
        return build_study(written_out(self, compile_study(self)))

    def locate(self, error: StudyError) -> StudyError:
        """`error`, with the file and line of each fault."""
        return locate(error, self._origin.places, self._origin.revised)

    def _sources(self) -> tuple[object, ...]:
        return self.variables, self.constraints, self.goals, self.model


def _shortened(item: dict[str, Any], key: str) -> Any:
    return item[key] if item.keys() == {key} and not isinstance(item[key], dict) else item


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


def compile_study(study: Study) -> Compiled:
    """The study's model and expressions as numbers. The work is done once for each study."""
    from aspira.study.compile import compiled_from

    cache, sources = study._cache, study._sources()
    if cache.compiled is not None and all(a is b for a, b in zip(cache.sources, sources, strict=True)):
        return cache.compiled
    try:
        compiled = compiled_from(study, study._origin.imported)
    except StudyError as error:
        raise study.locate(error) from None
    study._cache = _Cache(sources, compiled)
    return compiled


def schema() -> dict[str, Any]:
    """The JSON Schema of a study, for editors. It accepts every short form."""
    document = Study.model_json_schema()
    document["properties"]["$schema"] = {"type": "string"}
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **_for_any_key(document)}


def _for_any_key(node: Any) -> Any:
    """Pydantic states a pattern for keys as `patternProperties`, which lets other keys go unchecked."""
    if isinstance(node, list):
        return [_for_any_key(item) for item in node]
    if not isinstance(node, dict):
        return node
    plain = {key: _for_any_key(value) for key, value in node.items()}
    if "patternProperties" in plain:
        (plain["additionalProperties"],) = plain.pop("patternProperties").values()
    return plain
