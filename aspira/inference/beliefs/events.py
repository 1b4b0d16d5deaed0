"""What counts as observed for each set of stances, where several of them name the same factor."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace

import elicit
from aspira.results import Notice
from aspira.study import (
    BeliefsSpec,
    Fault,
    Study,
    StudyError,
    beliefs_path,
    goal_beliefs,
    show,
    study_defaults,
    written_beliefs,
)
from elicit.pooling import pooled_observations


def observed_beliefs(study: Study) -> tuple[dict[str, BeliefsSpec], list[Notice]]:
    """Each goal's beliefs with all that the format counts as observed, and any warnings about that."""
    goals = {name: beliefs for name in study.goals if (beliefs := goal_beliefs(study, name))}
    sets = {beliefs_path(study, name): beliefs for name, beliefs in goals.items()}
    warnings: list[Notice] = []
    if study_defaults(study).shares_events and (shared := shared_factors(sets.values())):
        facts, warnings = _shared_facts(sets, shared)
        seen = {path: _seen(beliefs, facts, shared) for path, beliefs in sets.items()}
        goals = {name: one.model_copy(update=seen[beliefs_path(study, name)]) for name, one in goals.items()}
    for name, beliefs in goals.items() if study_defaults(study).prior_stands else ():
        if beliefs.observed is None and beliefs.scale == "utility":
            goals[name] = beliefs.model_copy(update={"observed": {}})
    return goals, warnings


def shared_factors(sets: Iterable[BeliefsSpec]) -> set[str]:
    counts = Counter(factor for beliefs in sets for factor in beliefs.factor_names)
    return {factor for factor, count in counts.items() if count > 1}


def with_origin(fault: Fault, study: Study, path: str) -> Fault:
    """A fault about a factor of the beliefs at `path` that is observed only in others says in which."""
    places: dict[str, list[str]] = {}
    for place, beliefs in written_beliefs(study).items() if study_defaults(study).shares_events else ():
        for observed in (beliefs.observed, *(person.observed for person in beliefs.panel.values())):
            for factor in observed or ():
                places.setdefault(factor, []).append(place)
    origins = [
        f" {factor!r} is observed at {where[0]}, and one name is one event in the whole study."
        for factor, where in places.items()
        if path not in where and f"{factor!r} is " in fault.problem
    ]
    return replace(fault, problem=fault.problem + "".join(origins))


def disputes(found: Mapping[str, elicit.Inference]) -> list[Notice]:
    """Of factors that are separate events, those that are true in one place and false in another."""
    places: dict[str, dict[bool, str]] = {}
    for path, one in found.items():
        for position, value in (one.evidence or {}).items():
            places.setdefault(one.factors[position], {}).setdefault(value, path)
    return [
        Notice(
            code="factor-disputed",
            path=f"{where[False]}.observed.{factor}",
            message=(
                f"The sign {factor!r} is false here and true at {where[True]}, so the goals are planned for "
                "two different worlds. If it is one event, correct one of them. If not, rename one."
            ),
        )
        for factor, where in places.items()
        if len(where) > 1
    ]


def _shared_facts(sets: Mapping[str, BeliefsSpec], shared: set[str]) -> tuple[dict[str, bool], list[Notice]]:
    """Each person has one vote on an event, however many panels they sit in."""
    reports: dict[str | None, dict[str, tuple[bool, str]]] = {None: {}}
    for path, beliefs in sets.items():
        sources = [(who, f"{path}.panel.{who}", person.observed) for who, person in beliefs.panel.items()]
        for who, place, observed in [(None, path, beliefs.observed), *sources]:
            for factor, value in (observed or {}).items():
                if factor in shared:
                    _record(reports.setdefault(who, {}), factor, value, f"{place}.observed.{factor}")
    own, *people = ({factor: value for factor, (value, _) in one.items()} for one in reports.values())
    found: list[elicit.Notice] = []
    facts = pooled_observations(own, people, found) or {}
    homes = {f"observed.{factor}": path for path, one in [*sets.items()][::-1] for factor in one.factor_names}
    return facts, [Notice(code=w.code, path=f"{homes[w.path]}.{w.path}", message=w.message) for w in found]


def _record(report: dict[str, tuple[bool, str]], factor: str, value: bool, path: str) -> None:
    first, place = report.setdefault(factor, (value, path))
    if first != value:
        raise StudyError.at(
            path,
            f"{show(factor)} is {show(value)} here and {show(first)} at {place}, which is a contradiction: "
            "one name is one event in the whole study.",
            "State it in one place. If they are two events, rename one.",
        )


def _seen(beliefs: BeliefsSpec, facts: Mapping[str, bool], shared: set[str]) -> dict[str, object]:
    """Its `observed` with the facts that bear on it, and its `panel` without the votes that made them."""
    panel = {
        who: person.model_copy(
            update={"observed": {f: v for f, v in person.observed.items() if f not in shared}}
        )
        for who, person in beliefs.panel.items()
        if person.observed
    }
    seen = {factor: facts[factor] for factor in beliefs.factor_names if factor in facts}
    observed = (beliefs.observed or {}) | seen if seen else beliefs.observed
    return {"observed": observed, "panel": beliefs.panel | panel}
