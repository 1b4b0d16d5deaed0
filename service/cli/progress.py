"""A progress bar on standard error, for work that turns out to be long."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any


@contextmanager
def bar() -> Iterator[Callable[[str, float], None]]:
    """Yields the library's callback. Nothing is drawn until it is called, or without a terminal."""
    with ExitStack() as stack:
        shown: list[Any] = []

        def update(doing: str, share: float) -> None:
            if sys.stderr is None or not sys.stderr.isatty():
                return
            if not shown:
                from rich.console import Console
                from rich.progress import Progress, TimeElapsedColumn

                columns = (*Progress.get_default_columns()[:3], TimeElapsedColumn())
                display = Progress(
                    *columns, console=Console(stderr=True), transient=True, redirect_stdout=False
                )
                shown.extend([stack.enter_context(display), display.add_task(doing, total=1.0)])
            display, task = shown
            display.update(task, description=doing, completed=share)

        yield update
