"""What has been observed, and a study in which something else has."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from aspira.changes.request import require_known
from aspira.inference.beliefs.events import observed_beliefs, shared_factors
from aspira.study import Study, beliefs_path, study_defaults, with_beliefs, written_beliefs
from elicit.pooling import pooled_observations


@dataclass(frozen=True)
class Observation:
    """One event: a factor, wherever the study means the same by its name."""

    factor: str
    wording: str
    paths: list[str]
    """The sets of stances that name it."""
    value: bool | None
    """What counts as observed, after any panel's votes."""


def observations(study: Study) -> dict[str, Observation]:
    """By the factor's name. Where goals have separate events of one name, each is `GOAL.FACTOR`."""
    written, found = written_beliefs(study), dict[str, Observation]()
    apart = set() if study_defaults(study).shares_events else shared_factors(written.values())
    for goal, beliefs in observed_beliefs(study)[0].items():
        path, votes = beliefs_path(study, goal), [person.observed for person in beliefs.panel.values()]
        facts = pooled_observations(beliefs.observed, votes, []) or {}
        for factor in beliefs.factor_names:
            paths = [one for one, own in written.items() if factor in own.factor_names]
            paths = [path] if factor in apart else paths
            wording = next(filter(None, (written[one].factors.get(factor) for one in paths)), factor)
            if not any(one.factor == factor and one.paths == paths for one in found.values()):
                key, note = (
                    (f"{goal}.{factor}", f" ({study.goals[goal].label or goal})")
                    if factor in apart
                    else (factor, "")
                )
                found[key] = Observation(factor, wording + note, paths, facts.get(factor))
    return found


def with_observed(study: Study, given: Mapping[str, bool]) -> tuple[Study, list[str]]:
    """The study's own word outweighs its panels' and its respondents', whose answers all stay."""
    if not given:
        return study, []
    known, sets, said = observations(study), written_beliefs(study), []
    require_known(
        "observed", given, dict.fromkeys([*known, *(one.factor for one in known.values())]), "factor"
    )
    changed = {}
    for key, value in given.items():
        for event in [known[key]] if key in known else [one for one in known.values() if one.factor == key]:
            stating = [path for path in event.paths if event.factor in (sets[path].observed or {})]
            for path in stating or event.paths[:1]:
                beliefs = sets[path]
                # Stating one would otherwise end the questions about the others, and void their answers.
                asks = (
                    {"ask_unobserved": True}
                    if beliefs.observed is None and len(beliefs.factor_names) > 1
                    else {}
                )
                observed = (beliefs.observed or {}) | {event.factor: value}
                changed[path] = sets[path] = beliefs.model_copy(update={"observed": observed, **asks})
            said.append(f"“{event.wording}” is {'true' if value else 'false'}.")
    return with_beliefs(study, changed), said


def with_lost_facts(study: Study, before: Study, after: Study) -> Study:
    """The study, stating each shared event that was observed `before` and is not the same `after`."""
    if not study_defaults(study).shares_events:
        return study
    was = {key: one.value for key, one in observations(before).items() if one.value is not None}
    lost = {key: was[key] for key, one in observations(after).items() if was.get(key, one.value) != one.value}
    return with_observed(study, lost)[0]
