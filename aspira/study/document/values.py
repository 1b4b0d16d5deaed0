"""The numbers, names and flags that a study is made of, in each form that people write them."""

from __future__ import annotations

import math
import re
import reprlib
from collections import Counter
from collections.abc import Mapping
from decimal import Decimal
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Discriminator, Field, Tag

from aspira.study import limits
from aspira.study.errors import StudyError


def schema_name(class_name: str) -> str:
    """The suffix only tells a part from the solver's object of that name, so schemas go without it."""
    return class_name.removesuffix("Spec")


class Spec(BaseModel):
    """A part of a study as it was written. Its validators raise `StudyError` with a path relative to it."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        defer_build=True,
        model_title_generator=lambda part: schema_name(part.__name__),
    )


class Numeral(float):
    """A number that remembers its spelling, so that `010` or `1.10` can still serve as a name or label."""

    text: str


UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]")
"""What no name may hold."""

_SHORT = reprlib.Repr()
_SHORT.maxstring, _SHORT.maxlevel = 80, 2


def show(value: object) -> str:
    """A value as a message quotes it: short, escaped, and spelt as in a file."""
    if isinstance(value, Numeral):
        return value.text[:40]
    if value is None or isinstance(value, bool):
        return {None: "null", True: "true", False: "false"}[value]
    if isinstance(value, float):
        return f"{value:.15g}".replace("nan", "NaN")
    if isinstance(value, int) and abs(value) > 10**40:
        return "A number of over 40 digits"
    return _SHORT.repr(value)


def printable(path: str) -> str:
    """A path may hold the very name that is refused for its length or its control characters."""
    return UNPRINTABLE.sub("?", path[: 4 * limits.NAME_LENGTH])


def _text(value: Any) -> Any:
    if isinstance(value, Numeral):
        return value.text
    return show(value) if isinstance(value, int | float) else value


_FLAGS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}


def _flag(value: Any) -> Any:
    return _FLAGS.get(value.strip().lower(), value) if isinstance(value, str) else value


def _whole(value: Any) -> Any:
    whole = value.is_integer() if isinstance(value, float) else isinstance(value, np.integer)
    return int(value) if whole else value


_PERCENT = r"^(?:[0-9]{1,15}(?:\.[0-9]{1,20})? or )?\s*([0-9]{1,20}(?:\.[0-9]{0,20})?|\.[0-9]{1,20})\s*%\s*$"


def _probability(value: Any) -> Any:
    number = value
    if isinstance(value, str) and (match := re.match(_PERCENT, value)):
        # Decimal makes 57% the very float that 0.57 is.
        number = float(Decimal(match[1]) / 100)
    if isinstance(number, str) or (isinstance(number, int | float) and not 0 <= number <= 1):
        raise StudyError.at(
            "",
            f"{show(value)} is not a probability.",
            "Give a number from 0 to 1, such as 0.7, or a percentage, such as 70%.",
        )
    return number


def _bound(open_side: float) -> AfterValidator:
    def check(value: float) -> float | None:
        if value * open_side >= limits.NO_BOUND:
            return None
        if math.isnan(value) or abs(value) >= limits.NO_BOUND:
            raise StudyError.at(
                "", f"{show(value)} cannot be this bound.", "Give a number, or null for none."
            )
        return value

    return AfterValidator(check)


def blank_is_empty(value: Any) -> Any:
    return {} if value is None else value


def names_to_mapping(value: Any) -> Any:
    """A list of names stands for a mapping that says nothing more about each."""
    if not isinstance(value, list | tuple):
        return blank_is_empty(value)
    names = [_text(item) for item in value]
    for name in names:
        if not isinstance(name, str):
            raise StudyError.at("", f"{show(name)} is not a name.", "List only names, or write a mapping.")
    for name, count in Counter(names).items():
        if count > 1:
            raise StudyError.at("", f"{show(name)} is listed {count} times.", "List it once.")
    return dict.fromkeys(names)


def short_for(key: str, accepted: Any) -> BeforeValidator:
    """Lets a bare value stand for `{key: value}`."""
    return BeforeValidator(
        lambda value: value if isinstance(value, Mapping | Spec) else {key: value},
        json_schema_input_type=accepted,
    )


# Pydantic puts the tag of a union's branch in an error's location. No name holds a control character.
ONE, MANY = "\0one", "\0many"
BY_SHAPE = Discriminator(lambda value: MANY if isinstance(value, Mapping | Spec | list | tuple) else ONE)

Name = Annotated[
    str,
    Field(strict=True, min_length=1, max_length=limits.NAME_LENGTH, pattern=r"^[^\x00-\x1f\x7f-\x9f]*$"),
]
Text = Annotated[
    str,
    Field(strict=True, max_length=limits.TEXT_LENGTH),
    BeforeValidator(_text, json_schema_input_type=str | float),
]
Flag = Annotated[
    bool,
    Field(strict=True),
    BeforeValidator(_flag, json_schema_input_type=bool | Literal["yes", "no", "on", "off"]),
]
Number = Annotated[float, Field(strict=True, allow_inf_nan=False, gt=-limits.MAGNITUDE, lt=limits.MAGNITUDE)]
Positive = Annotated[float, Field(strict=True, allow_inf_nan=False, gt=0, lt=limits.MAGNITUDE)]
NonNegative = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=0, lt=limits.MAGNITUDE)]
Lower = Annotated[float, Field(strict=True), _bound(-1)]
Upper = Annotated[float, Field(strict=True), _bound(1)]
Fraction = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=0, le=1)]
Probability = Annotated[
    Fraction,
    BeforeValidator(_probability, json_schema_input_type=Fraction | Annotated[str, Field(pattern=_PERCENT)]),
]
WHOLE = BeforeValidator(_whole)
Expr = Annotated[
    Annotated[str, Field(strict=True), Tag(ONE)] | Annotated[dict[str, Number], Tag(MANY)], BY_SHAPE
]


Formula = Annotated[str, Field(strict=True, min_length=1, max_length=limits.TEXT_LENGTH)]
"""An expression in the study's data, or the loops of a family."""
_BY_TYPE = Discriminator(lambda value: MANY if isinstance(value, str) else ONE)
LowerBound = Annotated[Annotated[Lower, Tag(ONE)] | Annotated[Formula, Tag(MANY)], _BY_TYPE]
UpperBound = Annotated[Annotated[Upper, Tag(ONE)] | Annotated[Formula, Tag(MANY)], _BY_TYPE]
Parameter = Annotated[Annotated[Number, Tag(ONE)] | Annotated[Formula, Tag(MANY)], _BY_TYPE]


def _percentage(value: str) -> str:
    if not re.match(_PERCENT, value):
        raise StudyError.at("", f"{show(value)} is no amount or percentage.", "Write one like 50 or 10%.")
    return value.replace(" ", "").replace("or", " or ")


_Percentage = Annotated[
    str, Field(strict=True, json_schema_extra={"pattern": _PERCENT}), AfterValidator(_percentage)
]
AmountOrPercent = Annotated[Annotated[NonNegative, Tag(ONE)] | Annotated[_Percentage, Tag(MANY)], _BY_TYPE]
