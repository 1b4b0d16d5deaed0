"""One person's interview. It is a pure function of the study and the answers, and never calls a solver."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property

from pydantic import JsonValue

from aspira.analysis import goal_result
from aspira.inference import GoalInference
from aspira.interview.beliefs.events import Events, events_by_path
from aspira.interview.beliefs.implied import SignImplication, implied
from aspira.interview.beliefs.replay import BeliefsReplay
from aspira.interview.kinds import KINDS
from aspira.interview.kinds.likelihood import LikelihoodKind
from aspira.interview.kinds.quantiles import QuantilesKind
from aspira.interview.order.agenda import Agenda
from aspira.interview.order.steps import Step, as_asked, steps_of
from aspira.interview.privacy import left_to_people, without_people
from aspira.interview.questions import (
    AnswerError,
    Answers,
    Entry,
    Progress,
    Question,
    UnknownQuestionError,
    screen_of,
)
from aspira.interview.setup import InterviewSetup
from aspira.results import GoalResult
from aspira.study import Study, StudyError, goal_beliefs


class Interview:
    """A study's questions, and how one person's answers stand. The terminal, API and pages all use it.

    It never changes: `answer` gives a new one. With `pooled`, the answers may be pooled with other people's,
    so the person's confidence matters. Its `study` is without the `people`.
    """

    def __init__(
        self, study: Study, setup: InterviewSetup, answers: Answers | None = None, *, pooled: bool = True
    ) -> None:
        self._whole, self.setup, self.pooled = study, setup, pooled
        self.answers = dict(answers or {})
        self.study = study = QuantilesKind(without_people(study), setup, self.answers, {}).own_study()
        self.levelless = [name for name in left_to_people(self._whole) if not study.goals[name].quantiles]
        """The goals that leave their level to people, and have none from this person."""
        self.replays: dict[str, BeliefsReplay] = {}
        """By path."""
        barred: dict[str, str] = {}
        sets = events_by_path(study)
        while True:
            # An observation that is barred in one goal may be shared with an earlier one.
            before = len(barred)
            for path, events in sets.items():
                self._replay(path, events, barred)
            if len(barred) == before:
                break
        found = {name: replay.infer() for replay in self.replays.values() for name in replay.goals}
        self._inferences: dict[str, GoalInference] = {
            name: replace(found[name], beliefs=beliefs)
            for name in study.goals
            if (beliefs := goal_beliefs(study, name))
        }
        signs = [entry for replay in self.replays.values() for entry in replay.signs]
        estimates = [entry for replay in self.replays.values() for entry in replay.estimates]
        self._beliefs: dict[str, Entry] = {}
        for entry in signs + estimates:
            self._beliefs.setdefault(entry.question.id, entry)
        self.kinds = {
            name: kind(study, setup, self.answers, self._inferences) for name, kind in KINDS.items()
        }

    @cached_property
    def _fixed(self) -> dict[str, Entry]:
        """Every question but one that is chosen as it comes."""
        others = (entry for kind in self.kinds.values() for entry in kind.entries())
        return self._beliefs | {entry.question.id: entry for entry in others}

    @cached_property
    def _steps(self) -> list[Step]:
        return steps_of(self.replays.values(), self._fixed)

    @cached_property
    def agenda(self) -> Agenda:
        """What is open, by its value. It sets the order only where `setup.by_value`."""
        return Agenda(self.study, self.setup, self._inferences, self.kinds, self._steps)

    @cached_property
    def _upcoming(self) -> dict[str, Entry]:
        """The question that is chosen as it comes. In a fixed order, it waits for all the others."""
        if self.setup.by_value or all(entry.settled for entry in self._fixed.values()):
            for kind in self.kinds.values():
                if question := kind.upcoming:
                    return {question.id: Entry(question=question, state="open")}
        return {}

    @property
    def current(self) -> Entry | None:
        """The question to ask next."""
        if self.setup.by_value:
            return self.agenda.current
        waiting = (entry for entry in self._fixed.values() if not entry.settled)
        return next(waiting, None) or next(iter(self._upcoming.values()), None)

    @property
    def question(self) -> Question | None:
        return self.current.question if self.current else None

    @property
    def progress(self) -> Progress:
        answered = sum(entry.settled for entry in self._fixed.values())
        if answered == len(self._fixed) and not self._upcoming:
            note = next(filter(None, (kind.why_stopped for kind in self.kinds.values())), None)
            return Progress(answered=answered, total=answered, done=True, enough=True, note=note)
        total = len(self._fixed) + sum(kind.left for kind in self.kinds.values())
        enough = self.setup.by_value and answered > 0 and self.agenda.enough
        return Progress(answered=answered, total=total, done=False, enough=enough)

    @property
    def entries(self) -> list[Entry]:
        """The questions reached so far, in the order in which they were asked, and the current one."""
        current = self.current
        reached = [entry for entry in self._fixed.values() if entry.state != "open" or entry is current]
        if self.setup.by_value:
            reached = as_asked(reached, self._steps, self.answers)
        return [*reached, current] if current and current.question.id not in self._fixed else reached

    @property
    def settled(self) -> list[Entry]:
        """Those that are answered or skipped. Unlike `entries`, it does not choose the next question."""
        return [entry for entry in self._fixed.values() if entry.settled]

    @property
    def skipped(self) -> list[Entry]:
        return [entry for entry in self._fixed.values() if entry.state == "skipped"]

    def entry(self, question_id: str) -> Entry:
        if not (entry := self._fixed.get(question_id) or self._upcoming.get(question_id)):
            raise UnknownQuestionError(question_id)
        return entry

    @property
    def minutes(self) -> int:
        """About how long it will take from here until enough is known."""
        if self.setup.by_value:
            return math.ceil(self.agenda.seconds / 60)
        seconds = sum(kind.left * kind.seconds * len(self.study.goals) for kind in self.kinds.values())
        waiting = [entry.question for entry in self._fixed.values() if not entry.settled]
        seconds += sum(self.kinds[question.kind].effort(question) for question in waiting)
        return 0 if self.progress.done else math.ceil(seconds / 60)

    def screen(self, question_id: str) -> list[Entry]:
        """The questions that are shown with this one: a sign's likelihoods for all stances, or it alone."""
        entry = self.entry(question_id)
        return [
            one for one in self._fixed.values() if screen_of(one.question) == screen_of(entry.question)
        ] or [entry]

    def implied(self, question_id: str) -> SignImplication | None:
        """What a sign would tell, by the likelihoods on this question's screen. `None` for other kinds."""
        question = self.entry(question_id).question
        if question.kind != LikelihoodKind.name:
            return None
        return implied(self.replay_of(question), question)

    def replay_of(self, question: Question) -> BeliefsReplay:
        """The answers so far about the beliefs that a question is about."""
        return next(one for one in self.replays.values() if question.goal in one.goals)

    def answer(self, question_id: str, value: JsonValue) -> Interview:
        """The interview with a question answered, revised or, with `None`, skipped.

        What is to be stored is the new interview's `answers[question_id]`.
        """
        question = self.entry(question_id).question
        kind = self.kinds[question.kind]
        kept = kind.stored(question, None if value is None else kind.check(question, value))
        after = Interview(self._whole, self.setup, {**self.answers, question_id: kept}, pooled=self.pooled)
        if (entry := after._beliefs.get(question_id)) and entry.state == "reopened":
            raise AnswerError(entry.reason or "", tuple(entry.clashes or ()))
        return after

    def resumed(self, answers: Answers) -> Interview:
        """The interview with answers from a place where they may have been edited, so each is read again."""
        after = Interview(self._whole, self.setup, answers, pooled=self.pooled)
        for entry in after.entries:
            if entry.value is not None:
                after.kinds[entry.question.kind].check(entry.question, entry.value)
        return after

    @cached_property
    def preview(self) -> dict[str, GoalResult]:
        """The posteriors and aspirations so far, for the goals with stances or quantiles."""
        inferences, goals, ranges = dict(self._inferences), self.study.goals, self.setup.goals
        for kind in self.kinds.values():
            inferences |= kind.learned()
        return {
            name: goal_result(
                goal, ranges[name].sense, found, ranges[name].aspiration(self.study, name, found)
            )
            for name, goal in goals.items()
            if (found := inferences.get(name)) or goal.quantiles
        }

    def _replay(self, path: str, events: Events, barred: dict[str, str]) -> None:
        """Replay some stances, barring the latest answers that leave none able to explain the evidence."""

        def attempt(bars: dict[str, str]) -> StudyError | None:
            self.replays[path] = replayed(
                self.study, path, events, self.answers, bars, pooled=self.pooled, by_value=self.setup.by_value
            )
            try:
                self.replays[path].infer()
            except StudyError as error:
                return error
            return None

        while error := attempt(barred):
            suspects = self.replays[path].suspects
            if not suspects:
                raise error
            reason = self.replays[path].why_impossible(error)
            alone = (one for one in reversed(suspects) if not attempt({**barred, one.question.id: reason}))
            barred[next(alone, suspects[-1]).question.id] = reason


def replayed(
    study: Study,
    path: str,
    events: Events,
    answers: Answers,
    barred: Mapping[str, str],
    *,
    pooled: bool,
    by_value: bool = False,
) -> BeliefsReplay:
    replay = BeliefsReplay(study, path, events, answers, barred, pooled=pooled, by_value=by_value)
    for kind in KINDS.values():
        kind.ask_about(replay)
    return replay
