"""What choices teach of a set of stances, written into its priors.

What the choices say of a stance is the ratio of its probability after them to that before. Multiplying the
person's prior by that ratio gives exactly the learned posterior, whatever has been observed.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from aspira.inference.beliefs.bayes import GoalInference, confidence_of, infer
from aspira.study import BeliefsSpec, Study, StudyError, limits, study_defaults, with_beliefs, written_beliefs
from elicit import MemberView
from elicit.bayes import Floats

_MOST_ROUNDS = 40
"""Of folding into a joint pool. One is enough, unless the pool fills gaps in the choosers' answers."""
_SETTLED = 1e-10
"""A posterior or a say that is this near its aim is far inside the learner's sampling error."""

_Priors = Mapping[str | None, Mapping[str, float]]


class View(NamedTuple):
    """What one person believes of a set of stances before their choices."""

    prior: Floats
    posterior: Floats


def with_flat_priors(study: Study) -> Study:
    """Choices need no stated probabilities: priors that nobody gives share what is left equally."""
    changes = {}
    for path, beliefs in written_beliefs(study).items():
        lacking = [stance for stance, utility in beliefs.utilities.items() if utility.prior is None]
        supplied = any(
            own.prior is not None for one in beliefs.panel.values() for own in one.utilities.values()
        )
        if lacking and not supplied:
            rest = max(0.0, 1 - sum(utility.prior or 0.0 for utility in beliefs.utilities.values()))
            changes[path] = _with_priors(beliefs, {None: dict.fromkeys(lacking, rest / len(lacking))})
    return with_beliefs(study, changes)


def own_view(study: Study, found: GoalInference, person: str | None) -> View:
    """A member of the panel with any answers has their own, and anyone else has the pool's."""
    if person is None or person not in found.beliefs.panel:
        return View(found.prior, found.posterior)
    if not _shares_evidence(study, found):
        own = infer_alone(found, person)
        return View(own.prior, own.posterior)
    assert found.source is not None
    member = found.source.members[person]
    return View(member.prior, member.posterior) if member.weight else View(found.prior, found.posterior)


def folded(
    study: Study,
    found: GoalInference,
    starts: Mapping[str | None, View],
    learned: Mapping[str | None, Floats],
) -> BeliefsSpec:
    """The written beliefs in which each chooser has their `learned` posterior, and the say that they had.

    A named chooser who is not in the panel joins it.
    """
    written = written_beliefs(study)[found.path]
    named = {person: posterior for person, posterior in learned.items() if person is not None}
    if named and _shares_evidence(study, found):
        return _with_priors(written, *_fold_panel(found, named))
    return _with_priors(written, {who: found.by_name(_prior(starts[who], learned[who])) for who in learned})


def _shares_evidence(study: Study, found: GoalInference) -> bool:
    """Whether a person goes by what the group has observed. If not, they go by their own report."""
    return study_defaults(study).shares_events or found.beliefs.pooling == "joint"


def infer_alone(pooled: GoalInference, person: str) -> GoalInference:
    """What a member's answers imply without the rest of the panel; the pool's, if they are not enough."""
    beliefs = pooled.beliefs
    member = beliefs.panel[person]
    whole = all(
        utility.prior is not None or (name in member.utilities and member.utilities[name].prior is not None)
        for name, utility in beliefs.utilities.items()
    )
    if whole:
        # Their answers may be complete only with other people's.
        with suppress(StudyError):
            return infer(beliefs.model_copy(update={"panel": {person: member}}), pooled.path)
    return pooled


def _prior(start: View, posterior: Floats) -> Floats:
    ratio = np.divide(posterior, start.posterior, out=np.ones_like(posterior), where=start.posterior > 0)
    prior = start.prior * ratio
    return np.asarray(prior / prior.sum())


def counted_members(found: GoalInference) -> dict[str, MemberView]:
    """The members of the panel who have any answer, be it their own or the study's."""
    assert found.source is not None
    return {person: view for person, view in found.source.members.items() if view.weight}


def _fold_panel(found: GoalInference, learned: Mapping[str, Floats]) -> tuple[_Priors, dict[str, float]]:
    """The choosers' priors, and any confidences that must change with them.

    In a joint pool a person's say grows with how well their prior foresaw the evidence. A folded prior
    foresees it better or worse than the stated one did, and the confidence makes up for that. Both move the
    pooled answers that fill people's gaps, so the folding is repeated until it holds.
    """
    # The format's pooling is unstated, and would be lost in writing the priors.
    beliefs = found.beliefs.model_copy(update={"pooling": found.beliefs.pooling})
    joint, counted = beliefs.pooling == "joint", counted_members(found)
    stated = stated_confidences(beliefs, learned)
    total = sum(stated[who] for who in counted)
    says = {who: stated[who] for who in learned} | {who: total * view.say for who, view in counted.items()}
    confidences = {who: stated[who] for who in learned}
    priors: dict[str | None, Mapping[str, float]] = {
        who: found.by_name(found.prior) for who in learned if who not in counted
    }
    for _ in range(_MOST_ROUNDS if joint else 1):
        members = counted_members(infer(_with_priors(beliefs, priors, confidences), found.path))
        moved, gains = 0.0, {}
        for who, posterior in learned.items():
            # Whoever's answers rule out the evidence has no say, and no view to fold anything into.
            if (view := members[who]).say and (allowed := posterior * (view.posterior > 0)).any():
                aim = allowed / allowed.sum()
                prior = _prior(View(view.prior, view.posterior), aim)
                priors[who], moved = found.by_name(prior), max(moved, np.abs(aim - view.posterior).max())
                # By Bayes' rule, the chance of the evidence is prior × likelihood ÷ posterior for any stance.
                u = np.argmax(aim)
                foresight = (prior[u] / aim[u]) / (view.prior[u] / view.posterior[u])
                gains[who] = says[who] / (view.say * foresight)
        if not (joint and gains):
            break
        others = [who for who in counted if who not in learned and says[who]]
        if others:
            scale = sum(members[who].say for who in others) / sum(says[who] for who in others)
        else:
            scale = sum(stated[who] for who in gains) / sum(confidences[who] * gains[who] for who in gains)
        for who, gain in gains.items():
            confidences[who] = float(min(confidences[who] * gain * scale, limits.MAGNITUDE / 2))
        if max(moved, *(abs(gain * scale - 1) for gain in gains.values())) < _SETTLED:
            break
    return priors, {who: now for who, now in confidences.items() if abs(now / stated[who] - 1) > _SETTLED}


def stated_confidences(beliefs: BeliefsSpec, joining: Iterable[str]) -> dict[str, float]:
    """Of the panel's members, and of those who join it."""
    usual = confidence_of(beliefs)
    return dict.fromkeys(joining, usual) | {
        who: one.confidence or usual for who, one in beliefs.panel.items()
    }


def _with_priors(
    beliefs: BeliefsSpec, priors: _Priors, confidences: Mapping[str, float] | None = None
) -> BeliefsSpec:
    """`None` stands for the study's own priors, and a name for that person's."""
    document = beliefs.model_dump(exclude_unset=True)
    for person, own in priors.items():
        holder = document if person is None else document.setdefault("panel", {}).setdefault(person, {})
        for stance, prior in own.items():
            holder.setdefault("utilities", {}).setdefault(stance, {})["prior"] = prior
    for person, confidence in (confidences or {}).items():
        document["panel"][person]["confidence"] = confidence
    return type(beliefs).model_validate(document)
