"""Several people's statements about one set of stances, as the panel of its beliefs."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from statistics import median
from typing import Any

from aspira.interview.beliefs.needs import factors_with_likelihood
from aspira.interview.beliefs.replay import BeliefsReplay
from aspira.interview.beliefs.statement import Statement, answered_by, blankless, default_likelihoods, priors
from aspira.study import BeliefsSpec, study_defaults

_Defaults = dict[str, dict[tuple[str, str], float]]
"""By person, a likelihood for each (utility, key)."""


def as_panel(blank: BeliefsReplay, statements: Mapping[str, Statement]) -> BeliefsSpec:
    """Those who skipped a question are left out of its pool. Defaults fill only what nobody has answered.

    `blank` has no answers, and no name in `statements` is a panellist's.
    """
    beliefs = blank.beliefs
    spoken = {person: said for person, said in statements.items() if not said.empty}
    # As the study's own, a lone sighting would overrule the votes of another goal's panel.
    outvotable = spoken and blank.events.reported.intersection(beliefs.factor_names)
    if len(spoken) <= (beliefs.pooling != "hierarchical") and not (beliefs.panel or outvotable):
        return answered_by(beliefs, next(iter(spoken.values() or statements.values()), blank.said))
    panel = {person: one.model_dump(exclude_unset=True) for person, one in beliefs.panel.items()}
    # Someone who stopped before that question counts as much as those who went on.
    stated = [said.confidence for said in spoken.values() if said.confidence is not None]
    usual = median(stated) if stated else None
    for person, said in spoken.items():
        confidence = usual if said.confidence_open else said.confidence
        utilities: dict[str, dict[str, Any]] = {
            name: {"likelihood": dict(said.likelihood.get(name, {}))} for name in beliefs.utilities
        }
        for name, prior in said.prior.items():
            utilities[name]["prior"] = prior
        member = {"confidence": confidence, "observed": said.observed, "utilities": utilities}
        panel[person] = {key: value for key, value in member.items() if value is not None}
    typed = _panellists(beliefs)
    everyone = typed | spoken
    defaults = {person: default_likelihoods(beliefs, said) for person, said in spoken.items()}
    if study_defaults(blank.study).requires_likelihoods:
        defaults = _best_informed(defaults | _for_panellists(blank, typed, spoken), everyone)
    covered = {
        (name, key) for said in everyone.values() for name, own in said.likelihood.items() for key in own
    }
    for person, own in defaults.items():
        for (name, key), value in own.items():
            if (name, key) not in covered:
                answers = panel[person].setdefault("utilities", {}).setdefault(name, {})
                answers.setdefault("likelihood", {})[key] = value
    document = blankless(beliefs) | {"panel": panel}
    if not any(said.prior for said in everyone.values()):
        for name, prior in priors(beliefs, {}).items():
            document["utilities"][name]["prior"] = prior
    return type(beliefs).model_validate(document)


def _panellists(beliefs: BeliefsSpec) -> dict[str, Statement]:
    return {
        person: Statement(
            prior={name: own.prior for name, own in member.utilities.items() if own.prior is not None},
            likelihood={
                name: {key: p for key, p in own.likelihood.items() if p is not None}
                for name, own in member.utilities.items()
            },
        )
        for person, member in beliefs.panel.items()
    }


def _for_panellists(
    blank: BeliefsReplay, typed: Mapping[str, Statement], spoken: Mapping[str, Statement]
) -> _Defaults:
    """A default for each factor that anyone has observed, where the study and its panel lack a likelihood."""
    beliefs, seen = blank.beliefs, {*blank.said.facts, *blank.events.reported}
    seen.update(factor for said in spoken.values() for factor in said.observed or ())
    lacking = []
    for name, utility in beliefs.utilities.items():
        panel = (one.utilities[name] for one in beliefs.panel.values() if name in one.utilities)
        known = factors_with_likelihood(beliefs, [utility, *panel])
        lacking += [(name, factor) for factor in beliefs.factor_names if factor in seen - known]
    # No stated likelihood is of these factors, so none bounds them.
    unbounded = beliefs.model_copy(update={"dependence": "independent"})
    return {
        person: default_likelihoods(unbounded, replace(said, lacking=lacking))
        for person, said in typed.items()
    }


def _best_informed(defaults: _Defaults, everyone: Mapping[str, Statement]) -> _Defaults:
    """Whoever gave a likelihood under no stance has a default of a half, which would tilt others' answers."""
    answered = {
        who: {key for own in said.likelihood.values() for key in own} for who, said in everyone.items()
    }
    informed = {(name, key) for who, own in defaults.items() for name, key in own if key in answered[who]}
    return {
        who: {one: value for one, value in own.items() if one[1] in answered[who] or one not in informed}
        for who, own in defaults.items()
    }
