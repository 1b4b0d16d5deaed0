"""From interviews to a complete study, which `solve` takes like any other."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from aspira.analysis import Progress
from aspira.beliefs import infer
from aspira.interview.engine import Interview
from aspira.interview.groundwork import Groundwork, with_goals
from aspira.interview.questions import Answers
from aspira.interview.statement import Statement, answered_by, blankless, default_likelihoods, priors
from aspira.pipeline import solve
from aspira.result import Notice, Result
from aspira.study import Beliefs, Study
from aspira.translate import located
from aspira.weighing import Weighing


@dataclass(frozen=True)
class Completed:
    """A study with the answers written in, and what must be disclosed about them."""

    study: Study
    notices: list[Notice]

    def solve(self, *, progress: Progress | None = None) -> Result:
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
            path=f"goals.{entry.question.goal}.beliefs" if entry.question.goal else "goals",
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
    return Completed(
        _written(interview.study, interview.groundwork, beliefs, {"": interview}, alone=True), notices
    )


def pool(study: Study, groundwork: Groundwork, answers: Mapping[str, Answers]) -> Completed:
    """Everyone's study, from each person's answers by name.

    Answers given on an earlier version count wherever this version asks the same question.
    """
    people = {person: Interview(study, groundwork, own) for person, own in answers.items() if own}
    nobody = Interview(study, groundwork)
    beliefs = {
        name: _pooled(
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
    return Completed(_written(study, groundwork, beliefs, people, alone=False), notices)


def _pooled(beliefs: Beliefs, blank: Statement, statements: Mapping[str, Statement]) -> Beliefs:
    """Those who skipped a question are left out of its pool. Defaults fill only what nobody has answered."""
    spoken = {person: said for person, said in statements.items() if not said.empty}
    if len(spoken) <= (beliefs.pooling != "hierarchical") and not beliefs.panel:
        return answered_by(beliefs, next(iter(spoken.values() or statements.values()), blank))
    panel = {person: member.model_dump(exclude_unset=True) for person, member in beliefs.panel.items()}
    stated = [member.utilities for member in beliefs.panel.values()]
    covered = {
        (name, key)
        for own in stated
        for name, one in own.items()
        for key, p in one.likelihood.items()
        if p is not None
    }
    covered |= {
        (name, key) for said in spoken.values() for name, own in said.likelihood.items() for key in own
    }
    for person, said in spoken.items():
        utilities: dict[str, dict[str, Any]] = {
            name: {"likelihood": dict(said.likelihood.get(name, {}))} for name in beliefs.utilities
        }
        for name, prior in said.prior.items():
            utilities[name]["prior"] = prior
        for (name, key), value in default_likelihoods(beliefs, said).items():
            if (name, key) not in covered:
                utilities[name]["likelihood"][key] = value
        member = {"confidence": said.confidence, "observed": said.observed, "utilities": utilities}
        while person in panel:
            person += "*"
        panel[person] = {key: value for key, value in member.items() if value is not None}
    document = blankless(beliefs) | {"panel": panel}
    if not any(
        one.get("prior") is not None
        for member in panel.values()
        for one in member.get("utilities", {}).values()
    ):
        for name, prior in priors(beliefs, {}).items():
            document["utilities"][name]["prior"] = prior
    return Beliefs.model_validate(document)


def _written(
    study: Study,
    groundwork: Groundwork,
    beliefs: Mapping[str, Beliefs],
    people: Mapping[str, Interview],
    *,
    alone: bool,
) -> Study:
    """With `alone`, the choices that the study states for other people are left out."""
    changes: dict[str, dict[str, object]] = {name: {"beliefs": one} for name, one in beliefs.items()}
    choices = [one for one in study.choices if not people or (one.person and not alone)]
    named = len(people) > 1 or bool(choices) or any(one.panel for one in beliefs.values())
    for person, interview in people.items():
        choices += [
            one.model_copy(update={"person": person}) if named else one
            for one in interview.comparisons.choices
        ]
    with located(study):
        if opinions := [one.importance for one in people.values() if one.importance]:
            mean = {name: sum(opinion[name] for opinion in opinions) / len(opinions) for name in opinions[0]}
            inferences = {
                name: infer(one, f"goals.{name}.beliefs")
                for name, one in beliefs.items()
                if study.normalize == "target"
            }
            for name, weight in Weighing(study, groundwork.goals, mean, inferences).weights(mean).items():
                changes.setdefault(name, {})["weight"] = weight
        return with_goals(study, changes, **({"choices": choices} if choices or study.choices else {}))
