"""The way from a study to its result."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext

from aspira.analysis.aspirations import resolve_aspirations
from aspira.analysis.assembly import result_of
from aspira.analysis.decision import Decision, decide
from aspira.analysis.figures.allowance import BRIEF, Allowance
from aspira.analysis.interruption import keeping_result
from aspira.analysis.uncertainty import assess
from aspira.inference import Posteriors, hierarchical, infer_posteriors
from aspira.results import ProgressCallback, ProgressTracker, Result
from aspira.study import Study, method_of, open_session
from optimize.solve import SolverSession
from optimize.solvers import SearchProgress, SearchState

_NO_GAP = 1e-7
"""A proved stage's value and bound may differ by this share, through the solver's tolerances."""


def analyse(
    study: Study,
    progress: ProgressCallback,
    *,
    draw_seconds: float | None = None,
    allowance: Allowance = BRIEF,
) -> tuple[Decision, Result]:
    """From the model through posteriors and aspirations to a checked plan, how sure it is, and its result.

    With `draw_seconds`, what follows the plan gets no longer than that, nor over half of the time left.
    """
    session = open_session(study)
    # A sampler cannot be asked to stop, so Ctrl-C must not wait for it.
    sampled = tracked_posteriors(study, session, progress) if hierarchical(study) else None
    with keeping_result(study) as kept:
        posteriors = sampled or tracked_posteriors(study, session, progress)
        with session.timed():
            with tracking(session, progress):
                aspirations = resolve_aspirations(session, posteriors, method_of(study.method))
                decision = decide(session, posteriors, aspirations, progress)
            kept.append(result_of(decision, assess(decision, progress, draw_seconds, allowance)))
    return decision, kept[0]


def tracked_posteriors(study: Study, session: SolverSession, progress: ProgressCallback) -> Posteriors:
    """Importances need the goals' ranges. The plans that choices are learned from are not the study's."""
    with nullcontext() if study.choices else tracking(session, progress):
        return infer_posteriors(study, session, progress)


@contextmanager
def tracking(session: SolverSession, progress: ProgressCallback) -> Iterator[None]:
    """Inside, `progress` hears the session's phases, and a tracker its score too, which starts afresh."""

    def listener(state: SearchState) -> None:
        if isinstance(progress, ProgressTracker):
            progress.score = state.score
            progress.gap = 0.0 if state.gap and state.gap < _NO_GAP else state.gap
        progress(state.phase, state.share)

    session.solver.progress = SearchProgress(listener)
    try:
        yield
    finally:
        session.solver.progress.listener = None
