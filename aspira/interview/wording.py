"""Questions as plain sentences in natural frequencies, built from the study's labels."""

from __future__ import annotations

from collections.abc import Sequence

from aspira.study import Beliefs, Study

ANCHORS: dict[str, float] = {
    "almost no chance": 0.02,
    "highly unlikely": 0.05,
    "unlikely": 0.2,
    "about even": 0.5,
    "better than even": 0.6,
    "likely": 0.7,
    "very good chance": 0.8,
    "highly likely": 0.9,
    "almost certainly": 0.95,
}
ANCHORS_CREDIT = "The words stand at the median answers of 46 people in an online poll by Zoni Nation."

CONFIDENCE_ANCHORS: dict[str, float] = {
    "a guess": 3,
    "some experience": 10,
    "a good record": 20,
    "very sure": 100,
}


def amount(value: float, unit: str | None = None) -> str:
    text = f"{value:,.0f}" if abs(value) >= 1000 else f"{value + 0.0:.4g}"
    return f"{text} {unit}" if unit else text


def in_hundred(probability: float) -> str:
    return f"{100 * probability:.6g} in 100"


def _is_clause(label: str | None) -> bool:
    """A label that starts with a small letter and has several words can stand inside a sentence."""
    return bool(label and label[0].islower() and " " in label)


class Wording:
    def __init__(self, study: Study, name: str, beliefs: Beliefs) -> None:
        self.goal, self.beliefs, self.occasions = study.goals[name], beliefs, study.occasions
        self.topic = self.goal.label or name

    def stance(self, name: str) -> str:
        """As an option in a list."""
        utility = self.beliefs.utilities[name]
        text = utility.label or name
        if self.beliefs.scale == "utility" and utility.level is not None:
            text += f" (aim for {amount(utility.level, self.goal.unit)})"
        return text[0].upper() + text[1:]

    def observed(self, factor: str) -> str:
        return f"Right now, is it true that {self._event(factor)}?"

    def prior(self, total: float) -> str:
        rest = f"the other {100 * total:.6g} of " if total < 1 else ""
        return (
            f"Before looking at any signs: of {rest}100 {self.occasions} like this one, "
            f"in how many would each of these be the right stance on {self.topic}?"
        )

    def likelihood(self, utility: str, factor: str, given: Sequence[str]) -> str:
        label = self.beliefs.utilities[utility].label
        stance = label if _is_clause(label) else f"“{label or utility}” is the right stance on {self.topic}"
        condition = " and ".join([str(stance), *map(self._event, given)])
        event = self._event(factor)
        return f"Of 100 {self.occasions} in which {condition}, in how many is it true that {event}?"

    def confidence(self) -> str:
        return f"Your answers on {self.topic} are as reliable as a record of how many past {self.occasions}?"

    def _event(self, factor: str) -> str:
        wording = self.beliefs.factors.get(factor)
        if not wording:
            return f"“{factor}” holds"
        return wording if _is_clause(wording) else f"“{wording.rstrip('.')}”"
