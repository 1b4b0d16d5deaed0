"""The command that rewrites a study in the newest format."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from aspira.io import file_contents, loads, upgrade_study
from service.cli import terminal
from service.cli.arguments import StudyArgument, standard_input
from service.cli.output import format_of, print_bytes, require_writable, save


def upgrade(
    source: StudyArgument,
    output: Annotated[
        str | None, typer.Option("--output", "-o", metavar="FILE", help="The default is standard output.")
    ] = None,
) -> None:
    """Write a study in format 2, with the old defaults spelt out so that it keeps its plan."""
    path = None if output in (None, "-") else Path(output or "")
    to = format_of(path, None, ("yaml", "json", "xlsx", "csv"))
    data, name = (standard_input(), "") if source == "-" else (file_contents(Path(source)), source)
    folder = Path(name).parent
    study = loads(data, name=name, folder=folder)
    if path is not None:
        require_writable(path, source, study)
    elif name.lower().endswith(".json"):
        to = "json"
    upgraded = upgrade_study(study, data, name, to, path.parent if path else folder)
    print_bytes(upgraded.content) if path is None else save(path, upgraded.content)
    for note in upgraded.notes:
        terminal.tell(f"note: {note}")
    if path is None and folder != Path() and (study.model or any(one.file for one in study.tables.values())):
        terminal.tell(f"note: The study names files from {folder}. Save it there, or name its file with -o.")
