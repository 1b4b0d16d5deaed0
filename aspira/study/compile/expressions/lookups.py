"""Names, rows, cells and members of families, found by their keys."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import islice, pairwise
from typing import Any, NoReturn

import numpy as np

from aspira.study import limits
from aspira.study.compile.expressions.conversions import Converter
from aspira.study.compile.expressions.keys import Codes, KeyedTable
from aspira.study.compile.expressions.syntax import FUNCTIONS
from aspira.study.compile.expressions.values import Scope, TableCells, TableRows, Value
from aspira.study.document.values import show
from aspira.study.errors import suggest
from optimize.model import Flags

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MOST_MISSES = 50
"""The keys that are not found, and that are then compared with those that are there."""


class Lookups(Converter):
    """The part of an `Evaluator` that takes values which are already worked out."""

    def _named(self, name: str, at: int, scope: Scope) -> Value:
        names = self.names
        if name in scope.rows:
            return scope.rows[name]
        if name in names.tables:
            return names.tables[name]
        if name in names.parameters:
            value = names.parameters[name]
            return (
                self.constant(value, scope) if isinstance(value, str) else np.full(scope.size, float(value))
            )
        if name not in ("true", "false"):
            known = [
                *scope.rows,
                *names.tables,
                *names.parameters,
                *names.family_names,
                *islice(names.column, 2000),
            ]
            remedy = "Declare it, or give it a loop. A key or other text goes in quotation marks."
            if self.text.startswith("(", at + len(name)):
                known, remedy = list(FUNCTIONS), f"The functions are {', '.join(FUNCTIONS)}."
            self.fail(
                at,
                f"There is no variable, table, parameter or loop {show(name)}",
                suggest(name, known) + remedy,
            )
        return np.full(scope.size, name == "true")

    def _column(self, of: Value, name: str, at: int) -> Value:
        if not isinstance(of, TableRows | KeyedTable):
            self.fail(
                at,
                f"Only a row or a table has a column {show(name)}",
                "Look the row up, as in regions[p.region].",
            )
        table = of.table if isinstance(of, TableRows) else of
        if len(fitting := table.data.fitting(name)) != 1:
            self._no_column(table, name, at)
        return self._cells(of, fitting[0], at)

    def _cells(self, of: TableRows | KeyedTable, column: int, at: int) -> Value:
        """A row's cell, or the distinct values of a table's column."""
        if isinstance(of, TableRows):
            of.table.used.add(column)
            return of.cells(column)
        self.keys(TableRows(of, np.arange(len(of))).cells(column), at, Scope())
        return of.distinct(column)[0]

    def _no_column(self, table: KeyedTable, name: str, at: int) -> NoReturn:
        fault = table.data.no_single_column(name).faults[0]
        self.fail(at, f"In the table {table.name}: {fault.problem}", fault.remedy)

    def _index(self, of: Value, key: tuple[Value, ...], at: int, scope: Scope) -> Value:
        if isinstance(of, KeyedTable):
            if len(key) == 1 and (column := self._header(of, key[0])) is not None:
                return self._cells(of, column, at)
            return self._rows(of, key, at, scope)
        codes = self.keys(key, at, scope)
        if not isinstance(of, TableRows) or len(codes) != 1:
            self.fail(
                at,
                "Only a table takes keys, and only a row takes a column's name",
                'Write demand[p, m] or p["Cost"].',
            )
        table, columns = of.table, of.table.header_index.find(codes)
        for code in np.unique(codes[0][columns < 0]):
            fitting = table.data.fitting(name := self.names.vocabulary.text(code))
            if not (isinstance(key[0], TableCells) and key[0].quoted):
                # A key may differ from its header in case and spacing, but A- is not A+.
                fitting = [j for j in fitting if _loosely(table.data.header[j]) == _loosely(name)]
                if not fitting and table.data.fitting(name):
                    self.fail(
                        at, f"The table {table.name} has no column {show(name)}", "Add it, or spell it alike."
                    )
            if len(fitting) != 1:
                self._no_column(table, name, at)
            columns[codes[0] == code] = fitting[0]
        table.used.update(named := np.unique(columns).tolist())
        return TableCells(table, columns * table.stride + of.rows, named)

    def _header(self, table: KeyedTable, key: Value) -> int | None:
        """The column that `table["Region"]` names, if the text is a header and no row's key."""
        if not isinstance(key, TableCells) or not key.quoted:
            return None
        is_key = len(table.key) == 1 and table.index.find(key.table.key_codes)[0] >= 0
        name = key.table.value(0)
        return table.data.header.index(name) if name in table.data.header and not is_key else None

    def _rows(
        self, table: KeyedTable, key: Value, at: int, scope: Scope, *, testing: bool = False
    ) -> TableRows:
        codes = self.keys(key, at, scope)
        if len(codes) != len(table.key):
            headers = ", ".join(show(table.data.header[j]) for j in table.key)
            remedy = "Give a key for each, or list the key's columns under the table's `key`."
            if len(codes) == len(table.key) + 1:
                remedy += f" For a cell of a grid, write {table.name}[p][m]."
            self.fail(
                at,
                f"The key of {table.name} is {headers}, and this has {len(codes)} in all",
                remedy,
            )
        rows = table.index.find(codes)
        _note_seekers(table, key)
        if testing or table.default is not None:
            self._note_misses(table, codes)
        else:
            for entry in np.flatnonzero(rows < 0):
                wanted, hint = self._missing(codes, table.key_codes, entry)
                remedy = f"{hint}Add the row, or give the table a `default`."
                self.fail(
                    at, f"The table {table.name} has no row {show(', '.join(wanted))}", remedy, scope, entry
                )
        return TableRows(table, np.where(rows < 0, len(table), rows))

    def _members(self, family: str, key: Value, at: int, scope: Scope) -> Codes:
        members, codes = self.names.families[family], self.keys(key, at, scope)
        if len(codes) != len(members.key_codes):
            tables = " and ".join(one.table.name for one in members.scope.rows.values())
            problem = f"A member of {family} has {len(members.key_codes)} keys, and this has {len(codes)}"
            self.fail(at, problem.replace(" 1 keys", " 1 key"), f"Give a row of {tables}.")
        places = members.index.find(codes)
        for entry in np.flatnonzero(places < 0):
            wanted, hint = self._missing(codes, members.key_codes, entry)
            name = f"{family}[{','.join(wanted)}]"
            remedy = f"{hint}Check the order of the keys, and any condition in the family's `for`."
            self.fail(at, f"There is no variable {show(name)}", remedy, scope, entry)
        return members.start + places

    def _missing(self, codes: Sequence[Codes], known: Sequence[Codes], entry: Any) -> tuple[list[str], str]:
        """A key that was not found, and the nearest to the part of it that is unknown."""
        text = self.names.vocabulary.text
        wanted = [text(part[entry]) for part in codes]
        for part, own, word in zip(codes, known, wanted, strict=True):
            if part[entry] not in own:
                return wanted, suggest(word, map(text, np.unique(own)[:2000]))
        return wanted, ""

    def _call(self, function: str, argument: Value, at: int, scope: Scope) -> Value:
        order = argument.table if isinstance(argument, TableRows) else argument
        if (
            function != "len"
            and isinstance(order, KeyedTable)
            and not order.ordered
            and _months_out_of_turn(order)
        ):
            remedy = "List them in order in a table of their own, such as months: [Jan, Feb, Mar]."
            self.fail(at, f"The months of {order.name} are not in order", remedy)
        if function in ("prev", "next"):
            if not isinstance(argument, TableRows):
                self.fail(at, f"{function} takes a row", f"Write {function}(m) within for m in months.")
            self.keys(argument, at, scope)
            table, rows = argument.table, argument.rows + (1 if function == "next" else -1)
            end, step = ("last", "after") if function == "next" else ("first", "before")
            for entry in np.flatnonzero((rows < 0) | (rows >= len(table))):
                problem = f"{function} finds no row {step} {show(table.row_name(argument.rows[entry]))}"
                remedy = f"Leave that row out, with a condition such as: if m != {end}({table.name})."
                self.fail(at, f"{problem}, the {end} of {table.name}", remedy, scope, entry)
            return TableRows(table, rows)
        if not isinstance(argument, KeyedTable):
            self.fail(at, f"{function} takes a table", f"Write {function}(months).")
        if function == "columns":
            return argument.headers
        if function == "len":
            return np.full(scope.size, float(len(argument)))
        if scope.size and not len(argument):
            self.fail(at, f"{argument.name} has no rows", "Give it one.")
        return TableRows(argument, np.full(scope.size, 0 if function == "first" else len(argument) - 1))

    def _contains(self, whole: Value, part: Value, at: int, scope: Scope) -> Flags:
        sides = [
            side for side in (self.single(whole, at), self.single(part, at)) if isinstance(side, TableCells)
        ]
        if len(sides) < 2:
            self.fail(at, "`in` takes text, a table or a list", 'Write "sport" in p.tags, or m in (1, 2).')
        self.keys(tuple(sides), at, scope)
        self._note_comparison(*sides, within=True)
        texts, (outer, inner) = self.texts(*sides)
        pairs, places = np.unique(outer << 32 | inner, return_inverse=True)
        self._spend(len(pairs) * (10 + max(map(len, texts), default=0) // 10), at)
        found = [texts[pair & 0xFFFFFFFF] in texts[pair >> 32] for pair in pairs.tolist()]
        return np.array(found, bool)[places]

    def _note_misses(self, table: KeyedTable, codes: Sequence[Codes]) -> None:
        """A miss in a sparse table is as meant, unless the keys are swapped or one is a slip for another."""
        vocabulary, unmatched = self.names.vocabulary, self.names.unmatched
        for j, sought, held in zip(table.key, codes, table.key_codes, strict=True):
            sought, header = np.unique(sought), show(table.data.header[j])
            missed = sought[~np.isin(sought, held)]
            if len(missed) == len(sought) and any(np.isin(missed, other).any() for other in table.key_codes):
                order = ", ".join(show(table.data.header[k]) for k in table.key)
                problem = f"None of the keys that are sought in {table.name} under {header} is there."
                unmatched[table.name, problem] = f"Give its keys in the order {order}."
                continue
            for listing in vocabulary.lists:
                missed = missed[listing.index.find([missed]) < 0]
            known = [vocabulary.text(code) for code in np.unique(held)[:200]] if len(missed) else []
            for text in map(vocabulary.text, missed[:_MOST_MISSES]):
                self._spend(100 * len(known), 0)
                # Such as W1 and W2, which are near each other and no slips.
                if hint := suggest(text, (one for one in known if _digits(one) == _digits(text))):
                    unmatched[
                        table.name, f"{show(text)} is sought in {table.name} under {header}, in vain."
                    ] = hint.strip()
                    break

    def _note_comparison(self, held: Value, sought: Value, *, within: bool = False) -> None:
        """A slip in spelling makes a test false in every row, which is no error but deserves a warning."""
        if isinstance(held, TableRows) and len(held.table.key) == 1 and isinstance(sought, TableCells):
            held = held.cells(held.table.key[0])
        if not isinstance(held, TableCells) or not held.table.name or len(held.columns) != 1:
            return
        table, (column,) = held.table, held.columns
        if isinstance(sought, TableRows) and len(sought.table.key) == 1 and not within:
            table.sought_by.setdefault(column, {})[sought.table] = None
        elif isinstance(sought, TableCells) and sought.quoted:
            text, self.names.steps = sought.table.value(0), self.names.steps + 10 * len(table)
            texts = dict.fromkeys(table.texts(column))
            if (
                isinstance(text, str)
                and text
                and not (any(text in one for one in texts) if within else text in texts)
            ):
                header, hint = show(table.data.header[column]), suggest(text, islice(texts, 2000))
                problem = (
                    f"A condition looks for {show(text)}, which no row of {table.name} has under {header}."
                )
                self.names.unmatched[table.name.partition(".")[0], problem] = (
                    f"{hint}Check its spelling and case."
                )

    def _check_size(self, count: int, most: int, things: str, at: int) -> None:
        if count > most:
            remedy = "Use smaller tables, or go through one that lists only what is needed: (p, m) in demand."
            self.fail(at, f"There would be {count:,} {things}, and the limit is {most:,}", remedy)

    def _spend(self, steps: int, at: int) -> None:
        self.names.steps += steps
        if self.names.steps > limits.STEPS:
            problem = f"The study's expressions are past the limit of {limits.STEPS:,} values in all"
            self.fail(at, problem, "Use smaller tables, or fewer sums.")


def _note_seekers(table: KeyedTable, key: Value) -> None:
    parts = key if isinstance(key, tuple) else (key,)
    for column, part in zip(table.key, parts, strict=True) if len(parts) == len(table.key) else ():
        if isinstance(part, TableRows):
            table.sought_by.setdefault(column, {})[part.table] = None


def _loosely(name: str) -> list[str]:
    return name.casefold().replace("_", " ").split()


def _months_out_of_turn(table: KeyedTable) -> bool:
    starts = [text[:3].lower() for text in table.texts(0)]
    if not set(starts) <= set(_MONTHS):
        return False
    return any((b - a) % 12 != 1 for a, b in pairwise(map(_MONTHS.index, starts)))


def _digits(text: str) -> list[str]:
    return [character for character in text if character.isdigit()]
