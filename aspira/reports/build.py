"""One analysis of a study, gathered into a report."""

from __future__ import annotations

import hashlib
import json
import platform
from collections.abc import Iterable
from dataclasses import replace
from importlib.metadata import version
from typing import Any

from aspira.analysis import Analysis, Progress
from aspira.errors import StudyError
from aspira.reports.effort import Effort, Timed
from aspira.reports.explore import Explorer
from aspira.reports.record import Brief, Label, Provenance, Report
from aspira.reports.trail import group, trail
from aspira.result import GoalResult, Notice, Result
from aspira.sampling import draw_count
from aspira.study import Study
from aspira.study.goals import ASPIRATIONS
from aspira.translate import located, stated_aspiration
from optimize import Levels, Target
from optimize.aspirations.base import both
from optimize.goal import weights


def report(study: Study, *, progress: Progress | None = None, notices: Iterable[Notice] = ()) -> Report:
    """Solve a study and explain the result. `notices` are further warnings to disclose.

    A study with beliefs and no `draws` gets some. `progress` and the errors are those of `solve`.
    """
    effort = Effort.suiting(study)
    with located(study):
        analysis, result, omissions = _solve(study, effort, progress)
        groups = {name: group(analysis, name) for name in analysis.inferences}
        trails = {name: trail(analysis, name, one, study) for name, one in groups.items()}
        explorer = Explorer(analysis, result, effort, omissions)
        sensitivities, fronts = explorer.explore(groups, trails)
    return Report(
        description=study.description,
        result=result.model_copy(update={"warnings": [*dict.fromkeys([*notices, *result.warnings])]}),
        variables={
            name: Label(label=one.label, unit=one.unit)
            for name, one in study.variables.items()
            if one.label or one.unit
        },
        constraints={name: Label(label=one.label) for name, one in study.constraints.items() if one.label},
        briefs={name: _brief(analysis, name, result.goals[name]) for name in study.goals},
        trails=trails,
        choices=list(study.choices),
        trade_offs=fronts,
        sensitivities=sensitivities,
        omissions=omissions,
        provenance=_provenance(study, analysis),
    )


def _solve(study: Study, effort: Effort, progress: Progress | None) -> tuple[Timed, Result, dict[str, str]]:
    omissions = {}
    if not draw_count(study) and any(goal.beliefs for goal in study.goals.values()):
        try:
            analysis = Timed(study.revised(draws=effort.draws), progress, patient=False)
            return analysis, analysis.solve(study.method), {}
        except StudyError as error:
            # If the draws were not at fault, the same error comes again below.
            fault = error.faults[0]
            omissions["draws"] = (
                "The report cannot say, because no draws can be made from these answers. "
                f"At {fault.path}: {fault.problem} {fault.remedy}"
            )
    analysis = Timed(study, progress, patient=True)
    return analysis, analysis.solve(study.method), omissions


def _brief(analysis: Analysis, name: str, reached: GoalResult) -> Brief:
    stated = analysis.study.goals[name]
    goal = replace(analysis.work.goals[name], aspiration=stated_aspiration(stated))
    source: Any = next((key for key in ASPIRATIONS if getattr(stated, key) is not None), "best")
    under, over = weights(goal)
    return Brief(
        source=source,
        weight_under=under,
        weight_over=over,
        priority=goal.priority,
        divisor=_divisor(analysis, name, reached),
    )


def _divisor(analysis: Analysis, name: str, reached: GoalResult) -> float | None:
    study, aspiration = analysis.study, analysis.aims[name].aspiration if name in analysis.aims else None
    if reached.penalty is None or reached.aspiration is None:
        return None
    aspiration = aspiration or Target(reached.aspiration)
    if not isinstance(aspiration, Target | Levels):
        return None
    levels = aspiration._levels()
    chosen = min(range(len(levels)), key=lambda k: abs(levels[k] - (reached.aspiration or 0.0)))
    tolerance = both(aspiration._tolerances()[chosen])
    over = reached.over or (not reached.under and reached.sense == "min")
    if stated := tolerance.over if over else tolerance.under:
        return stated
    if study.normalize == "range":
        return abs((reached.best or 0.0) - (reached.worst or 0.0)) or None
    return (max(map(abs, levels)) if study.normalize == "target" else 0.0) or 1.0


def _provenance(study: Study, analysis: Analysis) -> Provenance:
    model = analysis.work.model
    packages = ["aspira", "highspy", "numpy", "pulp"]
    if any(one.fit for one in analysis.inferences.values()):
        packages += ["pymc", "nutpie", "arviz"]
    return Provenance(
        study_hash=study_hash(study),
        seed=study.seed,
        draws=analysis.count,
        draws_by_default=analysis.count != draw_count(study),
        normalize=study.normalize,
        solver=study.solver.name,
        variables=len(model.names),
        constraints=len(model.row_names),
        versions={"python": platform.python_version()} | {name: version(name) for name in packages},
    )


def study_hash(study: Study) -> str:
    """Comments, layout and the file's format do not count. The order of names does, since it breaks ties."""
    document = study.standalone().to_dict()
    return hashlib.sha256(json.dumps(document, separators=(",", ":")).encode()).hexdigest()
