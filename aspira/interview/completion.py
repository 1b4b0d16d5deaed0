"""From interviews to a complete study, which `solve` takes like any other."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from aspira.api import solve
from aspira.interview.beliefs.panel import as_panel
from aspira.interview.beliefs.statement import answered_by
from aspira.interview.engine import Interview
from aspira.interview.kinds import KINDS
from aspira.interview.kinds.base import Revision
from aspira.interview.questions import Answers
from aspira.interview.setup import InterviewSetup
from aspira.results import Notice, ProgressCallback, Result
from aspira.study import Study, located


@dataclass(frozen=True)
class Completed:
    """A study with the answers written in, and what must be disclosed about them."""

    study: Study
    notices: list[Notice]

    def solve(self, *, progress: ProgressCallback | None = None) -> Result:
        return self.disclosed(solve(self.study, progress=progress))

    def disclosed(self, result: Result) -> Result:
        """On the utility scale, a likelihood that was not asked for plays no part, and needs no warning."""
        idle = tuple(
            f"goals.{name}.beliefs."
            for name, goal in self.study.goals.items()
            if goal.beliefs and goal.beliefs.scale == "utility"
        )
        kept = [one for one in result.warnings if one.code != "completed" or not one.path.startswith(idle)]
        return result.model_copy(update={"warnings": [*self.notices, *kept]})


def complete(interview: Interview) -> Completed:
    """One person's study. Any panel in it is left out: those are other people's answers."""
    beliefs = {name: answered_by(replay.beliefs, replay.said) for name, replay in interview.replays.items()}
    notices = [
        Notice(
            code="skipped",
            path=_place(interview, entry.question.goal),
            message=f"Skipped: “{entry.question.text}” {entry.question.if_skipped}",
        )
        for entry in interview.entries
        if entry.state == "skipped"
    ]
    if (progress := interview.progress).note:
        notices.append(Notice(code="stopped-early", path="comparisons", message=progress.note))
    if not progress.done:
        message = (
            f"This is provisional: neutral defaults stand in for the {progress.total - progress.answered} of "
            f"{progress.total} questions that are still open."
        )
        notices.insert(0, Notice(code="provisional", path="goals", message=message))
    revision = Revision(interview.study, interview.setup, beliefs, alone=True)
    return Completed(_written(revision, {"": interview}), notices)


def pool(study: Study, setup: InterviewSetup, answers: Mapping[str, Answers]) -> Completed:
    """Everyone's study, from each person's answers by name.

    Answers given on an earlier version count wherever this version asks the same question.
    """
    people = {person: Interview(study, setup, own) for person, own in answers.items() if own}
    nobody = Interview(study, setup)
    beliefs = {
        name: as_panel(
            replay.beliefs, replay.said, {person: one.replays[name].said for person, one in people.items()}
        )
        for name, replay in nobody.replays.items()
    }
    notices = []
    if not people and nobody.progress.total:
        message = "This is provisional: nobody has answered yet, so neutral defaults stand in."
        notices.append(Notice(code="provisional", path="goals", message=message))
    for person, interview in people.items():
        progress, skipped = interview.progress, sum(entry.state == "skipped" for entry in interview.entries)
        rest = "Other people's answers stand in for those, or neutral defaults where there are none."
        if not progress.done:
            left = progress.total - progress.answered
            message = f"{person!r} has {left} of {progress.total} questions open. {rest}"
            notices.append(Notice(code="provisional", path="goals", message=message))
        if skipped:
            message = f"{person!r} skipped {skipped} of {progress.total} questions. {rest}"
            notices.append(Notice(code="skipped", path="goals", message=message))
    return Completed(_written(Revision(study, setup, beliefs, alone=False), people), notices)


def _place(interview: Interview, goal: str | None) -> str:
    if goal is None:
        return "goals"
    return interview.replays[goal].path if goal in interview.replays else f"goals.{goal}"


def _written(revision: Revision, people: Mapping[str, Interview]) -> Study:
    with located(revision.study):
        for name, kind in KINDS.items():
            kind.apply(revision, {person: one.kinds[name] for person, one in people.items()})
        for name, beliefs in revision.beliefs.items():
            revision.goals[name]["beliefs"] = beliefs
        return revision.so_far()
