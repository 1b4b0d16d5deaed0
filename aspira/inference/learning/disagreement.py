"""The warnings about a panel that choices have been folded into."""

from __future__ import annotations

from dataclasses import replace

from aspira.inference.beliefs.bayes import GoalInference
from aspira.inference.beliefs.disagreement import with_disagreement
from aspira.inference.learning.folding import counted_members, stated_confidences
from aspira.inference.weights import shares

_CODES = frozenset({"one-voice", "panel-split", "pool-outside"})
_CLEAR_LEAD = 2 / 3
"""A camp holds a stance if it gives it odds of two to one. Short of that, it may just be undecided."""


def judged_again(before: GoalInference, after: GoalInference) -> GoalInference:
    """`after`, without the disagreement that the folding alone has made.

    People count by the confidence that was stated, and not by the one that keeps their say. People whose
    choices have shown more and less of the same stance are not two camps.
    """
    if after.beliefs.pooling == "hierarchical":
        return after
    members = counted_members(after)
    stated = stated_confidences(before.beliefs, members)
    weights = shares({person: stated[person] for person in members})
    found = with_disagreement(
        replace(after, warnings=[one for one in after.warnings if one.code not in _CODES]),
        {person: replace(view, weight=weights[person]) for person, view in members.items()},
    )
    held = {
        stance
        for camp in found.camps or ()
        for stance, chance in camp.posterior.items()
        if chance > _CLEAR_LEAD
    }
    if before.camps or len(held) > 1:
        return found
    return replace(found, camps=None, warnings=[one for one in found.warnings if one.code != "panel-split"])
