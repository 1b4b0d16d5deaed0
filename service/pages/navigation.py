"""Where a screen stands among the others: its number, its neighbours, and the answers that limit it."""

from __future__ import annotations

from aspira.interview import AnswerError, Entry, Interview


def screens(interview: Interview) -> list[list[Entry]]:
    """Those reached so far, in order, each with the questions that it shows."""
    found: list[list[Entry]] = []
    shown = set[str]()
    for entry in interview.entries:
        if entry.question.id not in shown:
            found.append(interview.screen(entry.question.id))
            shown.update(one.question.id for one in found[-1])
    return found


def position(reached: list[list[Entry]], question_id: str) -> int | None:
    """The index of the screen that shows a question."""
    places = (k for k, screen in enumerate(reached) for one in screen if one.question.id == question_id)
    return next(places, None)


def following(interview: Interview, question_id: str) -> Entry | None:
    """Someone who went back to a question goes on in order, unless an earlier one now needs an answer."""
    reached, current = screens(interview), interview.current
    index = position(reached, question_id)
    if index is None or index + 1 == len(reached):
        return current
    if current and (
        current.state == "reopened" or position(reached[: index + 1], current.question.id) is not None
    ):
        return current
    return reached[index + 1][0]


def minutes_left(interview: Interview) -> int:
    """Until enough is known. Answers that are only to be looked at again take some time too."""
    return max(1, interview.minutes)


def share_done(interview: Interview) -> float:
    """Of the time that it takes until enough is known."""
    if interview.progress.enough:
        return 1.0
    settled = (entry.question for entry in interview.entries if entry.settled)
    spent = sum(interview.kinds[question.kind].effort(question) for question in settled)
    return spent / (spent + 60 * minutes_left(interview))


def limiting(interview: Interview, entry: Entry) -> list[Entry]:
    """The answers that keep a likelihood from 0 or from 1: those with which each would clash."""
    question, ids = entry.question, set[str]()
    for limit, extreme in ((question.min, 0.0), (question.max, 1.0)):
        if limit not in (None, extreme):
            try:
                interview.answer(question.id, extreme)
            except AnswerError as error:
                ids.update(error.clashes)
    return [one for one in interview.entries if one.question.id in ids]
