"""The first step from a study to a plan: all that its answers and choices imply."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from aspira.inference.beliefs.bayes import GoalInference, infer_all
from aspira.inference.beliefs.draws import draw_count, goal_seed, hierarchical, sample
from aspira.results import Learned, Notice, ProgressCallback, silent
from aspira.study import Study, weight_of
from elicit.bayes import Floats
from elicit.sampling import Draws
from optimize.solve import SolverSession


@dataclass(frozen=True, eq=False)
class Posteriors:
    """What is believed of each goal. It does not depend on the method, so several solves can share it."""

    study: Study
    """Without choices: what they teach is in its priors and weights."""
    goals: dict[str, GoalInference]
    """Those that have beliefs."""
    draw_count: int = 0
    draws: dict[str, Draws] = field(default_factory=dict)
    learned: Learned | None = None
    warnings: list[Notice] = field(default_factory=list)
    """About the choices. Each goal's inference has its own."""

    def changed(self, goals: Mapping[str, tuple[Floats, Floats]]) -> Posteriors:
        """The same without draws, and with some goals' score and posterior replaced."""
        others = {name: replace(self.goals[name], score=s, posterior=p) for name, (s, p) in goals.items()}
        return replace(self, goals=self.goals | others, draw_count=0, draws={})


def infer_posteriors(
    study: Study, session: SolverSession, progress: ProgressCallback = silent, *, sampled: bool = True
) -> Posteriors:
    """Bayes' rule on each goal. Weights that the study's choices teach are set in the session.

    Unless `sampled`, there are no draws, and a hierarchical panel is pooled linearly.
    """
    found = _after_choices(study, session, progress) if study.choices else Posteriors(study, infer_all(study))
    return _with_draws(found, progress) if sampled and draw_count(study) else found


def _after_choices(study: Study, session: SolverSession, progress: ProgressCallback) -> Posteriors:
    from aspira.inference.learning.fitting import learn, with_flat_priors

    study = with_flat_priors(study)
    progress("Learning from the choices", 0.0)
    with session.timed():
        fit = learn(study, session, infer_all(study))
    for name, goal in fit.study.goals.items():
        session.goals[name] = replace(session.goals[name], weight=weight_of(goal))
    goals = {
        name: replace(one, stance_weights=fit.stance_weights.get(name))
        for name, one in infer_all(fit.study).items()
    }
    return Posteriors(fit.study, goals, learned=fit.learned, warnings=fit.warnings)


def _with_draws(found: Posteriors, progress: ProgressCallback) -> Posteriors:
    study, goals = found.study, dict(found.goals)
    count, panels = draw_count(study), hierarchical(study)
    for number, (name, beliefs) in enumerate(panels.items()):
        from aspira.inference.beliefs.hierarchy import fit_panel

        progress("Fitting the panel", number / len(panels))
        fitted = fit_panel(beliefs, f"goals.{name}.beliefs", seed=goal_seed(study, name), draws=count)
        goals[name] = replace(fitted, stance_weights=goals[name].stance_weights)
    draws = {name: sample(study, name, one, count) for name, one in goals.items()}
    return replace(found, goals=goals, draw_count=count, draws=draws)
