"""What an interview needs to know of the model, so that no question waits for a solver."""

from __future__ import annotations

from aspira.inference.learning.candidates import CandidatePlans
from aspira.inference.ranges import GoalRange
from aspira.results import Notice, Record


class InterviewSetup(Record):
    """The goals' ranges and the plans to compare. `prepare` finds them once, for everyone who is asked.

    It is stored with each version of a study, as `groundwork`, so its fields must stay readable.
    """

    goals: dict[str, GoalRange]
    pool: CandidatePlans | None = None
    """The plans to compare, or to value the questions on."""
    opening: int | None = None
    """How many plans the pool had before it was extended. A first pair is drawn from those."""
    rated: list[str] | None = None
    """The goals that the study's `people` rate, if they do. Everyone must rate the same ones."""
    same_ratings: list[str] | None = None
    """The ids of questions of importance that differ only by what-ifs that were kept, the latest first.

    Other limits give the goals other ranges, and so the question another id, but the ratings still count.
    """
    by_value: bool = False
    """Whether questions come in the order of their value to the decision. Older setups keep theirs."""
    benefit: float | None = None
    """The regret that a whole interview is expected to remove, if there is a pool to judge that on."""
    blank_plan: int | None = None
    """The place in the pool of the plan that is best before any answer."""
    quantiles: list[str] | None = None
    """The goals whose quantiles are asked. Older setups leave them to the study's `people`."""
    notices: list[Notice] | None = None
    """The warnings from reading the study's files, of which its stored document has no trace."""

    @property
    def final(self) -> bool:
        """Whether there is nothing for `extend` to do."""
        return self.pool is None or self.pool.complete or self.opening is not None
