"""The words of the screen that asks for one sign's likelihoods under all the stances."""

from __future__ import annotations

from aspira.interview import Interview, Question, event, is_clause
from aspira.views import words


def sign(interview: Interview, question: Question) -> str:
    """As a clause."""
    return _clause(interview, question, question.factor or "")


def supposed(interview: Interview, question: Question) -> str:
    """The other signs that the question takes as true; empty if there are none."""
    return words.listed([_clause(interview, question, factor) for factor in question.given or ()])


def stance(interview: Interview, question: Question, name: str) -> str:
    """As a clause."""
    label = interview.replay_of(question).beliefs.utilities[name].label
    return label if label and is_clause(label) else f"“{label or name}” is the right stance"


def implication(interview: Interview, question: Question, *, named: bool = False) -> str:
    """What the screen's answers imply. Away from that screen, the sign must be `named`."""
    screen, found = interview.screen(question.id), interview.implied(question.id)
    if found is None or not any(entry.state == "answered" for entry in screen):
        return ""
    this = f"that {sign(interview, question)}" if named else "this"
    this += f" as well as that {given}" if named and (given := supposed(interview, question)) else ""
    if found.seen is None or found.unseen is None:
        how_often = "never" if found.seen is None else "always"
        return f"Then you would {how_often} see {this}, so it tells you nothing."
    actual = found.unseen if found.observed is False else found.seen
    name = max(actual, key=actual.__getitem__)
    seen, unseen = words.percent(found.seen[name]), words.percent(found.unseen[name])
    sure = f"Then, seeing {this}, you would be {seen} sure that {stance(interview, question, name)}"
    return f"{sure}, just as without it." if seen == unseen else f"{sure}; without it, {unseen}."


def _clause(interview: Interview, question: Question, factor: str) -> str:
    return event(factor, interview.replay_of(question).wording(factor))
