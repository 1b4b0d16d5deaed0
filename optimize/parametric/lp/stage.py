"""A sweep's stage as a family of linear programs. A scenario's minimum is that of its best curves."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

import numpy as np

from optimize.many.curves import Curves, drawn_curves
from optimize.many.family import Family
from optimize.many.walk import Basis, Walk
from optimize.model import INF, Flags, Floats, Indices
from optimize.penalty import Penalty
from optimize.run import Run
from optimize.scenarios import Scenarios
from optimize.solvers.highs import Highs

MOST_CHOICES = 81
"""With more ways than this to choose a curve for each goal, an integer search is the quicker."""
_CHUNK = 2**17
"""About this many numbers make up the points of a chunk's cases."""
_FEWEST_CASES = 32


@dataclass(frozen=True, eq=False)
class _Offer:
    """One goal's convex curves: each choice in every scenario, one choice after another."""

    curves: Curves
    needed: Flags
    """By choice and scenario. A choice is not needed if the one before it is never dearer."""
    drawn: bool
    """If not, there is one scenario, which stands for all."""


@dataclass(frozen=True, eq=False)
class Shortcut:
    family: Family
    offers: Mapping[str, _Offer]
    start: Basis | None

    @property
    def size(self) -> int:
        """The scenarios in a chunk."""
        matrix = self.family.matrix
        cases = max(_FEWEST_CASES, _CHUNK // (len(matrix.cost) + len(matrix.row_lower)))
        return max(1, cases // _choices(self.offers))

    def solve(self, scenarios: Indices, remaining: Callable[[], float]) -> tuple[Floats, int]:
        """A row for each scenario, with its minimum and then its goals' values; and the solves that it took.

        The minimum is infinite if there is no plan, and NaN if the scenario is left to the ordinary way.
        """
        family, owner = self.family, np.arange(len(scenarios))
        rows: dict[str, Indices] = {}
        for name, offer in self.offers.items():
            own = scenarios[owner] * offer.drawn
            case, choice = np.nonzero(offer.needed[:, own].T)
            rows = {other: chosen[case] for other, chosen in rows.items()}
            rows[name], owner = choice * offer.needed.shape[1] + own[case], owner[case]
        curves = {name: self.offers[name].curves[chosen] for name, chosen in rows.items()}
        walk = Walk(family, family.cases(curves), self.start)
        walk.solve(np.flatnonzero(family.suits(curves)).astype(np.int32), remaining)
        table = family.checked(curves, walk.points.T, walk.minima)
        table[walk.minima == INF, 0] = INF
        if len(owner) > len(scenarios):
            # A case that is unsettled might be the best, so it comes first and leaves its scenario unsettled.
            order = np.lexsort((np.where(np.isnan(table[:, 0]), -INF, table[:, 0]), owner))
            table = table[order[np.searchsorted(owner, np.arange(len(scenarios)))]]
        return table, walk.solves


def shortcut(run: Run, number: int, scenarios: Scenarios) -> Shortcut | None:
    """For stage `number` of a run that is yet to be made. `None` if it needs an integer search.

    Raises as a climb does.
    """
    stage, exprs, search = run.pricing.stages[number - 1], run.extremes.exprs, run.search
    if not isinstance(search.backend, Highs) or search.model.integer.any():
        return None
    offers = {}
    for name in stage.factors:
        if name in scenarios.aspirations:
            choices = drawn_curves(run.pricing, name, scenarios.aspirations[name])
            needed = [~easier.never_above(harder) for easier, harder in pairwise(choices)]
            flags = np.array([np.ones(scenarios.count, bool), *needed])
            offers[name] = _Offer(Curves.joined(choices), flags, drawn=True)
        else:
            pieces = Penalty(name, exprs[name], run.pricing.priced(name).curves, 0.0).pieces
            if len({(piece.left is None, piece.right is None) for piece in pieces}) > 1:
                return None
            offers[name] = _Offer(Curves.of(pieces), np.ones((len(pieces), 1), bool), drawn=False)
    if _choices(offers) > MOST_CHOICES:
        return None

    earlier = {name for before in run.pricing.stages[: number - 1] for name in before.factors}
    run.formulate(partial(_bears, earlier, stage.factors))
    if run.ladder.program.bounds()[2].any() or run.climb(number - 1) != "optimal":
        return None
    usual = {name: _usual(offer.curves) for name, offer in offers.items()}
    family = Family(run.ladder.held(), stage, exprs, usual)
    walk = Walk(family, family.cases(usual))
    walk.solve(np.zeros(1, np.int32), search.remaining)
    return Shortcut(family, offers, walk.basis())


def _bears(earlier: set[str], own: Mapping[str, float], penalty: Penalty) -> bool:
    """Whether a goal outside the stage limits its plans."""
    return penalty.name in earlier or (penalty.confined and penalty.name not in own)


def _choices(offers: Mapping[str, _Offer]) -> int:
    return math.prod(int(offer.needed.sum(axis=0).max()) for offer in offers.values())


def _usual(curves: Curves) -> Curves:
    """The middle one, by steepness and then by level, of some of the curves."""
    some = curves[:: 1 + len(curves.x) // 256]
    order = np.lexsort((some.x[:, 0], np.abs(some.slopes[..., 0]).max(axis=1)))
    return some[order[[len(order) // 2]].astype(np.int32)]
