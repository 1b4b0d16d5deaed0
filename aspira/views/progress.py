"""The figures of work that is under way, for the terminal and a job's page."""

from __future__ import annotations

from aspira.views import words


def progress_words(score: float | None, gap: float | None, seconds: float) -> str:
    """As in "score 12.5, gap 3.2%, 1:05"."""
    minutes, rest = divmod(int(seconds), 60)
    parts = [
        score is not None and f"score {words.number(score)}",
        gap is not None and f"gap {words.gap(gap)}",
        f"{minutes}:{rest:02}",
    ]
    return ", ".join(part for part in parts if part)
