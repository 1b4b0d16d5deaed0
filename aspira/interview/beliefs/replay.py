"""The questions about one set of stances, with a person's answers played through them in order.

An answer counts only if it fits those before it. So whatever is stored, and in whatever order it arrived, the
answers that count are coherent; and one that stops fitting counts again if the revision is undone.
"""

from __future__ import annotations

from collections.abc import Mapping
from threading import Lock
from typing import Any, cast

from cachetools import LRUCache, cached
from pydantic import JsonValue

from aspira.inference import GoalInference, infer
from aspira.interview.beliefs.events import Events, is_moot
from aspira.interview.beliefs.needs import factors_with_likelihood, unstated_likelihoods
from aspira.interview.beliefs.statement import Statement, answered_by
from aspira.interview.questions import Answers, Entry, Question, question_id
from aspira.study import BeliefsSpec, Conditional, Study, StudyError, beliefs_path, study_defaults
from aspira.views import words

_MOST_IN_TOPIC = 3
"""Goals that a heading names."""


def set_meaning(path: str) -> JsonValue:
    """What a set of stances contributes to ids: its goal's name. The study's own gives what no name is."""
    return [path] if path == "beliefs" else path.removeprefix("goals.").removesuffix(".beliefs")


def _size(kept: tuple[BeliefsSpec, GoalInference]) -> int:
    """Roughly, in numbers."""
    beliefs, factors = kept[0], len(kept[0].factor_names)
    return 1_000 + len(beliefs.utilities) * (100 * factors + (2**factors if beliefs.dependent else 0))


@cached(LRUCache(3_000_000, _size), lambda beliefs, said, path: (id(beliefs), repr(said), path), Lock())
def _inferred(beliefs: BeliefsSpec, said: Statement, path: str) -> tuple[BeliefsSpec, GoalInference]:
    """Remembered, because an answer changes few sets. Keeping the beliefs keeps their id taken."""
    return beliefs, infer(answered_by(beliefs, said), path)


class BeliefsReplay:
    """The questions so far about one set of stances, and what their answers say.

    The set is a goal's own, or the study's. Each `QuestionKind.ask_about` adds to it.
    """

    def __init__(
        self,
        study: Study,
        path: str,
        events: Events,
        answers: Answers,
        barred: Mapping[str, str],
        *,
        pooled: bool,
        by_value: bool,
    ) -> None:
        """`barred` gives the reason for each answer that must not count, though it fits its own bounds."""
        self.study, self.path, self.events, self.beliefs = study, path, events, events.sets[path]
        self.answers, self.barred, self.pooled = answers, barred, pooled
        self.by_value = by_value
        """If so, the signs may come in any order, and some may never be asked about."""
        self.goals = [name for name in study.goals if beliefs_path(study, name) == path]
        """Those that take their levels from these stances."""
        self.topic = words.listed([study.goals[name].label or name for name in self.goals], _MOST_IN_TOPIC)
        self.meaning = set_meaning(path)
        facts = {f: events.facts[f] for f in self.beliefs.factor_names if f in events.facts}
        self.said = Statement(facts=facts | (self.beliefs.observed or {}))
        self.signs: list[Entry] = []
        """The questions about what has been seen. An interview asks every set's first."""
        self.estimates: list[Entry] = []
        """The other questions."""
        self.certainties: list[Entry] = []
        """The estimates at the very end of their range, which could make what was seen impossible."""
        self.evidence = self.beliefs.observed
        """What to plan the estimates by."""
        self.moot = is_moot(study, path, self.beliefs)
        """No answer could move an aspiration, so defaults stand in without anyone being asked."""

    def entry(self, kind: str, meaning: list[JsonValue], **fields: Any) -> Entry:
        """How a question about these stances stands. `meaning` makes its id; `fields` are a `Question`'s."""
        fields |= {"goal": self.goals[0], "goals": self.goals if self.path == "beliefs" else None}
        question = Question(id=question_id(kind, *meaning), kind=kind, topic=self.topic, **fields)
        entry = Entry.of(question, self.answers)
        if reason := self.barred.get(question.id):
            return entry.model_copy(update={"state": "reopened", "reason": reason})
        return entry

    def stance_meaning(self, name: str) -> JsonValue:
        """What a stance contributes to the id of a question about it."""
        utility = self.beliefs.utilities[name]
        return cast(JsonValue, [name, utility.label, utility.level, utility.expr])

    def wording(self, factor: str) -> str | None:
        return self.beliefs.factors.get(factor) or self.events.wordings.get(factor)

    def needed(self, name: str, evidence: Mapping[str, bool] | None) -> list[Conditional]:
        """The likelihoods under a stance that the study lacks, and on which the result would depend."""
        beliefs, required = self.beliefs, []
        if study_defaults(self.study).requires_likelihoods:
            panel = (one.utilities[name] for one in beliefs.panel.values() if name in one.utilities)
            reported = self.events.reported - factors_with_likelihood(beliefs, panel) if self.pooled else ()
            required = [f for f in beliefs.factor_names if f in (evidence or ()) or f in reported]
        return unstated_likelihoods(beliefs, name, evidence, required)

    def infer(self) -> GoalInference:
        return _inferred(self.beliefs, self.said, self.path)[1]

    @property
    def suspects(self) -> list[Entry]:
        """The answers that could make the evidence impossible."""
        return [entry for entry in self.signs if entry.state == "answered"] + self.certainties

    def why_impossible(self, error: StudyError) -> str:
        if not self.certainties:
            return (
                f"The study's own probabilities cannot take this answer. {error.faults[0].problem} Skip it."
            )
        seen = [
            f"your “{'yes' if entry.value else 'no'}” to “{entry.question.text}”"
            for entry in self.signs
            if entry.state == "answered"
        ]
        return (
            "That would leave no stance under which the signs could be as they are: "
            f"{', '.join(seen) or 'as observed'}. "
            "Give an answer short of certainty, or revise an earlier one."
        )
