"""What a person's likelihoods of one sign imply, so that they can check them against their intuition."""

from __future__ import annotations

from dataclasses import dataclass
from typing import cast

from aspira.inference import infer
from aspira.interview.beliefs.replay import BeliefsReplay
from aspira.interview.beliefs.statement import answered_by
from aspira.interview.questions import Question
from aspira.study import StudyError


@dataclass(frozen=True)
class SignImplication:
    """Each stance's chance, by its name. Other signs play no part, unless the question supposes them."""

    labels: dict[str, str]
    before: dict[str, float]
    seen: dict[str, float] | None
    """On seeing the sign; `None` if the answers make that impossible."""
    unseen: dict[str, float] | None
    """On finding that it is not so."""
    observed: bool | None
    """Which of the two holds, if that is known."""


def implied(replay: BeliefsReplay, question: Question) -> SignImplication | None:
    """`None` if what the question supposes is impossible."""
    beliefs, factor = answered_by(replay.beliefs, replay.said), cast(str, question.factor)
    given = dict.fromkeys(question.given or (), True)

    def chances(observed: dict[str, bool]) -> dict[str, float] | None:
        try:
            found = infer(beliefs.model_copy(update={"observed": observed}), replay.path)
        except StudyError:
            return None
        return found.by_name(found.posterior)

    if (before := chances(given)) is None:
        return None
    return SignImplication(
        labels={name: utility.label or name for name, utility in beliefs.utilities.items()},
        before=before,
        seen=chances(given | {factor: True}),
        unseen=chances(given | {factor: False}),
        observed=(beliefs.observed or {}).get(factor),
    )
