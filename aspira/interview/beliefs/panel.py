"""Several people's statements about one goal, as the panel of its beliefs."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from aspira.interview.beliefs.statement import Statement, answered_by, blankless, default_likelihoods, priors
from aspira.study import BeliefsSpec


def as_panel(beliefs: BeliefsSpec, blank: Statement, statements: Mapping[str, Statement]) -> BeliefsSpec:
    """Those who skipped a question are left out of its pool. Defaults fill only what nobody has answered."""
    spoken = {person: said for person, said in statements.items() if not said.empty}
    if len(spoken) <= (beliefs.pooling != "hierarchical") and not beliefs.panel:
        return answered_by(beliefs, next(iter(spoken.values() or statements.values()), blank))
    panel = {person: member.model_dump(exclude_unset=True) for person, member in beliefs.panel.items()}
    stated = [member.utilities for member in beliefs.panel.values()]
    covered = {
        (name, key)
        for own in stated
        for name, one in own.items()
        for key, p in one.likelihood.items()
        if p is not None
    }
    covered |= {
        (name, key) for said in spoken.values() for name, own in said.likelihood.items() for key in own
    }
    for person, said in spoken.items():
        utilities: dict[str, dict[str, Any]] = {
            name: {"likelihood": dict(said.likelihood.get(name, {}))} for name in beliefs.utilities
        }
        for name, prior in said.prior.items():
            utilities[name]["prior"] = prior
        for (name, key), value in default_likelihoods(beliefs, said).items():
            if (name, key) not in covered:
                utilities[name]["likelihood"][key] = value
        member = {"confidence": said.confidence, "observed": said.observed, "utilities": utilities}
        while person in panel:
            person += "*"
        panel[person] = {key: value for key, value in member.items() if value is not None}
    document = blankless(beliefs) | {"panel": panel}
    if not any(
        one.get("prior") is not None
        for member in panel.values()
        for one in member.get("utilities", {}).values()
    ):
        for name, prior in priors(beliefs, {}).items():
            document["utilities"][name]["prior"] = prior
    return BeliefsSpec.model_validate(document)
