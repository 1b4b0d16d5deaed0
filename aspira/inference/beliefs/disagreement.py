"""What a pooled posterior hides: camps, a pool that nobody holds, and one person who outweighs the rest."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from aspira.inference.beliefs.bayes import GoalInference
from aspira.results import Camp, Notice
from elicit import MemberView
from elicit.bayes import Floats
from elicit.pooling import camps, outside

_MOST = 0.5 + 1e-9
"""A share above this outweighs all the others. An even half, however it is rounded, does not."""
_CLEAR_SHIFT = 0.05
"""A say that moves no stance's chance by this much moves it by less than the rounding of the answers."""


def with_disagreement(found: GoalInference, panel: Mapping[str, MemberView]) -> GoalInference:
    """With its camps, and the warnings about its panel. These name nobody, but for one who dominates."""
    counted = {person: view for person, view in panel.items() if view.weight > 0}
    if len(counted) < 2:
        return found
    groups = _camps(found)
    warnings = [*_pool_outside(found, counted), *_panel_split(found, groups), *_one_voice(found, counted)]
    return replace(found, camps=groups or None, warnings=found.warnings + warnings)


def _camps(found: GoalInference) -> list[Camp]:
    people, rows = list(found.members), np.array(list(found.members.values()))
    return [
        Camp(people=[people[row] for row in group], posterior=found.by_name(rows[group].mean(axis=0)))
        for group in camps(rows)
    ]


def _pool_outside(found: GoalInference, panel: Mapping[str, MemberView]) -> Iterator[Notice]:
    rows = np.array([view.posterior for view in panel.values()])
    if (stance := outside(found.posterior, rows)) is None:
        return
    own = " to ".join(dict.fromkeys(map(_percent, (rows[:, stance].min(), rows[:, stance].max()))))
    message = (
        f"The pool gives {_label(found, stance)} a chance of {_percent(found.posterior[stance])}, though "
        f"each person's own answers give it {own}. So the plan rests on a view that nobody holds. Set "
        "`pooling: joint`, which always lies among the people's own views."
    )
    yield Notice(code="pool-outside", path=f"{found.path}.pooling", message=message)


def _panel_split(found: GoalInference, groups: list[Camp]) -> Iterator[Notice]:
    if not groups:
        return
    means = np.array([list(camp.posterior.values()) for camp in groups])
    stance = _widest(np.ptp(means, axis=0))
    *others, last = (
        f"{_percent(mean)} for {len(camp.people):,} people"
        for camp, mean in zip(groups, means[:, stance], strict=True)
    )
    message = (
        f"The panel splits into {len(groups)} camps. The chance of {_label(found, stance)} is about "
        f"{', '.join(others)} and {last}. They pool to {_percent(found.posterior[stance])}, and a plan made "
        "for that may serve a camp badly. Have them compare their reasons before you act. If they still "
        "differ, `fairness: minimax` keeps the largest personal regret as small as it can be."
    )
    yield Notice(code="panel-split", path=f"{found.path}.panel", message=message)


def _one_voice(found: GoalInference, panel: Mapping[str, MemberView]) -> Iterator[Notice]:
    person, view = max(panel.items(), key=lambda item: item[1].say)
    # The hierarchical model counts people the more equally the more they differ, whatever their confidence.
    if len(panel) < 3 or view.say <= _MOST or found.fit:
        return
    lead = f"Of {len(panel):,} people, {person!r} has {_percent(view.say)} of the say"
    if view.weight > _MOST:
        message = (
            f"{lead}, with a `confidence` above all the others' together. So the plan mostly follows one "
            "person's beliefs. If that is not meant, bring the confidences closer."
        )
        yield Notice(code="one-voice", path=f"{found.path}.panel.{person}.confidence", message=message)
        return
    mean = np.sum([one.weight * one.posterior for one in panel.values()], axis=0)
    shift = np.abs(found.posterior - mean)
    if shift.max() > _CLEAR_SHIFT:
        stance = _widest(shift)
        cause = "the signs" if found.beliefs.observed is None else "what was observed"
        message = (
            f"{lead}, because their answers made {cause} likelier than the others' did. That moves the "
            f"chance of {_label(found, stance)} from the people's mean of {_percent(mean[stance])} to "
            f"{_percent(found.posterior[stance])}, so the plan mostly follows one person's beliefs. That is "
            "right if they foresaw it. Check that they did not answer with hindsight."
        )
        yield Notice(code="one-voice", path=f"{found.path}.panel.{person}", message=message)


def _widest(gaps: Floats) -> int:
    """Two stances have the same gap, and rounding must not choose between them."""
    return int(gaps.round(6).argmax())


def _label(found: GoalInference, stance: int) -> str:
    name = found.names[stance]
    return repr(found.beliefs.utilities[name].label or name)


def _percent(share: float) -> str:
    """Only a certainty is shown as one."""
    shown = f"{share:.0%}"
    return {"0%": "under 1%", "100%": "over 99%"}.get(shown, shown) if 0 < share < 1 else shown
