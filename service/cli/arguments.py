"""The arguments that several commands share, and the study that they name."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import Annotated

import typer

import aspira
from aspira.io import loads
from aspira.study import limits, reading_summary
from service.cli import terminal

StudyArgument = Annotated[
    str,
    typer.Argument(metavar="STUDY", help="The study's file, or - for standard input.", show_default=False),
]
JsonOption = Annotated[bool, typer.Option("--json", help="Print JSON, with every digit.")]
MethodOption = Annotated[
    str | None, typer.Option(metavar="NAME", help="Use this method in place of the study's.")
]
DrawsOption = Annotated[
    int | None, typer.Option(metavar="N", help="Use this many posterior draws in place of the study's.")
]
PanelOption = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Add a panel's answers from this CSV file or workbook.")
]
AllOption = Annotated[bool, typer.Option("--all", help="List every variable, however long the plan.")]


def read_study(source: str, *, draws: int | None = None, panel: Path | None = None) -> aspira.Study:
    """The study in a file or on standard input, where a `model` is looked for in the working folder."""
    study = loads(standard_input(), folder=Path()) if source == "-" else aspira.load(source)
    if panel is not None:
        study = aspira.with_answers(study, panel)
    for sentence in reading_summary(study):
        terminal.tell(sentence)
    return study if draws is None else study.revised(draws=draws)


def standard_input(what: str = "study") -> bytes:
    if sys.stdin is None:
        terminal.fail(f"Standard input is closed. Pipe a {what} in, or name its file.")
    if sys.stdin.isatty():
        terminal.tell(f"Reading the {what} from the keyboard. End it with Ctrl-D.")
    # One byte past the limit is enough for the reader to refuse an endless stream.
    return sys.stdin.buffer.read(limits.BYTES + 1)
