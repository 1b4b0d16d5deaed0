"""What Prometheus is told. No label holds anything that a client chose."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from http import HTTPMethod

from prometheus_client import CollectorRegistry, Counter, Histogram, ProcessCollector, generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric
from prometheus_client.registry import Collector

_BUCKETS = (0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60, 120)


@dataclass(frozen=True)
class Workload:
    waiting_solves: int
    executor_up: bool
    runs_by_outcome: Mapping[str, int]
    jobs_by_state: Mapping[str, int]
    """Empty while the database is away."""


class Metrics(Collector):
    """Counts the requests as they end, and asks for the `workload` at each scrape."""

    def __init__(self, workload: Callable[[], Workload]) -> None:
        self._workload = workload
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
        now = self._workload()
        yield GaugeMetricFamily(
            "aspira_waiting_solves", "Requests that wait for a worker.", now.waiting_solves
        )
        yield GaugeMetricFamily(
            "aspira_executor_up", "0 while the Dask scheduler is out of reach.", now.executor_up
        )
        runs = CounterMetricFamily("aspira_job_runs", "Runs of jobs on this server.", labels=["outcome"])
        jobs = GaugeMetricFamily("aspira_jobs", "Unfinished jobs of all servers.", labels=["state"])
        for family, counts in ((runs, now.runs_by_outcome), (jobs, now.jobs_by_state)):
            for label, count in counts.items():
                family.add_metric([label], count)
            yield family
        yield GaugeMetricFamily("aspira_database_up", "Whether the database answers.", bool(jobs.samples))
