"""The small pieces that every view is made of. Text enters a view only through `text`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from rich.console import RenderableType
from rich.padding import Padding
from rich.table import Table
from rich.text import Text

from aspira.results import Notice
from service.cli import terminal

View = Iterator[RenderableType]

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


def bar(probability: float) -> Text:
    full, empty = "█░" if terminal.is_unicode() else "#."
    filled = round(probability * BAR_WIDTH)
    return Text.assemble((full * filled, "cyan"), (empty * (BAR_WIDTH - filled), "dim"))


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
