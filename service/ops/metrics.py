"""What Prometheus is told. No label holds anything that a client chose."""

from __future__ import annotations

from collections.abc import Iterator
from http import HTTPMethod

from prometheus_client import CollectorRegistry, Counter, Histogram, ProcessCollector, generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric
from prometheus_client.registry import Collector

from service.desk import Desk
from service.jobs import Executor
from service.store import Jobs
from service.store.database import OUTAGES

_BUCKETS = (0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60, 120)


class Metrics(Collector):
    def __init__(self, desk: Desk, executor: Executor) -> None:
        self._desk, self._executor = desk, executor
        self._registry = registry = CollectorRegistry()
        labels = ("method", "route")
        self._requests = Counter("aspira_requests", "Requests.", (*labels, "status"), registry=registry)
        self._seconds = Histogram(
            "aspira_request_seconds", "The time to answer.", labels, buckets=_BUCKETS, registry=registry
        )
        ProcessCollector(registry=registry)
        registry.register(self)

    def count_request(self, method: str, route: str, status: int, seconds: float) -> None:
        method = method if method in HTTPMethod.__members__ else "other"
        self._requests.labels(method, route, status).inc()
        self._seconds.labels(method, route).observe(seconds)

    def text(self) -> bytes:
        """It blocks on the database."""
        return generate_latest(self._registry)

    def collect(self) -> Iterator[Metric]:
        """The figures that are read when they are asked for."""
        desk = self._desk
        yield GaugeMetricFamily("aspira_waiting_solves", "Requests that wait for a worker.", desk.waiting)
        yield GaugeMetricFamily(
            "aspira_executor_up", "0 while the Dask scheduler is out of reach.", self._executor.is_ready()
        )
        runs = CounterMetricFamily("aspira_job_runs", "Runs of jobs on this server.", labels=["outcome"])
        for outcome, count in desk.dispatcher.outcomes.items():
            runs.add_metric([outcome], count)
        yield runs
        jobs = GaugeMetricFamily("aspira_jobs", "Unfinished jobs of all servers.", labels=["state"])
        try:
            with desk.database.reading() as connection:
                for state in ("queued", "running"):
                    jobs.add_metric([state], Jobs(connection).count(state))
        except OUTAGES:
            jobs.samples.clear()
        yield jobs
        yield GaugeMetricFamily("aspira_database_up", "Whether the database answers.", bool(jobs.samples))
