"""The command that writes a study's report."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

import aspira
from aspira.views import status_sentence, words
from service.cli import progress, terminal
from service.cli.arguments import DrawsOption, MethodOption, PanelOption, StudyArgument, read_study
from service.cli.commands.solving import end_with_plan
from service.cli.output import format_of, require_writable, save


def report(
    source: StudyArgument,
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE", help="Its suffix is .html, .json or .xlsx.")
    ],
    method: MethodOption = None,
    draws: DrawsOption = None,
    panel: PanelOption = None,
    no_names: Annotated[bool, typer.Option("--no-names", help="Number the people, and name nobody.")] = False,
) -> None:
    """Write the decision, how sure it is, and where each number comes from."""
    chosen = format_of(output, None, ("html", "json", "xlsx"))
    study = read_study(source, draws=draws, panel=panel)
    require_writable(output, source, study, panel)
    if method not in (None, study.method.name):
        study = study.revised(method=method)
    try:
        with progress.shown() as line:
            made = aspira.report(study, monitor=line.monitor)
            line.update("Writing the report")
            content = _written(made.without_names() if no_names else made, chosen)
    except aspira.Interrupted as stop:
        terminal.tell(f"Stopped, so {output} is not written.")
        end_with_plan(stop.result, study, as_json=False, everything=True)
    save(output, content)
    result = made.result
    warnings = f" It has {words.count(len(result.warnings), 'warning')}." if result.warnings else ""
    terminal.tell(f"{status_sentence(result)} The report is {output}.{warnings}")
    if result.plan is None:
        raise typer.Exit(terminal.NO_PLAN)


def _written(made: aspira.Report, to: str) -> bytes:
    """Figures take seconds to draw, and Ctrl-C meanwhile keeps the plan too."""
    try:
        with terminal.raising_interrupt():
            if to == "xlsx":
                return made.to_xlsx()
            return (made.to_html() if to == "html" else made.to_json() + "\n").encode()
    except KeyboardInterrupt:
        raise aspira.Interrupted(made.result) from None
