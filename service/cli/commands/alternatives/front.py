"""`aspira front`: the trade-offs themselves."""

from __future__ import annotations

from typing import Annotated

import typer

import aspira
from service.cli import progress, terminal
from service.cli.arguments import JsonOption, StudyArgument, read_study


def front(
    source: StudyArgument,
    as_json: JsonOption = False,
    time_limit: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="The default is the study's, or else 60.")
    ] = None,
    points: Annotated[
        int | None, typer.Option(metavar="N", help="Of a larger front, give an even sample of this many.")
    ] = None,
    plan: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="Show the whole plan of this row too.")
    ] = None,
    everything: Annotated[bool, typer.Option("--all", help="List every point and every change.")] = False,
) -> None:
    """List the plans in which no goal can gain unless another loses."""
    if as_json and plan:
        terminal.fail("--json has every plan. Leave --plan out.")
    study, stopped = read_study(source), False
    try:
        with progress.shown() as line:
            found = aspira.front(study, time_limit=time_limit, points=points, monitor=line.monitor)
    except aspira.FrontInterrupted as stop:
        found, stopped = stop.front, True
    missing = plan is not None and plan > len(found.points)
    if as_json:
        terminal.write_json(found.model_dump(mode="json"))
    else:
        from service.cli.render.fronts import render_front

        terminal.show(render_front(found, study, None if missing else plan, everything=everything))
    if stopped:
        terminal.end_by_interrupt()
    if not found.points:
        raise typer.Exit(terminal.NO_PLAN)
    if missing:
        terminal.fail(f"There is no plan {plan}. Give --plan a number from 1 to {len(found.points)}.")
