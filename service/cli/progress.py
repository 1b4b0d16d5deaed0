"""A line of progress on standard error, for work that turns out to be long."""

from __future__ import annotations

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from time import monotonic

from aspira import SolveProgress
from service.cli.terminal import plain

QUIET_SECONDS = 1.0
"""Work that ends sooner shows nothing, and does not wait for Rich to load."""
_REFRESH_SECONDS = 0.2


class ProgressLine:
    """The latest state of the work. Another thread draws it, so the clock moves if the solver is silent."""

    def __init__(self, phase: str) -> None:
        self._state, self._began = SolveProgress(phase), monotonic()

    def monitor(self, state: SolveProgress) -> None:
        self._state = state

    def update(self, doing: str, share: float = 0.0) -> None:
        self._state = replace(self._state, phase=doing, share=share)

    def draw_until(self, done: threading.Event) -> None:
        if done.wait(QUIET_SECONDS):
            return
        from rich.console import Console
        from rich.live import Live
        from rich.text import Text

        from aspira.views import progress_words, words

        console = Console(stderr=True)
        with Live(console=console, auto_refresh=False, transient=True, redirect_stdout=False) as live:
            console.show_cursor()  # Ctrl-C may end the process with no chance to bring it back.
            while not done.is_set():
                state = self._state
                share = f" {words.percent(state.share)}" if state.share else ""
                figures = progress_words(state.score, state.gap, monotonic() - self._began)
                live.update(Text.assemble((plain(state.phase) + share, "bold"), "  ", figures), refresh=True)
                done.wait(_REFRESH_SECONDS)


@contextmanager
def shown(phase: str = "Preparing the model") -> Iterator[ProgressLine]:
    """Nothing is drawn without a terminal, and the line is gone when the block ends."""
    line, done = ProgressLine(phase), threading.Event()
    if sys.stderr is None or not sys.stderr.isatty():
        yield line
        return
    thread = threading.Thread(target=line.draw_until, args=(done,), name="progress", daemon=True)
    thread.start()
    try:
        yield line
    finally:
        done.set()
        thread.join()
