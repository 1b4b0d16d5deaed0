"""The command that makes a study from one table."""

from __future__ import annotations

from typing import Annotated, Any, Literal

import typer


def _option(flag: str, metavar: str, text: str) -> Any:
    return typer.Option(flag, metavar=metavar, help=text, show_default=False)


def new(
    table: Annotated[
        str, typer.Argument(metavar="TABLE", help="A CSV file or a workbook, or - for standard input.")
    ],
    pick: Annotated[
        Literal["one", "some", "amounts"] | None,
        typer.Option(case_sensitive=False, help="One row, some of the rows, or an amount for each."),
    ] = None,
    most: Annotated[list[str] | None, _option("--max", "COLUMN", "A goal: more is better.")] = None,
    least: Annotated[list[str] | None, _option("--min", "COLUMN", "A goal: less is better.")] = None,
    limit: Annotated[
        list[str] | None, _option("--limit", "LIMIT", 'On the total of a column: "Cost <= 300000".')
    ] = None,
    each: Annotated[
        list[str] | None, _option("--each", "LIMIT", 'On how many for each value of a column: "Region >= 2".')
    ] = None,
    count: Annotated[
        list[str] | None, _option("--count", "LIMIT", 'On how many in all, or on the total amount: "<= 5".')
    ] = None,
    whole: Annotated[bool, typer.Option("--whole", help="Amounts are whole numbers.")] = False,
    lower: Annotated[str | None, _option("--lower", "COLUMN", "Each row's least amount.")] = None,
    upper: Annotated[str | None, _option("--upper", "COLUMN", "Each row's greatest amount.")] = None,
    ask: Annotated[
        bool, typer.Option("--ask", help="Leave what matters, and how much is enough, to `aspira ask`.")
    ] = False,
    key: Annotated[
        list[str] | None, _option("--key", "COLUMN", "What tells the rows apart. The default is the first.")
    ] = None,
    sheet: Annotated[str | None, _option("--sheet", "NAME", "The workbook's sheet.")] = None,
    decimal: Annotated[
        Literal[".", ","] | None, typer.Option(help="The decimal mark, if it is unclear.")
    ] = None,
    dates: Annotated[
        Literal["day-first", "month-first"] | None, typer.Option(help="How the table writes 01/02/2026.")
    ] = None,
    output: Annotated[
        str | None, typer.Option("--output", "-o", metavar="STUDY", help="The default is standard output.")
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace STUDY if it exists.")] = False,
) -> None:
    """Make a study from one table. With no flags, it asks.

    Repeat --max, --min, --limit, --each, --count and --key as needed. For example:

    \b
    aspira new projects.csv --pick some --max Benefit --limit "Cost <= 300000" | aspira solve -
    """
    from service.cli.starting.run import DecisionFlags, start

    flags = DecisionFlags(most or (), least or (), limit or (), each or (), count or (), whole, lower, upper)
    start(
        table, pick, key or (), flags, output, force=force, ask=ask, sheet=sheet, decimal=decimal, dates=dates
    )
