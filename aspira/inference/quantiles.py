"""A goal's uncertain level, from its own quantiles and those of the study's people."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping

import numpy as np

from aspira.results import Notice
from aspira.study import Study, StudyError, quantile_points
from elicit.levels import LevelDistribution
from elicit.pooling import camps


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


def split_levels(study: Study, name: str, mixture: LevelDistribution) -> Iterator[Notice]:
    """A warning if people's medians form camps, within the span of all that they think likely."""
    stated, (low, high) = stated_quantiles(study, name), mixture.quantile([0.05, 0.95])
    if len(stated) < 2 or low == high:
        return
    medians = np.array([distribution_of(own).quantile(0.5) for own in stated.values()])
    places = np.clip((medians - low) / (high - low), 0, 1)
    if found := camps(np.column_stack([places, 1 - places])):
        *others, last = (f"{medians[rows].mean():,.6g} for {len(rows):,} people" for rows in found)
        message = (
            f"The people split into {len(found)} camps on what would be enough: about {', '.join(others)} "
            f"and {last}. A plan for their mixture may serve a camp badly. Have them compare their reasons "
            "before you act, and see what the plan costs each person."
        )
        yield Notice(code="panel-split", path=f"goals.{name}.quantiles", message=message)
