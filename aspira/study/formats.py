"""How the formats of a study differ. Nothing else looks at a format's number."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Literal


@dataclass(frozen=True)
class Defaults:
    """What a format does where a study is silent."""

    normalize: Literal["none", "range"]
    """With two goals or more. A lone goal keeps its units."""
    open_ranges: bool
    """Whether `normalize: range` divides a goal with no finite range by its aspiration, or refuses it."""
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


DEFAULTS = {
    1: Defaults(
        normalize="none",
        open_ranges=False,
        choice="single",
        pooling="linear",
        prior_stands=False,
        requires_likelihoods=False,
        shares_events=False,
        concentration_per_question=False,
        draws_decision_makers=False,
        learns_from_own_importance=False,
    ),
    2: Defaults(
        normalize="range",
        open_ranges=True,
        choice="expected",
        pooling="joint",
        prior_stands=True,
        requires_likelihoods=True,
        shares_events=True,
        concentration_per_question=True,
        draws_decision_makers=True,
        learns_from_own_importance=True,
    ),
}
FORMAT = max(DEFAULTS)
"""The newest format, in which new studies are written."""


Document = Mapping[str, Any]
"""A checked study, or a part of one, as `to_dict` gives it."""
KeySteps = tuple[str, ...]


@dataclass(frozen=True)
class OldDefault:
    """Something that format 1 does and format 2 does not, or will not once it is complete."""

    part: Literal["study", "goal", "beliefs"]
    key: str
    touches: Callable[[Document], object]
    """Whether it matters to such a part."""
    spelling: str | None = None
    """The value of `key` that keeps it."""
    change: str = ""
    """What to expect, if no value keeps it."""

    def paths(self, study: Document) -> Iterator[KeySteps]:
        """Where it matters in a study, and is not overruled."""
        parts: dict[KeySteps, Document] = {(): study}
        if self.part != "study":
            parts = {("goals", name): goal for name, goal in study["goals"].items()}
        if self.part == "beliefs":
            parts = {(*at, "beliefs"): goal["beliefs"] for at, goal in parts.items() if goal.get("beliefs")}
        for at, part in parts.items():
            if not (self.spelling and self.key in part) and self.touches(part):
                yield (*at, self.key)


def _beliefs(study: Document) -> list[Document]:
    return [goal["beliefs"] for goal in study["goals"].values() if goal.get("beliefs")]


def _people(beliefs: Document) -> list[Document]:
    return [beliefs, *beliefs.get("panel", {}).values()]


def _factors(beliefs: Document, utility: str | None = None) -> set[str]:
    """Those that anyone gives a likelihood for, under one utility or under any."""
    return {
        key.partition(" | ")[0]
        for person in _people(beliefs)
        for name, answers in person.get("utilities", {}).items()
        for key in answers.get("likelihood", ())
        if utility in (None, name)
    }


def _on_utility_scale(beliefs: Document) -> bool:
    return bool(beliefs.get("scale", "utility") == "utility")


def _unobserved(beliefs: Document) -> bool:
    unseen = beliefs.get("observed") is None and any(
        person.get("observed") is None for person in _people(beliefs)[1:] or [beliefs]
    )
    return unseen and _on_utility_scale(beliefs) and bool(_factors(beliefs))


def _lacks_likelihood(beliefs: Document) -> bool:
    seen = {factor for person in _people(beliefs) for factor in person.get("observed") or ()}
    return any(seen - _factors(beliefs, name) for name in beliefs["utilities"])


def _shares_factor(study: Document) -> bool:
    names = [name for one in _beliefs(study) for name in {*_factors(one), *one.get("factors", ())}]
    return len(set(names)) < len(names)


def _hierarchical(beliefs: Document) -> bool:
    return beliefs.get("pooling") == "hierarchical"


def _drawn(study: Document) -> bool:
    return any(study.get("draws") or _hierarchical(one) for one in _beliefs(study))


def _interviewed(study: Document) -> bool:
    priors = (
        any(person.get("utilities", {}).get(name, {}).get("prior") is not None for person in _people(one))
        for one in _beliefs(study)
        for name in one["utilities"]
    )
    return bool(study.get("comparisons")) or not all(priors)


def _searches_ranges(study: Document) -> bool:
    whole = any(one.get("type", "continuous") != "continuous" for one in study.get("variables", {}).values())
    method = study.get("method", "")
    ranged = (
        study.get("normalize") == "range"
        or (method if isinstance(method, str) else method.get("name", "")).startswith("fuzzy")
        or any(one.get("scale") == "range" for one in _beliefs(study))
        or bool(study.get("choices") or study.get("comparisons"))
    )
    return ranged and (whole or bool(study.get("model")))


OLD_DEFAULTS = (
    OldDefault("study", "normalize", lambda study: True, "none"),
    OldDefault("beliefs", "choice", _on_utility_scale, "single"),
    OldDefault("beliefs", "pooling", lambda beliefs: beliefs.get("panel"), "linear"),
    OldDefault(
        "study",
        "goals",
        _searches_ranges,
        change="take an integer model's ranges from relaxations, if exact ones take long",
    ),
    OldDefault(
        "goal",
        "alpha",
        lambda goal: goal.get("alpha") and goal.get("tolerance"),
        change="divide alpha by the tolerance",
    ),
    OldDefault(
        "beliefs",
        "observed",
        _unobserved,
        change="use the prior, and not the score, where nothing is observed",
    ),
    OldDefault(
        "beliefs", "observed", _lacks_likelihood, change="refuse an observed factor that lacks a likelihood"
    ),
    OldDefault("study", "goals", _shares_factor, change="take a factor that several goals name as one event"),
    OldDefault("beliefs", "pooling", _hierarchical, change="fit a concentration for each question"),
    OldDefault("study", "draws", _drawn, change="draw the weights and each goal's true level too"),
    OldDefault(
        "study",
        "comparisons",
        _interviewed,
        change="order an interview's questions by their value to the decision",
    ),
    OldDefault(
        "study",
        "choices",
        lambda study: study.get("choices") or study.get("comparisons"),
        change="learn from choices with wider priors",
    ),
)
"""What `aspira upgrade` spells out, or else lists."""
