"""Puts one server's services together."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from service.app.interviews import InterviewService
from service.app.jobs import JobService
from service.app.results import ResultService
from service.app.rounds import RoundService
from service.app.studies import StudyService
from service.app.tables import TableService
from service.ops.metrics import Workload
from service.ops.settings import Settings, SettingsError
from service.store.database import Database
from service.workers.executor import Executor, LocalExecutor
from service.workers.runner import RequestRunner


class Services:
    """All that a route may call. Making one opens the database and migrates it, or raises `SettingsError`."""

    def __init__(self, settings: Settings) -> None:
        self._executor = _executor_for(settings)
        self.database, self.runner = Database(settings), RequestRunner(settings)
        self.jobs = JobService(self.database, self.runner, self._executor, settings)
        self.studies = StudyService(self.database, self.runner, on_delete=self.jobs.dispatcher.wake)
        self.tables = TableService(self.studies, self.runner)
        self.rounds = RoundService(self.database, self.studies)
        self.interviews = InterviewService(self.database, self.studies, self.rounds)
        self.results = ResultService(self.studies, self.interviews, self.jobs, self.runner, settings)

    @contextmanager
    def running(self) -> Iterator[None]:
        """The server's lifetime. Jobs run only during the block."""
        self.runner.warm()
        with self.jobs.dispatcher.running():
            yield
        self.database.close()

    def workload(self) -> Workload:
        """It blocks on the database."""
        runs = self.jobs.dispatcher.outcomes
        return Workload(self.results.waiting, self._executor.is_ready(), runs, self.jobs.count_unfinished())


def _executor_for(settings: Settings) -> Executor:
    if settings.cluster is None:
        return LocalExecutor()
    try:
        from service.workers.cluster.client import ClusterExecutor
    except ModuleNotFoundError as error:
        raise SettingsError(
            f"ASPIRA_CLUSTER needs the package {error.name}. Install it with: pip install 'aspira[cluster]'"
        ) from None
    return ClusterExecutor(settings.cluster)
