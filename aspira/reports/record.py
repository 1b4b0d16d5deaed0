"""Everything that a report shows, as data that can be stored now and drawn later."""

from __future__ import annotations

from datetime import date
from typing import Literal

from pydantic import Field

from aspira.results import Record, Result
from aspira.results.alternatives import Reversal
from aspira.study import ChoiceSpec


class Label(Record):
    label: str | None = None
    unit: str | None = None
    type: Literal["binary"] | None = None


class StatedQuantiles(Record):
    person: str | None = None
    """Absent for the goal's own."""
    levels: dict[str, float]
    """By percentage."""


class GoalSettings(Record):
    """What the study says of a goal, apart from its beliefs."""

    source: Literal[
        "best", "target", "levels", "interval", "preference", "wish", "beliefs", "by_stance", "quantiles"
    ]
    """Where its aspiration comes from."""
    weight_under: float
    weight_over: float
    priority: int | None = None
    divisor: float | None = None
    """What its miss in the plan is divided by, if its cost is simply a weighted miss."""
    mean_miss: tuple[float, float] | None = None
    """If it is charged for several levels at once: how far the plan is under them, and over, on average."""
    rated: bool = False
    """Whether its weight comes from people's importances or choices."""
    quantiles: list[StatedQuantiles] = Field(default_factory=list)


class QuestionKey(Record):
    """Something that was asked about a goal."""

    kind: Literal["prior", "likelihood", "observed"]
    utility: str | None = None
    key: str | None = None
    """A factor, or a conditional such as `c | a, b`."""


class StatedAnswer(QuestionKey):
    person: str | None = None
    """Absent for the study's own answer."""
    value: bool | float


class BayesTerms(Record):
    """Bayes' rule for one utility: its posterior is `prior × likelihood` over the sum of those products."""

    terms: dict[str, float]
    """What `likelihood` is made of: a product over the observations, or under `score` a sum."""
    likelihood: float
    support: float
    """The sum of likelihoods that turns a probability into a score."""


class JointTerms(Record):
    """One person in a joint pool, whose posterior is the mean of the people's own, each by their `say`."""

    weight: float
    """Their share of the confidence."""
    evidence: float
    """The chance that they gave what was observed."""
    say: float
    """Their share of `weight × evidence`."""
    posterior: dict[str, float]


class Derivation(Record):
    """From the answers about one goal to its posterior."""

    rule: Literal["evidence", "score", "prior"]
    """Whether priors are weighed by what was observed, by the paper's score, or by nothing."""
    dependent: bool
    scale: str
    choice: str
    credible: float
    confidence: float
    pooling: str | None = None
    factors: dict[str, str]
    """The wording of each."""
    observed: dict[str, bool] | None = None
    answers: list[StatedAnswer]
    """As they were stated, before any choices. Of stances that goals share, the first goal has them."""
    used: list[StatedAnswer]
    """The one value of each question that the calculation takes, after choices, pooling and rescaling."""
    utilities: dict[str, BayesTerms]
    people: dict[str, float] = Field(default_factory=dict)
    """The confidence of each member of the panel."""
    alone: dict[str, float] = Field(default_factory=dict)
    """The single aspiration that each member's answers give alone, where they give one."""
    together: float | None = None
    """The same for the group."""
    joint: dict[str, JointTerms] = Field(default_factory=dict)
    """By person, under joint pooling with something observed."""
    charged: dict[str, float] | None = None
    """The share of the expected miss that each stance carries, where choices make it not the posterior."""


class Trial(Record):
    """The study solved again with one number changed."""

    setting: bool | float
    goals: dict[str, float] | None = None
    """Absent if there is then no plan."""


class Sensitivity(Record):
    """What the goals get when one answer, one weight or β changes, and all else stays."""

    kind: Literal["answer", "weight", "beta"]
    goal: str | None = None
    question: QuestionKey | None = None
    setting: bool | float
    """The value in the study. A weight's settings are multiples of it."""
    trials: list[Trial]


class TradeOff(Record):
    """Efficient plans that trade two goals while no other is worse than in the recommended plan."""

    goals: tuple[str, str]
    plans: list[dict[str, float]]
    """Every goal's value in each plan."""


class Provenance(Record):
    made: date | None = None
    """The day on which the report was made."""
    study_hash: str
    """SHA-256 of the study as stated, with any imported model and the cells of its tables."""
    seed: int
    draws: int
    draws_by_default: bool
    """Whether the report chose the number, because the study asks for none."""
    normalize: str
    solver: str
    variables: int
    constraints: int
    versions: dict[str, str]


class StoredSum(Record):
    """A goal's expression or a constraint's, with any limits on it."""

    variables: list[int]
    """Their places in the model's `variables`."""
    coefficients: list[float]
    constant: float | None = None
    min: float | None = None
    max: float | None = None
    margin: float | None = None
    """How far it may pass a limit by rounding alone."""


class StoredBounds(Record):
    """Of `count` variables that follow one another."""

    count: int
    min: float | None = None
    max: float | None = None
    whole: bool


class StoredModel(Record):
    """What it takes to total and check any plan."""

    variables: list[str]
    bounds: list[StoredBounds]
    goals: dict[str, StoredSum]
    """One has limits if the method tolerates only a range of it."""
    constraints: dict[str, StoredSum]


class StoredTable(Record):
    """One of the study's tables, whole, that has a variable for each row or for some."""

    columns: dict[str, list[str | float | bool | None]]
    naming: list[str]
    """The headers of its key and its label."""
    families: dict[str, list[int]]
    """The row of each member."""


class WorkbookData(Record):
    """What only the workbook needs. It tells more of the study than a respondent may see."""

    size: int
    """The model's variables, constraints and coefficients together."""
    model: StoredModel | None = None
    """Absent if it is too large."""
    tables: list[StoredTable]


class ReportRecord(Record):
    """All that is stored of a report, and all that its page, figures and workbook are made from.

    The fields' names are the keys of stored reports, so they cannot change.
    """

    format: Literal[1] = 1
    description: str | None = None
    result: Result
    variables: dict[str, Label] = Field(default_factory=dict)
    """Those that have a label or a unit, or are binary."""
    constraints: dict[str, Label] = Field(default_factory=dict)
    briefs: dict[str, GoalSettings]
    trails: dict[str, Derivation] = Field(default_factory=dict)
    choices: list[ChoiceSpec] = Field(default_factory=list)
    reversals: list[Reversal] = Field(default_factory=list)
    """The best plan with each item's choice reversed, from the closest call."""
    trade_offs: list[TradeOff] = Field(default_factory=list)
    sensitivities: list[Sensitivity] = Field(default_factory=list)
    omissions: dict[str, str] = Field(default_factory=dict)
    """What was left out of `draws`, `reversals`, `trade-offs`, `answer`, `weight` or `beta`, and why."""
    provenance: Provenance
    workbook: WorkbookData | None = None
    """Absent without a plan, from a respondent's report, and from one that an earlier release stored."""
