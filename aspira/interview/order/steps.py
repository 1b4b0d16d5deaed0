"""An interview's questions in steps: those that are worth something only together."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Literal

from aspira.interview.beliefs.replay import BeliefsReplay
from aspira.interview.kinds import KINDS
from aspira.interview.questions import Answers, Entry, Question

Subject = Literal["weights", "other", "prior", "sign", "conditional", "confidence"]


@dataclass(eq=False)
class Step:
    """One question, or all that one set of stances needs to know of a sign: if it is seen, and how often."""

    subject: Subject
    replay: BeliefsReplay | None = None
    """The stances that it is about."""
    signs: frozenset[str] = frozenset()
    place: int = 0
    """In the fixed order."""
    entries: list[Entry] = field(default_factory=list)

    @property
    def open(self) -> list[Entry]:
        return [entry for entry in self.entries if not entry.settled]

    @property
    def seconds(self) -> float:
        return sum(KINDS[entry.question.kind].effort(entry.question) for entry in self.open)

    def waits_for(self, other: Step) -> bool:
        """A prior comes before any sign, and signs come singly first. Conditionals bound the later ones."""
        if self.replay is None or other.replay is not self.replay or other is self:
            return False
        if self.subject == other.subject == "conditional":
            return other.place < self.place
        return (
            other.subject == "prior" or self.subject == "confidence" or frozenset() < other.signs < self.signs
        )


def steps_of(replays: Iterable[BeliefsReplay], entries: Mapping[str, Entry]) -> list[Step]:
    """Sets of stances that share a sign each have a step for it, and share whether it is seen."""
    steps: dict[object, Step] = {}
    for replay in replays:
        for entry in replay.signs + replay.estimates:
            question = entry.question
            signs = frozenset(filter(None, [question.factor, *(question.given or ())]))
            step = Step(_subject(question), replay, signs, len(steps))
            key = (replay.path, signs) if signs else question.id
            steps.setdefault(key, step).entries.append(entries[question.id])
    placed = {entry.question.id for step in steps.values() for entry in step.entries}
    rest = (entry for key, entry in entries.items() if key not in placed)
    return [*steps.values(), *(Step(_subject(entry.question), entries=[entry]) for entry in rest)]


def begun(steps: list[Step]) -> list[Step]:
    """Those that are answered in part. A shared sign that has served one set of stances begins no other."""
    served = {step.signs for step in steps if not step.open}
    return [
        step
        for step in steps
        if step.open
        and any(
            entry.settled and (entry.question.utility or step.signs not in served) for entry in step.entries
        )
    ]


def as_asked(reached: list[Entry], steps: list[Step], answers: Answers) -> list[Entry]:
    """By when each step was first answered, so that a revision moves nothing. An open step comes last."""
    turns, places = {key: turn for turn, key in enumerate(answers)}, dict[str, int]()
    for step in steps:
        ids = [entry.question.id for entry in step.entries]
        own = [entry.question.id for entry in step.entries if entry.question.utility] or ids
        turn = min(turns.get(key, len(turns)) for key in own)
        # Importances that are carried over from another version have no turn.
        carried = not step.open and turn == len(turns)
        places |= {key: -1 if carried else turn if key in own else turns.get(key, len(turns)) for key in ids}
    return sorted(reached, key=lambda entry: places[entry.question.id])


def _subject(question: Question) -> Subject:
    if question.factor:
        return "conditional" if question.given else "sign"
    named: dict[str, Subject] = {"weights": "weights", "prior": "prior", "confidence": "confidence"}
    return named.get(question.kind, "other")
