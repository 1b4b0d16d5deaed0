"""Keys and texts that match nothing, where that is no error."""

from __future__ import annotations

import numpy as np

from aspira.study.compile.data import cell_text
from aspira.study.compile.expressions import KeyedTable, Namespace
from aspira.study.document.values import show
from aspira.study.errors import Fault, suggest


def strays(names: Namespace) -> list[Fault]:
    """A misspelt key in a table with a default, or in a condition, would otherwise pass without a word."""
    found = [
        Fault(f"tables.{table}" if table in names.tables else "tables", problem, remedy)
        for (table, problem), remedy in names.unmatched.items()
    ]
    for table in names.tables.values():
        for header in table.summing:
            problem = (
                f"The column {show(header)} is the sum of the others, and columns({table.name}) includes it."
            )
            found.append(Fault(f"tables.{table.name}", problem, "If it is their total, call it Total."))
        for column, seekers in table.sought_by.items():
            # A table that is sought by the values of a column, as a price list is, may well hold more.
            own = [one for one in seekers if one.name in names.tables or table.default is not None]
            if own and table not in seekers and (fault := _stray(table, column, own, names)):
                found.append(fault)
    return found


def _stray(table: KeyedTable, column: int, seekers: list[KeyedTable], names: Namespace) -> Fault | None:
    # A row for something that another table lists, such as last year's product, is no slip.
    others = [one for one in (*seekers, *names.tables.values()) if len(one.key) == 1 and one is not table]
    known = np.concatenate([names.vocabulary.codes([""]), *(one.key_codes[0] for one in others)])
    start = column * table.stride
    rows = np.flatnonzero(~np.isin(table.codes([column])[start : start + len(table)], known))
    if not len(rows):
        return None
    cell, seeker = start + int(rows[0]), seekers[0]
    text, more = cell_text(table.value(cell)), f", like {len(rows) - 1:,} more" * (len(rows) > 1)
    problem = f"In {table.cell_name(cell)}: {show(text)} matches nothing in {seeker.name}{more}."
    hint = suggest(text, seeker.texts(seeker.key[0])[:2000])
    return Fault(f"tables.{table.name}", problem, f"{hint}If it should, spell it alike in both.")
