"""Who has a say in a study, and whether their losses can be weighed against each other."""

from __future__ import annotations

from aspira.inference import Posteriors
from aspira.study import StudyError, named_people
from optimize.solve import GoalProgram


def stakeholders(posteriors: Posteriors) -> list[str]:
    """Everyone under `people`, and whoever else has importances or beliefs about a true level."""
    known = {*posteriors.study.people, *posteriors.importances}
    for inference in posteriors.goals.values():
        known.update(inference.members if inference.beliefs.scale == "utility" else ())
    return [
        person
        for person in dict.fromkeys([*named_people(posteriors.study), *posteriors.importances])
        if person in known and person is not None
    ]


def ranks_goals(program: GoalProgram) -> bool:
    return len(program.stages[0].factors) < len(program.builder.goals)


def check_fairness(posteriors: Posteriors, program: GoalProgram) -> None:
    if posteriors.study.fairness == "none":
        return
    if not stakeholders(posteriors):
        raise StudyError.at(
            "fairness",
            "Minimax weighs people against each other, and nobody has stated what they want.",
            "Give importances under `people`, pool some interviews, or remove `fairness`.",
        )
    if ranks_goals(program):
        raise StudyError.at(
            "fairness",
            "Minimax trades every goal against the others, and the priorities forbid that.",
            "Remove the priorities or use the weighted method, or else remove `fairness`.",
        )
