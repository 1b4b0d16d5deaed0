"""From interviews to a complete study, which `solve` takes like any other."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace

from aspira.analysis import Interrupted
from aspira.api import solve
from aspira.inference import infer_all
from aspira.inference.importance import rated_goals, weights_agree
from aspira.interview.beliefs.panel import as_panel
from aspira.interview.beliefs.statement import answered_by
from aspira.interview.engine import Interview
from aspira.interview.kinds import KINDS
from aspira.interview.kinds.base import Revision
from aspira.interview.privacy import left_to_people
from aspira.interview.questions import Answers
from aspira.interview.setup import InterviewSetup
from aspira.results import Asked, Notice, ProgressMonitor, Result
from aspira.study import Study, located, named_people, person_key, with_goals, written_beliefs
from aspira.views import words

_NO_LEVEL = (
    "There is no answer to how much of this goal would be enough, so the plan aims at the best that it can "
    "reach. That may give it more say than it should have. Say what would be enough."
)

_NO_MINIMAX = (
    "Minimax weighs people against each other, and so far there are no two views to weigh. This is the plan "
    "from the pooled answers. It may change once more people have said what they want."
)
_IMPORTANCES_UNUSED = (
    "With this change, the weights no longer give the goals the shares that people gave them. The plan uses "
    "the weights, and so does each person's regret. To compare people by their own importances, undo it."
)


@dataclass(frozen=True)
class Completed:
    """A study with the answers written in, and what must be disclosed about them."""

    study: Study
    notices: list[Notice]
    asked: Asked | None = None
    """Of the interviews. The study may name further people."""

    def solve(self, *, monitor: ProgressMonitor | None = None) -> Result:
        try:
            return self.disclosed(solve(self.study, monitor=monitor))
        except Interrupted as stop:
            stop.result = self.disclosed(stop.result)
            raise

    def changed(self, study: Study, setup: InterviewSetup) -> Completed:
        """With another method, target or weight in `study`. The weights pooled from interviews then stand."""
        if study is self.study or setup.rated or not rated_goals(study):
            return replace(self, study=study)
        with located(study):
            if weights_agree(study, setup.goals, infer_all(study)):
                return replace(self, study=study)
        if study.fairness == "minimax":
            # It follows each person's own importances, so the weights are pooled from those anew.
            unweighed = {name: {"weight": None} for name in rated_goals(study)}
            return replace(self, study=with_goals(study, unweighed))
        people = {who: said.model_dump(include={"quantiles"}) for who, said in study.people.items()}
        notice = Notice(code="importances-unused", path="people", message=_IMPORTANCES_UNUSED)
        return Completed(study.revised(people=people), [*self.notices, notice], self.asked)

    def disclosed(self, result: Result) -> Result:
        """On the utility scale, a likelihood that was not asked for plays no part, and needs no warning."""
        idle = tuple(
            f"{path}." for path, beliefs in written_beliefs(self.study).items() if beliefs.scale == "utility"
        )
        kept = [one for one in result.warnings if one.code != "completed" or not one.path.startswith(idle)]
        asked = result.asked
        if self.asked:
            people = [*dict.fromkeys([*(asked.people if asked else ()), *self.asked.people])]
            asked = self.asked.model_copy(update={"people": people})
        return result.model_copy(update={"warnings": [*self.notices, *kept], "asked": asked})


def complete(interview: Interview) -> Completed:
    """One person's study. Any panel, `people` and named choices are left out: those are others' answers."""
    beliefs = {path: answered_by(replay.beliefs, replay.said) for path, replay in interview.replays.items()}
    notices = [
        Notice(
            code="skipped",
            path=_place(interview, entry.question.goal),
            message=f"Skipped: “{entry.question.text}” {entry.question.if_skipped}",
        )
        for entry in interview.skipped
    ]
    notices += [
        Notice(code="no-level", path=f"goals.{name}", message=_NO_LEVEL) for name in interview.levelless
    ]
    if (progress := interview.progress).note:
        notices.append(Notice(code="stopped-early", path="comparisons", message=progress.note))
    if progress.enough and not progress.done:
        notices.append(
            _left_open(f"The other {progress.total - progress.answered} of {progress.total} questions were")
        )
    if not progress.enough:
        message = (
            f"This is provisional: neutral defaults stand in for the {progress.total - progress.answered} of "
            f"{progress.total} questions that are still open."
        )
        notices.insert(0, Notice(code="provisional", path="goals", message=message))
    revision = Revision(interview.study, interview.setup, beliefs, alone=True)
    asked = Asked(interviewed=1, finished=int(progress.enough)) if progress.total else None
    return Completed(_written(revision, {"": interview}), notices, asked)


def pool(study: Study, setup: InterviewSetup, answers: Mapping[str, Answers]) -> Completed:
    """Everyone's study, from each person's answers by name.

    Answers given on an earlier version count wherever this version asks the same question.
    """
    names = _names(study, [person for person, own in answers.items() if own])
    people = {name: Interview(study, setup, answers[person]) for person, name in names.items()}
    nobody = Interview(study, setup)
    beliefs = {
        path: as_panel(replay, {person: one.replays[path].said for person, one in people.items()})
        for path, replay in nobody.replays.items()
    }
    notices = []
    if not people and nobody.progress.total:
        message = "This is provisional: nobody has been interviewed yet, so neutral defaults fill any gaps."
        notices.append(Notice(code="provisional", path="goals", message=message))
    progresses = {person: interview.progress for person, interview in people.items()}
    for person, progress in progresses.items():
        skipped = len(people[person].skipped)
        rest = "Other people's answers stand in for those, or neutral defaults where there are none."
        if not progress.enough:
            left = progress.total - progress.answered
            message = f"{person!r} has {left} of {progress.total} questions open. {rest}"
            notices.append(Notice(code="provisional", path="goals", message=message))
        if skipped:
            message = f"{person!r} skipped {skipped} of {progress.total} questions. {rest}"
            notices.append(Notice(code="skipped", path="goals", message=message))
    written = _written(Revision(study, setup, beliefs, alone=False), people)
    notices += [
        Notice(code="no-level", path=f"goals.{name}", message=_NO_LEVEL)
        for name in left_to_people(study)
        if people and not written.goals[name].quantiles
    ]
    if written.fairness == "minimax" and not _has_personal_views(written):
        written = written.revised(fairness="none")
        notices.append(Notice(code="provisional", path="fairness", message=_NO_MINIMAX))
    if stopped := sum(progress.enough and not progress.done for progress in progresses.values()):
        notices.append(
            _left_open(f"For {stopped} of {words.count(len(people), 'respondent')}, some questions were")
        )
    finished = sum(progress.enough for progress in progresses.values())
    asked = Asked(people=[*people], interviewed=len(people), finished=finished)
    return Completed(written, notices, asked if people or nobody.progress.total else None)


def _left_open(which: str) -> Notice:
    message = (
        f"{which} left open, because they were unlikely to improve the person's own plan. Other answers or "
        "neutral defaults stand in. They can still be answered."
    )
    return Notice(code="stopped-early", path="goals", message=message)


def _has_personal_views(study: Study) -> bool:
    """Whether anyone is named with something that could give them a best plan of their own."""
    panels = [one.panel for one in written_beliefs(study).values() if one.scale == "utility"]
    answers = (own for panel in panels for person in panel.values() for own in person.utilities.values())
    chosen = any(choice.person for choice in study.choices)
    return bool(study.people) or chosen or any(own.prior is not None or own.likelihood for own in answers)


def _place(interview: Interview, goal: str | None) -> str:
    if goal is None:
        return "goals"
    return next((path for path, one in interview.replays.items() if goal in one.goals), f"goals.{goal}")


def _names(study: Study, respondents: list[str]) -> dict[str, str]:
    """A respondent is the one of that name under `people` or with a choice, but apart from a panellist."""
    spelt = {person_key(person): person for person in named_people(study)}
    taken = {person_key(person) for one in written_beliefs(study).values() for person in one.panel}
    names = {}
    for person in respondents:
        name = person
        while person_key(name) in taken:
            name += "*"
        names[person] = spelt.get(person_key(name), name)
        taken.add(person_key(name))
    return names


def _written(revision: Revision, people: Mapping[str, Interview]) -> Study:
    with located(revision.study):
        for name, kind in KINDS.items():
            kind.apply(revision, {person: one.kinds[name] for person, one in people.items()})
        return revision.so_far()
