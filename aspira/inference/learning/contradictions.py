"""Warnings of choices that go against what was stated, or that could teach nothing."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from aspira.inference.beliefs.bayes import GoalInference
from aspira.results import Learned, Notice
from aspira.study import Study
from elicit.choices import FEWEST_JUDGED, Forecast, is_unexplained

_MORE_THAN_EVEN = 0.5 + 1e-9
"""Even odds may round to just above a half, and then nothing was claimed that could be contradicted."""
_TOO_MANY = 0.2
"""Of several people. One in a crowd may be unexplained by bad luck, and hardly moves the plan."""


def contradictions(
    study: Study, learned: Learned, after: Mapping[str, GoalInference], *, stated: bool
) -> Iterator[Notice]:
    """`stated` says whether there were any weights to go against. Shared stances are reported once."""
    reported = set()
    for name, goal in learned.goals.items():
        path, label, (low, high) = f"goals.{name}", study.goals[name].label or name, goal.importance_interval
        if goal.posterior_before and after[name].path not in reported:
            reported.add(after[name].path)
            topic = label if study.goals[name].by_stance is None else "the study's stances"
            yield from _overturned(topic, goal.posterior_before, after[name])
        if stated and not low - 0.01 <= goal.importance_before <= high + 0.01:
            message = (
                f"The stated weights give {label} {goal.importance_before:.0%} of the importance, "
                f"but the choices give it {goal.importance:.0%}."
            )
            yield Notice(code="choices-contradict", path=f"{path}.weight", message=message)
        if name in after and not goal.posterior_before:
            message = f"Choices teach stances only on the utility scale. For {label} they changed the weight."
            yield Notice(code="choices-unused", path=f"{path}.beliefs.scale", message=message)
    rated = {name for said in study.people.values() for name, rating in said.importance.items() if rating}
    for name, spec in study.goals.items():
        if name in rated and name not in learned.goals:
            message = (
                f"People rate {spec.label or name}, but it has no range in the payoff table, so the choices "
                "teach nothing of its weight. Check its expression, if plans should differ on it."
            )
            yield Notice(code="choices-unused", path=f"goals.{name}", message=message)


def unexplained(people: Sequence[Sequence[Forecast]]) -> Iterator[Notice]:
    """Each pick is judged by what was expected before it. Afterwards, even random ones look explained."""
    judged = [own for own in people if len(own) >= FEWEST_JUDGED]
    failed = sum(map(is_unexplained, judged))
    if failed and failed >= _TOO_MANY * len(judged):
        whose = f" of {failed} of the {len(people)} people" if len(people) > 1 else ""
        message = (
            f"Steady preferences predict the choices{whose} hardly better than guessing does, so the weights "
            "learned from them are doubtful. The plans may have been too close to call. Check that the goals "
            "were understood, or ask for more choices."
        )
        yield Notice(code="choices-contradict", path="choices", message=message)


def _overturned(topic: str, before: Mapping[str, float], after: GoalInference) -> Iterator[Notice]:
    for stance, now in after.by_name(after.posterior).items():
        if before[stance] > _MORE_THAN_EVEN and now < before[stance] / 2:
            message = (
                f"On {topic}, the answers make “{after.beliefs.utilities[stance].label or stance}” "
                f"{before[stance]:.0%} likely, but the choices {now:.0%}."
            )
            yield Notice(code="choices-contradict", path=after.path, message=message)
