"""What drove one person's own plan, and why it departs from anything that they said."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence

from aspira.results import GoalResult, Result
from aspira.views import words
from aspira.views.blocks import Datum, Section, Table
from aspira.views.decision.goals import chance_enough, nearly_met, unstated
from aspira.views.summary.outcome import has_priorities
from optimize import Weighted

_EVEN = 0.5
_MOST_NAMED = 3
_AT_BEST = 0.995
"""A goal this far along its range is at its best, as far as a reader can tell."""
_OVERRULED = 0.15
"""Importances that the choices move or part by this much no longer look like their ratings."""
_SOME_BALANCE = 0.1
"""A smaller part for the worst goal seldom moves a plan."""
_SAME_SHARE, _SAME_AMOUNT = 1e-6, 1e-9
"""Values that differ by no more than the solver's own accuracy are the same."""


def drivers_section(said: Sequence[str]) -> Section:
    return Section("What drove it", [Table(None, [[Datum(text)] for text in said], "list")], "drivers")


def drivers_of(
    result: Result, ratings: Mapping[str, float], passed_over: Sequence[Mapping[str, float]]
) -> list[str]:
    """`ratings` are the importances that the person gave, and `passed_over` the plans that they did not pick,
    each as its values on the goals."""
    if result.plan is None:
        return []
    highest = _foremost(ratings)
    return [
        *_importance(result, ratings),
        *_habits(result),
        *_stances(result),
        *_shortfalls(result, highest if len(highest) < len(ratings) else ()),
        *_passed_over(result, passed_over),
    ]


def _foremost(shares: Mapping[str, float]) -> list[str]:
    """Those that have the largest share, in whole percentages."""
    shown = {name: round(100 * share / (sum(shares.values()) or 1)) for name, share in shares.items()}
    return [name for name in shown if shown[name] == max(shown.values())]


def _named(result: Result, names: Sequence[str]) -> str:
    return words.listed([result.goals[name].label or name for name in names], _MOST_NAMED)


def _importance(result: Result, ratings: Mapping[str, float]) -> Iterator[str]:
    goals, learned = result.goals, result.learned
    shares = {name: goal.importance for name, goal in goals.items() if goal.importance is not None}
    shares = (
        {name: goal.importance for name, goal in learned.goals.items()} if learned and not shares else shares
    )
    rated, top = _foremost(ratings), _foremost(shares)
    choices = f"your {words.count(learned.choices, 'choice')} between plans" if learned else ""
    said = f"You rated {_named(result, rated)} {'highest' if len(rated) < len(ratings) else 'alike'}"
    if has_priorities(result):
        first = min(goal.priority or math.inf for goal in goals.values())
        names = [name for name, goal in goals.items() if goal.priority == first]
        yield f"The study puts {_named(result, names)} before the other goals, whatever you answer."
        return
    if len(shares) <= 1:
        yield from [f"{said}."] if ratings else ()
        return
    most = "the goals count alike"
    if len(top) < len(shares):
        verb, each = ("counts", "") if len(top) == 1 else ("count", " each")
        most = (
            f"{_named(result, top)} {verb} most, with {words.percent(shares[top[0]])} of the importance{each}"
        )
    if not ratings:
        why = f"Going by {choices}" if learned else "With no ratings from you, the study's weights stand"
        yield f"{why}{',' if learned else ':'} {most}."
    elif set(rated) == set(top):
        yield f"{said}, so {most}."
    elif learned and shares[top[0]] - min(shares.get(name, 0.0) for name in rated) < _OVERRULED:
        both = [name for name in shares if name in (*rated, *top)]
        yield f"{said}, and after {choices}, {_named(result, both)} count about alike."
    elif learned and set(_foremost({name: shares.get(name, 0.0) for name in ratings})) != set(rated):
        yield f"{said}, but {choices} said otherwise, so {most}."
        return
    else:
        yield f"{said}, but the study fixes the weight of the other goals, so {most}."
    for name, one in learned.goals.items() if learned and ratings else ():
        if name in ratings and abs(one.importance - one.importance_before) >= _OVERRULED:
            yield (
                f"Your ratings gave {_named(result, [name])} {words.percent(one.importance_before)}, "
                f"and {choices} moved that to {words.percent(one.importance)}."
            )


def _habits(result: Result) -> Iterator[str]:
    if any((one.code, one.path) == ("choices-contradict", "choices") for one in result.warnings):
        yield "No steady pattern could be confirmed in your choices, so this plan may go against some."
    if result.method != Weighted.name:
        return
    if (balance := (result.learned and result.learned.balance) or 0.0) >= _SOME_BALANCE:
        mind = "you mind the largest shortfall, by importance, more than their total"
        if balance >= _EVEN:
            yield f"Your choices suggest that {mind}, so the plan keeps that one small."
        else:
            yield f"Your choices leave open whether {mind}, so the plan allows for both."


def _stances(result: Result) -> Iterator[str]:
    """The likeliest stance of each set, and what overturned any that was likelier before."""
    shared = [name for name, goal in result.goals.items() if goal.shares_stances]
    for name, goal in result.goals.items():
        if len(stances := goal.utilities or {}) <= 1 or name in shared[1:]:
            continue
        now = {stance: one.posterior for stance, one in stances.items()}
        prior, stated = {stance: one.prior for stance, one in stances.items()}, now
        if learned := result.learned and result.learned.goals.get(name):
            prior, stated = learned.prior_before or prior, learned.posterior_before or now
        label = {stance: f"“{one.label or stance}”" for stance, one in stances.items()}
        topic, likeliest = _named(result, shared if name in shared else [name]), _foremost(now)
        if len(likeliest) < len(now):
            ending = f"{label[likeliest[0]]} is {words.percent(now[likeliest[0]])} likely"
        else:
            ending = "the stances are equally likely"
        chosen = "your choices between plans"
        signs = "the signs" if _foremost(stated) == likeliest else f"the signs and {chosen}"
        for before, cause in ((stated, chosen), (prior, signs)):
            if len(favoured := _foremost(before)) < len(before) and not {*favoured} & {*likeliest}:
                was = f"{label[favoured[0]]} was {words.percent(before[favoured[0]])} likely"
                yield f"On {topic}, {was} at first, but {cause} point the other way: now {ending}."
                break
        else:
            yield from [f"On {topic}, {ending}."] if len(likeliest) < len(now) else ()


def _share_of_range(goal: GoalResult) -> float | None:
    if goal.best is None or goal.worst is None or goal.value is None or goal.sense == "exact":
        return None
    return (
        None if math.isclose(goal.best, goal.worst) else (goal.value - goal.worst) / (goal.best - goal.worst)
    )


def _is_out_of_reach(goal: GoalResult) -> bool:
    if goal.aspiration is None or goal.best is None:
        return False
    return words.BETTER[goal.sense] * (goal.aspiration - goal.best) > 0


def _is_short(goal: GoalResult) -> bool:
    if (chance := chance_enough(goal)) is not None:
        return chance < _EVEN
    return not (unstated(goal) or goal.met or nearly_met(goal))


def _shortfalls(result: Result, rated_highest: Sequence[str]) -> Iterator[str]:
    """A goal that was rated highest and gets little, and those that get less than would be enough."""
    places = {name: at for name, goal in result.goals.items() if (at := _share_of_range(goal)) is not None}
    short = [name for name, goal in result.goals.items() if _is_short(goal)]
    cost = "doing better there would cost the other goals more than it gains"
    if has_priorities(result):
        cost = "doing better there would cost a goal that has the same priority or a higher one"
    if result.status != "optimal":
        cost = "no better plan was found in the time allowed"
    for name in [name for name in rated_highest if places.get(name, 1.0) < _EVEN][:_MOST_NAMED]:
        little = f"{_named(result, [name])} is nearer its worst than its best, although you rated it highest"
        if name in short or unstated(result.goals[name]):
            yield f"{little}: {cost}."
        else:
            yield f"{little}: that much is likely to be enough already."
        short = [other for other in short if other != name]
    limited = [name for name in short if places.get(name, 0.0) >= _AT_BEST or len(result.goals) == 1]
    beyond = [name for name in short if name not in limited and _is_out_of_reach(result.goals[name])]
    for names, why in (
        (limited, "the limits allow no better"),
        (beyond, f"no plan reaches that level, and {cost}"),
        ([name for name in short if name not in limited + beyond], cost),
    ):
        if names:
            why = why if result.status == "optimal" else cost
            yield f"{_named(result, names)} may fall short of what would be enough: {why}."


def _passed_over(result: Result, plans: Sequence[Mapping[str, float]]) -> Iterator[str]:
    def is_this(plan: Mapping[str, float]) -> bool:
        pairs = ((value, result.goals[name].value or 0.0) for name, value in plan.items())
        return all(math.isclose(*pair, rel_tol=_SAME_SHARE, abs_tol=_SAME_AMOUNT) for pair in pairs)

    if any(map(is_this, plans)):
        yield "You picked another plan when this one was on offer, but your other answers outweigh that."
