"""How much work a report does beyond the solve itself."""

from __future__ import annotations

import time
from dataclasses import dataclass

from aspira.analysis import Analysis, Progress
from aspira.study import Method, Study, compile_study
from optimize.solution import Solution

PATIENCE = 60.0
"""The most seconds for draws that the study did not ask for, and as many again for all the what-ifs."""


@dataclass(frozen=True)
class Effort:
    """Set by the model's size and not by the clock, so that the same study gives the same report."""

    draws: int
    answers: int
    weights: int
    pairs: int
    points: int
    """Along each trade-off, and for β."""

    @staticmethod
    def suiting(study: Study) -> Effort:
        model = compile_study(study).model
        size, integers = len(model.value) + len(model.names), int(model.integer.sum())
        if size > 20_000 or integers > 200:
            return Effort(draws=50, answers=3, weights=3, pairs=1, points=4)
        if size > 2_000 or integers or len(study.goals) > 12:
            return Effort(draws=100, answers=5, weights=4, pairs=4, points=5)
        return Effort(draws=500, answers=8, weights=8, pairs=6, points=7)


class Timed(Analysis):
    """An analysis that remembers when its time limit ends.

    Unless `patient`, the draws get only so long. The plan itself always has the study's whole limit.
    """

    def __init__(self, study: Study, progress: Progress | None, *, patient: bool) -> None:
        super().__init__(study, progress=progress)
        self.patient = patient
        self.deadline: float | None = None

    def decide(self, method: Method) -> Solution:
        solution, search = super().decide(method), self.work.search
        if self.deadline is None:
            self.deadline = search.deadline
            if not self.patient:
                # Half of what is left is kept for the what-ifs.
                search.deadline = time.monotonic() + min(PATIENCE, search.remaining() / 2)
        return solution
