"""Draws carried through the optimiser: the chance of meeting each goal, the plan's regret, and its rivals."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from aspira.analysis.aspirations import goal_program
from aspira.analysis.assembly import Uncertainty
from aspira.analysis.decision import Decision
from aspira.analysis.draws.influence import influences
from aspira.analysis.draws.picks import chosen_shares
from aspira.analysis.draws.scenarios import decision_makers, scenarios
from aspira.analysis.figures.spreads import aspiration_spread
from aspira.results import Notice, Rival, Robustness
from aspira.study import study_defaults
from elicit.bayes import Floats
from optimize import Solution
from optimize.goals import first_alike
from optimize.methods import Sampled
from optimize.model import Flags
from optimize.parametric import PlanScorer, Sweep, SweepResult, bracket
from optimize.solve import plan_array

CANDIDATES = 20
"""The draws whose best plans are scored in all the others."""
FINALISTS = 4
"""Those of them that are solved in full, ties broken and all."""
RIVALS = 3

_SHARE = 0.85
"""Of the time left. The rest is for the rivals."""
_MOST_ERROR, _USELESS_ERROR = 0.1, 0.5
"""As shares of the regret. Beyond the second, too few other plans are known to say how this one fares."""
_LOSS_NOISE, _ZERO_LOSS = 1e-9, 1e-12
"""Regret below this share of the largest loss, plus this much, is the solver's rounding."""
_LEAST_GAIN = 0.001
"""A rival that removes less than this share of the regret is not worth showing."""
_SAME_VALUE = 1e-9
"""A variable that differs by less than this share has not changed."""
_TINY = 1e-300
"""Keeps a goal that is 0 in every draw from dividing 0 by 0."""


def solve_draws(decision: Decision, progress: Callable[[float], None]) -> Uncertainty:
    posteriors, solution = decision.posteriors, decision.solution
    study, each = posteriors.study, scenarios(posteriors, decision.aspirations)
    makers = decision_makers(decision, each) if study_defaults(study).draws_decision_makers else None
    method = decision.aspirations.method
    # A draw is one of the people whose mean loss the plan minimises.
    method = replace(method, loss=None) if isinstance(method, Sampled) else method
    sweep_of = partial(Sweep, decision.session, method, study.normalize)
    first = sweep = sweep_of(makers or each)
    count, own = each.count, _values(solution)
    scoring = PlanScorer(sweep)
    believed = PlanScorer(sweep_of(each)) if makers else scoring
    losses, aspirations = believed.score(own[None, :])
    if makers:
        losses = scoring.score(own[None, :])[0]
    goals = {}
    for name, value in zip(study.goals, own, strict=True):
        met = decision.session.reaches(name, value, aspirations[name])
        spread = aspiration_spread(decision.aspirations.goals[name].beliefs, aspirations[name])
        goals[name] = {"chance_met": float(met.mean()), **spread}

    swept = _minima(decision, sweep, losses[:, 0], lambda share: progress(0.95 * share))
    # A plan that is right for everyone on an earlier priority may still be wrong on a later one.
    while makers and _never_beaten(losses[:, 0], swept) and (later := sweep.next_stage()):
        further = later.solve(share=_SHARE)
        if len(further.minimum) < count:
            break
        sweep, swept, scoring = later, further, PlanScorer(later)
        losses = scoring.score(own[None, :])[0]
    done, solved, warnings = len(swept.minimum), swept.solved, []
    if done < count:
        message = (
            f"Only {done} of the {count} draws were solved before time ran out or the solver failed. "
            "Regret and rivals rest on those alone."
            if done
            else "No draw was solved before time ran out or the solver failed, so the regret is not known."
        )
        warnings.append(_incomplete(message))
    if not solved.all():
        message = (
            f"In {np.sum(~solved)} of {done} draws no plan keeps within the tolerances. They have no regret."
        )
        warnings.append(Notice(code="draws-without-plan", path="draws", message=message))
    if not solved.any():
        return Uncertainty(None, goals, warnings)

    noise = _noise(losses)

    def regret_of(losses: Floats) -> Floats:
        excess = (losses[:done] - swept.minimum[:, None])[solved]
        return np.where(excess > noise, excess, 0.0)

    expected, error = float(regret_of(losses).mean()), float(swept.error[solved].mean())
    if error > _MOST_ERROR * expected:
        ends = f"{max(0.0, expected - error):.3g} and {expected + error:.3g}"
        warnings.append(_incomplete(f"The draws' solves stopped early, with the regret between {ends}."))
        if error > _USELESS_ERROR * expected:
            return Uncertainty(None, goals, warnings)
    beaten = np.where(solved, losses[:done, 0] - swept.minimum - swept.error, 0.0) > noise
    if makers:
        # A plan that wins on a later priority for some may lose on the first for others, so it is no rival.
        beaten &= _allowed(decision, swept.values) & (sweep is first)
    candidates = _candidates(swept, beaten)
    rough = scoring.score(np.vstack([own, swept.values[candidates]]))[0]
    finalists = [candidates[k - 1] for k in _fewest(regret_of(rough), FINALISTS)[1:]]
    rivalling = sweep.in_full(finalists, efficient=study.efficient, plans=swept.plans)
    plans = [solution, *(one for one in rivalling if one.plan)]
    progress(1.0)
    values = np.array([_values(plan) for plan in plans])
    losses = scoring.score(values)[0]
    regret, offered = regret_of(losses), np.hstack([losses, rough[:, 1:]])
    if makers:
        # An answer's worth is judged before the true levels are drawn, which would only add noise.
        offered = believed.score(np.vstack([values, swept.values[candidates]]))[0]
    chosen = _fewest(regret, RIVALS)
    # The recommended plan comes first, and so keeps the draws in which it ties.
    best = np.argmax(regret[:, chosen] <= regret[:, chosen].min(axis=1, keepdims=True) + noise, axis=1)
    shares = np.bincount(best, minlength=len(chosen)) / len(best)
    rivals = [
        _rival(plans[k], solution, share, float(regret[:, k].mean()))
        for k, share in zip(chosen[1:], shares[1:], strict=True)
        if share
    ]
    robustness = Robustness(
        draws=done,
        expected_regret=float(regret[:, 0].mean()),
        regret_error=error,
        of_decision_makers=True if makers else None,
        stage=sweep.number,
        share=shares[0],
        without_plan=int(np.sum(~solved)),
        rivals=sorted(rivals, key=lambda rival: -rival.share),
        chosen=chosen_shares(decision, scoring, sweep, swept, plans, noise),
        influences=influences(posteriors, aspirations, offered[:done]),
    )
    return Uncertainty(robustness, goals, warnings)


def _minima(
    decision: Decision, sweep: Sweep, losses: Floats, progress: Callable[[float], None]
) -> SweepResult:
    """Each draw's best, exactly or within a bracket. `losses` are those of the recommended plan."""
    study, solution = decision.posteriors.study, decision.solution
    if study.regret == "exact":
        return sweep.solve(progress, share=_SHARE)
    keeps_stages = sweep.number == 1 or (solution.status == "optimal" and not decision.regrets)
    plan = plan_array(solution) if keeps_stages else None
    return bracket(sweep, plan, losses, progress, share=_SHARE)


def _incomplete(problem: str) -> Notice:
    return Notice(
        code="draws-incomplete",
        path="draws",
        message=f"{problem} Allow more time or a smaller `gap`, or ask for fewer draws.",
    )


def _noise(losses: Floats) -> float:
    return _LOSS_NOISE * float(np.abs(losses).max()) + _ZERO_LOSS


def _never_beaten(losses: Floats, swept: SweepResult) -> bool:
    return len(swept.minimum) == len(losses) and bool(
        (losses - swept.minimum + swept.error <= _noise(losses)).all()
    )


def _allowed(decision: Decision, values: Floats) -> Flags:
    """Whether each plan keeps within the study's own tolerances. One that does not is no rival."""
    builder = goal_program(decision.session, decision.posteriors, decision.aspirations).builder
    allowed = np.ones(len(values), bool)
    for (name, goal), column in zip(decision.solution.goals.items(), values.T, strict=True):
        margin = decision.session.margin(name, goal.value)
        domains = [curve.domain for curve in builder.goal_curves(name).curves]
        allowed &= np.any(
            [(column >= low - margin) & (column <= high + margin) for low, high in domains], axis=0
        )
    return allowed


def _values(solution: Solution) -> Floats:
    return np.array([goal.value for goal in solution.goals.values()])


def _candidates(swept: SweepResult, beaten: Flags) -> list[int]:
    """Draws in which the recommended plan is beaten, each by another plan; the commonest first."""
    places = np.flatnonzero(beaten)
    sizes = np.abs(swept.values[places]).max(axis=0, initial=0.0) + _TINY
    first, counts = np.unique(first_alike(np.round(swept.values[places] / sizes, 8)), return_counts=True)
    return [int(place) for place in places[first[np.argsort(-counts, kind="stable")[:CANDIDATES]]]]


def _fewest(regret: Floats, most: int) -> list[int]:
    """The first plan, then each time the one that most lowers the regret of choosing well among them."""
    chosen = [0]
    for _ in range(most):
        least = regret[:, chosen].min(axis=1, keepdims=True)
        gains = (least - np.minimum(least, regret)).mean(axis=0)
        if gains.max() <= _LEAST_GAIN * regret[:, 0].mean():
            break
        chosen.append(int(np.argmax(gains)))
    return chosen


def _rival(rival: Solution, recommended: Solution, share: float, regret: float) -> Rival:
    ours, theirs = recommended.plan or {}, rival.plan or {}
    return Rival(
        share=share,
        expected_regret=regret,
        goals={name: goal.value for name, goal in rival.goals.items()},
        changes={
            name: value
            for name, value in theirs.items()
            if abs(value - ours[name]) > _SAME_VALUE * (1 + abs(value))
        },
    )
