"""The command that writes a study's report."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

import aspira
from aspira.views import status_sentence, words
from service.cli import progress, terminal
from service.cli.arguments import DrawsOption, MethodOption, PanelOption, StudyArgument, read_study
from service.cli.output import format_of, require_writable, save


def report(
    source: StudyArgument,
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE", help="Its suffix is .html, .json or .xlsx.")
    ],
    method: MethodOption = None,
    draws: DrawsOption = None,
    panel: PanelOption = None,
) -> None:
    """Write the decision, how sure it is, and where each number comes from."""
    chosen = format_of(output, None, ("html", "json", "xlsx"))
    study = read_study(source, draws=draws, panel=panel)
    for given in (source, *([str(panel)] if panel else [])):
        require_writable(output, given, study)
    if method not in (None, study.method.name):
        study = study.revised(method=method)
    with progress.bar() as update:
        made = aspira.report(study, progress=update)
    if chosen == "xlsx":
        save(output, made.to_xlsx())
    else:
        save(output, (made.to_html() if chosen == "html" else made.to_json() + "\n").encode())
    result = made.result
    warnings = f" It has {words.count(len(result.warnings), 'warning')}." if result.warnings else ""
    terminal.tell(f"{status_sentence(result)} The report is {output}.{warnings}")
    if result.plan is None:
        raise typer.Exit(terminal.NO_PLAN)
