"""A goal's beliefs under `pooling: hierarchical`."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from aspira.inference.beliefs.bayes import (
    GoalInference,
    PanelFit,
    Trace,
    arguments,
    belief_errors,
    confidence_of,
)
from aspira.inference.beliefs.disagreement import with_disagreement
from aspira.results import Diagnostics, Member, Panel
from aspira.study import StudyError
from elicit.sampling import Draws

if TYPE_CHECKING:
    from aspira.study import Defaults
    from elicit.hierarchical import GroupFit

_EXTRA = frozenset({"arviz", "h5netcdf", "h5py", "nutpie", "pymc", "pytensor", "scipy", "xarray"})


def fit_panel(found: GoalInference, defaults: Defaults, *, seed: int, draws: int) -> GoalInference:
    """`found` is the linear pool. `draws` is how many rows `PanelFit.draws` has, and changes nothing else."""
    beliefs, path = found.beliefs, found.path
    with needing_extra(f"{path}.pooling"):
        from elicit.hierarchical import CHAINS, pool
    with belief_errors(path):
        group = pool(
            **arguments(beliefs),
            confidence=confidence_of(beliefs),
            seed=seed,
            per_question=defaults.concentration_per_question,
            require_likelihoods=defaults.requires_likelihoods,
        )
    inference, chains, every = GoalInference.of(group.inference, beliefs, path), group.chains, group.draws
    rows = np.arange(draws) * len(every) // draws
    answers = {key: values[rows] for key, values in every.answers.items()}
    fit = PanelFit(
        Draws(every.prior[rows], every.score[rows], every.posterior[rows], answers),
        Diagnostics(rhat=chains.rhat, ess=chains.ess, divergences=chains.divergences),
        _panel(group, inference, beliefs.credible),
        {who: member.without for who, member in group.people.items() if member.without},
        Trace(CHAINS, every, group.agreement, chains.diverging),
    )
    warnings = list(dict.fromkeys(found.warnings + inference.warnings))
    fitted = replace(inference, warnings=warnings, source=None, fit=fit, members=found.members)
    return with_disagreement(fitted, found.source.members if found.source else {})


@contextmanager
def needing_extra(path: str) -> Iterator[None]:
    """Turn the lack of the extra into advice. Any other failure to import is left to the caller."""
    try:
        yield
    except ModuleNotFoundError as error:
        if error.name not in _EXTRA:
            raise
        raise StudyError.at(
            path,
            f"Hierarchical pooling needs the package {error.name}, which is not installed.",
            "Install it with: pip install 'aspira[hierarchical]'",
        ) from None


def _panel(group: GroupFit, inference: GoalInference, credible: float) -> Panel:
    low, median, high = np.quantile(group.agreement, [(1 - credible) / 2, 0.5, (1 + credible) / 2]).tolist()
    people = {
        who: Member(
            stated=None if member.stated is None else inference.by_name(member.stated),
            posterior=inference.by_name(member.posterior),
            surprise=member.surprise,
            apart=member.apart,
        )
        for who, member in group.people.items()
    }
    return Panel(agreement=median, agreement_interval=(low, high), people=people)
