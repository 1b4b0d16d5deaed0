"""One analysis of a study, gathered into a report."""

from __future__ import annotations

import hashlib
import json
import platform
import time
from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from importlib.metadata import version
from typing import Any

import numpy as np

from aspira.analysis import THOROUGH, Decision, Interrupted, analyse, keeping_result
from aspira.analysis.explain.why_not import Reverser, items_of, omission
from aspira.inference import draw_count
from aspira.inference.quantiles import stated_quantiles
from aspira.io import StudySource, load
from aspira.reports.document import Report
from aspira.reports.explain.budget import MOST_SECONDS, Budget
from aspira.reports.explain.derivation import derive, pooled_inference
from aspira.reports.explain.sensitivity import SensitivityAnalysis
from aspira.reports.record import GoalSettings, Label, Provenance, StatedQuantiles
from aspira.reports.workbook.stored import workbook_data
from aspira.results import GoalResult, Notice, ProgressCallback, ProgressMonitor, ProgressTracker, Result
from aspira.results.alternatives import Reversal
from aspira.study import (
    Study,
    StudyError,
    compile_study,
    labelled_constraints,
    located,
    open_ranges,
    stated_aspiration,
    study_defaults,
    written_beliefs,
)
from aspira.views import variables_of
from optimize import Expected, Levels, Target
from optimize.goals import as_sides, side_weights


def report(
    study: StudySource,
    *,
    progress: ProgressCallback | None = None,
    monitor: ProgressMonitor | None = None,
    notices: Iterable[Notice] = (),
) -> Report:
    """Solve a study and explain the result. `notices` are further warnings to disclose.

    A study with something to draw and no `draws` gets some. The callbacks, the errors and Ctrl-C are as in
    `solve`: `Interrupted` carries the result, and no report.
    """

    def disclosed(result: Result) -> Result:
        return result.model_copy(update={"warnings": [*dict.fromkeys([*notices, *result.warnings])]})

    tracker, study = ProgressTracker(progress, monitor), load(study)
    budget = Budget.suiting(study)
    try:
        with located(study):
            decision, result, omissions = _solve(study, budget, tracker)
        with keeping_result(study) as kept, located(study):
            kept.append(result)
            groups = {name: pooled_inference(decision, name) for name in decision.posteriors.goals}
            derivations = {name: derive(decision, name, one, study) for name, one in groups.items()}
            reversals = _reversals(decision, budget, omissions, tracker)
            sensitivity = SensitivityAnalysis(decision, result, budget, omissions, tracker)
            sensitivities, fronts = sensitivity.explore(groups, derivations)
    except Interrupted as stop:
        stop.result = disclosed(stop.result)
        raise
    return Report(
        description=study.description,
        result=disclosed(kept[0]),
        variables={
            name: Label(label=one.label, unit=one.unit, type="binary" if one.type == "binary" else None)
            for name, one in variables_of(study).items()
            if one.label or one.unit or one.type == "binary"
        },
        constraints={
            name: Label(label=one.label, unit=one.unit)
            for name, one in labelled_constraints(study).items()
            if one.label or one.unit
        },
        briefs={name: _settings(decision, name, result.goals[name]) for name in study.goals},
        trails=derivations,
        choices=list(study.choices),
        reversals=reversals,
        trade_offs=fronts,
        sensitivities=sensitivities,
        omissions=omissions,
        provenance=_provenance(study, decision),
        workbook=workbook_data(study, decision),
    )


def _solve(
    study: Study, budget: Budget, progress: ProgressCallback
) -> tuple[Decision, Result, dict[str, str]]:
    omissions = {}
    if not draw_count(study) and _has_doubt(study):
        try:
            # The plan itself always has the study's whole limit, and the what-ifs keep half of the rest.
            drawn = study.revised(draws=budget.draws)
            return *analyse(drawn, progress, draw_seconds=MOST_SECONDS, allowance=THOROUGH), {}
        except StudyError as error:
            # If the draws were not at fault, the same error comes again below.
            fault = error.faults[0]
            omissions["draws"] = (
                "The report cannot say, because no draws can be made from these answers. "
                f"At {fault.path}: {fault.problem} {fault.remedy}"
            )
    return *analyse(study, progress, allowance=THOROUGH), omissions


def _reversals(
    decision: Decision, budget: Budget, omissions: dict[str, str], progress: ProgressCallback
) -> list[Reversal]:
    items = items_of(compile_study(decision.posteriors.study))
    if decision.solution.plan is None or not items:
        return []
    # The other what-ifs keep most of the time that is left.
    seconds = min(decision.deadline - time.monotonic(), MOST_SECONDS) / 3
    found = Reverser(decision, seconds, progress).closest(items, budget.reversals)
    if left_out := omission(found, len(items)):
        omissions["reversals"] = left_out
    return found


def _has_doubt(study: Study) -> bool:
    """Whether one draw would differ from another."""
    raters = sum(bool(said.importance) for said in study.people.values())
    personal = study.choices or raters > 1 or any(stated_quantiles(study, name) for name in study.goals)
    # Draws of the weights say nothing of a fairest plan, which follows each person's own.
    drawn = study_defaults(study).draws_decision_makers and study.fairness == "none"
    return bool(written_beliefs(study) or (personal and drawn))


def _settings(decision: Decision, name: str, reached: GoalResult) -> GoalSettings:
    stated = decision.posteriors.study.goals[name]
    goal = replace(decision.session.goals[name], aspiration=stated_aspiration(stated))
    quantiles = stated_quantiles(decision.posteriors.study, name)
    source: Any = "quantiles" if quantiles else stated.aspiration_key or "best"
    under, over = side_weights(goal)
    return GoalSettings(
        source=source,
        weight_under=under,
        weight_over=over,
        priority=goal.priority,
        divisor=_divisor(decision, name, reached),
        mean_miss=_mean_miss(decision, name, reached),
        rated=name in decision.posteriors.rated,
        quantiles=[StatedQuantiles(person=who, levels=dict(levels)) for who, levels in quantiles.items()],
    )


def _mean_miss(decision: Decision, name: str, reached: GoalResult) -> tuple[float, float] | None:
    aspiration = decision.aspirations.stated.get(name)
    if reached.value is None or not isinstance(aspiration, Expected):
        return None
    short = np.array(aspiration.levels) - reached.value
    under, over = (np.maximum(side, 0.0) @ np.array(aspiration.probabilities) for side in (short, -short))
    return float(under), float(over)


def _divisor(decision: Decision, name: str, reached: GoalResult) -> float | None:
    study, aspiration = (
        decision.posteriors.study,
        decision.aspirations.goals[name].aspiration if name in decision.aspirations.goals else None,
    )
    if reached.penalty is None or reached.aspiration is None:
        return None
    aspiration = aspiration or Target(reached.aspiration)
    if not isinstance(aspiration, Target | Levels | Expected):
        return None
    levels = aspiration.named_levels()
    chosen = min(range(len(levels)), key=lambda k: abs(levels[k] - (reached.aspiration or 0.0)))
    tolerance = as_sides(aspiration.tolerances()[0 if isinstance(aspiration, Expected) else chosen])
    over = reached.over or (not reached.under and reached.sense == "min")
    if isinstance(aspiration, Expected):
        sides = side_weights(decision.session.goals[name])
        if all(sides) and tolerance.under != tolerance.over:
            # It is charged on both sides at once, and each has a divisor of its own.
            return None
        over = not sides[0]
    if stated := tolerance.over if over else tolerance.under:
        return stated
    if study.normalize == "range" and (reached.worst is not None or not open_ranges(study)):
        return None if reached.worst is None else abs((reached.best or 0.0) - reached.worst) or None
    return (max(map(abs, levels)) if study.normalize != "none" else 0.0) or 1.0


def _provenance(study: Study, decision: Decision) -> Provenance:
    model = decision.session.model
    packages = ["aspira", "highspy", "numpy", "pulp"]
    if any(one.fit for one in decision.posteriors.goals.values()):
        packages += ["pymc", "nutpie", "arviz"]
    return Provenance(
        made=date.today(),
        study_hash=study_hash(study),
        seed=study.seed,
        draws=decision.posteriors.draw_count,
        draws_by_default=decision.posteriors.draw_count != draw_count(study),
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
