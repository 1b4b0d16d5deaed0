"""A study with other targets and weights, which take effect whatever else would set them."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from aspira.changes.observations import with_lost_facts
from aspira.changes.request import require_known
from aspira.inference import infer_posteriors
from aspira.inference.importance import rated_goals
from aspira.study import (
    ASPIRATIONS,
    SidesSpec,
    Study,
    StudyError,
    located,
    named_people,
    open_session,
    with_goals,
)
from aspira.views import words

_NewWeight = float | SidesSpec


def with_targets(study: Study, targets: Mapping[str, float]) -> tuple[Study, list[str]]:
    require_known("targets", targets, study.goals, "goal")
    if not targets:
        return study, []
    goals: dict[str, Any] = dict(study.goals)
    for name, target in targets.items():
        kept = study.goals[name].model_fields_set - {*ASPIRATIONS, "alpha"}
        goals[name] = {key: getattr(study.goals[name], key) for key in kept} | {"target": target}
    changed = study.revised(goals=goals, **_replaced(study, targets))
    # A target may be meant to replace beliefs that are at fault.
    with suppress(StudyError):
        changed = with_lost_facts(changed, study, changed)
    return changed, [
        f"{study.goals[name].label or name} aims at {words.amount(target, study.goals[name].unit)}."
        for name, target in targets.items()
    ]


def _replaced(study: Study, targets: Mapping[str, float]) -> dict[str, object]:
    """What targets replace outside their goals: people's quantiles, and stances that no goal still takes."""
    keys: dict[str, object] = {}
    if study.beliefs and all(name in targets for name, goal in study.goals.items() if goal.by_stance):
        keys["beliefs"] = None
    if any(targets.keys() & said.quantiles.keys() for said in study.people.values()):
        keys["people"] = {
            person: said.model_copy(
                update={
                    "quantiles": {name: own for name, own in said.quantiles.items() if name not in targets}
                }
            )
            for person, said in study.people.items()
        }
    return keys


def with_weights(
    study: Study, weights: Mapping[str, _NewWeight], answered: Study | None
) -> tuple[Study, list[str]]:
    """Importances and choices would overrule a new weight, so they give way to the weights that they set."""
    require_known("weights", weights, study.goals, "goal")
    whole, said = answered or study, [_sentence(study, name, weight) for name, weight in weights.items()]
    rated = rated_goals(whole)
    overruled = [name for name in weights if whole.choices or name in rated]
    if overruled and whole.fairness == "minimax":
        raise StudyError.at(
            f"goals.{overruled[0]}.weight",
            "The fairest plan follows each person's own importances, so a weight would only break ties.",
            "Try a target, or edit the study: change the importances, or remove `fairness`.",
        )
    if overruled or any(whole.goals[name].weight != study.goals[name].weight for name in weights):
        settled, more = _settled(whole), dict[str, object]()
        if rated_goals(study):
            more["people"] = {
                who: own.model_dump(include={"quantiles"}, exclude_unset=True)
                for who, own in study.people.items()
            }
        if answered and whole.choices:
            more |= {"comparisons": 0, "interview_choices": "ignored"} | (
                {"choices": ()} if study.choices else {}
            )
        stated = {
            name: {"weight": goal.weight} for name, goal in settled.goals.items() if goal.weight is not None
        }
        study = with_goals(study if answered else settled, stated, **more)
        said.append("The other weights are fixed at what people's answers gave them.")
        said += ["People's choices between plans no longer count."] * ("comparisons" in more)
    return with_goals(study, {name: {"weight": weight} for name, weight in weights.items()}), said


def weights_in_use(study: Study) -> dict[str, _NewWeight | None]:
    """Each goal's `weight`, once people's importances and choices have set it."""
    return {name: goal.weight for name, goal in _settled(study).goals.items()}


def _settled(study: Study) -> Study:
    if not (study.choices or rated_goals(study)):
        return study
    with located(study):
        return infer_posteriors(study, open_session(study), sampled=False).study


def weight_words(weight: _NewWeight | None) -> str:
    if isinstance(weight, SidesSpec):
        return ", ".join(f"{words.number(each)} {side}" for side, each in weight if each is not None)
    return words.number(1 if weight is None else weight)


def _sentence(study: Study, name: str, weight: _NewWeight) -> str:
    return f"{study.goals[name].label or name} has the weight {weight_words(weight)}."


def without_idle_fairness(study: Study) -> Study:
    """Targets may have replaced all that people differed on."""
    return study.revised(fairness="none") if study.fairness != "none" and not named_people(study) else study
