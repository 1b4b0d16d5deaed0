"""The blocks of a view in Rich. Text enters only through `_text`, so that users' text stays text."""

from __future__ import annotations

import shutil
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import rich.table
from rich.console import RenderableType
from rich.padding import Padding
from rich.text import Text

from aspira.views import TICK, Chart, Datum, Paragraph, Section, Table, Track, flattened, side_by_side
from service.cli import terminal

Renderables = Iterator[RenderableType]

_COLOUR = {"": "", "good": "green", "warn": "yellow", "bad": "red"}
_BLANK = Text()
_BAR_WIDTH, _TRACK_WIDTH = 12, 20
_NARROWEST_WITH_BARS = 60
_GAP = 2
_IN_ASCII = {TICK: "x", "·": "."}
_GRID_STYLE = {"strong": "bold", "total": "bold", "faint": "dim"}


def lay_out(view: Section, *, secondary: bool = False) -> Renderables:
    """`secondary` is whether to show the sections of that kind too."""
    if view.heading:
        yield _text(view.heading, "bold")
    # A blank line is printed only before something else, so that there are never two.
    for before, part in pairwise([Text(), *_blocks(view, secondary, indent=0)]):
        if part is not _BLANK:
            yield from (_BLANK, part) if before is _BLANK else (part,)


def _blocks(section: Section, secondary: bool, indent: int) -> Renderables:
    for block in section.blocks:
        match block:
            case _ if not block.visible:
                pass
            case Section() if secondary or not block.secondary:
                yield from _section(block, secondary)
            case Paragraph() if block.role != "hint":
                style = {"lead": _COLOUR[section.tone] or "bold cyan", "note": "dim"}.get(block.role, "")
                parts = (_text(one.text, "bold" if one.style == "strong" else style) for one in block.parts)
                yield _indented(_text("").join(parts), indent)
            case Chart():
                yield _indented(_text(block.description), indent)
            case Table(layout="cards"):
                for row in block.rows:
                    yield from _card(row)
            case Table(layout="tracks"):
                for title, figure in block.rows:
                    yield _indented(Text.assemble(_cell(title), ": ", _cell(figure, "bold", ", {}")), _GAP)
                    yield from _track(figure.track) if figure.track else ()
            case Table(layout="list"):
                yield _grid([("", False)] * 2, [[_text("-"), _item(row)] for row in block.rows])
            case Table():
                yield from _table(block)


def _section(section: Section, secondary: bool) -> Renderables:
    # Each card has a heading of its own, and a notice without one follows straight on from the title.
    cards = any(isinstance(block, Table) and block.layout == "cards" for block in section.blocks)
    if not cards and (section.heading or not section.tone):
        yield _BLANK
    if not cards and section.heading:
        yield _text(section.heading, f"bold {_COLOUR[section.tone]}")
    yield from _blocks(section, secondary, indent=0 if section.tone else _GAP)


def _card(row: Sequence[Datum]) -> Renderables:
    title, *facts = flattened(row)
    yield _BLANK
    yield _cell(title, "bold")
    if title.table:
        yield from _table(title.table, units=False)
    yield _grid([("", False)] * 2, [[_text(one.heading), _cell(one)] for one in facts if one.text])


def _track(track: Track) -> Renderables:
    """Only one that shows a plan between two named ends. The text beside any other says enough."""
    points = {point.kind: round(point.at * _TRACK_WIDTH) for point in track.points}
    if all(track.ends) and "plan" in points and "person" not in points:
        full, empty = "█░" if terminal.is_unicode() else "#."
        bar = (full * points["plan"]).ljust(_TRACK_WIDTH, empty)
        ends = _text(f" {track.ends[0]}, {track.ends[1]}", "dim")
        yield _indented(Text.assemble(_cell(Datum(bar, style="bar")), ends), 2 * _GAP)


def _table(table: Table, *, units: bool = True) -> Renderables:
    rows = [flattened(row) for row in table.rows]
    if table.layout != "columns":
        rows = [[part for datum in row for part in _columns(datum, units)] for row in rows]
    header, lines = replace(table, rows=rows).grid()
    styles = _GRID_STYLE if table.layout == "grid" else {"group": "bold"}
    cells = [[_cell(one, styles.get(one.style, "")) for one in line] for line in lines]
    if table.layout not in ("columns", "grid"):
        yield _grid(header, cells)
        return
    # Split the columns so that no number has to wrap. Each part repeats the labels.
    room = shutil.get_terminal_size().columns - _GAP
    widths = [
        max(_text(heading).cell_len, *(line[j].cell_len for line in cells if j < len(line)))
        for j, (heading, _) in enumerate(header)
    ]
    parts = side_by_side(widths, table.keys, room)
    for part in parts:
        lines_of_part = [[line[j] for j in part if j < len(line)] for line in cells]
        yield _grid([header[j] for j in part], lines_of_part, "bold" if table.layout == "columns" else "dim")
        if table.layout == "columns" or part is not parts[-1]:
            yield _BLANK


def _columns(datum: Datum, units: bool) -> list[Datum]:
    """A unit and a bar get columns of their own, so that the numbers stay aligned."""
    bar = ""
    roomy = datum.style == "bar" and shutil.get_terminal_size().columns >= _NARROWEST_WITH_BARS
    if roomy and isinstance(datum.value, int | float):
        full, empty = "█░" if terminal.is_unicode() else "#."
        bar = (full * round(datum.value * _BAR_WIDTH)).ljust(_BAR_WIDTH, empty)
    unit = datum.unit if units and datum.text else None
    return [replace(datum, unit=None, qualifiers=()), Datum(unit or ""), Datum(bar, style="bar")]


def _cell(datum: Datum, style: str = "", note: str = " ({})") -> Text:
    colour = _COLOUR[datum.tone]
    text = datum.text if terminal.is_unicode() else _IN_ASCII.get(datum.text, datum.text)
    cell = _text(f"{text} {datum.unit or ''}".rstrip(), style or ("" if datum.verdict else colour))
    if datum.style == "bar":
        cell.highlight_regex("[█#]+", "cyan")
        cell.highlight_regex("[░.]+", "dim")
    if datum.verdict:
        cell = Text.assemble(cell, _text(f"  {', '.join(filter(None, (datum.verdict, datum.note)))}", colour))
    elif datum.note:
        cell = Text.assemble(cell, _text(note.format(datum.note), "dim"))
    return Text.assemble(_text(f"{datum.place}: "), cell) if datum.place else cell


def _item(row: Sequence[Datum]) -> Text:
    return _text(" ").join(_cell(datum, note=" {}") for datum in row if datum.text)


def _grid(header: Sequence[tuple[str, bool]], lines: list[list[Text]], style: str = "dim") -> RenderableType:
    headed = any(heading for heading, _ in header)
    grid = rich.table.Table(box=None, show_header=headed, header_style=style, pad_edge=False)
    for heading, numeric in header:
        grid.add_column(_text(heading), justify="right" if numeric else "left", overflow="fold")
    for line in lines:
        grid.add_row(*line)
    return _indented(grid, _GAP)


def _text(words: str, style: str = "") -> Text:
    return Text(terminal.plain(words), style=style, overflow="fold")


def _indented(part: RenderableType, by: int) -> RenderableType:
    return Padding(part, (0, 0, 0, by), expand=False)
