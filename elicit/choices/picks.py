"""Picks among several plans, and how likely each possible person is to have made them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal

import numpy as np

from elicit.arrays import Floats
from elicit.choices.model import Particles, Singles

Picked = int | Literal["equal"]
MOST_OPTIONS = 4
_DECISIVE = np.float32(60)
"""Log odds beyond this are certainty, and would only overflow or slow the arithmetic."""


def by_goal(plans: Floats) -> Singles:
    """A stack of plans' deviations, in the order that `Particles.losses` reads fastest."""
    return np.ascontiguousarray(plans.transpose(1, 2, 0), dtype=np.float32)


def odds(margins: Singles) -> Singles:
    """From log odds, which are overwritten."""
    return np.exp(np.clip(margins, -_DECISIVE, _DECISIVE, out=margins), out=margins)


def pick_chances(losses: Singles, people: Particles) -> Singles:
    """(options, people): that each picks each option, from their `losses` for those."""
    each, lapses = odds((losses.min(axis=0) - losses) * people.slopes), people.lapses
    return np.asarray(each * ((1 - lapses) / each.sum(axis=0)) + lapses / len(losses))


class Picks:
    """Some answers, each as its options' deviations and its pick. Calling gives their log likelihood.

    "Equal" counts as two picks, shared among the options. For a pair, that is the limit of Rao and Kupper's
    (1967) model of ties for a narrow threshold. It is likeliest where the losses are the same.
    """

    def __init__(self, answers: Sequence[tuple[Floats, Picked]], most: int) -> None:
        rows = [
            (np.roll(options, -place, axis=0), 2 / len(options) if pick == "equal" else 1.0)
            for options, pick in answers
            for place in (range(len(options)) if pick == "equal" else [pick])
        ]
        self._most, self._counts = most, np.array([count for _, count in rows], np.float32)
        self._sizes = np.array([[len(options)] for options, _ in rows], np.float32)
        self._offered = (np.arange(1, self._sizes.max())[:, None, None] < self._sizes).astype(np.float32)
        plans = np.zeros((len(self._offered) + 1, len(rows), *rows[0][0].shape[1:]))
        for row, (options, _) in enumerate(rows):
            plans[: len(options), row] = options
        self._plans = by_goal(plans.reshape(-1, *plans.shape[2:]))

    def __call__(self, people: Particles) -> Singles:
        losses = people.losses(self._plans, self._most).reshape(-1, len(self._counts), len(people))
        margins = losses[0] - losses[1:]
        margins *= people.slopes
        against, lapses = (odds(margins) * self._offered).sum(axis=0), people.lapses
        return np.asarray(self._counts @ np.log((1 - lapses) / (1 + against) + lapses / self._sizes))
