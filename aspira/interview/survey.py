"""A study's open questions, written out for a survey tool, each with the tag that its answers go by."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterator
from typing import NamedTuple, cast

from aspira.interview.beliefs.replay import BeliefsReplay
from aspira.interview.engine import Interview, replayed
from aspira.interview.kinds.confidence import ConfidenceKind
from aspira.interview.kinds.quantiles import QuantilesKind
from aspira.interview.kinds.weights import WeightsKind
from aspira.interview.preparation import prepare
from aspira.interview.setup import InterviewSetup
from aspira.io import StudySource, load
from aspira.io.surveys.questions import AnswerKey, SurveyColumns
from aspira.study import Study, StudyError, likelihood_key, show

QUESTION_FORMATS = "txt", "csv"
_OF_100 = "A number from 0 to 100"


class _Field(NamedTuple):
    """One answer that a form asks for."""

    key: AnswerKey
    text: str
    answer: str


def survey_questions(study: StudySource, to: str = "txt") -> bytes:
    """The study's open questions as `txt` or `csv`, to paste into a survey tool.

    `with_answers` reads the tool's export. Raises `StudyError` if there is nothing to ask.
    """
    if to not in QUESTION_FORMATS:
        raise StudyError.at("", f"{show(to)} is not a format for questions.", "Use txt or csv.")
    loaded = load(study)
    return write_questions(loaded, prepare(loaded, tries=0), to)


def write_questions(study: Study, setup: InterviewSetup, to: str) -> bytes:
    interview, columns = Interview(study, setup), SurveyColumns(study)
    fields = [field for replay in interview.replays.values() for field in _of_beliefs(replay, columns)]
    fields.sort(key=lambda field: field.key.path[0] != "observed")
    # Goals may share a sign, which then has one tag.
    by_tag = {columns.tag(field.key): field for field in (*fields, *_of_goals(interview))}
    if not by_tag:
        raise StudyError.at(
            "",
            "The study has no open question that a survey can ask.",
            "Leave out a prior, a likelihood or the weights, or give a goal quantiles: ask.",
        )
    rows = [("name", "What is your name? Leave it empty to answer anonymously.", "Text")]
    rows += [(tag, f"{field.text} ({field.answer}.)", field.answer) for tag, field in by_tag.items()]
    rows = [(tag, f"{' '.join(text.split())} [{tag}]", answer) for tag, text, answer in rows]
    if to == "txt":
        return "\n".join(f"{text}\n" for _, text, _ in rows).encode()
    csv.writer(out := io.StringIO()).writerows([("Tag", "Question", "Answer"), *rows])
    # Excel reads UTF-8 only after a byte-order mark.
    return out.getvalue().encode("utf-8-sig")


def _of_beliefs(replay: BeliefsReplay, columns: SurveyColumns) -> Iterator[_Field]:
    among = (*columns.owners[replay.goals[0]], "panel")
    # A form cannot adapt. Signs that are not seen need the most likelihoods, which serve for any other case.
    unseen = {entry.question.id: False for entry in replay.signs}
    widest = replayed(replay.study, replay.path, replay.events, unseen, {}, pooled=True)
    for question in (entry.question for entry in (*replay.signs, *widest.estimates)):
        if question.kind == "observed":
            key = AnswerKey(among, ("observed", cast(str, question.factor)))
            yield _Field(key, question.text, "Yes or no, or nothing if you do not know")
        elif question.kind == "prior":
            total = f"The answers for all the stances add up to {100 * (question.total or 1):.6g}."
            for name, label in (question.labels or {}).items():
                key = AnswerKey(among, ("utilities", name, "prior"))
                yield _Field(key, f"{question.text} {total} This one: {label}.", _OF_100)
        elif question.kind == "likelihood":
            factor = likelihood_key(cast(str, question.factor), question.given or ())
            key = AnswerKey(among, ("utilities", cast(str, question.utility), "likelihood", factor))
            yield _Field(key, question.text, _OF_100)
        else:
            text = f"{question.text} {ConfidenceKind.input.guide}"
            yield _Field(AnswerKey(among, ("confidence",)), text, "A number above 0")


def _of_goals(interview: Interview) -> Iterator[_Field]:
    for question in (entry.question for entry in interview.kinds[QuantilesKind.name].entries()):
        guide = QuantilesKind.input_for(question).guide
        for chance, label in (question.labels or {}).items():
            key = AnswerKey(("people",), ("quantiles", cast(str, question.goal), chance))
            yield _Field(key, f"{question.text} {guide} This one: {label}.", "A number")
    weights = interview.kinds[WeightsKind.name]
    for question in (entry.question for entry in weights.entries()):
        prompts = weights.prompts(question)
        # Everyone must rate the goals that the study's people rate.
        for name in interview.setup.rated or prompts:
            change = prompts.get(name, f"{interview.study.goals[name].label or name}, which no plan changes")
            yield _Field(
                AnswerKey(("people",), ("importance", name)), f"{question.text} This one: {change}.", _OF_100
            )
