"""How much work a request may do. Sampling and many draws are for jobs."""

from __future__ import annotations

from aspira import Study, StudyError
from aspira.study import Fault, with_goals

PERSONAL_DRAWS = 1_000
"""The most that the holder of a token can set going."""
INTERACTIVE_DRAWS = 200
"""The most that a person waits for without a progress bar."""
_JOB = "store the study (POST /v1/studies) and run it as a job (POST /v1/studies/{id}/jobs)."


def hierarchical_goals(study: Study) -> list[str]:
    """The goals that are pooled hierarchically."""
    return [
        name for name, one in study.goals.items() if one.beliefs and one.beliefs.pooling == "hierarchical"
    ]


def too_heavy(study: Study, most_draws: int) -> list[Fault]:
    """Why a request cannot do this study; empty if it can."""
    problem = "Hierarchical pooling samples, which takes too long for a request."
    remedy = f"Pool linearly, or {_JOB}"
    faults = [Fault(f"goals.{name}.beliefs.pooling", problem, remedy) for name in hierarchical_goals(study)]
    if study.draws > most_draws:
        problem = f"There are {study.draws:,} draws, and a request takes {most_draws:,}."
        faults.append(Fault("draws", problem, f"Ask for fewer, or {_JOB}"))
    return faults


def require_light(study: Study, most_draws: int) -> Study:
    """The study, or `StudyError` if it needs a job."""
    if faults := too_heavy(study, most_draws):
        raise study.locate(StudyError(*faults))
    return study


def lightened(study: Study, most_draws: int) -> Study:
    """The study with at most so many draws, and linear pooling in place of hierarchical."""
    changes: dict[str, dict[str, object]] = {
        name: {"beliefs": beliefs.model_copy(update={"pooling": "linear"})}
        for name in hierarchical_goals(study)
        if (beliefs := study.goals[name].beliefs)
    }
    study = with_goals(study, changes) if changes else study
    return study.revised(draws=most_draws) if study.draws > most_draws else study


def capped(study: Study, seconds: float) -> Study:
    """The study with a time limit of at most so many seconds."""
    asked = study.solver.time_limit
    return study if asked is not None and asked <= seconds else with_time_limit(study, seconds)


def with_time_limit(study: Study, seconds: float) -> Study:
    return study.revised(solver={**study.solver.model_dump(exclude_unset=True), "time_limit": seconds})
