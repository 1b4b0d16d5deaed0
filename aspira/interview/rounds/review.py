"""An interview in which some answers are to be looked at again."""

from __future__ import annotations

import math
from collections.abc import Sequence

from aspira.interview.engine import Interview
from aspira.interview.questions import Entry, Progress


class Review(Interview):
    """The same interview, which is not done until each answer in `again` has been kept or changed.

    Those answers count meanwhile. They come after any that no longer fits, and before the open questions.
    """

    def __init__(self, interview: Interview, again: Sequence[Entry]) -> None:
        vars(self).update(vars(interview))
        self._interview, self.again = interview, again

    @property
    def current(self) -> Entry | None:
        first = self._interview.current
        return first if first and first.state == "reopened" else self.again[0]

    @property
    def progress(self) -> Progress:
        plain = self._interview.progress
        return Progress(answered=plain.answered - len(self.again), total=plain.total, done=False)

    @property
    def minutes(self) -> int:
        seconds = sum(self.kinds[entry.question.kind].effort(entry.question) for entry in self.again)
        return self._interview.minutes + math.ceil(seconds / 60)

    @property
    def entries(self) -> list[Entry]:
        return self._interview.entries
