"""Why the service refuses something. The messages are for users, and the API and the pages both show them."""

from aspira import SolverError, StudyError
from aspira.study import Fault


class NotFoundError(LookupError):
    """There is no such study, version, interview or job. The message holds no token."""


class NameTakenError(StudyError):
    """One person would be counted twice."""


class OutdatedError(Exception):
    """The study or its answers changed while a new version was being made from them."""


class BusyError(Exception):
    """A queue is full."""

    def __init__(self, message: str, retry_seconds: int) -> None:
        super().__init__(message)
        self.retry_seconds = retry_seconds


def faults_of(error: StudyError | SolverError) -> tuple[Fault, ...]:
    if isinstance(error, StudyError):
        return error.faults
    return (Fault("solver", str(error), "Bring the study's numbers closer in size, or name another solver."),)
