"""The first step from a study to a plan: all that its answers and choices imply."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from aspira.inference.beliefs.bayes import GoalInference
from aspira.inference.beliefs.draws import draw_count, goal_seed, hierarchical, sample
from aspira.inference.beliefs.sets import for_each_set, infer_all
from aspira.results import Learned, Notice, ProgressCallback, silent
from aspira.study import Study, study_defaults, weight_of
from elicit.bayes import Floats
from elicit.sampling import Draws
from optimize.solve import SolverSession

if TYPE_CHECKING:
    from aspira.inference.importance import Importances
    from aspira.inference.learning.choosers import Chooser


@dataclass(frozen=True, eq=False)
class Posteriors:
    """What is believed of each goal. Only weights that come from `importances` depend on the method."""

    study: Study
    """Without choices. What they teach, and the people's importances, are in its priors and weights."""
    goals: dict[str, GoalInference]
    """Those that have beliefs."""
    draw_count: int = 0
    draws: dict[str, Draws] = field(default_factory=dict)
    learned: Learned | None = None
    warnings: list[Notice] = field(default_factory=list)
    """About the choices and importances. Each goal's inference has its own."""
    importances: Importances = field(default_factory=dict)
    """Of those who rated the goals or chose between plans. The study's weights come from these."""
    choosers: dict[str | None, Chooser] = field(default_factory=dict)
    source: Study | None = None
    """The study as it was given, if its weights rest on the payoff table and so change with it."""

    @property
    def rated(self) -> list[str]:
        """The goals whose weights come from `importances`, which are the same for everyone."""
        return list(next(iter(self.importances.values()), ()))

    @property
    def has_habits(self) -> bool:
        """Whether people chose, and were learned with the wider priors of format 2."""
        return any(chooser.summary.habits for chooser in self.choosers.values())

    def changed(self, goals: Mapping[str, tuple[Floats, Floats]]) -> Posteriors:
        """The same without draws, and with another score and posterior for some goals' stances."""
        by_path = {self.goals[name].path: figures for name, figures in goals.items()}
        others = {
            name: replace(one, score=by_path[one.path][0], posterior=by_path[one.path][1])
            for name, one in self.goals.items()
            if one.path in by_path
        }
        return replace(self, goals=self.goals | others, draw_count=0, draws={})


def infer_posteriors(
    study: Study, session: SolverSession, progress: ProgressCallback = silent, *, sampled: bool = True
) -> Posteriors:
    """Bayes' rule on each goal. Weights that come from the study's people and choices are set in the session.

    Unless `sampled`, there are no draws, and a hierarchical panel is pooled linearly.
    """
    if study.choices or any(said.importance for said in study.people.values()):
        with session.timed(pause=True):
            found = replace(_with_weights(study, session, progress), source=study)
        for name, goal in found.study.goals.items():
            session.goals[name] = replace(session.goals[name], weight=weight_of(goal))
    else:
        found = Posteriors(study, infer_all(study))
    return _with_draws(found, progress) if sampled and draw_count(study) else found


def _with_weights(study: Study, session: SolverSession, progress: ProgressCallback) -> Posteriors:
    from aspira.inference.importance import pool_importance
    from aspira.inference.learning.fitting import learn
    from aspira.inference.learning.folding import with_flat_priors

    study = with_flat_priors(study) if study.choices else study
    goals = infer_all(study)
    pooled = pool_importance(study, session, goals)
    if not study.choices:
        return Posteriors(pooled.study, goals, warnings=pooled.warnings, importances=pooled.people)
    progress("Learning from the choices", 0.0)
    fit = learn(pooled.study, session, goals, pooled.people)
    return Posteriors(
        fit.study,
        dict(fit.goals),
        learned=fit.learned,
        warnings=pooled.warnings + fit.warnings,
        importances=fit.importances,
        choosers=fit.choosers,
    )


def _with_draws(found: Posteriors, progress: ProgressCallback) -> Posteriors:
    study, goals = found.study, dict(found.goals)
    count, panels = draw_count(study), list(hierarchical(study))

    def fitted(name: str) -> GoalInference:
        from aspira.inference.beliefs.hierarchy import fit_panel

        progress("Fitting the panel", panels.index(goals[name].path) / len(panels))
        return fit_panel(goals[name], study_defaults(study), seed=goal_seed(study, name), draws=count)

    pooled = {name: one for name, one in goals.items() if one.path in panels}
    for name, fit in for_each_set(pooled, fitted).items():
        goals[name] = replace(fit, beliefs=goals[name].beliefs, stance_weights=goals[name].stance_weights)
    draws = for_each_set(goals, lambda name: sample(study, name, goals[name], count))
    return replace(found, goals=goals, draw_count=count, draws=draws)
