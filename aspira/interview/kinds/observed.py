"""Has this sign been seen?"""

from __future__ import annotations

from typing import cast

from pydantic import JsonValue

from aspira.interview.beliefs.replay import BeliefsReplay, set_meaning
from aspira.interview.kinds.base import QuestionKind
from aspira.interview.kinds.inputs import OneOf, Option
from aspira.interview.kinds.wording import event
from aspira.interview.questions import AnswerError, Question, question_id
from aspira.study import show, study_defaults


class ObservedKind(QuestionKind):
    name = "observed"
    input = OneOf(
        (Option(True, "Yes", "yes", ("y", "yes", "true")), Option(False, "No", "no", ("n", "no", "false"))),
        prompt="yes or no",
        if_mistyped="Type yes or no, or press Enter if you do not know.",
        if_none_chosen="Choose yes or no. If you do not know, skip the question.",
    )

    def check(self, question: Question, value: JsonValue) -> JsonValue:
        if not isinstance(value, bool):
            raise AnswerError(f"{show(value)} is not true or false. If you do not know, skip the question.")
        return value

    @classmethod
    def ask_about(cls, replay: BeliefsReplay) -> None:
        beliefs = replay.beliefs
        unknown = [factor for factor in beliefs.factor_names if factor in replay.events.unknown]
        idle = replay.moot and not study_defaults(replay.study).prior_stands
        if idle or not beliefs.factor_names:
            return
        replay.evidence = dict(replay.said.facts)
        if not unknown and replay.evidence == beliefs.observed:
            return
        replay.said.observed = {}
        for factor in unknown:
            meaning = _meaning(replay, factor)
            wording = cast(str | None, meaning[1]) or replay.events.wordings.get(factor)
            entry = replay.entry(
                cls.name,
                meaning,
                text=f"Right now, is it true that {event(factor, wording)}?",
                if_skipped="It stays unknown, and counts for nothing.",
                factor=factor,
            )
            replay.signs.append(entry)
            if entry.state == "answered":
                replay.said.observed[factor] = bool(entry.value)
            if entry.state != "skipped":
                # A sign that is still to be asked about is taken as seen.
                replay.evidence[factor] = entry.value is not False


def _meaning(replay: BeliefsReplay, factor: str) -> list[JsonValue]:
    """Goals that word a factor alike always mean the same event, and share the question.

    Where one name is one event, it takes the id that any of its goals alone would give it, so that an answer
    from when they were separate events still counts.
    """
    meanings: list[list[JsonValue]] = [
        [factor, wording] if (wording := beliefs.factors.get(factor)) else [factor, None, set_meaning(path)]
        for path, beliefs in replay.events.unknown[factor].items()
    ]
    meanings.sort(key=lambda one: one[1] is None)
    answered = (one for one in meanings if question_id(ObservedKind.name, *one) in replay.answers)
    return next(answered, meanings[0])
