"""Why a study could not be worked on, in one form for the API, the pages and jobs."""

from aspira import SolverError, StudyError
from aspira.errors import Fault


def faults_of(error: StudyError | SolverError) -> tuple[Fault, ...]:
    if isinstance(error, StudyError):
        return error.faults
    return (Fault("solver", str(error), "Bring the study's numbers closer in size, or name another solver."),)
