"""The goal program that a study builds, for another solver to take over."""

from __future__ import annotations

from aspira.analysis.aspirations import goal_program, resolve_aspirations
from aspira.analysis.decision import minimax_regrets
from aspira.inference import infer_posteriors
from aspira.io.models.writer import write_program
from aspira.study import Study, StudyError, located, method_of, open_session
from optimize import NoPlanError


def export_program(study: Study, to: str) -> bytes:
    with located(study):
        session = open_session(study)
        posteriors = infer_posteriors(study, session)
        with session.timed(for_plan=False):
            aspirations = resolve_aspirations(session, posteriors, method_of(study.method))
            try:
                personal = minimax_regrets(session, posteriors, aspirations)
                program = goal_program(session, posteriors, aspirations)
                last = (personal.regrets.leading(program) if personal else program).last_stage()
            except NoPlanError as error:
                raise _unproved(f"the result is {error.status}") from None
    if not last.proved or (personal and personal.regrets.unsolved):
        raise _unproved("the solver stopped short of a proof")
    count = last.number
    notes = [
        f"Aspira: stage {count} of {count} of the {study.method.name} method.",
        *(["The rows hold_stage keep the earlier stages at their optima."] if count > 1 else []),
        *(["The row hold_largest_regret keeps the plan among the fairest."] if personal else []),
        "The optimum is this stage's achievement. Ties between plans are not broken.",
    ]
    return write_program(last.program, last.objective, last.maximize, notes, to)


def _unproved(reason: str) -> StudyError:
    return StudyError.at(
        "",
        f"The program needs the optimum of an earlier stage or of a goal alone, and {reason}.",
        "Solve the study to see why, and lift any time limit or gap.",
    )
