"""The small pieces that every view is made of. Text enters a view only through `text`."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence

from rich.console import RenderableType
from rich.padding import Padding
from rich.table import Table
from rich.text import Text

from aspira import Study
from aspira.result import Notice
from service.cli import terminal

View = Iterator[RenderableType]

DIGITS = 5
LONGEST_LIST = 25
BAR_WIDTH = 12
BLANK = Text()


def text(words: str, style: str = "") -> Text:
    return Text(terminal.plain(words), style=style, overflow="fold")


def indented(part: RenderableType, by: int = 2) -> RenderableType:
    return Padding(part, (0, 0, 0, by), expand=False)


def table(align: str, rows: Iterable[Sequence[str | Text]], header: Sequence[str] = ()) -> RenderableType:
    """Columns without rules. `align` has an `l` or an `r` for each column."""
    grid = Table(box=None, show_header=bool(header), header_style="dim", pad_edge=False)
    for side, heading in zip(align, header or [""] * len(align), strict=True):
        grid.add_column(text(heading), justify="right" if side == "r" else "left", overflow="fold")
    for row in rows:
        grid.add_row(*(text(cell) if isinstance(cell, str) else cell for cell in row))
    return indented(grid)


def magnitude(value: float) -> int:
    return math.floor(math.log10(abs(value))) if value else 0


def number(value: float, digits: int = DIGITS) -> str:
    """The value to `digits` significant digits, though never rounded to tens or more."""
    if value == 0:
        return "0"
    if not 1e-4 <= abs(value) < 1e15:
        return f"{value:.{digits}g}"
    decimals = max(0, digits - 1 - magnitude(value))
    written = f"{value:,.{decimals}f}"
    return written.rstrip("0").rstrip(".") if decimals else written


def amount(value: float, unit: str | None, digits: int = DIGITS) -> str:
    return f"{number(value, digits)} {unit or ''}".rstrip()


def percent(probability: float) -> str:
    """Whole percentages, where only the impossible is 0% and only the certain is 100%."""
    if 0 < probability < 0.01:
        return "<1%"
    return ">99%" if 0.99 < probability < 1 else f"{probability:.0%}"


def bar(probability: float) -> Text:
    full, empty = "█░" if terminal.is_unicode() else "#."
    filled = round(probability * BAR_WIDTH)
    return Text.assemble((full * filled, "cyan"), (empty * (BAR_WIDTH - filled), "dim"))


def count(how_many: int, noun: str) -> str:
    return f"{how_many:,} {noun}{'' if how_many == 1 else 's'}"


def variable_wording(study: Study, name: str) -> tuple[str, str]:
    """A variable's label and unit. Those of an imported model have neither."""
    variable = study.variables.get(name)
    return (variable.label or name, variable.unit or "") if variable else (name, "")


def shortened(sizes: Mapping[str, float], *, everything: bool) -> list[str]:
    """The names in their own order or, if they are too many to read, the largest first."""
    if everything or len(sizes) <= LONGEST_LIST:
        return list(sizes)
    return sorted(sizes, key=lambda name: -abs(sizes[name]))[:LONGEST_LIST]


def heading(words: str, style: str = "bold") -> View:
    yield BLANK
    yield text(words, style)


def title(name: str | None) -> View:
    if name:
        yield text(name, "bold")


def warning(notice: Notice, prefix: str = "") -> RenderableType:
    where = f"{notice.path}: " if notice.path else ""
    return table("ll", [("-", f"{prefix}{where}{notice.message} [{notice.code}]")])


def warnings(notices: Sequence[Notice]) -> View:
    if notices:
        yield from heading("Warnings", "bold yellow")
        yield from map(warning, notices)
