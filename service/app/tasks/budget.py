"""How much work a request may do. Sampling, and many draws or people, are for jobs."""

from __future__ import annotations

from aspira import Study, StudyError
from aspira.inference import hierarchical
from aspira.study import Fault, beliefs_path, with_beliefs

PERSONAL_DRAWS = 1_000
"""The most that the holder of a token can set going."""
INTERACTIVE_DRAWS = 200
"""The most that a person waits for without a progress bar."""
_JOB = "store the study (POST /v1/studies) and run it as a job (POST /v1/studies/{id}/jobs)."


def hierarchical_goals(study: Study) -> list[str]:
    """The goals that are pooled hierarchically."""
    paths = hierarchical(study)
    return [name for name in study.goals if beliefs_path(study, name) in paths]


def too_heavy(study: Study, most_draws: int) -> list[Fault]:
    """Why a request cannot do this study; empty if it can."""
    problem = "Hierarchical pooling samples, which takes too long for a request."
    remedy = f"Pool linearly, or {_JOB}"
    faults = [Fault(f"{path}.pooling", problem, remedy) for path in hierarchical(study)]
    if study.draws > most_draws:
        problem = f"There are {study.draws:,} draws, and a request takes {most_draws:,}."
        faults.append(Fault("draws", problem, f"Ask for fewer, or {_JOB}"))
    elif study.draws + len(study.people) > most_draws:
        # A person's own plan is one more solve, as a draw is.
        problem = (
            f"There are {len(study.people):,} people's own plans to find and {study.draws:,} draws, "
            f"and a request takes {most_draws:,} in all."
        )
        faults.append(Fault("people", problem, f"Ask for fewer, or {_JOB}"))
    return faults


def require_light(study: Study, most_draws: int) -> Study:
    """The study, or `StudyError` if it needs a job."""
    if faults := too_heavy(study, most_draws):
        raise study.locate(StudyError(*faults))
    return study


def lightened(study: Study, most_draws: int) -> Study:
    """The study with at most so many draws, and linear pooling in place of hierarchical."""
    linear = {path: one.model_copy(update={"pooling": "linear"}) for path, one in hierarchical(study).items()}
    study = with_beliefs(study, linear)
    return study.revised(draws=most_draws) if study.draws > most_draws else study


def capped(study: Study, seconds: float) -> Study:
    """The study with a time limit of at most so many seconds."""
    asked = study.solver.time_limit
    return study if asked is not None and asked <= seconds else with_time_limit(study, seconds)


def with_time_limit(study: Study, seconds: float) -> Study:
    return study.revised(solver={**study.solver.model_dump(exclude_unset=True), "time_limit": seconds})
