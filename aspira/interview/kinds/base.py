"""What a kind of question must say, and what it may."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import ClassVar, Self

from pydantic import JsonValue

from aspira.inference import GoalInference
from aspira.interview.beliefs.replay import BeliefsReplay
from aspira.interview.kinds.inputs import Numbers, OneOf
from aspira.interview.questions import Answers, Entry, Question
from aspira.interview.setup import InterviewSetup
from aspira.study import BeliefsSpec, Study, named_people, with_beliefs, with_goals


@dataclass
class Revision:
    """The changes that the answers make to a study. Each kind's `apply` adds its own."""

    study: Study
    setup: InterviewSetup
    beliefs: Mapping[str, BeliefsSpec]
    """Each set of stances by its path, with the answers about it written in."""
    alone: bool
    """Whether it is one person's study, which leaves out what the study states for other people."""
    goals: defaultdict[str, dict[str, object]] = field(default_factory=lambda: defaultdict(dict))
    """By goal, the keys to replace, with their values as a study's file would have them."""
    settings: dict[str, object] = field(default_factory=dict)
    """The same for the study's top-level keys."""

    def names_people(self, respondents: Collection[str]) -> bool:
        """Whether there is anyone from whom a respondent must be told apart."""
        return not self.alone and (len(respondents) > 1 or bool(named_people(self.study)))

    def so_far(self) -> Study:
        """The study with the beliefs and the kinds that have been applied. Choices come with their kind."""
        study = self.study.revised(choices=()) if self.study.choices else self.study
        return with_goals(with_beliefs(study, self.beliefs), self.goals, **self.settings)


@dataclass
class QuestionKind(ABC):
    """One kind of question: when it is asked, its wording, the check of its answers, and their effect.

    A kind that completes a set of `beliefs` has `ask_about`. Any other has `entries` and `apply`. Every
    interview makes one instance of each kind, and none may call a solver or depend on chance.
    """

    name: ClassVar[str]
    """The `kind` of its questions, and the name of its page's template."""
    input: ClassVar[OneOf | Numbers]
    """The form of an answer. A kind whose options come from the study has `input_for` instead."""
    purpose: ClassVar[str] = (
        "Say what you have seen and what you expect. Your answers set the targets for a plan"
    )
    """For the welcome of an interview that begins with this kind."""
    seconds: ClassVar[float] = 8
    """Roughly how long a person takes over each of a question's `labels`, or else over its one answer."""

    study: Study
    setup: InterviewSetup
    answers: Answers
    inferences: Mapping[str, GoalInference]
    """From this person's answers about beliefs."""

    @abstractmethod
    def check(self, question: Question, value: JsonValue) -> JsonValue:
        """The value of an answer, from whatever JSON was sent. Raises `AnswerError`, with the remedy."""

    @classmethod
    def input_for(cls, question: Question) -> OneOf | Numbers:
        return cls.input

    @classmethod
    def effort(cls, question: Question) -> float:
        """In seconds."""
        return cls.seconds * max(1, len(question.labels or ()))

    @classmethod  # noqa: B027
    def ask_about(cls, replay: BeliefsReplay) -> None:
        """Add the questions about one set of stances to `replay`, and their answers to `replay.said`."""

    def entries(self) -> list[Entry]:
        """Its other questions, each as `Entry.of(question, self.answers)`."""
        return []

    @classmethod  # noqa: B027
    def apply(cls, revision: Revision, people: Mapping[str, Self]) -> None:
        """Write the answers to `entries` into the study. There may be nobody, one person or many."""

    # The rest is for a kind that chooses each question by the answers before it.

    @property
    def upcoming(self) -> Question | None:
        """What it asks once every other question is settled."""
        return None

    @property
    def left(self) -> int:
        """The most questions that may still come, counting `upcoming`."""
        return 0

    @property
    def why_stopped(self) -> str | None:
        return None

    def stored(self, question: Question, value: JsonValue) -> JsonValue:
        """What is kept of a checked value, or of a skip."""
        return value

    def learned(self) -> Mapping[str, GoalInference]:
        """The inferences that its answers change."""
        return {}

    # And for one whose question is more than its text.

    def table(self, question: Question) -> list[tuple[str, ...]]:
        """Rows for a terminal, each of a label, some figures and a remark."""
        return []

    def prompts(self, question: Question) -> dict[str, str]:
        """What a terminal asks for each of several numbers."""
        return question.labels or {}

    def recap(self, question: Question) -> dict[str, str]:
        """Headed lines that stand for the text in a list of earlier answers."""
        return {}
