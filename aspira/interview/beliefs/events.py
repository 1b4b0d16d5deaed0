"""What is known of the factors, and which of them are asked about, where sets of stances share them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from aspira.interview.beliefs.statement import priors
from aspira.study import BeliefsSpec, Study, study_defaults, written_beliefs


@dataclass(frozen=True)
class Events:
    """The factors of the sets of stances in which one name is one event. Each set's replay reads it."""

    sets: Mapping[str, BeliefsSpec]
    """By path."""
    facts: dict[str, bool]
    """What any of the sets states as observed."""
    reported: set[str]
    """The factors that someone in a panel has found true or false."""
    unknown: dict[str, dict[str, BeliefsSpec]]
    """Those to ask about, each with the sets that name it."""
    wordings: dict[str, str]
    """The first that each is given."""


def events_by_path(study: Study) -> dict[str, Events]:
    sets = written_beliefs(study)
    if study_defaults(study).shares_events:
        return dict.fromkeys(sets, _events(study, sets))
    return {path: _events(study, {path: beliefs}) for path, beliefs in sets.items()}


def is_moot(study: Study, path: str, beliefs: BeliefsSpec) -> bool:
    """Whether every stance asks for the same, so that no answer could move an aspiration."""
    levels = [{utility.level for utility in beliefs.utilities.values()}]
    if path == "beliefs":
        levels = [{*goal.by_stance.values()} for goal in study.goals.values() if goal.by_stance]
    same = all(len(own) == 1 and None not in own for own in levels)
    return beliefs.scale == "utility" and (same or len(beliefs.utilities) == 1)


def _events(study: Study, sets: Mapping[str, BeliefsSpec]) -> Events:
    facts = {factor: value for one in sets.values() for factor, value in (one.observed or {}).items()}
    panellists = (person for one in sets.values() for person in one.panel.values())
    unsettled = {path: one for path, one in sets.items() if one.observed is None or one.ask_unobserved}
    asking = (one for path, one in unsettled.items() if not is_moot(study, path, one))
    asked = {f for one in asking for f in one.factor_names if f not in facts and _tells(one, f)}
    unknown: dict[str, dict[str, BeliefsSpec]] = {}
    for path, one in sets.items():
        for factor in asked.intersection(one.factor_names):
            unknown.setdefault(factor, {})[path] = one
    return Events(
        sets,
        facts,
        reported={factor for person in panellists for factor in person.observed or ()},
        unknown=unknown,
        wordings={f: text for one in reversed([*sets.values()]) for f, text in one.factors.items() if text},
    )


def _tells(beliefs: BeliefsSpec, factor: str) -> bool:
    """Whether seeing a factor could favour one stance over another."""
    prior = priors(beliefs, {})
    possible = [utility for name, utility in beliefs.utilities.items() if prior[name] > 0]
    values = {utility.likelihood.get(factor) for utility in possible}
    return len(possible) > 1 and (beliefs.dependent or len(values) > 1 or None in values)
