"""The command that writes a study in another format."""

from __future__ import annotations

import os
import secrets
import shutil
import sys
from pathlib import Path
from typing import Annotated

import typer

import aspira
from aspira.exports import FORMATS
from service.cli import terminal
from service.cli.arguments import Method, StudyPath, read_study


def export(
    source: StudyPath,
    output: Annotated[
        str | None, typer.Option("--output", "-o", metavar="FILE", help="The default is standard output.")
    ] = None,
    to: Annotated[
        str | None,
        typer.Option(metavar="FORMAT", help=f"{', '.join(FORMATS)}. The default is FILE's suffix, or yaml."),
    ] = None,
    method: Method = None,
) -> None:
    """Write a study as a workbook or text, or its program as LP or MPS."""
    path = None if output in (None, "-") else Path(output or "")
    chosen = _format(path, to)
    if path is None and chosen == "xlsx" and sys.stdout.isatty():
        terminal.fail("A workbook is not text. Name its file with -o.")
    study = read_study(source)
    if path is not None:
        folder = Path(source).parent
        for given in (Path(source), *([folder / study.model] if study.model else [])):
            if os.path.exists(given) and os.path.exists(path) and path.samefile(given):
                terminal.fail(f"{str(path)!r} is an input of this export. Name another file with -o.")
    data = aspira.export(study, chosen, method=method)
    try:
        _print(data) if path is None else _save(path, data)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(terminal.CLOSED_PIPE)
    except OSError as error:
        terminal.fail(f"Cannot write {output or 'the output'}: {error.strerror}. Name another file with -o.")


def _format(path: Path | None, to: str | None) -> str:
    suffix = path.suffix[1:].lower().replace("yml", "yaml") if path else "yaml"
    chosen = to.lower().replace("yml", "yaml") if to else suffix
    if chosen not in FORMATS:
        problem = f"{to!r} is not a format" if to else f"The suffix of {str(path)!r} names no format"
        terminal.fail(f"{problem}. Give --to one of: {', '.join(FORMATS)}.")
    if path and suffix in FORMATS and suffix != chosen:
        terminal.fail(f"{str(path)!r} would hold {chosen}. Change its suffix, or leave --to out.")
    return chosen


def _print(data: bytes) -> None:
    # As bytes, so that a redirected file is UTF-8 whatever the terminal's encoding.
    sys.stdout.buffer.write(data)
    sys.stdout.buffer.flush()


def _save(path: Path, data: bytes) -> None:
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
