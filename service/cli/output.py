"""The files that commands write: never over an input, and never left half written."""

from __future__ import annotations

import os
import secrets
import shutil
import sys
from collections.abc import Sequence
from pathlib import Path

from aspira import Study
from service.cli import terminal


def format_of(path: Path | None, to: str | None, formats: Sequence[str]) -> str:
    """`to`, or else the path's suffix; the first of `formats` if there is neither."""
    suffix = path.suffix[1:].lower().replace("yml", "yaml") if path else formats[0]
    chosen = to.lower().replace("yml", "yaml") if to else suffix
    if chosen not in formats:
        problem = f"{to!r} is not a format" if to else f"The suffix of {str(path)!r} names no format"
        terminal.fail(f"{problem}. Use one of: {', '.join(formats)}.")
    if path and suffix in formats and suffix != chosen:
        terminal.fail(f"{str(path)!r} would hold {chosen}. Change its suffix, or leave --to out.")
    return chosen


def is_input(path: Path, given: str | Path) -> bool:
    """Whether the path is that file, under any of its names. `-` is whatever standard input comes from."""
    try:
        read = os.fstat(sys.stdin.fileno()) if given == "-" and sys.stdin else os.stat(given)
        return path.is_file() and os.path.samestat(path.stat(), read)
    except (OSError, ValueError):
        return False


def require_writable(path: Path, source: str, study: Study, *others: Path | None) -> None:
    """Fail now, rather than after the work, if the path is an input or its folder is missing.

    `others` are the command's further files, such as its panel. They need not exist yet.
    """
    named = filter(None, (study.model, *(table.file for table in study.tables.values())))
    inputs: list[str | Path] = [
        source,
        *(Path(source).parent / name for name in named),
        *filter(None, others),
    ]
    for given in inputs:
        if is_input(path, given) or (given in others and os.path.realpath(given) == os.path.realpath(path)):
            terminal.fail(f"{str(path)!r} is an input of this command. Name another file.")
    if not os.path.isdir(path.parent):
        terminal.fail(f"Cannot write {path}: there is no such folder. Name another file.")


def print_bytes(data: bytes) -> None:
    try:
        # As bytes, so that a redirected file is UTF-8 whatever the terminal's encoding.
        sys.stdout.buffer.write(data)
        sys.stdout.buffer.flush()
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(terminal.CLOSED_PIPE)
    except OSError as error:
        terminal.fail(f"Cannot write the output: {error.strerror}. Name a file with -o.")


def save(path: Path, data: bytes) -> None:
    try:
        _replace(path, data)
    except OSError as error:
        terminal.fail(f"Cannot write {path}: {error.strerror}. Name another file.")


def _replace(path: Path, data: bytes) -> None:
    """Replace the file only once all of the new one is on the disk."""
    if path.exists() and not path.is_file():
        path.write_bytes(data)
        return
    path = Path(os.path.realpath(path))
    partial = path.with_name(f".aspira-{secrets.token_hex(8)}")
    try:
        with partial.open("xb") as file:
            if path.exists():
                shutil.copymode(path, partial)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
