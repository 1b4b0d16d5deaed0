"""The questions that `aspira new` asks in a terminal. A slip is explained, and asked again."""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import count
from pathlib import Path
from typing import Literal, TypeVar

from aspira import StudyError
from aspira.starter import (
    PICKS,
    Bound,
    ColumnLimit,
    PickKind,
    Recipe,
    RecipeError,
    checked,
    describe,
    find_column,
    limit_text,
    parse_bound,
    parse_limit,
)
from service.cli import terminal
from service.cli.starting.flags import with_flags
from service.cli.starting.source import TableSource

T = TypeVar("T")

_PICKS = ("one: the best row", "some: the best set of rows", "amounts: how much of each row")
_LIMIT = re.compile(r"(.*?)\s*([<>=≤≥]+[^<>=≤≥]*)", re.DOTALL)


def _slip(problem: str, remedy: str) -> StudyError:
    return StudyError.at("", problem, remedy)


def _ask(prompt: str, read: Callable[[str], T], default: str = "") -> T:
    while True:
        shown = f"{prompt} [{default}]" if default else prompt
        print(terminal.plain(f"{shown} > "), end="", file=sys.stderr, flush=True)
        if not (line := sys.stdin.readline()):
            terminal.tell("")
            terminal.fail("The questions were not finished, so nothing is written.")
        try:
            return read(line.strip() or default)
        except StudyError as error:
            terminal.say(f"  {with_flags(error)}")


def _one_of(typed: str, options: Sequence[T]) -> T:
    """By its name, or else its number."""
    named = {str(k): one for k, one in enumerate(options, 1)} | {str(one).casefold(): one for one in options}
    if typed.casefold() not in named:
        raise _slip("That is not in the list.", f"Type a name, or a number from 1 to {len(options)}.")
    return named[typed.casefold()]


def _yes(typed: str) -> bool:
    if typed.lower() not in ("y", "yes", "n", "no"):
        raise _slip("That is neither yes nor no.", "Type y or n.")
    return typed.lower().startswith("y")


def _list(heading: str, options: Sequence[str]) -> None:
    terminal.tell(heading)
    for k, option in enumerate(options, 1):
        terminal.tell(f"  {k}  {option}")


def ask_sheet(names: Sequence[str]) -> str:
    _list("Which sheet has the table?", names)
    return _ask("Sheet", lambda typed: _one_of(typed, names), "1")


def may_replace(path: Path) -> bool:
    return _ask(f"{path} exists. Replace it? (y/n)", _yes, "n")


def ask_output(source: TableSource, check: Callable[[Path], None], *, force: bool) -> Path:
    """Beside the table, under a name that is free, unless another is typed."""
    stem = (source.path or Path("study")).with_suffix("")
    names = (f"{stem}{f'-{k}' if k > 1 else ''}.yaml" for k in count(1))

    def read(typed: str) -> Path:
        path = Path(os.path.expanduser(typed))
        if typed.lower() in ("y", "yes", "n", "no"):
            raise _slip("This asks for a file's name.", "Type one, or press Enter.")
        check(path := path if path.suffix or os.path.isdir(path) else Path(f"{path}.yaml"))
        if os.path.exists(path) and not force and not may_replace(path):
            raise _slip("It is kept.", "Type another name.")
        return path

    return _ask("Save the study as", read, next(one for one in names if force or not os.path.lexists(one)))


class RecipeDialogue:
    """Asks until the answers make a recipe that can give a plan. Earlier answers become the defaults."""

    def __init__(self, source: TableSource, key: Sequence[str]) -> None:
        self.table, self.decimal, self.key = source.data, source.options.get("decimal"), key
        self.columns = {one.name: one for one in describe(self.table)}

    def ask(self, pick: PickKind | None) -> Recipe:
        if pick is None:
            _list("What is to be picked?", _PICKS)
            pick = _ask("Pick", lambda typed: _one_of(typed, PICKS), "some")
            terminal.tell("")
        recipe = Recipe(pick, self.key)
        while True:
            recipe = self._limits(self._goals(recipe))
            if pick == "amounts":
                recipe = self._amounts(recipe)
            terminal.tell("")
            try:
                return checked(self.table, recipe)
            except StudyError as error:
                terminal.say(f"{error} Enter keeps an answer, and none clears it.")
                terminal.tell("")

    def _header(self, typed: str) -> str:
        """By its name, or else its number in the list."""
        places = {str(k): header for k, header in enumerate(self.table.header, 1)}
        if typed in places and typed in self.table.header and places[typed] != typed:
            raise _slip(f"{typed} is both a header and a column's number.", f'Type "{typed}" or #{typed}.')
        return places.get(typed.removeprefix("#")) or find_column(self.table, typed, partly=True)

    def _numeric(self, typed: str) -> str:
        header = self._header(typed)
        if problem := self.columns[header].problem:
            raise _slip(problem, "")
        return header

    def _headers(self, typed: str) -> list[str]:
        if typed in self.table.header or (self.table.fitting(typed) and not re.fullmatch("[0-9, ]*", typed)):
            return [self._numeric(typed)]
        parts = re.split("[,; ]" if re.fullmatch("[0-9#,; ]*", typed) else "[,;]", typed)
        return [] if typed.lower() == "none" else [self._numeric(one.strip()) for one in parts if one.strip()]

    def _shown(self, *headers: str | None) -> str:
        return ", ".join(f"#{self.table.column(one) + 1}" for one in headers if one) or "none"

    def _goals(self, recipe: Recipe) -> Recipe:
        terminal.say("What are the goals? Give columns by name or number, with commas between.")
        was = {way: [one for one in recipe.goals if recipe.goals[one] == way] for way in ("max", "min")}
        more = _ask("More is better in", self._headers, self._shown(*was["max"]))

        def others(typed: str) -> list[str]:
            for header in set(headers := self._headers(typed)) & set(more):
                raise _slip(f"More is already better in {header}.", "Leave it out here.")
            return headers

        less = _ask("Less is better in", others, self._shown(*(one for one in was["min"] if one not in more)))
        if not more and not less:
            terminal.say("  A study needs at least one goal.")
            return self._goals(recipe)
        goals: dict[str, Literal["max", "min"]] = {
            one: "max" if one in more else "min" for one in self.table.header if one in more + less
        }
        meant = (f"{'more' if way == 'max' else 'less'} {one}" for one, way in goals.items())
        terminal.say(f"  Taken as: {', '.join(meant)}")
        return replace(recipe, goals=goals)

    def _limits(self, recipe: Recipe) -> Recipe:
        terminal.tell("")
        self._show_examples(recipe)
        for one in recipe.bounds:
            terminal.tell(f"  Kept: {self._meaning(recipe, one, each=one in recipe.each)}")
        while revised := _ask("Limit", partial(self._with_limit, recipe)):
            recipe = revised
        return recipe

    def _show_examples(self, recipe: Recipe) -> None:
        numeric = [one for one in self.columns.values() if one.range and not one.problem]
        spare = [one for one in numeric if one.name not in (*recipe.goals, *self.key)] or numeric
        sign = "<=" if "max" in recipe.goals.values() or recipe.pick == "one" else ">="
        rows = [(f"{one.name} {sign} {one.range[1]:.15g}", "its total") for one in spare[:1] if one.range]
        if recipe.pick == "one":
            rows = [(typed, "for the row that is picked") for typed, _ in rows]
        else:
            what = "how many" if recipe.pick == "some" else "the amount"
            rows.append((f"{'count' if recipe.pick == 'some' else 'total'} {sign} 5", f"{what} in all"))
            repeating = [one for one in self.columns.values() if one.kind == "text" and not one.can_be_key]
            rows += [(f"each {one.name} >= 1", f"{what} for each value") for one in repeating[:1]]
        terminal.say("Are there limits? Type one on each line, and press Enter to go on. For example:")
        for typed, meaning in rows:
            terminal.tell(f"  {typed:{max(len(row[0]) for row in rows)}}  ({meaning})")

    def _with_limit(self, recipe: Recipe, typed: str) -> Recipe | None:
        if not typed:
            return None
        if typed.lower() == "none":
            return replace(recipe, limits=(), each=(), count=()) if recipe.bounds else None
        if not (match := _LIMIT.fullmatch(typed)):
            raise _slip("A limit has <=, >= or =.", "Type it like an example, or press Enter to go on.")
        subject, rest = match.groups()
        each = subject.lower().startswith("each ") and not self.table.fitting(subject)
        limit: Bound | ColumnLimit
        if not subject or (subject.lower() in ("count", "total") and not self.table.fitting(subject)):
            limit = parse_bound(rest, decimal=self.decimal)
            recipe = replace(recipe, count=[*recipe.count, limit])
        elif each or self.columns[self._header(subject)].kind in ("text", "date"):
            bound, each = parse_bound(rest, decimal=self.decimal), True
            column = self._header(
                re.sub("(?i)^each +", "", subject) if subject not in self.columns else subject
            )
            limit = ColumnLimit(column, bound.relation, bound.value)
            recipe = replace(recipe, each=[*recipe.each, limit])
        else:
            limit = parse_limit(self.table, f"{self._numeric(subject)} {rest}", decimal=self.decimal)
            recipe = replace(recipe, limits=[*recipe.limits, limit])
        # The whole may make sense only with a later limit, but a fault in this one is told at once.
        with suppress(RecipeError):
            checked(self.table, replace(recipe, lower=None, upper=None))
        terminal.tell(f"  Taken as: {self._meaning(recipe, limit, each=each)}")
        return recipe

    @staticmethod
    def _meaning(recipe: Recipe, limit: Bound | ColumnLimit, *, each: bool) -> str:
        what = "amount" if recipe.pick == "amounts" else "number picked"
        if isinstance(limit, Bound):
            return f"the {what} in all {limit_text(limit)}"
        subject = f"the {what} for each" if each else "its" if recipe.pick == "one" else "the total of"
        return f"{subject} {limit_text(limit)}"

    def _amounts(self, recipe: Recipe) -> Recipe:
        def column(typed: str) -> str | None:
            return None if typed.lower() == "none" else self._numeric(typed)

        terminal.tell("")
        return replace(
            recipe,
            upper=_ask("Column with each row's greatest amount", column, self._shown(recipe.upper)),
            lower=_ask("Column with each row's least amount", column, self._shown(recipe.lower)),
            whole=_ask("Whole amounts only? (y/n)", _yes, "y" if recipe.whole else "n"),
        )
