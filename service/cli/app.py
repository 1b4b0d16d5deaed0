"""The list of commands, and the exit status of each kind of failure."""

from __future__ import annotations

import sys
from typing import Annotated

import typer

from aspira import SolverError, StudyError
from service.cli import terminal
from service.cli.commands import ask, export, new, reference, report, serve, solving, upgrade
from service.cli.commands.alternatives import front, what_if

app = typer.Typer(
    name="aspira",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    # Plain help also keeps a mistyped argument from being read as markup.
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)

for command in (
    new.new,
    solving.solve,
    solving.elicit,
    solving.check,
    solving.compare,
    what_if.what_if,
    what_if.why_not,
    front.front,
    ask.ask,
    ask.questions,
    report.report,
    export.export,
    upgrade.upgrade,
    reference.example,
    reference.schema,
    serve.serve,
):
    app.command()(command)


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        terminal.write(f"aspira {version('aspira')}\n")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """From beliefs to a checked plan.

    To start from your own table: aspira new TABLE

    To see one: aspira example portfolio | aspira solve -
    """


def run() -> None:
    terminal.tolerate_encoding()
    try:
        app(prog_name="aspira")
    except StudyError as error:
        for fault in error.faults:
            terminal.tell(f"error: {fault}")
        sys.exit(terminal.BAD_INPUT)
    except SolverError as error:
        terminal.tell(f"error: {error}")
        sys.exit(terminal.NO_PLAN)
