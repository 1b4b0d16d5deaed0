"""Questions as the flat arrays that the compiled model takes, and its parameters as distributions again."""

from __future__ import annotations

import numpy as np

from elicit.arrays import Floats, softmax
from elicit.errors import BeliefError
from elicit.hierarchical.backend import LOG_CONCENTRATION, PER_QUESTION_SIZES, SIZES, FlatArrays
from elicit.hierarchical.questions import PanelKey, PanelQuestion, PanelQuestions

MOST_DEPENDENT = 7
"""Dependent factors of one utility. With one more, a fit takes minutes."""
_TYPICAL = 30.0
"""A guess at the concentration. It only scales the parameters, so that the chains start near the answer."""
_INTERIOR = 1e-100, 1 - 1e-15
"""The range of a possible cell, which must not round to 0 or 1."""


class Parameterisation:
    """Each possible cell of a pooled question has log-odds against the question's likeliest cell.

    They are `centre + scale·z − stretch·softplus(−z)` for the parameter `z` at the cell's `slot`. The
    stretch draws in the long left tail of a rare cell, on which the sampler would otherwise diverge.
    Each distinct `count` in a `cell`, and each distinct `total` of an answer, is kept once with how often
    it occurs. With `per_question`, the log of each question's concentration has a parameter too, at its
    `own_slot`, and each total is kept with the question that was `asked`. Parameters that nothing uses are
    `idle`, and standard normal.
    """

    def __init__(self, questions: PanelQuestions, per_question: bool) -> None:
        self.questions = {key: question for key, question in questions.items() if question.pooled}
        self.count = sum(int(question.support.sum()) - 1 for question in self.questions.values())
        for key, question in self.questions.items():
            if key and (factors := question.support.size.bit_length() - 1) > MOST_DEPENDENT:
                raise BeliefError(
                    f"utilities.{key[0]}.likelihood",
                    f"There are {factors} dependent factors, and the limit of hierarchical pooling "
                    f"is {MOST_DEPENDENT}.",
                    "Use fewer, or set `dependence: independent` or `pooling: linear`.",
                )
        if self.count > SIZES[-1]:
            raise BeliefError(
                "pooling",
                f"The panel states {self.count:,} free probabilities, and the limit of hierarchical "
                f"pooling is {SIZES[-1]:,}. Each dependent factor doubles those of a utility.",
                "Use fewer utilities or factors, or set `pooling: linear`.",
            )
        self.spans: dict[PanelKey, slice] = {}
        evidence, fixed, question_of = [np.zeros(0)], [np.zeros(0)], [np.zeros(0)]
        centre, pairs, totals = [np.zeros(0)], [np.zeros((0, 2))], [np.zeros((0, 2))]
        start = 0
        for number, (key, question) in enumerate(self.questions.items()):
            stated, confidence = question.stated[:, question.support], question.confidence
            weight = (confidence * (1 + _TYPICAL) / (confidence + _TYPICAL)) @ stated
            evidence.append(weight)
            centre.append(np.log((weight + 1) / (weight.max() + 1)))
            fixed.append(np.arange(weight.size) == weight.argmax())
            question_of.append(np.full(weight.size, number))
            rows, cells = np.nonzero(stated)
            pairs.append(np.column_stack([start + cells, confidence[rows] * stated[rows, cells]]))
            totals.append(np.column_stack([np.full(confidence.size, number * per_question), confidence]))
            self.spans[key] = slice(start, start := start + weight.size)
        weight, free = np.concatenate(evidence), np.concatenate(fixed) == 0
        counts, repeats = np.unique(np.concatenate(pairs), axis=0, return_counts=True)
        total, times = np.unique(np.concatenate(totals), axis=0, return_counts=True)
        own_slots = self.count + np.arange(len(self.questions) * per_question)
        self.count += own_slots.size
        size = next(size for size in (PER_QUESTION_SIZES if per_question else SIZES) if size >= self.count)
        self.data: FlatArrays = {
            "idle": 1.0 * (np.arange(size) >= self.count),
            "slot": (np.cumsum(free) - 1) * free,
            "question": np.concatenate(question_of).astype(np.int64),
            "centre": np.concatenate(centre),
            "scale": free / np.sqrt(weight + 1),
            "stretch": free / (weight + 0.15),
            "fixed": 1.0 - free,
            "cell": counts[:, 0].astype(np.int64),
            "count": counts[:, 1],
            "repeats": 1.0 * repeats,
            "own_slot": own_slots,
            "asked": total[:, 0].astype(np.int64),
            "total": total[:, 1],
            "totals": 1.0 * times,
        }

    def log_concentrations(self, z: Floats) -> dict[PanelKey, Floats]:
        """That of each question that has its own, for each row of `z`."""
        return dict(zip(self.questions, LOG_CONCENTRATION[0] + z[:, self.data["own_slot"]].T, strict=False))

    def distributions(self, z: Floats) -> dict[PanelKey, Floats]:
        """The group's distribution for each pooled question, with a row for each row of `z`."""
        own = z[:, self.data["slot"]]
        logs = self.data["centre"] + self.data["scale"] * own - self.data["stretch"] * np.logaddexp(0, -own)
        return {key: from_log_weights(logs[:, span], self.questions[key]) for key, span in self.spans.items()}


def from_log_weights(logs: Floats, question: PanelQuestion) -> Floats:
    """Distributions from the log weights of the possible cells."""
    cells = np.zeros((len(logs), question.support.size))
    cells[:, question.support] = np.clip(softmax(logs), *_INTERIOR) if logs.shape[1] > 1 else 1.0
    return cells
