"""From the flags, or from the answers in their place, to a saved study."""

from __future__ import annotations

import os
import shlex
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Literal

from aspira import StudyError
from aspira.io import FORMATS, file_contents, sheet_names
from aspira.starter import (
    PickKind,
    Recipe,
    checked,
    find_column,
    key_of,
    limit_text,
    parse_bound,
    parse_limit,
)
from service.cli import terminal
from service.cli.arguments import standard_input
from service.cli.output import is_input, print_bytes, save
from service.cli.starting import questions
from service.cli.starting.flags import command, naming_flags, tell_flags
from service.cli.starting.source import TableSource


@dataclass(frozen=True)
class DecisionFlags:
    """The flags that the questions stand in for, other than `--pick`, as they were typed."""

    most: Sequence[str] = ()
    least: Sequence[str] = ()
    limits: Sequence[str] = ()
    each: Sequence[str] = ()
    count: Sequence[str] = ()
    whole: bool = False
    lower: str | None = None
    upper: str | None = None

    def recipe(self, source: TableSource, pick: PickKind, key: Sequence[str]) -> Recipe:
        table, decimal = source.data, source.options.get("decimal")
        senses: dict[str, Literal["max", "min"]] = {}
        for k, name in enumerate([*self.most, *self.least]):
            sense: Literal["max", "min"] = "max" if k < len(self.most) else "min"
            with naming_flags(f"--{sense}"):
                if senses.setdefault(header := find_column(table, name), sense) != sense:
                    terminal.fail(f"The column {header!r} is given to both --max and --min. Keep one.")
        with naming_flags("--limit"):
            limits = [parse_limit(table, text, decimal=decimal) for text in self.limits]
        with naming_flags("--each"):
            each = [parse_limit(table, text, decimal=decimal, each=True) for text in self.each]
        with naming_flags("--count"):
            count = [parse_bound(text, decimal=decimal) for text in self.count]
        for one in limits if pick != "one" else ():
            if not all(isinstance(cell, str | None) for cell in table.columns[table.column(one.column)]):
                continue
            remedy = f"For a limit on each of its values, use --each {shlex.quote(limit_text(one))}."
            terminal.fail(f"--limit: The column {one.column!r} has no numbers to add up. {remedy}")
        goals = {header: senses[header] for header in table.header if header in senses}
        recipe = Recipe(pick, key, goals, limits, each, self.whole, self.lower, self.upper, count)
        for typed, limit in zip([*self.limits, *self.each, *self.count], recipe.bounds, strict=True):
            if not typed.rstrip().endswith(limit_text(limit).rpartition(" ")[2]):
                terminal.tell(f"Took {typed!r} as {limit_text(limit)}.")
        with naming_flags():
            return checked(table, recipe)


def start(
    given: str,
    pick: PickKind | None,
    key: Sequence[str],
    flags: DecisionFlags,
    output: str | None,
    *,
    force: bool,
    ask: bool,
    sheet: str | None,
    decimal: str | None,
    dates: str | None,
) -> None:
    at_keyboard = all(stream is not None and stream.isatty() for stream in (sys.stdin, sys.stderr))
    asking = at_keyboard and flags == DecisionFlags()
    path = Path(output) if output and output != "-" else None
    if given.lower().endswith((".yaml", ".yml", ".json")):
        terminal.fail(
            f"{given!r} is not a table. Name a CSV file or a workbook, or give a study to aspira solve."
        )
    content = standard_input("table") if given == "-" else file_contents(Path(given))
    if path is not None:
        _check_output(given, path)
        if os.path.isfile(path) and not force and not (at_keyboard and questions.may_replace(path)):
            terminal.fail(f"{str(path)!r} exists, and is kept. Name another file, or add --force.")
    if asking and sheet is None and len(names := sheet_names(content, given)) > 1:
        sheet = questions.ask_sheet(names)
    with naming_flags():
        source = TableSource.read(given, content, sheet=sheet, decimal=decimal, dates=dates)
    source.tell_reading()
    if flags == DecisionFlags():
        source.show_columns()
        if not asking:
            tell_flags(source)
            sys.exit(terminal.BAD_INPUT)
    with naming_flags("--key" if key else ""):
        columns = key_of(source.data, key)
    terminal.tell(f"The rows are told apart by {' and '.join(columns)}.")
    if asking:
        terminal.tell("")
        recipe = questions.RecipeDialogue(source, columns).ask(pick)
        if output is None and sys.stdout.isatty():
            path = questions.ask_output(source, partial(_check_output, given), force=force)
    elif pick is None:
        terminal.fail("Say what is to be decided, with --pick one, --pick some or --pick amounts.")
    else:
        recipe = flags.recipe(source, pick, columns)

    study = source.study(recipe, path, ask=ask)
    print_bytes(study) if path is None else save(path, study)
    if asking:
        terminal.tell("")
        terminal.tell("The same, without the questions:")
        terminal.tell(f"  {command(source, recipe, keyed=bool(key), ask=ask, output=path)}")
    then, purpose = ("ask", "To answer its questions") if ask else ("solve", "For the plan")
    if path is None:
        terminal.tell(
            f"The study is on standard output, for `aspira {then} -`. To save it, add -o STUDY.yaml."
        )
    else:
        terminal.tell(f"Wrote {path}. {purpose}, run: aspira {then} {shlex.quote(str(path))}")


def _check_output(table: str, path: Path) -> None:
    if is_input(path, table):
        raise StudyError.at("", f"{str(path)!r} is the table itself.", "Name another file.")
    if os.path.isdir(path) or not os.path.isdir(path.parent):
        problem = "is a folder" if os.path.isdir(path) else "is in a folder that does not exist"
        raise StudyError.at("", f"{str(path)!r} {problem}.", "Name another file.")
    if path.suffix[1:].lower() in {*FORMATS, "tsv", "xlsm", "xls", "ods"} - {"yaml"}:
        remedy = "Name a .yaml file. aspira export then turns it into other formats."
        raise StudyError.at("", f"A new study is YAML, and {str(path)!r} would not be read as that.", remedy)
