"""The commands that work on a study. The views are imported late because `--json` needs none of Rich."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Annotated, NoReturn, cast

import typer

import aspira
from aspira.study import solver_workbook
from optimize.methods import METHODS
from service.cli import progress, terminal
from service.cli.arguments import (
    AllOption,
    DrawsOption,
    JsonOption,
    MethodOption,
    PanelOption,
    StudyArgument,
    read_study,
)
from service.cli.output import require_writable, save


def solve(
    source: StudyArgument,
    as_json: JsonOption = False,
    method: MethodOption = None,
    draws: DrawsOption = None,
    panel: PanelOption = None,
    everything: AllOption = False,
    copy: Annotated[
        Path | None,
        typer.Option(
            "--write-back", metavar="FILE", help="Save a copy of the Solver workbook, with the plan."
        ),
    ] = None,
) -> None:
    """Find the plan that comes closest to the aspirations."""
    study = read_study(source, draws=draws, panel=panel)
    if copy is not None:
        _require_copy(copy, source, study, panel)
    solving = partial(aspira.solve, study, method=method)
    result = solve_and_show(solving, study, as_json=as_json, everything=everything)
    if copy is not None:
        save(copy, aspira.write_back(study, result))
        terminal.tell(f"Wrote {copy}.")


def _require_copy(copy: Path, source: str, study: aspira.Study, panel: Path | None) -> None:
    suffix = solver_workbook(study).suffix
    require_writable(copy, source, study, panel)
    if copy.suffix.lower() != suffix:
        terminal.fail(
            f"Excel would not open {str(copy)!r}. End its name with {suffix}, as the workbook's kind is."
        )


def solve_and_show(
    solving: Callable[..., aspira.Result], study: aspira.Study, *, as_json: bool, everything: bool
) -> aspira.Result:
    try:
        with progress.shown() as line:
            result = solving(monitor=line.monitor)
    except aspira.Interrupted as stop:
        end_with_plan(stop.result, study, as_json=as_json, everything=everything)
    show_result(result, study, as_json=as_json, everything=everything)
    return result


def end_with_plan(result: aspira.Result, study: aspira.Study, *, as_json: bool, everything: bool) -> NoReturn:
    """After Ctrl-C."""
    with suppress(typer.Exit):
        show_result(result, study, as_json=as_json, everything=everything)
    terminal.end_by_interrupt()


def show_result(result: aspira.Result, study: aspira.Study, *, as_json: bool, everything: bool) -> None:
    if as_json:
        terminal.write_json(result.model_dump(mode="json"))
    else:
        from service.cli.render.results import render_result

        terminal.show(render_result(result, study, everything=everything))
    if result.plan is None:
        raise typer.Exit(terminal.NO_PLAN)


def elicit(
    source: StudyArgument, as_json: JsonOption = False, draws: DrawsOption = None, panel: PanelOption = None
) -> None:
    """Show the posteriors and aspirations, without a plan."""
    study = read_study(source, draws=draws, panel=panel)
    with progress.shown() as line:
        elicitation = aspira.elicit(study, progress=line.update)
    if as_json:
        terminal.write_json(elicitation.model_dump(mode="json"))
    else:
        from service.cli.render.results import render_elicitation

        terminal.show(render_elicitation(elicitation))


def check(source: StudyArgument, as_json: JsonOption = False) -> None:
    """List a study's errors and warnings, without solving it."""
    study = read_study(source)
    with progress.shown("Checking the study"):
        notices = aspira.check(study)
    if as_json:
        terminal.write_json({"warnings": [notice.model_dump(mode="json") for notice in notices]})
    else:
        from service.cli.render.results import render_check

        terminal.show(render_check(notices))


def compare(
    source: StudyArgument,
    as_json: JsonOption = False,
    methods: Annotated[
        list[str] | None,
        typer.Option("--method", metavar="NAME", help="A method to include; repeat it. The default is all."),
    ] = None,
    everything: AllOption = False,
) -> None:
    """Solve a study by several methods, side by side."""
    study, stopped = read_study(source), False
    try:
        with progress.shown() as line:
            comparison = aspira.compare(study, methods=methods or None, monitor=line.monitor)
    except aspira.Interrupted as stop:
        comparison, stopped = cast(aspira.Comparison, stop.comparison), True
    if as_json:
        terminal.write_json(comparison.model_dump(mode="json"))
    else:
        from service.cli.render.results import render_comparison

        terminal.show(render_comparison(comparison, study, everything=everything))
    if stopped:
        begun = {*comparison.results, *comparison.refused}
        if left := [name for name in methods or METHODS if name not in begun]:
            terminal.tell(f"Stopped before trying: {', '.join(left)}.")
        terminal.end_by_interrupt()
    if all(result.plan is None for result in comparison.results.values()):
        raise typer.Exit(terminal.NO_PLAN)
