"""If this stance is right, how often is this sign seen?"""

from __future__ import annotations

from typing import cast

from pydantic import JsonValue

import elicit
from aspira.interview.beliefs.replay import BeliefsReplay
from aspira.interview.beliefs.statement import bounds, priors, stated_likelihoods
from aspira.interview.kinds.base import QuestionKind
from aspira.interview.kinds.inputs import Numbers, read_chance
from aspira.interview.kinds.wording import event, in_hundred, is_clause
from aspira.interview.questions import Entry, Question, question_id
from aspira.study import Conditional, StudyError, likelihood_key

_ROUNDING = 1e-9
"""The error of a coherent bound, which comes from a linear program."""
_CERTAIN = 1e-6
"""An answer this near a bound may leave some outcome no chance at all."""


class LikelihoodKind(QuestionKind):
    name = "likelihood"
    input = Numbers(probability=True)
    seconds = 20

    def check(self, question: Question, value: JsonValue) -> JsonValue:
        return read_chance(value)

    @staticmethod
    def allows(question: Question, value: float) -> bool:
        return cast(float, question.min) - _ROUNDING <= value <= cast(float, question.max) + _ROUNDING

    @classmethod
    def ask_about(cls, replay: BeliefsReplay) -> None:
        prior = priors(replay.beliefs, replay.said.prior)
        certain = replay.beliefs.scale == "utility" and sum(p > 0 for p in prior.values()) == 1
        for name in replay.beliefs.utilities:
            needed = _needed(replay, name)
            replay.said.likelihood[name] = {}
            if replay.moot or certain or prior[name] == 0:
                replay.said.lacking += [(name, likelihood_key(*one)) for one in needed]
                continue
            earlier: dict[str, Entry] = {}
            for factor, given in needed:
                _ask(replay, name, factor, given, earlier)


def _needed(replay: BeliefsReplay, name: str) -> list[Conditional]:
    """By value, dependent signs are each asked about alone, and together once they are known to be so or not.

    A likelihood that has an answer then stays, whatever is found out about the other signs.
    """
    in_order, beliefs = replay.needed(name, replay.evidence), replay.beliefs
    if not (replay.by_value and beliefs.dependent and beliefs.scale == "utility" and replay.evidence):
        return in_order
    known = replay.said.facts | (replay.said.observed or {})
    possible = replay.needed(name, dict.fromkeys(replay.evidence, False))
    answered = [
        one
        for one in possible
        if question_id(LikelihoodKind.name, *_meaning(replay, name, *one)) in replay.answers
    ]
    lacking = {factor for factor, _ in in_order} - {factor for factor, _ in answered}
    alone = [(factor, given) for factor, given in possible if not given and factor in lacking]
    found = dict.fromkeys([*alone, *answered, *replay.needed(name, known)])
    return sorted(found, key=lambda one: (len(one[1]), beliefs.factor_names.index(one[0])))


def _meaning(replay: BeliefsReplay, name: str, factor: str, given: tuple[str, ...]) -> list[JsonValue]:
    wordings: list[JsonValue] = [[one, replay.beliefs.factors.get(one)] for one in (factor, *sorted(given))]
    return [replay.meaning, replay.stance_meaning(name), wordings]


def _ask(
    replay: BeliefsReplay, name: str, factor: str, given: tuple[str, ...], earlier: dict[str, Entry]
) -> None:
    """Ask one likelihood under the stance `name`, unless its `earlier` ones leave a single coherent value."""
    beliefs, key, own = replay.beliefs, likelihood_key(factor, given), replay.said.likelihood[name]
    meaning, allowed = _meaning(replay, name, factor, given), None
    # The bounds of a question that is not yet in reach are not worth a linear program.
    waiting = [entry.question for entry in earlier.values() if not entry.settled]
    if replay.by_value:
        waiting = [one for one in waiting if given and (one.given or one.factor in (factor, *given))]
    if beliefs.dependent and (not waiting or question_id(LikelihoodKind.name, *meaning) in replay.answers):
        try:
            allowed = bounds(stated_likelihoods(beliefs, name) | own, key)
        except elicit.BeliefError as error:
            path = f"{replay.path}.utilities.{name}.likelihood"
            raise StudyError.at(path, error.problem, error.remedy) from None
        if allowed.moot or allowed.high - allowed.low <= _ROUNDING:
            own[key] = allowed.low
            return
    low, high = (allowed.low, allowed.high) if allowed else (0.0, 1.0)
    entry = replay.entry(
        LikelihoodKind.name,
        meaning,
        text=_text(replay, name, factor, given),
        if_skipped=(
            "It takes the least committal value that fits your other answers."
            if given
            else "It takes the average of the other stances (or 50 in 100), so that it favours none."
        ),
        utility=name,
        factor=factor,
        given=list(given),
        min=low,
        max=high,
    )
    value = cast(float, entry.value)
    if allowed and entry.state == "answered" and not LikelihoodKind.allows(entry.question, value):
        entry = _reopened(entry, stated_likelihoods(beliefs, name) | own, allowed, earlier)
    replay.estimates.append(entry)
    earlier[key] = entry
    if entry.state != "answered":
        replay.said.lacking.append((name, key))
        return
    own[key] = min(max(value, low), high)
    if min(value - low, high - value) <= _CERTAIN:
        replay.certainties.append(entry)


def _text(replay: BeliefsReplay, name: str, factor: str, given: tuple[str, ...]) -> str:
    label = replay.beliefs.utilities[name].label
    stance = label if is_clause(label) else f"“{label or name}” is the right stance on {replay.topic}"
    condition = " and ".join([str(stance), *(event(one, replay.wording(one)) for one in given)])
    sign = event(factor, replay.wording(factor))
    return f"Of 100 {replay.study.occasions} in which {condition}, in how many is it true that {sign}?"


def _reopened(
    entry: Entry, known: dict[str, float], allowed: elicit.Bounds, earlier: dict[str, Entry]
) -> Entry:
    value = cast(float, entry.value)
    keys = allowed.low_set_by if value < allowed.low else allowed.high_set_by
    causes = [
        f"your answer of {in_hundred(known[key])} to “{earlier[key].question.text}”"
        if key in earlier
        else f"the {in_hundred(known[key])} that is already fixed for “{key}”"
        for key in keys
    ]
    reason = (
        f"{in_hundred(value)} clashes with {', and with '.join(causes) or 'your earlier answers'}. "
        f"Answer from {in_hundred(allowed.low)} to {in_hundred(allowed.high)}, or revise the other."
    )
    clashes = [earlier[key].question.id for key in keys if key in earlier]
    return entry.model_copy(update={"state": "reopened", "reason": reason, "clashes": clashes})
