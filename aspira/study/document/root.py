"""The top level of a study, as it is written."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, Tag, model_validator

from aspira.study import limits as sizes  # A study has a key of that name.
from aspira.study.document.beliefs import BeliefsSpec, SharedBeliefsSpec
from aspira.study.document.goals import GoalSpec, check_by_stance
from aspira.study.document.people.choices import ChoiceSpec, check_choices
from aspira.study.document.people.names import check_names
from aspira.study.document.people.stakeholders import BlankStakeholder, check_stakeholders
from aspira.study.document.program import (
    ConstraintSpec,
    LimitsSpec,
    MethodName,
    MethodSpec,
    ModelFileSpec,
    SolverSpec,
    VariableSpec,
)
from aspira.study.document.tables import ShortTable
from aspira.study.document.values import (
    BY_SHAPE,
    MANY,
    ONE,
    WHOLE,
    Flag,
    Name,
    Parameter,
    Spec,
    Text,
    blank_is_empty,
    names_to_mapping,
    short_for,
    show,
)
from aspira.study.errors import StudyError
from aspira.study.formats import DEFAULTS, FORMAT, Defaults

_Variables = dict[
    Name, Annotated[VariableSpec, BeforeValidator(blank_is_empty, json_schema_input_type=VariableSpec | None)]
]


_ModelFile = Annotated[Annotated[Text, Tag(ONE)] | Annotated[ModelFileSpec, Tag(MANY)], BY_SHAPE]
_People = dict[Name, BlankStakeholder]
_Tables = dict[Name, ShortTable]
_Parameters = dict[Name, Parameter]
_Constraints = dict[Name, Annotated[ConstraintSpec, short_for("expr", str | ConstraintSpec)]]


class StudySpec(Spec):
    """The keys of a study, each checked. Its expressions are still text."""

    format: Annotated[int, Field(strict=True, ge=1, le=FORMAT), WHOLE] = 1
    name: Text | None = None
    description: Text | None = None
    occasions: Name = Field("cases", description="What an interview counts in: Of 100 seasons in which ...")
    model: _ModelFile | None = Field(
        None, description="An MPS or LP file or a Solver workbook, beside the study."
    )
    tables: Annotated[_Tables, BeforeValidator(blank_is_empty, json_schema_input_type=_Tables | None)] = (
        Field(default_factory=dict, max_length=sizes.TABLES)
    )
    parameters: Annotated[
        _Parameters, BeforeValidator(blank_is_empty, json_schema_input_type=_Parameters | None)
    ] = Field(default_factory=dict, description="Numbers or text that expressions may name.")
    variables: Annotated[
        _Variables, BeforeValidator(names_to_mapping, json_schema_input_type=_Variables | list[Text] | None)
    ] = Field(default_factory=dict)
    constraints: Annotated[
        _Constraints, BeforeValidator(blank_is_empty, json_schema_input_type=_Constraints | None)
    ] = Field(default_factory=dict)
    goals: dict[Name, GoalSpec] = Field(min_length=1)
    beliefs: SharedBeliefsSpec | None = Field(None, description="Stances for the goals that have by_stance.")
    people: Annotated[_People, BeforeValidator(blank_is_empty, json_schema_input_type=_People | None)] = (
        Field(default_factory=dict, max_length=sizes.PEOPLE)
    )
    fairness: Literal["none", "minimax"] = Field(
        "none", description="With minimax, the plan is the one whose largest personal regret is least."
    )
    method: Annotated[MethodSpec, short_for("name", MethodName | MethodSpec)] = Field(
        default_factory=MethodSpec
    )
    normalize: Literal["none", "target", "range"] = Field(
        "none", description="In format 2 the default is range, if there are two goals or more."
    )
    ranges: Literal["exact", "auto"] = Field(
        "exact",
        description="With auto, the default in format 2, ranges that take a long search are estimated.",
    )
    efficient: Flag = Field(True, description="Break ties toward an efficient plan.")
    solver: Annotated[SolverSpec, short_for("name", str | SolverSpec)] = Field(default_factory=SolverSpec)
    draws: Annotated[int, Field(strict=True, ge=0, le=sizes.DRAWS), WHOLE] = 0
    regret: Literal["exact", "auto"] = Field(
        "auto", description="With exact, every draw is solved. With auto, only enough to bound the regret."
    )
    explain: Literal["auto", "none"] = Field(
        "auto", description="With none, a result leaves out the figures that only explain its plan."
    )
    seed: Annotated[int, Field(strict=True, ge=0, lt=2**64), WHOLE] = 0
    comparisons: Annotated[int, Field(strict=True, ge=0, le=sizes.COMPARISONS), WHOLE] = 0
    interview_choices: Literal["used", "ignored"] = Field(
        "used", description="With ignored, choices made in interviews stay stored, and do not move the plan."
    )
    choices: tuple[ChoiceSpec, ...] = Field(
        (), max_length=sizes.CHOICES, description="Comparisons already made."
    )
    limits: dict[Name, LimitsSpec] = Field(
        default_factory=dict,
        description="Other limits for a constraint, a member such as room[Jan], or a row of the model.",
    )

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
            ("variables", sizes.VARIABLES),
            ("constraints", sizes.CONSTRAINTS),
            ("goals", sizes.GOALS),
            ("people", sizes.PEOPLE),
        ):
            if isinstance(items := document.get(key), Mapping | list):
                sizes.check(key, len(items), limit, key)
        return {key: value for key, value in document.items() if key != "$schema"}

    @model_validator(mode="after")
    def _check(self) -> Self:
        check_by_stance(self.goals, self.beliefs)
        check_stakeholders(self.people, self.goals)
        people = named_people(self)
        check_choices(self.choices, self.goals, several=bool(people))
        check_names(people)
        if "normalize" not in self.model_fields_set and len(self.goals) > 1:
            # Not by assignment: it stays unstated, so that a revised study works it out again.
            self.__dict__["normalize"] = study_defaults(self).normalize
        if "ranges" not in self.model_fields_set:
            self.__dict__["ranges"] = study_defaults(self).ranges
        return self

    def to_dict(self) -> dict[str, Any]:
        """The plain JSON document, with only what was stated. An imported model stays a file's name."""
        document = self.model_dump(mode="json", by_alias=True, exclude_unset=True)
        for key in {"method", "solver"} & document.keys():
            document[key] = _shortened(document[key], "name")
        for name, row in document.get("constraints", {}).items():
            document["constraints"][name] = _shortened(row, "expr")
        for name, table in document.get("tables", {}).items():
            document["tables"][name] = _shortened(table, "rows" if "rows" in table else "file")
        for goal in document["goals"].values():
            if goal.get("levels"):
                goal["levels"] = [_shortened(level, "value") for level in goal["levels"]]
        return document


def study_defaults(study: StudySpec) -> Defaults:
    """What the study's format does where it is silent."""
    return DEFAULTS[study.format]


def beliefs_path(study: StudySpec, goal: str) -> str:
    """Where a goal's stances are written."""
    return f"goals.{goal}.beliefs" if study.goals[goal].by_stance is None else "beliefs"


def written_beliefs(study: StudySpec) -> dict[str, BeliefsSpec]:
    """Each set of stances as it is written, by its path, in the order of the goals that take them."""
    return {
        beliefs_path(study, name): beliefs
        for name, goal in study.goals.items()
        if (beliefs := goal.beliefs if goal.by_stance is None else study.beliefs)
    }


def named_people(study: StudySpec) -> dict[str, str]:
    """Everyone under `people`, in a panel or with a choice, and the first place of each one's name."""
    places = {person: f"people.{person}" for person in study.people}
    for path, beliefs in written_beliefs(study).items():
        for person in beliefs.panel:
            places.setdefault(person, f"{path}.panel.{person}")
    for number, choice in enumerate(study.choices):
        if choice.person is not None:
            places.setdefault(choice.person, f"choices[{number}].person")
    return places


def _shortened(item: dict[str, Any], key: str) -> Any:
    return item[key] if item.keys() == {key} and not isinstance(item[key], dict) else item
