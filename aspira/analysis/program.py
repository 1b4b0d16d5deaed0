"""The goal program that a study builds, for another solver to take over."""

from __future__ import annotations

from aspira.analysis.decision import goal_program, resolve_aspirations
from aspira.inference import infer_posteriors
from aspira.io.models.writer import write_program
from aspira.study import Study, StudyError, located, method_of, open_session
from optimize import NoPlanError


def export_program(study: Study, to: str) -> bytes:
    with located(study):
        session = open_session(study)
        posteriors = infer_posteriors(study, session)
        with session.timed():
            aspirations = resolve_aspirations(session, posteriors, method_of(study.method))
            try:
                run = goal_program(session, posteriors, aspirations)
                run.formulate()
                if run.ladder.program.switches:
                    raise StudyError.at(
                        "goals",
                        "A goal whose value has no bound must choose among levels with their own tolerances, "
                        "which no mixed-integer program can state.",
                        "Bound the goal's variables, or give all its levels one tolerance.",
                    )
                count = len(run.pricing.stages)
                ending = run.climb(count - 1)
            except NoPlanError as error:
                raise _unproved(f"the result is {error.status}") from None
            if ending != "optimal" or not all(r.proved for r in run.ladder.rungs) or run.extremes.unproved:
                raise _unproved("the solver stopped short of a proof")
            objective, out_of = run.step(count).objective, run.pricing.stages[-1].out_of
            program = run.ladder.held()
    notes = [
        f"Aspira: stage {count} of {count} of the {study.method.name} method.",
        *(["The rows hold_stage keep the earlier stages at their optima."] if count > 1 else []),
        "The optimum is this stage's achievement. Ties between plans are not broken.",
    ]
    if out_of is not None:
        objective = objective * -1.0 + out_of
    return write_program(program, objective, out_of is not None, notes, to)


def _unproved(reason: str) -> StudyError:
    return StudyError.at(
        "",
        f"The program needs the optimum of an earlier stage or of a goal alone, and {reason}.",
        "Solve the study to see why, and lift any time limit or gap.",
    )
