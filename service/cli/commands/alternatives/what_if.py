"""`what-if` and `why-not`. What they need is imported late, so that other commands do not wait for it."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import aspira
from aspira.io import file_contents, loads, rewrite_study
from aspira.results import Record
from service.cli import progress, terminal
from service.cli.arguments import (
    AllOption,
    DrawsOption,
    JsonOption,
    MethodOption,
    PanelOption,
    StudyArgument,
    read_study,
    standard_input,
)
from service.cli.output import format_of, require_writable, save

if TYPE_CHECKING:
    from aspira.views import Display, Section

_SIDES = {"<=": "max", ">=": "min"}


def _repeated(flag: str, metavar: str, help: str) -> Any:
    return typer.Option(flag, metavar=metavar, help=help, show_default=False)


def what_if(
    source: StudyArgument,
    parameters: Annotated[
        list[str] | None, _repeated("--parameter", "NAME=VALUE", "Change a parameter.")
    ] = None,
    limits: Annotated[
        list[str] | None,
        _repeated(
            "--limit", "NAME=VALUE", 'Move a constraint\'s limit. "NAME<=9" sets its max, "NAME>=2" its min.'
        ),
    ] = None,
    force: Annotated[
        list[str] | None, _repeated("--force", "ITEM", "Choose it: by name, key or label.")
    ] = None,
    forbid: Annotated[list[str] | None, _repeated("--forbid", "ITEM", "Leave it out.")] = None,
    observed: Annotated[
        list[str] | None, _repeated("--observed", "FACTOR=yes|no", "Change what was seen.")
    ] = None,
    targets: Annotated[
        list[str] | None, _repeated("--target", "GOAL=VALUE", "Replace an aspiration.")
    ] = None,
    weights: Annotated[list[str] | None, _repeated("--weight", "GOAL=VALUE", "Change a weight.")] = None,
    method: MethodOption = None,
    keep: Annotated[Path | None, typer.Option(metavar="FILE", help="Write the changed study here.")] = None,
    panel: PanelOption = None,
    as_json: JsonOption = False,
    everything: AllOption = False,
) -> None:
    """Solve a study with some changes, beside the study as it is. Repeat an option for more changes."""
    from aspira.changes import differences, number_of, what_if_view

    if not any((parameters, limits, force, forbid, observed, targets, weights, method)):
        terminal.fail("Nothing is to change. Give an option such as --limit, --force or --target.")
    data, name = (standard_input(), "") if source == "-" else (file_contents(Path(source)), source)
    written = loads(data, name=name, folder=Path(name).parent)
    study = written if panel is None else aspira.with_answers(written, panel)
    to = format_of(keep, None, ("yaml", "json", "xlsx", "csv"))
    if keep:
        require_writable(keep, source, study, panel)
    numbers = {
        key: {goal: number_of(text, f"--{key[:-1]}") for goal, text in _pairs(f"--{key[:-1]}", given).items()}
        for key, given in (("targets", targets), ("weights", weights))
    }
    asked: dict[str, Any] = {
        "parameters": _pairs("--parameter", parameters),
        "observed": _pairs("--observed", observed),
    }
    asked |= {"limits": _limits(limits or []), "force": force, "forbid": forbid, "method": method, **numbers}
    with progress.shown() as line:
        found = aspira.what_if(study, **asked, monitor=line.monitor)
    if keep and found.after.plan is not None:
        file = rewrite_study(written, found.study, data, name, to, keep.parent)
        save(keep, file.content)
        notes = [f"The changed study is in {keep}.", *file.notes]
    else:
        notes = [f"There is no plan to keep, so {keep} was not written."] * bool(keep)
    view = partial(
        what_if_view, differences(found.before, found.after, everything=everything), changes=found.changes
    )
    _show(found, view, found.study, as_json, everything)
    for note in notes:
        terminal.tell(f"note: {note}")
    if found.after.plan is None:
        raise typer.Exit(terminal.NO_PLAN)


def why_not(
    source: StudyArgument,
    items: Annotated[
        list[str] | None,
        typer.Argument(metavar="[ITEM]...", help="By name, key or label. The default is the closest calls."),
    ] = None,
    draws: DrawsOption = None,
    panel: PanelOption = None,
    as_json: JsonOption = False,
    everything: AllOption = False,
) -> None:
    """Show the best plan with an item's choice reversed, or the limits that forbid it."""
    from aspira.changes import why_not_view

    study = read_study(source, draws=draws, panel=panel)
    with progress.shown() as line:
        found = aspira.why_not(study, *items or (), monitor=line.monitor)
    view = partial(why_not_view, found.result, found.reversals, omission=found.omission, table=not items)
    _show(found, view, study, as_json, everything)
    if found.result.plan is None:
        raise typer.Exit(terminal.NO_PLAN)


def _show(
    found: Record, view: Callable[[Display], Section], study: aspira.Study, as_json: bool, everything: bool
) -> None:
    if as_json:
        return terminal.write_json(found.model_dump(mode="json"))
    from aspira.changes import Items
    from service.cli.render.layout import lay_out

    display = replace(Items(study).display, everything=everything, elsewhere="--all lists them.")
    return terminal.show(lay_out(view(display), secondary=everything))


def _pairs(flag: str, given: list[str] | None) -> dict[str, str]:
    """A parameter's name holds no equals sign, and no other's value does."""
    found = {}
    for text in given or ():
        name, sign, value = text.partition("=") if flag == "--parameter" else text.rpartition("=")
        if not (sign and name.strip()):
            terminal.fail(f"{flag} {text!r} is not a name and a value. Write NAME=VALUE.")
        found[name.strip()] = value.strip()
    return found


def _limits(given: list[str]) -> dict[str, Any]:
    from aspira.changes import number_of

    found: dict[str, Any] = {}
    for text in given:
        if not (match := re.fullmatch(r"(.+?)\s*(<=|>=|=)\s*([^=]+)", text.strip())):
            terminal.fail(f'--limit {text!r} is not a limit. Write NAME=40, "NAME<=40" or "NAME>=10".')
        name, side, typed = match[1], _SIDES.get(match[2]), match[3]
        value = None if side and typed.lower() == "none" else number_of(typed, "--limit")
        other = found[name] if isinstance(found.get(name), dict) else {}
        found[name] = other | {side: value} if side else value
    return found
