"""Each kind of picture in a report."""

from __future__ import annotations

import textwrap

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from aspira.reports.figures.canvas import (
    ACCENT,
    COLUMNS,
    GREY,
    INK,
    MUTED,
    PALE,
    WARM,
    canvas,
    caption,
    clip,
    legend,
)
from aspira.reports.record import ReportRecord, Sensitivity, TradeOff
from aspira.reports.views.phrases import Phrases, setting
from aspira.views import uncertain, words

_STANCES, _NAMED, _BARS = 8, 14, 5
_NO_SPREAD = 1e-6
"""Draws that span less than this share of their size would give an axis whose ticks all read the same."""
_NO_MOVE, _SMALLEST_SIZE = 1e-6, 1e-3
"""A solver's rounding, as a share of a goal's value, and the size taken for a value that is near zero."""


def posterior(report: ReportRecord, sharing: list[str]) -> Figure:
    name = sharing[0]
    say, goal = Phrases(report), report.result.goals[name]
    utilities = goal.utilities or {}
    likeliest = sorted(utilities, key=lambda stance: -utilities[stance].posterior)[:_STANCES]
    shown = [stance for stance in utilities if stance in likeliest]
    note = f" ({len(shown)} likeliest of {len(utilities)} stances)" if len(shown) < len(utilities) else ""
    figure, axes = canvas(say.goals(sharing), 0.48 * len(shown), f"Chance of being right{note}")
    for row, stance in enumerate(shown):
        one = utilities[stance]
        level = "" if one.level is None or len(sharing) > 1 else f"{words.amount(one.level, goal.unit)}: "
        caption(axes, row + 0.16, level + say.stance(name, stance))
        for y, value, interval, colour, label in (
            (row + 0.47, one.prior, one.prior_interval, "#c5cccb", "Before"),
            (row + 0.76, one.posterior, one.interval, "#3f9a93", "After"),
        ):
            axes.barh(y, value, 0.25, color=colour, label=None if row else label)
            if interval:
                known = None if row or label == "Before" else f"{report.trails[name].credible:.0%} interval"
                axes.plot(interval, [y, y], color=INK, linewidth=0.9, label=known)
            end = max(value, *interval) if interval else value
            axes.text(end + 0.015, y, words.percent(value), va="center", size=7, color=MUTED)
    axes.set(xlim=(0, 1.07), ylim=(len(shown), 0), xticks=np.linspace(0, 1, 5))
    axes.xaxis.set_major_formatter(PercentFormatter(1.0))
    axes.get_xticklabels()[0].set_horizontalalignment("left")
    legend(axes)
    return figure


def aspiration(report: ReportRecord, name: str) -> Figure:
    say, goal = Phrases(report), report.result.goals[name]
    assert goal.aspiration_histogram is not None
    edges, shares = np.array(goal.aspiration_histogram.edges), np.array(goal.aspiration_histogram.shares)
    chance = "" if goal.chance_met is None else f": met in {words.percent(goal.chance_met)} of draws"
    if uncertain(goal):
        chance = ""
    figure, axes = canvas(say.goal(name), 1.05, f"Aspiration{f' ({goal.unit})' if goal.unit else ''}{chance}")
    marks = [value for value in (goal.value, goal.aspiration) if value is not None]
    low, high = min(edges[0], *marks or edges), max(edges[-1], *marks or edges)
    span = high - low if high - low > _NO_SPREAD * abs(high) else abs(high) / 5 or 1.0
    widths = np.maximum(np.diff(edges), span / 80 if np.diff(edges).all() else span / 40)
    axes.bar(
        ((edges[:-1] + edges[1:]) / 2)[shares > 0],
        shares[shares > 0],
        widths[shares > 0],
        color=PALE,
        edgecolor="white",
        linewidth=0.4,
        label="Draws",
    )
    if goal.aspiration is not None:
        axes.axvline(
            goal.aspiration, color=ACCENT, linestyle=(0, (3, 2)), linewidth=1.2, label="Aspiration", zorder=4
        )
    if goal.value is not None:
        axes.axvline(goal.value, color=WARM, linewidth=2, label="The plan gives")
    axes.set_xlim(low - span / 10, high + span / 10)
    axes.grid(visible=False)
    legend(axes)
    return figure


def panel(report: ReportRecord, name: str) -> Figure:
    say, goal, derivation = Phrases(report), report.result.goals[name], report.trails[name]
    people = sorted(derivation.alone, key=derivation.alone.__getitem__)
    named = len(people) <= _NAMED
    height = max(0.8, 0.17 * len(people)) if named else 1.8
    label = f"Aspiration{f' ({goal.unit})' if goal.unit else ''}{'' if named else ', a row for each person'}"
    figure, axes = canvas(say.goal(name), height, label)
    rows, values, size = (
        np.arange(len(people)),
        [derivation.alone[who] for who in people],
        5 if named else 2.5,
    )
    members = goal.panel.people if goal.panel else {}
    if derivation.scale == "utility" and all(who in members for who in people):
        levels = {stance: one.level or 0.0 for stance, one in (goal.utilities or {}).items()}
        drawn = [sum(p * levels[stance] for stance, p in members[who].posterior.items()) for who in people]
        axes.hlines(rows, values, drawn, color=GREY, linewidth=0.7)
        axes.plot(drawn, rows, "o", color=GREY, markerfacecolor="white", markersize=size, label="Pooled")
    apart = np.array([who in members and members[who].apart for who in people])
    for which, marker, colour, key in ((~apart, "o", ACCENT, "Alone"), (apart, "D", WARM, "Stands apart")):
        if which.any():
            axes.plot(np.array(values)[which], rows[which], marker, color=colour, markersize=size, label=key)
    if derivation.together is not None:
        axes.axvline(derivation.together, color=INK, linestyle=(0, (3, 2)), linewidth=1, label="Group")
    margin = 0.6 if named else len(people) / 30
    axes.set_ylim(len(people) - 1 + margin, -margin)
    if named:
        box = axes.get_position()
        axes.set_position((0.29, box.y0, box.x1 - 0.29, box.height))
        axes.locator_params(axis="x", nbins=3)
        for row, who in enumerate(people):
            axes.text(
                -0.03, row, clip(who, 15), transform=axes.get_yaxis_transform(), ha="right", va="center"
            )
    legend(axes)
    return figure


def trade_off(report: ReportRecord, front: TradeOff) -> Figure:
    say, goals, (x, y) = Phrases(report), report.result.goals, front.goals
    figure, axes = canvas(f"{clip(say.goal(y), 20)} and {say.goal(x)}", 1.5, say.axis(x), say.axis(y))
    points = [[plan[name] for plan in front.plans] for name in (x, y)]
    axes.plot(*points, "o:", color=ACCENT, markersize=4, linewidth=0.8, label="Efficient plans")
    axes.plot(goals[x].value or 0.0, goals[y].value or 0.0, "D", color=WARM, markersize=6, label="This plan")
    axes.plot(
        goals[x].aspiration or 0.0,
        goals[y].aspiration or 0.0,
        "+",
        color=INK,
        markersize=9,
        label="Aspirations",
    )
    axes.margins(0.1)
    legend(axes)
    return figure


def changes(report: ReportRecord, varied: Sensitivity, name: str) -> list[tuple[bool | float, float]]:
    """Each setting that has a plan, and how far the goal then moves. Rounding is no move."""
    own = report.result.goals[name].value or 0.0
    moves = [(trial.setting, trial.goals[name] - own) for trial in varied.trials if trial.goals]
    rounding = _NO_MOVE * max(_SMALLEST_SIZE, abs(own))
    return [(value, move if abs(move) > rounding else 0.0) for value, move in moves]


def reach(report: ReportRecord, varied: Sensitivity, name: str) -> float:
    return max((abs(move) for _, move in changes(report, varied, name)), default=0.0)


def tornado(report: ReportRecord, name: str, *, kind: str) -> Figure:
    say, goal = Phrases(report), report.result.goals[name]
    moving = [one for one in report.sensitivities if one.kind == kind and reach(report, one, name)]
    moving = sorted(moving, key=lambda one: -reach(report, one, name))[:_BARS]
    labels = [
        textwrap.wrap(
            f"{clip(say.change(one), 100)}{f' (now {setting(one, one.setting)})' if one.question else ''}",
            COLUMNS,
            max_lines=2,
            placeholder="…",
        )
        for one in moving
    ]
    lines = sum(len(label) + 1.5 for label in labels)
    figure, axes = canvas(
        say.goal(name), 0.135 * lines, f"Change from {words.amount(goal.value or 0.0, goal.unit)}", top=0.28
    )
    widest, y = reach(report, moving[0], name), 0.5
    for one, label in zip(moving, labels, strict=True):
        for line in label:
            caption(axes, y, line, size=7.5)
            y += 1
        moves = sorted(
            (pair for pair in changes(report, one, name) if pair[1]), key=lambda pair: -abs(pair[1])
        )
        for side in (-1, 1):
            # Both settings can move a goal the same way. The longer bar is named first.
            same = [(value, move) for value, move in moves if move * side > 0]
            for value, move in same:
                axes.barh(y, move, 0.75, color=ACCENT if value > one.setting else GREY)
            if same:
                said = ", ".join(dict.fromkeys(setting(one, value) for value, _ in same))
                end = same[0][1] + side * widest / 40
                axes.text(end, y, said, ha="left" if side > 0 else "right", va="center", size=7, color=MUTED)
        y += 1.5
    axes.axvline(0, color=INK, linewidth=0.7, zorder=2)
    axes.set_xlim(-1.45 * widest, 1.45 * widest)
    # A tick at the very edge would lose part of its label.
    axes.set(xticks=[tick for tick in axes.get_xticks() if abs(tick) < 1.3 * widest], ylim=(lines, 0))
    return figure


def beta(report: ReportRecord, name: str, *, kind: str) -> Figure:
    (varied,) = (one for one in report.sensitivities if one.kind == kind)
    say, own = Phrases(report), report.result.goals[name].value or 0.0
    figure, axes = canvas(say.goal(name), 1.1, "β", say.axis(name))
    points = sorted([(varied.setting, 0.0), *changes(report, varied, name)])
    axes.plot(
        [b for b, _ in points],
        [own + move for _, move in points],
        "o:",
        color=ACCENT,
        markersize=4,
        linewidth=0.8,
        label="Solved again",
    )
    axes.plot(varied.setting, own, "D", color=WARM, markersize=6, label="This plan")
    axes.margins(0.08, 0.15)
    legend(axes)
    return figure
