"""The table that a study starts from, and how it was read."""

from __future__ import annotations

import os
from dataclasses import dataclass
from pathlib import Path

from aspira.io import loads, read_table
from aspira.starter import ColumnSummary, Recipe, describe, study_text
from aspira.study import TableData
from aspira.views import Datum, Section, Table, words
from service.cli import terminal


@dataclass(frozen=True)
class TableSource:
    given: str
    """The command's argument."""
    data: TableData
    options: dict[str, str]
    """Those of `sheet`, `decimal` and `dates` that it was read with."""

    @staticmethod
    def read(given: str, content: bytes, **options: str | None) -> TableSource:
        data = read_table(content, "" if given == "-" else given, **options)
        return TableSource(given, data, {key: value for key, value in options.items() if value})

    @property
    def path(self) -> Path | None:
        """Nothing for what cannot be read a second time, such as a pipe."""
        fleeting = self.given == "-" or self.given.startswith(("/dev/fd/", "/dev/stdin", "/proc/"))
        return None if fleeting or not os.path.isfile(self.given) else Path(self.given)

    def study(self, recipe: Recipe, output: Path | None, *, ask: bool = False) -> bytes:
        """The study as it is to be saved in `output`, or used from the working folder."""
        file, folder = self.path, output.parent if output else Path()
        if file is not None and output is not None:
            # The system follows a link before it follows `..`, so the folders must be the real ones.
            file = file.parent.resolve() / file.name
            if file.drive == folder.resolve().drive:
                file = Path(os.path.relpath(file, folder.resolve()))
        title = self.path or output
        text = study_text(
            self.data,
            recipe,
            name=title.stem if title else "",
            file=file.as_posix() if file else None,
            ask=ask,
            **self.options,
        )
        loads(text, name="the new study", folder=folder)
        return text.encode()

    def tell_reading(self) -> None:
        size = f"{words.count(len(self.data), 'row')} and {words.count(len(self.data.header), 'column')}"
        terminal.tell(f"Read {size} from {'standard input' if self.given == '-' else self.given}.")
        for note in self.data.notes:
            terminal.say(f"  {note}")

    def show_columns(self) -> None:
        from service.cli.render.layout import lay_out

        rows = [
            [
                Datum(f"{k}", "#", k),
                Datum(one.name, "Column"),
                Datum(one.kind, "Holds"),
                Datum(_values(one), "Values"),
            ]
            for k, one in enumerate(describe(self.data), 1)
        ]
        terminal.tell("")
        terminal.show(lay_out(Section("", [Table(None, rows)])), stderr=True)
        terminal.tell("")


def _values(column: ColumnSummary) -> str:
    if column.range is not None:
        values = " to ".join(dict.fromkeys(words.number(end) for end in column.range))
    else:
        values = ", ".join(one if len(one) <= 20 else f"{one[:17]}..." for one in column.examples)
        values += f", ... ({column.distinct:,} different)" * (column.distinct > len(column.examples))
    flawed = column.kind == "number" and column.problem and not column.blanks
    return (
        values
        + f"; {column.blanks:,} blank" * bool(values and column.blanks)
        + "; not all numbers" * bool(flawed)
    )
