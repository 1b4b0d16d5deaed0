"""Runs the jobs that the database holds. It knows neither HTTP nor what a job computes."""

from service.jobs.dispatcher import Dispatcher
from service.jobs.executor import Executor, LocalExecutor, Output, Task, executor_for

__all__ = ["Dispatcher", "Executor", "LocalExecutor", "Output", "Task", "executor_for"]
