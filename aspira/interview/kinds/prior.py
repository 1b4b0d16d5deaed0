"""How often is each stance the right one?"""

from __future__ import annotations

from typing import cast

from pydantic import JsonValue

from aspira.interview.beliefs.replay import BeliefsReplay
from aspira.interview.beliefs.statement import open_priors
from aspira.interview.kinds.base import QuestionKind
from aspira.interview.kinds.inputs import Numbers, read_chance, read_each_option
from aspira.interview.kinds.wording import amount, in_hundred
from aspira.interview.questions import AnswerError, Question
from aspira.views import words

_MISCOUNT = 0.02 + 1e-9
"""How far priors may be from their total, as in a study's file, with room for rounding."""


class PriorKind(QuestionKind):
    name = "prior"
    input = Numbers(probability=True)

    def check(self, question: Question, value: JsonValue) -> JsonValue:
        prior = {name: read_chance(one) for name, one in read_each_option(question, value).items()}
        stated, total = sum(prior.values()), question.total or 1.0
        if stated and abs(stated - total) <= _MISCOUNT:
            return dict(prior)
        if abs(stated - 1) <= _MISCOUNT:
            # They are shares of what the study's own priors leave.
            return {name: share * total / stated for name, share in prior.items()}
        raise AnswerError(
            f"The prior adds up to {in_hundred(stated)}. It must add up to {in_hundred(total)}."
        )

    @classmethod
    def ask_about(cls, replay: BeliefsReplay) -> None:
        names, total = open_priors(replay.beliefs)
        if replay.moot or len(names) < 2 or total == 0:
            return
        rest = f"the other {100 * total:.6g} of " if total < 1 else ""
        entry = replay.entry(
            cls.name,
            [replay.meaning, [replay.stance_meaning(name) for name in sorted(names)], total],
            text=(
                f"Before looking at any signs: of {rest}100 {replay.study.occasions} like this one, "
                f"in how many would each of these be the right stance on {replay.topic}?"
            ),
            if_skipped="The stances count as equally likely.",
            options=names,
            labels={name: _label(replay, name) for name in names},
            total=total,
        )
        replay.estimates.append(entry)
        if entry.state == "answered":
            replay.said.prior = cast(dict[str, float], entry.value)
            if 0 in replay.said.prior.values():
                replay.certainties.append(entry)


def _label(replay: BeliefsReplay, name: str) -> str:
    utility = replay.beliefs.utilities[name]
    text = utility.label or name
    aims = []
    for one in replay.goals:
        goal = replay.study.goals[one]
        level = goal.by_stance[name] if goal.by_stance else utility.level
        if replay.beliefs.scale == "utility" and level is not None:
            which = f"{goal.label or one} of " if len(replay.goals) > 1 else ""
            aims.append(which + amount(level, goal.unit))
    if aims:
        text += f" (aim for {words.listed(aims)})"
    return text[0].upper() + text[1:]
