"""What another plan changes, and what that costs or gains each goal. What-ifs and why-nots share these."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from aspira.results import GoalResult
from aspira.views import words
from aspira.views.blocks import Datum, Paragraph, strong
from aspira.views.display import Display

_MOST_NAMED = 12
_RELATIVE_ROUNDING, _ABSOLUTE_ROUNDING = 1e-7, 1e-9
"""Two solves of the same plan can differ by this much."""


class ValuePair(NamedTuple):
    old: float | None
    new: float | None

    @property
    def change(self) -> float | None:
        if self.old is None or self.new is None:
            return None
        same = math.isclose(self.old, self.new, rel_tol=_RELATIVE_ROUNDING, abs_tol=_ABSOLUTE_ROUNDING)
        return 0.0 if same else self.new - self.old


def change_datum(pair: ValuePair, better: int = 0) -> Datum:
    """`better` is the sign of a change for the better, if there is one."""
    change = Datum("" if pair.change is None else "same", "Change", pair.change)
    if by := pair.change:
        size = words.difference(abs(by), max(abs(pair.old or 0), abs(pair.new or 0)))
        change = replace(change, text=f"{'+' if by > 0 else '−'}{size}", style="marked")
        if gain := by * better:
            change = replace(
                change, note="better" if gain > 0 else "worse", tone="good" if gain > 0 else "bad"
            )
    return change


def is_item(name: str, display: Display) -> bool:
    return display.variable(name).type == "binary"


def item_label(name: str, display: Display) -> str:
    """Where one family holds all the items, its name tells a reader nothing."""
    if name in display.members and is_item(name, display):
        binaries = sum(family.type == "binary" for family in display.families.values())
        if binaries == 1:
            return ", ".join(display.members[name][1])
    return display.label(name)


def limit_label(name: str, display: Display) -> str:
    return ": ".join(filter(None, display.constraint(name)))


def item_list(names: list[str], display: Display, most: int = _MOST_NAMED) -> str:
    most = len(names) if display.everything else most
    labels = [item_label(name, display) for name in names[:most]]
    text = ("; " if any("," in label for label in labels) else ", ").join(labels)
    return text + (f" and {len(names) - most:,} more" if len(names) > most else "")


def ins_and_outs(moved: Mapping[str, ValuePair], display: Display) -> tuple[list[str], list[str], list[str]]:
    """The items that come in, those that go out, and the amounts that change."""
    items = {name: pair for name, pair in moved.items() if is_item(name, display)}
    ins, outs = ([name for name, pair in items.items() if bool(pair.new) == way] for way in (True, False))
    return ins, outs, [name for name in moved if name not in items]


def swaps(moved: Mapping[str, ValuePair], display: Display) -> Iterator[Paragraph]:
    ins, outs, amounts = ins_and_outs(moved, display)
    for opening, names in (("In: ", ins), ("Out: ", outs)):
        if names:
            yield Paragraph(strong(opening), f"{item_list(names, display)}.")
    if amounts:
        most = len(amounts) if display.everything else _MOST_NAMED // 2
        largest = sorted(amounts, key=lambda name: -abs(moved[name].change or 0))[:most]
        said = [
            f"{item_label(name, display)} from {words.number(moved[name].old or 0)} to "
            + words.amount(moved[name].new or 0, display.variable(name).unit)
            for name in largest
        ]
        more = f"; and {len(amounts) - most:,} more" if len(amounts) > most else ""
        yield Paragraph(strong("Amounts: "), f"{'; '.join(said)}{more}.")


def costs(goals: Mapping[str, GoalResult], values: Mapping[str, float]) -> Iterator[Paragraph]:
    """What other `values` do to each of the `goals`."""
    said: dict[int, list[str]] = {-1: [], 1: [], 0: []}
    for name, goal in goals.items():
        if by := ValuePair(goal.value, values.get(name)).change:
            size = words.difference(abs(by), max(abs(goal.value or 0), abs(values[name])), goal.unit)
            way = "rises" if by > 0 else "falls"
            text = f"{goal.label or name} {way} by {size}, to {words.number(values[name])}"
            said[words.BETTER[goal.sense] * (1 if by > 0 else -1)].append(text)
    for opening, texts in zip(("Worse: ", "Better: ", "Moved: "), said.values(), strict=True):
        if texts:
            yield Paragraph(strong(opening), f"{'; '.join(texts)}.")
    if not any(said.values()):
        yield Paragraph("No goal's value changes.")
