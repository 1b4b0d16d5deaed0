"""Where a question stands among the others: its number, its neighbours, and the answers that limit it."""

from __future__ import annotations

from aspira.interview import AnswerError, Entry, Interview


def position(interview: Interview, question_id: str) -> int | None:
    """The index among the questions reached so far."""
    ids = [entry.question.id for entry in interview.entries]
    return ids.index(question_id) if question_id in ids else None


def following(interview: Interview, question_id: str, *, revising: bool) -> Entry | None:
    """What comes after an answer. Someone who went back goes on in order, unless it was from the review."""
    entries, current = interview.entries, interview.current
    index = position(interview, question_id)
    if revising or index is None or index + 1 == len(entries):
        return current
    is_behind = current is not None and (current.state == "reopened" or current in entries[:index])
    return current if is_behind else entries[index + 1]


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
