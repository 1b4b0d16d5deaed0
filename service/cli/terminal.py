"""Everything that reaches a terminal passes through here, so that users' text stays text."""

from __future__ import annotations

import io
import json
import os
import re
import shutil
import signal
import sys
import textwrap
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, NoReturn

if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator

    from rich.console import RenderableType

NO_PLAN = 1
BAD_INPUT = 2
CLOSED_PIPE = 141  # What a shell reports for a program that SIGPIPE ended.

# Control characters, line separators, and the marks that reorder what follows them on the line.
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


def plain(text: str) -> str:
    """The text on one line, with whatever a terminal would obey spelt out instead."""
    return _UNSAFE.sub(lambda found: " " if found[0] in "\t\n" else ascii(found[0])[1:-1], text)


def tolerate_encoding() -> None:
    """Spell out the characters that the terminal's encoding lacks, rather than fail on them."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def is_unicode() -> bool:
    return (getattr(sys.stdout, "encoding", None) or "").lower().startswith("utf")


def write(text: str) -> None:
    """Put our own text, or text that is already safe, on standard output."""
    try:
        print(text, end="", flush=True)
    except OSError as error:
        # Otherwise the interpreter tries the same write again as it exits, and complains.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            sys.exit(CLOSED_PIPE)
        fail(f"Cannot write the output: {error.strerror}.", NO_PLAN)


def write_json(data: Any) -> None:
    """Strict JSON in ASCII, which means the same in every encoding and holds no terminal escape."""
    write(json.dumps(data, indent=2, allow_nan=False) + "\n")


def show(parts: Iterable[RenderableType], *, stderr: bool = False) -> None:
    """Lay the parts out for the terminal's width, on standard output or error."""
    from rich.console import Console

    console = Console(stderr=stderr, markup=False, emoji=False, highlight=False)
    with console.capture() as capture:
        for part in parts:
            console.print(part)
    text = "".join(f"{line.rstrip()}\n" for line in capture.get().splitlines())
    print(text, end="", file=sys.stderr, flush=True) if stderr else write(text)


def tell(message: str) -> None:
    """Put one line on standard error."""
    if sys.stderr is not None:  # If it is closed, `print` falls back on standard output.
        print(plain(message), file=sys.stderr, flush=True)


def say(text: str) -> None:
    """Put a paragraph on standard error, wrapped to the terminal."""
    indent = " " * (len(text) - len(text.lstrip()))
    width = min(100, max(30, shutil.get_terminal_size().columns - 1))
    for line in textwrap.wrap(plain(text), width, subsequent_indent=indent):
        tell(line)


def fail(message: str, status: int = BAD_INPUT) -> NoReturn:
    tell(f"error: {message}")
    sys.exit(status)


@contextmanager
def raising_interrupt() -> Iterator[None]:
    """Inside, Ctrl-C raises `KeyboardInterrupt` where it would end the process."""
    fatal = signal.getsignal(signal.SIGINT) is signal.SIG_DFL
    try:
        if fatal:
            signal.signal(signal.SIGINT, signal.default_int_handler)
        yield
    finally:
        if fatal:
            signal.signal(signal.SIGINT, signal.SIG_DFL)


def end_by_interrupt() -> NoReturn:
    """As Ctrl-C itself would have, so that a shell says 130 and a script's loop stops too."""
    sys.stdout.flush()
    if os.name == "posix":
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        signal.raise_signal(signal.SIGINT)
    sys.exit(128 + signal.SIGINT)
