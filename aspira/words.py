"""Numbers and results in plain words, the same in a report, at a terminal and on a page."""

from __future__ import annotations

import math
from collections.abc import Mapping

from aspira.results import GoalResult, Limit, Move

DIGITS = 5
LONGEST_LIST = 25

STATUS = {
    "optimal": "This plan is proved the best by the {method} method.",
    "feasible": "This plan keeps every constraint, but is not proved the best by the {method} method.",
    "infeasible": "There is no plan: the study's limits cannot all hold at once.",
    "unbounded": "There is no best plan: every plan can be improved without end.",
    "timeout": "There is no plan: time ran out before one was found. Raise solver.time_limit.",
}
EFFICIENT = {
    True: "No goal can do better unless another does worse.",
    False: "It is not efficient: another plan does better on a goal and no worse on the rest.",
    None: "Whether a goal could do better at no cost to the others is not proved.",
}
SENSE = {"max": "more is better", "min": "less is better", "exact": "closer is better"}
_SIDE = {"min": "minimum", "max": "maximum", "both": "limits"}
_KIND = {
    "constraint": "the {} of constraint",
    "bound": "the {} of variable",
    "tolerance": "the tolerated {} of goal",
}


def magnitude(value: float) -> int:
    return math.floor(math.log10(abs(value))) if value else 0


def number(value: float, digits: int = DIGITS) -> str:
    """The value to `digits` significant digits, though never rounded to tens or more."""
    if value == 0:
        return "0"
    if not 1e-4 <= abs(value) < 1e15:
        return f"{value:.{digits}g}"
    decimals = max(0, digits - 1 - magnitude(value))
    written = f"{value:,.{decimals}f}"
    return written.rstrip("0").rstrip(".") if decimals else written


def amount(value: float, unit: str | None, digits: int = DIGITS) -> str:
    return f"{number(value, digits)} {unit or ''}".rstrip()


def percent(probability: float) -> str:
    """Whole percentages, where only the impossible is 0% and only the certain is 100%."""
    if 0 < probability < 0.01:
        return "<1%"
    return ">99%" if 0.99 < probability < 1 else f"{probability:.0%}"


def count(how_many: int, noun: str) -> str:
    return f"{how_many:,} {noun}{'' if how_many == 1 else 's'}"


def shortened(sizes: Mapping[str, float], *, everything: bool) -> list[str]:
    """The names in their own order or, if they are too many to read, the largest first."""
    if everything or len(sizes) <= LONGEST_LIST:
        return list(sizes)
    return sorted(sizes, key=lambda name: -abs(sizes[name]))[:LONGEST_LIST]


def gap(goal: GoalResult) -> str:
    """How far the value is from the aspiration; empty if it is on it."""
    under, over = goal.under or 0.0, goal.over or 0.0
    if not (distance := max(under, over)):
        return ""
    # A difference deserves no finer digits than the value beside it, but it never shows as zero.
    digits = max(1, DIGITS - magnitude(goal.value or distance) + magnitude(distance))
    return f"{amount(distance, goal.unit, min(digits, DIGITS))} {'under' if under > over else 'over'}"


def limit(which: Limit, label: str | None) -> str:
    """By name, which is what the reader must look for in the study, and by label if it has one."""
    return f"{_KIND[which.kind].format(_SIDE[which.side])} {which.name}{f' ({label})' if label else ''}"


def move(which: Move, label: str | None) -> str:
    verb = {"min": "lower", "max": "raise", "both": "move"}[which.side]
    # More digits than elsewhere: a limit that is typed back in rounded may still clash.
    to = "" if which.to is None else f", to {number(which.to, 10)}"
    return f"{verb} {limit(which, label)} by {number(abs(which.by), 10)}{to}"


def sentence_case(text: str) -> str:
    return text[:1].upper() + text[1:]
