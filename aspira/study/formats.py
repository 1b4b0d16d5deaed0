"""How the formats of a study differ. Nothing else looks at a format's number."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Literal


@dataclass(frozen=True)
class Defaults:
    """What a format does where a study is silent."""

    normalize: Literal["none", "range"]
    """With two goals or more. A lone goal keeps its units."""
    ranges: Literal["exact", "auto"]
    open_ranges: bool
    """Whether `normalize: range` divides a goal with no finite range by its aspiration, or refuses it."""
    widens_ranges: bool
    """Whether a goal that does not vary in the payoff table takes its feasible span as its range, or 1."""
    scales_alpha: bool
    """Whether a tolerance divides `alpha`, as it does the weight on that side."""
    choice: Literal["single", "expected"]
    """On the utility scale, where the method takes it."""
    pooling: Literal["linear", "joint"]
    prior_stands: bool
    """Whether no `observed`, on the utility scale, means that nothing was seen. If not, the score is used."""
    requires_likelihoods: bool
    """Whether an observed factor without a likelihood is an error. If not, the likelihood is 0."""
    shares_events: bool
    """Whether a factor that several goals name is one event."""
    concentration_per_question: bool
    """Under hierarchical pooling. If not, a goal has one."""
    draws_decision_makers: bool
    """Whether a draw also reweighs the people, and takes the weights and each goal's true level."""
    learns_from_own_importance: bool
    """Whether a person's choices update their own importances. If not, they update the pooled ones."""
    learns_habits: bool
    """Whether a person who chooses may judge by their worst goal, lapse often, or hold an unlisted level."""
    asks_by_value: bool
    """Whether an interview asks next what is worth most to the decision. If not, its order is fixed."""


DEFAULTS = {
    1: Defaults(
        normalize="none",
        ranges="exact",
        open_ranges=False,
        widens_ranges=False,
        scales_alpha=False,
        choice="single",
        pooling="linear",
        prior_stands=False,
        requires_likelihoods=False,
        shares_events=False,
        concentration_per_question=False,
        draws_decision_makers=False,
        learns_from_own_importance=False,
        learns_habits=False,
        asks_by_value=False,
    ),
    2: Defaults(
        normalize="range",
        ranges="auto",
        open_ranges=True,
        widens_ranges=True,
        scales_alpha=True,
        choice="expected",
        pooling="joint",
        prior_stands=True,
        requires_likelihoods=True,
        shares_events=True,
        concentration_per_question=True,
        draws_decision_makers=True,
        learns_from_own_importance=True,
        learns_habits=True,
        asks_by_value=True,
    ),
}
FORMAT = max(DEFAULTS)
"""The newest format, in which new studies are written."""


Document = Mapping[str, Any]
"""A checked study, or a part of one, as `to_dict` gives it."""
KeySteps = tuple[str, ...]


@dataclass(frozen=True)
class OldDefault:
    """Something that format 1 does and format 2 does not."""

    part: Literal["study", "goal", "beliefs"]
    key: str | Callable[[Document], Iterable[KeySteps]]
    """In such a part; or what finds several there."""
    touches: Callable[[Document], object]
    """Whether it matters to such a part."""
    spelling: str | int | None = None
    """The value of `key` that keeps it."""
    change: str = ""
    """What format 2 does, if the study's author should be told."""

    def paths(self, study: Document) -> Iterator[KeySteps]:
        """Where it matters in a study, and is not overruled."""
        parts: dict[KeySteps, Document] = {(): study}
        if self.part != "study":
            parts = _goals(study) if self.part == "goal" else _placed_beliefs(study)
        for at, part in parts.items():
            if not self.touches(part):
                continue
            if not isinstance(self.key, str):
                yield from ((*at, *steps) for steps in self.key(part))
            elif self.spelling is None or self.key not in part:
                yield (*at, self.key)

    @property
    def note(self) -> str:
        if self.spelling is not None:
            return f"Format {FORMAT} {self.change}"
        return f"Format {FORMAT} {self.change} Only format 1 keeps the old rule."


def _goals(study: Document) -> dict[KeySteps, Document]:
    return {("goals", name): goal for name, goal in study["goals"].items()}


def _placed_beliefs(study: Document) -> dict[KeySteps, Document]:
    owners = {(): study} | _goals(study)
    return {(*at, "beliefs"): owner["beliefs"] for at, owner in owners.items() if owner.get("beliefs")}


def _beliefs(study: Document) -> list[Document]:
    return [*_placed_beliefs(study).values()]


def _people(beliefs: Document) -> list[Document]:
    return [beliefs, *beliefs.get("panel", {}).values()]


def _likelihoods(beliefs: Document, utility: str | None = None) -> set[str]:
    """Those that anyone gives, under one utility or under any."""
    return {
        key
        for person in _people(beliefs)
        for name, answers in person.get("utilities", {}).items()
        for key in answers.get("likelihood", ())
        if utility in (None, name)
    }


def _factors(beliefs: Document, utility: str | None = None) -> set[str]:
    return {key.partition(" | ")[0] for key in _likelihoods(beliefs, utility)}


def _on_utility_scale(beliefs: Document) -> bool:
    return bool(beliefs.get("scale", "utility") == "utility")


def _unobserved(beliefs: Document) -> bool:
    unseen = all(person.get("observed") is None for person in _people(beliefs))
    return unseen and _on_utility_scale(beliefs) and bool(_factors(beliefs))


def _lacking(beliefs: Document) -> list[KeySteps]:
    """The likelihoods of observed factors that nobody states."""
    seen = dict.fromkeys(factor for person in _people(beliefs) for factor in person.get("observed") or ())
    listed = {name: _factors(beliefs, name) for name in beliefs["utilities"]}
    return [
        ("utilities", name, "likelihood", factor)
        for name in listed
        for factor in seen
        if factor not in listed[name]
    ]


def _takes_zeros(beliefs: Document) -> bool:
    """Whether a stated 0 means what a missing likelihood did, and answers nothing that would be asked."""
    conditional = any("|" in key for key in _likelihoods(beliefs))
    dependent = beliefs.get("dependence") == "dependent" or conditional
    listed = _factors(beliefs).issuperset(steps[-1] for steps in _lacking(beliefs))
    return listed and _has_priors(beliefs) and not dependent and not _hierarchical(beliefs)


def _shares_factor(study: Document) -> bool:
    names = [name for one in _beliefs(study) for name in {*_factors(one), *one.get("factors", ())}]
    return len(set(names)) < len(names)


def _hierarchical(beliefs: Document) -> bool:
    return beliefs.get("pooling") == "hierarchical"


def _drawn(study: Document) -> bool:
    quantiles = any(goal.get("quantiles") for goal in study["goals"].values())
    uncertain = _beliefs(study) or quantiles or study.get("people") or study.get("choices")
    return bool(study.get("draws") and uncertain) or any(map(_hierarchical, _beliefs(study)))


def _has_priors(beliefs: Document) -> bool:
    return all(
        any(person.get("utilities", {}).get(name, {}).get("prior") is not None for person in _people(beliefs))
        for name in beliefs["utilities"]
    )


def _interviewed(study: Document) -> bool:
    return bool(study.get("comparisons")) or not all(map(_has_priors, _beliefs(study)))


def _rated_and_chosen(study: Document) -> bool:
    """An interview that compares plans asks for importances too."""
    rated = any(said.get("importance") for said in study.get("people", {}).values())
    return bool(study.get("comparisons") or (rated and study.get("choices")))


def _uses_ranges(study: Document) -> bool:
    method = study.get("method", "")
    return (
        study.get("normalize") == "range"
        or (method if isinstance(method, str) else method.get("name", "")).startswith("fuzzy")
        or any(one.get("scale") == "range" for one in _beliefs(study))
        or bool(study.get("choices") or study.get("comparisons") or study.get("people"))
    )


def _may_search(study: Document) -> bool:
    whole = any(one.get("type", "continuous") != "continuous" for one in study.get("variables", {}).values())
    return whole or bool(study.get("model"))


def _may_lack_a_range(study: Document) -> bool:
    """Of two goals that each have a better direction, both vary in the payoff table or neither does."""
    senses = [goal.get("sense") for goal in study["goals"].values()]
    return _uses_ranges(study) and len(senses) > (1 if "exact" in senses else 2)


OLD_DEFAULTS = (
    OldDefault("study", "normalize", lambda study: True, "none"),
    OldDefault("beliefs", "choice", _on_utility_scale, "single"),
    # Also without a panel, since a file of answers or an interview may bring one.
    OldDefault("beliefs", "pooling", lambda beliefs: True, "linear"),
    OldDefault(
        "beliefs",
        _lacking,
        _takes_zeros,
        0,
        "refuses an observed factor that lacks a likelihood, so the 0 that format 1 assumed is written in. "
        "A 0 can rule a stance out: replace it with what you believe.",
    ),
    OldDefault("study", "ranges", _may_search, "exact"),
    OldDefault(
        "study",
        "goals",
        _may_lack_a_range,
        change="takes a goal's span over all plans as its range, if it does not vary in the payoff table. "
        "The plan may change if the study warns `zero-range`.",
    ),
    OldDefault(
        "goal",
        "alpha",
        lambda goal: goal.get("alpha") and goal.get("tolerance"),
        change="divides alpha by the tolerance, so the plan may change.",
    ),
    OldDefault(
        "beliefs",
        "observed",
        _unobserved,
        change="uses the prior, and not the score, where nothing is observed, so the plan may change.",
    ),
    OldDefault(
        "beliefs",
        "observed",
        lambda beliefs: _lacking(beliefs) and not _takes_zeros(beliefs),
        change="refuses an observed factor that lacks a likelihood, unless an interview asks for it.",
    ),
    OldDefault(
        "study",
        "goals",
        _shares_factor,
        change="takes a factor that several goals name as one event, so the plan may change. "
        "Rename any that are separate events.",
    ),
    OldDefault(
        "beliefs",
        "pooling",
        _hierarchical,
        change="fits a concentration for each question, so the plan may change.",
    ),
    OldDefault(
        "study",
        "draws",
        _drawn,
        change="reweighs the people in each draw, and draws the weights and each goal's true level too, "
        "so intervals and regret change.",
    ),
    OldDefault(
        "study",
        "choices",
        _rated_and_chosen,
        change="learns from a person's choices starting at their own importances, and not the pooled "
        "ones, so the plan may change.",
    ),
    OldDefault(
        "study",
        "comparisons",
        _interviewed,
        change="orders an interview's questions by their value to the decision, and says when enough is "
        "known.",
    ),
    OldDefault(
        "study",
        "choices",
        lambda study: study.get("choices") or study.get("comparisons"),
        change="allows that a person who chooses may seek balance, lapse, or hold a level that is not "
        "listed, so the plan may change.",
    ),
)
"""What `aspira upgrade` spells out, or else lists."""
