"""What people believe about a goal: its rival utilities, their priors, and the likelihoods of factors."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Annotated, ClassVar, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from aspira.study import limits
from aspira.study.document.values import (
    UNPRINTABLE,
    Expr,
    Flag,
    Name,
    Number,
    Positive,
    Probability,
    Spec,
    Text,
    blank_is_empty,
    names_to_mapping,
    printable,
    show,
)
from aspira.study.errors import StudyError, suggest

Conditional = tuple[str, tuple[str, ...]]
"""A factor and the factors that are given, sorted. Nothing is given in a plain likelihood."""


def likelihood_key(factor: str, given: tuple[str, ...] | list[str] = ()) -> str:
    """The normal spelling of a likelihood's key: `c`, or `c | a, b` with the given factors sorted."""
    return f"{factor} | {', '.join(sorted(given))}" if given else factor


def split_key(key: str) -> Conditional:
    """The factor and the given factors of a likelihood's key, however it is spaced and ordered."""
    factor, bar, rest = key.partition("|")
    factor, given = factor.strip(), tuple(sorted(name.strip() for name in rest.split(","))) if bar else ()
    if not factor or "," in factor or "|" in rest or "" in given:
        raise StudyError.at(
            printable(key),
            f"{show(key)} is neither a factor nor a conditional.",
            "Write one factor, then any given factors after a bar: 'c | a, b'.",
        )
    if len({factor, *given}) <= len(given):
        raise StudyError.at(printable(key), f"{show(key)} names a factor twice.", "Name each factor once.")
    for name in (factor, *given):
        if len(name) > limits.NAME_LENGTH or UNPRINTABLE.search(name):
            raise StudyError.at(
                printable(key),
                f"{show(name)} cannot be a factor's name.",
                f"Use at most {limits.NAME_LENGTH} characters, on one line.",
            )
    return factor, given


def _normalise(likelihood: dict[str, float | None]) -> dict[str, float | None]:
    spelling: dict[str, str] = {}
    for key in likelihood:
        first = spelling.setdefault(likelihood_key(*split_key(key)), key)
        if first != key:
            raise StudyError.at(
                printable(key), f"{show(key)} is the same likelihood as {show(first)}.", "Keep one."
            )
    return {normal: likelihood[key] for normal, key in spelling.items()}


_Likelihoods = dict[str, Probability | None]


class AnswersSpec(Spec):
    """The probabilities stated for one utility. A missing or null one is a question still to be asked."""

    prior: Probability | None = Field(None, description="The probability that this utility is the true one.")
    likelihood: Annotated[
        _Likelihoods,
        AfterValidator(_normalise),
        BeforeValidator(blank_is_empty, json_schema_input_type=_Likelihoods | None),
    ] = Field(
        default_factory=dict, description="P(factor | utility), by 'factor' or 'factor | given, given'."
    )

    @property
    def conditionals(self) -> dict[Conditional, float]:
        """The likelihoods that have a value, by `(factor, given)`."""
        return {split_key(key): value for key, value in self.likelihood.items() if value is not None}

    @property
    def factor_names(self) -> tuple[str, ...]:
        """Every factor that the likelihoods name, with or without a value, in order of appearance."""
        pairs = map(split_key, self.likelihood)
        return tuple(dict.fromkeys(name for factor, given in pairs for name in (*given, factor)))


class UtilitySpec(AnswersSpec):
    """One stance that the decision maker may have toward a goal."""

    level: Number | None = Field(None, description="The goal's value that this stance aspires to.")
    expr: Expr | None = Field(None, description="What this stance optimises, if it states no level.")
    sense: Literal["max", "min"] = Field("max", description="The direction in which `expr` is better.")
    label: Text | None = None


_BlankAnswers = Annotated[
    AnswersSpec, BeforeValidator(blank_is_empty, json_schema_input_type=AnswersSpec | None)
]
_BlankUtility = Annotated[
    UtilitySpec, BeforeValidator(blank_is_empty, json_schema_input_type=UtilitySpec | None)
]


class PersonSpec(Spec):
    """One member of a panel."""

    confidence: Positive | None = None
    utilities: dict[Name, _BlankAnswers] = Field(default_factory=dict)
    observed: dict[Name, Flag] | None = None


_BlankPerson = Annotated[
    PersonSpec, BeforeValidator(blank_is_empty, json_schema_input_type=PersonSpec | None)
]
_Factors = dict[Name, Text | None]


class BeliefsSpec(Spec):
    """The beliefs from which a goal's aspiration is inferred. What is unstated is `None`."""

    _OWNER: ClassVar[str] = "goal"

    factors: Annotated[
        _Factors, BeforeValidator(names_to_mapping, json_schema_input_type=_Factors | list[Text] | None)
    ] = Field(default_factory=dict, description="Observable events, with their wording.")
    utilities: dict[Name, _BlankUtility] = Field(min_length=1, max_length=limits.UTILITIES)
    dependence: Literal["independent", "dependent"] | None = None
    observed: dict[Name, Flag] | None = Field(None, description="The factors known to be true or false.")
    ask_unobserved: Flag = Field(
        False, description="An interview still asks about what `observed` leaves out."
    )
    scale: Literal["utility", "range", "percent"] = "utility"
    choice: Literal["single", "multi", "interval", "expected"] = Field(
        "single", description="In format 2 the default is expected, on the utility scale."
    )
    credible: Probability = 0.9
    confidence: Positive | None = Field(None, description="How many observations the answers weigh as (20).")
    panel: dict[Name, _BlankPerson] = Field(default_factory=dict, max_length=limits.PEOPLE)
    pooling: Literal["linear", "log", "hierarchical", "joint"] = Field(
        "linear", description="In format 2 the default is joint."
    )

    def _answers(self) -> Iterator[AnswersSpec]:
        yield from self.utilities.values()
        for person in self.panel.values():
            yield from person.utilities.values()

    @property
    def factor_names(self) -> tuple[str, ...]:
        """The declared factors, then those that only a likelihood names."""
        named = (name for answers in self._answers() for name in answers.factor_names)
        return tuple(dict.fromkeys([*self.factors, *named]))

    @property
    def dependent(self) -> bool:
        """`dependence` as stated, or else whether anyone's likelihoods name a conditional."""
        if self.dependence:
            return self.dependence == "dependent"
        return any("|" in key for answers in self._answers() for key in answers.likelihood)

    def _check_levels(self) -> None:
        for name, utility in self.utilities.items():
            if self.scale == "utility" and utility.level is None and utility.expr is None:
                raise StudyError.at(
                    f"utilities.{name}",
                    f"On the utility scale, {show(name)} needs a level or an expr.",
                    "Give it one, or set the scale to range or percent.",
                )

    @model_validator(mode="after")
    def _check_utilities(self) -> Self:
        if self.credible == 0:
            raise StudyError.at("credible", "0 holds no probability.", "Give a mass above 0, such as 0.9.")
        self._check_levels()
        for name, utility in self.utilities.items():
            if utility.expr is None and utility.sense == "min":
                raise StudyError.at(
                    f"utilities.{name}.sense",
                    "'min' is the sense of a utility's expr, and there is none.",
                    "Add the expr, or remove the sense.",
                )
        for member, person in self.panel.items():
            for name in person.utilities:
                if name not in self.utilities:
                    raise StudyError.at(
                        f"panel.{member}.utilities.{name}",
                        f"The {self._OWNER} has no utility {show(name)}.",
                        suggest(name, self.utilities) + f"Use the names under the {self._OWNER}'s utilities.",
                    )
        return self

    @model_validator(mode="after")
    def _check_factors(self) -> Self:
        for name in self.factors:
            if "|" in name or "," in name or name != name.strip():
                raise StudyError.at(
                    f"factors.{name}",
                    f"{show(name)} cannot be a factor's name.",
                    "Use no bar, comma or outer space in the name; its wording may have them.",
                )
        factors = self.factor_names
        limits.check("factors", len(factors), limits.FACTORS, "factors")
        if self.dependent:
            limits.check("factors", len(factors), limits.DEPENDENT_FACTORS, "dependent factors")
        sightings = {f"panel.{name}.observed": person.observed for name, person in self.panel.items()}
        for path, observed in {"observed": self.observed, **sightings}.items():
            for name in observed or ():
                if name not in factors:
                    raise StudyError.at(
                        f"{path}.{name}",
                        f"The {self._OWNER} has no factor {show(name)}.",
                        suggest(name, factors) + "Name it in a likelihood or under factors.",
                    )
        return self


class SharedBeliefsSpec(BeliefsSpec):
    """One set of stances for several goals. Each of those gives its own levels, in `by_stance`."""

    _OWNER: ClassVar[str] = "study"

    def _check_levels(self) -> None:
        if self.scale != "utility":
            raise StudyError.at(
                "scale",
                f"The {self.scale} scale makes levels from scores, and here each goal gives its own.",
                "Remove the scale, or move these beliefs under one goal.",
            )
        for name, utility in self.utilities.items():
            if utility.level is not None or utility.expr is not None:
                raise StudyError.at(
                    f"utilities.{name}.{'expr' if utility.level is None else 'level'}",
                    f"The study's stances serve several goals, so {show(name)} has no level of its own.",
                    f"Give each goal its levels instead, as in by_stance: {{{name}: 100}}.",
                )
