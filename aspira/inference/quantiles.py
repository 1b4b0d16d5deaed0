"""A goal's uncertain level, from its own quantiles and those of the study's people."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping

from aspira.study import Study, StudyError, quantile_points
from elicit.levels import LevelDistribution


def stated_quantiles(study: Study, name: str) -> dict[str | None, Mapping[str, float]]:
    """By person, with the goal's own for those who give none. `None` stands for the goal's own alone."""
    own = study.goals[name].quantiles
    fallback = own if isinstance(own, dict) else None
    if not any(name in said.quantiles for said in study.people.values()):
        return {None: fallback} if fallback else {}
    stated = {person: said.quantiles.get(name, fallback) for person, said in study.people.items()}
    return {person: quantiles for person, quantiles in stated.items() if quantiles}


def distribution_of(quantiles: Mapping[str, float]) -> LevelDistribution:
    return LevelDistribution.of(quantile_points(quantiles))


def level_distribution(study: Study, name: str) -> LevelDistribution | None:
    """The mixture of the people's distributions; `None` for a goal without quantiles."""
    counts = Counter(tuple(quantiles.items()) for quantiles in stated_quantiles(study, name).values())
    if counts:
        return LevelDistribution.mixture([distribution_of(dict(one)) for one in counts], [*counts.values()])
    if study.goals[name].quantiles == "ask":
        raise StudyError.at(
            f"goals.{name}.quantiles",
            "The study still lacks answers: nobody has given this goal's quantiles.",
            "Give them here or under people, as in {5%: 20, 50%: 50, 95%: 80}.",
        )
    return None
