"""The way from a study to its result."""

from __future__ import annotations

from aspira.analysis.aspirations import resolve_aspirations
from aspira.analysis.assembly import result_of
from aspira.analysis.decision import Decision, decide
from aspira.analysis.interruption import keeping_result
from aspira.analysis.uncertainty import assess
from aspira.inference import infer_posteriors
from aspira.results import ProgressCallback, Result
from aspira.study import Study, method_of, open_session


def analyse(
    study: Study, progress: ProgressCallback, *, draw_seconds: float | None = None
) -> tuple[Decision, Result]:
    """From the model through posteriors and aspirations to a checked plan, how sure it is, and its result.

    With `draw_seconds`, what follows the plan gets no longer than that, nor over half of the time left.
    """
    session = open_session(study)
    posteriors = infer_posteriors(study, session, progress)
    with keeping_result(study) as kept, session.timed():
        aspirations = resolve_aspirations(session, posteriors, method_of(study.method))
        decision = decide(session, posteriors, aspirations, progress)
        uncertainty = assess(decision, progress, draw_seconds)
        kept.append(result_of(decision, uncertainty))
    return decision, kept[0]
