"""How often is each stance the right one?"""

from __future__ import annotations

from typing import cast

from pydantic import JsonValue

from aspira.interview.beliefs.replay import GoalReplay
from aspira.interview.beliefs.statement import open_priors
from aspira.interview.kinds.base import QuestionKind
from aspira.interview.kinds.inputs import Numbers, read_chance, read_each_option
from aspira.interview.kinds.wording import amount, in_hundred
from aspira.interview.questions import AnswerError, Question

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
    def ask_about(cls, goal: GoalReplay) -> None:
        names, total = open_priors(goal.beliefs)
        if len(names) < 2 or total == 0:
            return
        rest = f"the other {100 * total:.6g} of " if total < 1 else ""
        entry = goal.entry(
            cls.name,
            [goal.name, [goal.stance_meaning(name) for name in sorted(names)], total],
            text=(
                f"Before looking at any signs: of {rest}100 {goal.study.occasions} like this one, "
                f"in how many would each of these be the right stance on {goal.topic}?"
            ),
            if_skipped="The stances count as equally likely.",
            options=names,
            labels={name: _label(goal, name) for name in names},
            total=total,
        )
        goal.estimates.append(entry)
        if entry.state == "answered":
            goal.said.prior = cast(dict[str, float], entry.value)
            if 0 in goal.said.prior.values():
                goal.certainties.append(entry)


def _label(goal: GoalReplay, name: str) -> str:
    utility = goal.beliefs.utilities[name]
    text = utility.label or name
    if goal.beliefs.scale == "utility" and utility.level is not None:
        text += f" (aim for {amount(utility.level, goal.study.goals[goal.name].unit)})"
    return text[0].upper() + text[1:]
