"""What a what-if asks for, whether it comes from Python, the command line, a form or the API."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from typing import Annotated, Any

from pydantic import BeforeValidator, ConfigDict, Field, Tag, ValidationError

from aspira.study import StudyError, show, suggest
from aspira.study.document.faults import explain
from aspira.study.document.goals import SidesSpec
from aspira.study.document.program import LimitsSpec
from aspira.study.document.values import BY_SHAPE, MANY, ONE, Flag, NonNegative, Number, Parameter, Spec, Text

_MOST_NAMED = 20
_MOST_SEARCHED = 5_000
"""Names among which a likely spelling is sought."""

_Items = Annotated[list[Text], BeforeValidator(lambda given: [given] if isinstance(given, str) else given)]
_Limit = Annotated[Annotated[Number, Tag(ONE)] | Annotated[LimitsSpec, Tag(MANY)], BY_SHAPE]
_StatedWeight = Annotated[Annotated[NonNegative, Tag(ONE)] | Annotated[SidesSpec, Tag(MANY)], BY_SHAPE]


class Changes(Spec):
    """What to change in a study. Whatever is left out stays as it is."""

    model_config = ConfigDict(defer_build=False)  # FastAPI reads a body's fields at once.

    parameters: dict[str, Parameter] = Field(default_factory=dict)
    limits: dict[str, _Limit] = Field(
        default_factory=dict, description="By constraint: its one limit, or a `min`, a `max` or both."
    )
    force: _Items = Field(default_factory=list, description="Items to choose, by name, key or label.")
    forbid: _Items = Field(default_factory=list, description="Items to leave out.")
    observed: dict[str, Flag] = Field(default_factory=dict, description="By factor.")
    targets: dict[str, Number] = Field(default_factory=dict, description="Each replaces a goal's aspiration.")
    weights: dict[str, _StatedWeight] = Field(default_factory=dict)
    method: str | None = None

    @classmethod
    def read(cls, given: Mapping[str, Any]) -> Changes:
        """Raises `StudyError`. `None` changes nothing."""
        try:
            return cls.model_validate({key: value for key, value in given.items() if value is not None})
        except ValidationError as error:
            raise explain(error, cls) from None

    def __bool__(self) -> bool:
        return any(value for _, value in self)


def require_known(path: str, given: Iterable[str], names: Collection[str], what: str) -> None:
    """`what` is the kind of thing that the names are of."""
    for key in given:
        if key not in names:
            raise StudyError.at(path, f"There is no {what} {show(key)}.", likely(key, names))


def likely(key: str, names: Collection[str]) -> str:
    """The remedy for a name that is none of these."""
    known = [*names][:_MOST_SEARCHED]
    listed = "; ".join(known[:_MOST_NAMED]) + "; …" * (len(known) > _MOST_NAMED)
    return suggest(key, known).strip() or (f"Use one of: {listed}." if known else "The study has none.")
