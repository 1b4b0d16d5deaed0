"""One analysis of a study, gathered into a report."""

from __future__ import annotations

import hashlib
import json
import platform
from collections.abc import Iterable
from importlib.metadata import version
from typing import Any

from aspira.analysis import Analysis, Progress
from aspira.reports.record import Brief, Label, Provenance, Report
from aspira.result import Notice
from aspira.sampling import draw_count
from aspira.study import Study
from aspira.study.goals import ASPIRATIONS
from aspira.translate import located
from optimize.goal import weights


def report(study: Study, *, progress: Progress | None = None, notices: Iterable[Notice] = ()) -> Report:
    """Solve a study and explain the result. `notices` are further warnings to disclose."""
    with located(study):
        analysis = Analysis(study, progress=progress)
        result = analysis.solve(study.method)
    return Report(
        description=study.description,
        result=result.model_copy(update={"warnings": [*dict.fromkeys([*notices, *result.warnings])]}),
        variables={
            name: Label(label=one.label, unit=one.unit)
            for name, one in study.variables.items()
            if one.label or one.unit
        },
        constraints={name: Label(label=one.label) for name, one in study.constraints.items() if one.label},
        briefs={name: _brief(analysis, name) for name in study.goals},
        provenance=_provenance(study, analysis),
    )


def _brief(analysis: Analysis, name: str) -> Brief:
    stated, goal = analysis.study.goals[name], analysis.work.goals[name]
    source: Any = next((key for key in ASPIRATIONS if getattr(stated, key) is not None), "best")
    under, over = weights(goal)
    return Brief(source=source, weight_under=under, weight_over=over, priority=goal.priority)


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
