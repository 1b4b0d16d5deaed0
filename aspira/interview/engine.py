"""One person's interview. It is a pure function of the study and the answers, and never calls a solver."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property
from typing import cast

from pydantic import JsonValue

from aspira.beliefs import Inference
from aspira.errors import StudyError
from aspira.goal_results import goal_result
from aspira.interview.comparisons import Comparisons
from aspira.interview.groundwork import Groundwork
from aspira.interview.questions import AnswerError, Answers, Entry, Progress, Question, UnknownQuestionError
from aspira.interview.replay import Replay, entry_for
from aspira.interview.swings import weights_question
from aspira.interview.values import read_value
from aspira.learning.yardstick import has_stances, learnable
from aspira.result import GoalResult
from aspira.study import Study
from aspira.weighing import Weighing, shares


class Interview:
    """With `pooled`, the answers may be pooled with other people's, so the person's confidence matters."""

    def __init__(
        self, study: Study, groundwork: Groundwork, answers: Answers | None = None, *, pooled: bool = True
    ) -> None:
        self.study, self.groundwork, self.answers, self.pooled = (
            study,
            groundwork,
            dict(answers or {}),
            pooled,
        )
        self.replays: dict[str, Replay] = {}
        self._inferences: dict[str, Inference] = {}
        barred: dict[str, str] = {}
        while True:
            # A sighting that is barred in one goal may be shared with an earlier one.
            before = len(barred)
            for name, goal in study.goals.items():
                if goal.beliefs:
                    self._replay(name, barred)
            if len(barred) == before:
                break
        entries = [entry for replay in self.replays.values() for entry in replay.entries]
        if question := weights_question(study, groundwork):
            entries.append(entry_for(question, self.answers))
        self._stated: dict[str, Entry] = {}
        for entry in sorted(entries, key=lambda entry: entry.question.kind != "observed"):
            self._stated.setdefault(entry.question.id, entry)

    @property
    def importance(self) -> dict[str, float] | None:
        """The answer about weights, as shares."""
        said = (entry for entry in self._stated.values() if entry.question.kind == "weights")
        return next(
            (shares(cast(dict[str, float], one.value)) for one in said if one.state == "answered"), None
        )

    @cached_property
    def comparisons(self) -> Comparisons:
        study, grounds, importance = self.study, self.groundwork.goals, None
        if names := learnable(grounds) if self.groundwork.pool else []:
            costs, said = Weighing(study, grounds, names, self._inferences).importance, self.importance or {}
            total = sum(costs[name] for name in said)
            if said or any(study.goals[name].weight is not None for name in names):
                importance = shares(costs | {name: share * total for name, share in said.items()})
        return Comparisons(study, self.groundwork, self.answers, self._inferences, importance)

    @cached_property
    def _entries(self) -> dict[str, Entry]:
        entries = self._stated | {entry.question.id: entry for entry in self.comparisons.made}
        if all(entry.settled for entry in entries.values()) and (question := self.comparisons.upcoming):
            entries[question.id] = Entry(question=question, state="open")
        return entries

    @property
    def current(self) -> Entry | None:
        """The first question that still needs an answer."""
        return next((entry for entry in self._entries.values() if not entry.settled), None)

    @property
    def question(self) -> Question | None:
        return self.current.question if self.current else None

    @property
    def progress(self) -> Progress:
        answered = sum(entry.settled for entry in self._entries.values())
        if self.current is None:
            return Progress(answered=answered, total=answered, done=True, note=self._why_stopped())
        total = len(self._stated) + len(self.comparisons.made) + self.comparisons.left
        return Progress(answered=answered, total=total, done=False)

    def _why_stopped(self) -> str | None:
        if len(self.comparisons.made) >= self.study.comparisons:
            return None
        if self.comparisons.hurried:
            return "The comparisons stopped early, because only a few plans had been found by then."
        if self.comparisons.left:
            return "The comparisons stopped early, because more of them would hardly improve the plan."
        return "The comparisons stopped early, because there is no other pair of plans worth comparing."

    @property
    def entries(self) -> list[Entry]:
        """The questions reached so far, in order, and the current one."""
        current = self.current
        return [entry for entry in self._entries.values() if entry.state != "open" or entry is current]

    def entry(self, question_id: str) -> Entry:
        if question_id not in self._entries:
            raise UnknownQuestionError(question_id)
        return self._entries[question_id]

    def answer(self, question_id: str, value: JsonValue) -> Interview:
        """The interview with a question answered, revised or, with `None`, skipped.

        What is to be stored is the new interview's `answers[question_id]`.
        """
        question = self.entry(question_id).question
        kept = None if value is None else read_value(question, value)
        if question.kind == "comparison":
            kept = self.comparisons.kept(question, kept)
        after = Interview(
            self.study, self.groundwork, {**self.answers, question_id: kept}, pooled=self.pooled
        )
        if (entry := after._stated.get(question_id)) and entry.state == "reopened":
            raise AnswerError(entry.reason or "", tuple(entry.clashes or ()))
        return after

    def resumed(self, answers: Answers) -> Interview:
        """The interview with answers from a place where they may have been edited, so each is read again."""
        after = Interview(self.study, self.groundwork, answers, pooled=self.pooled)
        for entry in after.entries:
            if entry.value is not None:
                read_value(entry.question, entry.value)
        return after

    @cached_property
    def preview(self) -> dict[str, GoalResult]:
        """The posteriors and aspirations so far, for the goals with beliefs."""
        inferences, goals = dict(self._inferences), self.study.goals
        if learner := self.comparisons.learner:
            for g, name in enumerate(self.comparisons.yardstick.names):
                if has_stances(goals[name]):
                    stances = learner.stances[g]
                    tilt = (learner.weighted_stances[g] + 1e-300) / (stances + 1e-300)
                    inferences[name] = replace(inferences[name], posterior=stances, tilt=tilt)
        grounds = self.groundwork.goals
        return {
            name: goal_result(goals[name], grounds[name].sense, found, grounds[name].aim(goals[name], found))
            for name, found in inferences.items()
        }

    def _replay(self, name: str, barred: dict[str, str]) -> None:
        """Replay a goal, barring the latest answers that leave no stance able to explain the evidence."""
        beliefs = self.study.goals[name].beliefs
        assert beliefs is not None

        def attempt(bars: dict[str, str]) -> StudyError | None:
            replay = self.replays[name] = Replay(
                self.study, name, beliefs, self.answers, bars, pooled=self.pooled
            )
            try:
                self._inferences[name] = replay.infer()
            except StudyError as error:
                return error
            return None

        while error := attempt(barred):
            suspects = self.replays[name].suspects
            if not suspects:
                raise error
            reason = _impossible(suspects, error)
            alone = (one for one in reversed(suspects) if not attempt({**barred, one.question.id: reason}))
            barred[next(alone, suspects[-1]).question.id] = reason


def _impossible(suspects: list[Entry], error: StudyError) -> str:
    if suspects[-1].question.kind == "observed":
        return f"The study's own probabilities cannot take this answer. {error.faults[0].problem} Skip it."
    seen = [
        f"your “{'yes' if entry.value else 'no'}” to “{entry.question.text}”"
        for entry in suspects
        if entry.question.kind == "observed"
    ]
    return (
        "That would leave no stance under which the signs could be as they are: "
        f"{', '.join(seen) or 'as observed'}. Give an answer short of certainty, or revise an earlier one."
    )
