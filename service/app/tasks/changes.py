"""A stored study with something changed, or with an item's choice reversed.

A what-if changes the study as it is stored, and then pools the answers, as a later request for its result
would. So the version that is kept holds nobody's answers, and gives the plan that was shown.
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, replace

import aspira
from aspira import Result, SolverError, Study, StudyError, WhatIf, WhyNot
from aspira.changes import Changes, Items, StudySettings, settings_of, with_changes, with_same_facts
from aspira.interview import Completed, Interview, InterviewSetup, keeping_ratings, pool, prepare
from aspira.study import Fault
from aspira.views import Display
from service.app.tasks import budget
from service.app.tasks.solving import ResultInputs
from service.app.tasks.versions import NewVersion, StoredVersion, new_version
from service.errors import faults_of


@dataclass(frozen=True)
class Baseline:
    """What a what-if starts from."""

    result: Result | None
    faults: tuple[Fault, ...]
    """Why there is no result."""
    settings: StudySettings


@dataclass(frozen=True)
class ItemAnswers:
    """A why-not, with what a page needs to show it and to ask for another."""

    found: WhyNot | None
    faults: tuple[Fault, ...]
    """Why there is none."""
    display: Display
    items: list[str]


def baseline(stored: StoredVersion, inputs: ResultInputs, seconds: float) -> Baseline:
    done, result, faults = _light(*stored.load(), inputs, seconds), None, tuple[Fault, ...]()
    try:
        result = done.solve()
    except (StudyError, SolverError) as error:
        faults = faults_of(error)
    return Baseline(result, faults, settings_of(done.study))


def round_result(stored: StoredVersion, inputs: ResultInputs, seconds: float) -> Result:
    """Without the solves that only explain the plan, since a page needs two of these."""
    done = _light(*stored.load(), inputs, seconds)
    return replace(done, study=done.study.revised(explain="none")).solve()


def tried(
    stored: StoredVersion, inputs: ResultInputs, changes: Changes, seconds: float
) -> tuple[WhatIf, Display]:
    """It has no `before`, which is the baseline's."""
    study, setup, sentences = _changed(stored, inputs, changes, seconds)
    after = _light(study, setup, inputs, seconds).solve()
    return WhatIf(changes=sentences, after=after), Items(study).display


def kept(
    stored: StoredVersion, inputs: ResultInputs, changes: Changes, seconds: float
) -> tuple[NewVersion, set[str]]:
    study = _changed(stored, inputs, changes, seconds)[0]
    version, panel, _ = new_version(lambda: study, seconds)
    setup = keeping_ratings(study, InterviewSetup.model_validate_json(version.groundwork), *stored.load())
    return replace(version, groundwork=setup.model_dump_json()), panel


def why_not(
    stored: StoredVersion, inputs: ResultInputs, asked: list[str], draws: int, seconds: float
) -> ItemAnswers:
    """Half of the time is for the plan, and half for its reversals."""
    done = _light(*stored.load(), inputs, seconds / 2, draws)
    items, found, faults = Items(done.study), None, tuple[Fault, ...]()
    try:
        found = aspira.why_not(done.study, *asked)
        found = found.model_copy(update={"result": done.disclosed(found.result)})
    except (StudyError, SolverError) as error:
        faults = faults_of(error)
    return ItemAnswers(found, faults, items.display, items.offered())


def _light(
    study: Study, setup: InterviewSetup, inputs: ResultInputs, seconds: float, draws: int = 0
) -> Completed:
    done = inputs.pooled(study, setup)
    study = budget.capped(budget.lightened(done.study, draws), seconds)
    return replace(done, study=study)


def _changed(
    stored: StoredVersion, inputs: ResultInputs, changes: Changes, seconds: float
) -> tuple[Study, InterviewSetup, list[str]]:
    old, old_setup = stored.load()
    asks = any(inputs.answers.values()) or Interview(old, old_setup).progress.total
    answered = _light(old, old_setup, inputs, seconds).study if asks else None
    study, sentences = with_changes(old, changes, answered)
    # Plans to compare are slow to find, and only a new question needs them.
    setup = prepare(budget.capped(study, seconds), tries=0)
    unchanged = (
        "pool",
        "opening",
        "by_value",
        "benefit",
        "blank_plan",
        *(() if old_setup.quantiles else ("quantiles",)),
    )
    setup = setup.model_copy(update={key: getattr(old_setup, key) for key in unchanged})
    setup = keeping_ratings(study, setup, old, old_setup)
    if answered and changes.targets:
        with suppress(StudyError):
            study = with_same_facts(study, changes, answered, pool(study, setup, inputs.answers).study)
    return study, setup, sentences
