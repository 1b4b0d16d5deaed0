"""Everything that a report shows, as data that can be stored now and drawn later."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal

from pydantic import Field

from aspira.results import Record, Result
from aspira.study import ChoiceSpec

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Label(Record):
    label: str | None = None
    unit: str | None = None


class Brief(Record):
    """What the study says of a goal, apart from its beliefs."""

    source: Literal["best", "target", "levels", "interval", "preference", "wish", "beliefs"]
    """Where its aspiration comes from."""
    weight_under: float
    weight_over: float
    priority: int | None = None
    divisor: float | None = None
    """What its miss in the plan is divided by, if its cost is simply a weighted miss."""


class Question(Record):
    """Something that was asked about a goal."""

    kind: Literal["prior", "likelihood", "observed"]
    utility: str | None = None
    key: str | None = None
    """A factor, or a conditional such as `c | a, b`."""


class Answer(Question):
    person: str | None = None
    """Absent for the study's own answer."""
    value: bool | float


class Derivation(Record):
    """Bayes' rule for one utility: its posterior is `prior × likelihood` over the sum of those products."""

    terms: dict[str, float]
    """What `likelihood` is made of: a product over the observations, or under `score` a sum."""
    likelihood: float
    support: float
    """The sum of likelihoods that turns a probability into a score."""


class Trail(Record):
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
    answers: list[Answer]
    """As they were stated, before any choices."""
    used: list[Answer]
    """The one value of each question that the calculation takes, after choices, pooling and rescaling."""
    utilities: dict[str, Derivation]
    people: dict[str, float] = Field(default_factory=dict)
    """The confidence of each member of the panel."""
    alone: dict[str, float] = Field(default_factory=dict)
    """The single aspiration that each member's answers give alone, where they give one."""
    together: float | None = None
    """The same for the group."""


class Trial(Record):
    """The study solved again with one number changed."""

    setting: bool | float
    goals: dict[str, float] | None = None
    """Absent if there is then no plan."""


class Sensitivity(Record):
    """What the goals get when one answer, one weight or β changes, and all else stays."""

    kind: Literal["answer", "weight", "beta"]
    goal: str | None = None
    question: Question | None = None
    setting: bool | float
    """The value in the study. A weight's settings are multiples of it."""
    trials: list[Trial]


class TradeOff(Record):
    """Efficient plans that trade two goals while no other is worse than in the recommended plan."""

    goals: tuple[str, str]
    plans: list[dict[str, float]]
    """Every goal's value in each plan."""


class Provenance(Record):
    study_hash: str
    """SHA-256 of the study as stated, with any imported model."""
    seed: int
    draws: int
    draws_by_default: bool
    """Whether the report chose the number, because the study asks for none."""
    normalize: str
    solver: str
    variables: int
    constraints: int
    versions: dict[str, str]


class Report(Record):
    """A result with its explanation. `Report.model_validate_json` reads what `to_json` writes."""

    format: Literal[1] = 1
    description: str | None = None
    result: Result
    variables: dict[str, Label] = Field(default_factory=dict)
    """Those that have a label or a unit."""
    constraints: dict[str, Label] = Field(default_factory=dict)
    briefs: dict[str, Brief]
    trails: dict[str, Trail] = Field(default_factory=dict)
    choices: list[ChoiceSpec] = Field(default_factory=list)
    trade_offs: list[TradeOff] = Field(default_factory=list)
    sensitivities: list[Sensitivity] = Field(default_factory=list)
    omissions: dict[str, str] = Field(default_factory=dict)
    """What was left out of `draws`, `trade-offs`, `answer`, `weight` or `beta`, and why."""
    provenance: Provenance

    def to_html(self) -> str:
        """One page that needs no other file and runs no script."""
        from aspira.reports.page import write_page

        return write_page(self)

    def to_xlsx(self) -> bytes:
        """A workbook with every variable and every answer."""
        from aspira.reports.workbook import write_workbook

        return write_workbook(self)

    def figure_names(self) -> list[str]:
        """The names that `figure` takes, such as `posterior/profit`."""
        from aspira.reports.figures import catalogue

        return list(catalogue(self))

    def figure(self, name: str) -> Figure:
        """A new Matplotlib figure, which pyplot knows nothing of."""
        from aspira.reports.figures import figure

        return figure(self, name)

    def _repr_html_(self) -> str:
        from aspira.reports.notebook import show_report

        return show_report(self)
