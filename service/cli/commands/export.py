"""The command that writes a study in another format."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import Annotated

import typer

import aspira
from aspira.io import FORMATS
from service.cli import progress, terminal
from service.cli.arguments import MethodOption, PanelOption, StudyArgument, read_study
from service.cli.output import format_of, print_bytes, require_writable, save


def export(
    source: StudyArgument,
    output: Annotated[
        str | None, typer.Option("--output", "-o", metavar="FILE", help="The default is standard output.")
    ] = None,
    to: Annotated[
        str | None,
        typer.Option(metavar="FORMAT", help=f"{', '.join(FORMATS)}. The default is FILE's suffix, or yaml."),
    ] = None,
    method: MethodOption = None,
    panel: PanelOption = None,
    locale: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="Write CSV for a spreadsheet in this language, such as de or pt-BR."
        ),
    ] = None,
) -> None:
    """Write a study as a workbook or text, its program as LP or MPS, or its panel's draws as NetCDF."""
    path = None if output in (None, "-") else Path(output or "")
    chosen = format_of(path, to, sorted(FORMATS, key=lambda name: name != "yaml"))
    if path is None and chosen in ("xlsx", "nc") and sys.stdout.isatty():
        terminal.fail("That format is not text. Name its file with -o.")
    study = read_study(source, panel=panel)
    if path is not None:
        require_writable(path, source, study, panel)
    with progress.shown("Exporting"):
        data = aspira.export(study, chosen, method=method, locale=locale)
    print_bytes(data) if path is None else save(path, data)
