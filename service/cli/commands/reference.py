"""The commands that help with writing a study."""

from __future__ import annotations

from typing import Annotated

import typer

import aspira.study
from aspira import examples
from service.cli import terminal


def example(
    name: Annotated[str | None, typer.Argument(metavar="[NAME]", help="The study to print.")] = None,
    table: Annotated[str | None, typer.Option(metavar="NAME", help="Print this table of it, as CSV.")] = None,
) -> None:
    """List the bundled studies, or print one."""
    if name is not None:
        terminal.write(examples.text(name) if table is None else examples.table(name, table))
        return
    width = max(map(len, examples.names()))
    terminal.write("".join(f"{each:{width}}  {examples.title(each)}\n" for each in examples.names()))


def schema() -> None:
    """Print the study's JSON Schema, for editors."""
    terminal.write_json(aspira.study.schema())
