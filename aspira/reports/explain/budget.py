"""How much work a report does beyond the solve itself."""

from __future__ import annotations

from dataclasses import dataclass

from aspira.analysis.explain.why_not import solves_suiting
from aspira.study import Study, compile_study

MOST_SECONDS = 60.0
"""The most seconds for draws that the study did not ask for, and as many again for all the what-ifs."""


@dataclass(frozen=True)
class Budget:
    """Set by the model's size and not by the clock, so that the same study gives the same report."""

    draws: int
    answers: int
    weights: int
    pairs: int
    points: int
    """Along each trade-off, and for β."""
    reversals: int
    """Solves, each of which may settle several items."""

    @staticmethod
    def suiting(study: Study) -> Budget:
        model = compile_study(study).model
        size, integers = len(model.value) + len(model.names), int(model.integer.sum())
        reversals = solves_suiting(model)
        if size > 20_000 or integers > 200:
            return Budget(draws=50, answers=3, weights=3, pairs=1, points=4, reversals=reversals)
        if size > 2_000 or integers or len(study.goals) > 12:
            return Budget(draws=100, answers=5, weights=4, pairs=4, points=5, reversals=reversals)
        return Budget(draws=500, answers=8, weights=8, pairs=6, points=7, reversals=reversals)
