"""Matplotlib as the report uses it: one look, labels that stay text, and SVG that is the same every time."""

from __future__ import annotations

import io
import re
import threading
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from html import escape
from typing import Any

from matplotlib import font_manager, style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.ticker import FuncFormatter, MaxNLocator

from aspira.views import words

INK, MUTED, LINE, ACCENT, PALE, WARM = "#1b2426", "#526063", "#dcdfdb", "#0b6b66", "#a9cfca", "#b9530f"
GREY = "#9aa5a6"
WIDTH = 3.7
"""Inches: half a printed page, or the whole of a phone."""
COLUMNS = 58
"""The characters that fit across a figure."""

_STYLE = {
    "font.size": 8,
    "text.parse_math": False,
    "text.color": INK,
    "axes.edgecolor": GREY,
    "axes.labelcolor": MUTED,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "grid.color": LINE,
    "grid.linewidth": 0.5,
    "xtick.color": GREY,
    "ytick.color": GREY,
    "xtick.labelcolor": MUTED,
    "ytick.labelcolor": MUTED,
    "legend.frameon": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "aspira",
}
_LOCK = threading.RLock()


@contextmanager
def styled() -> Iterator[None]:
    """Matplotlib's settings and fonts are shared by all threads, so they take turns."""
    with _LOCK, style.context(["default", _STYLE]):
        yield


def canvas(
    title: str, height: float, xlabel: str, ylabel: str | None = None, *, top: float = 0.48
) -> tuple[Figure, Axes]:
    """The margins are fixed, so the layout does not depend on the fonts. `height` is that of the axes."""
    left, right, bottom = 0.1 if ylabel is None else 0.72, 0.2, 0.45
    total = height + bottom + top
    figure = Figure(figsize=(WIDTH, total))
    axes = figure.add_axes((left / WIDTH, bottom / total, 1 - (left + right) / WIDTH, height / total))
    figure.text(0.1 / WIDTH, 1 - 0.17 / total, clip(title, 44), size=9.5, weight="bold")
    axes.set_xlabel(clip(xlabel, 48))
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(4, steps=[1, 2, 2.5, 5, 10], min_n_ticks=3))
        axis.set_major_formatter(FuncFormatter(lambda value, _: words.number(float(f"{value:.10g}"), 9)))
    axes.grid(axis="x" if ylabel is None else "both")
    if ylabel is None:
        axes.spines["left"].set_visible(False)
        axes.set_yticks([])
    else:
        axes.set_ylabel(clip(ylabel, 30))
        axes.yaxis.set_label_coords(-0.58 / (WIDTH - left - right), 0.5)
    return figure, axes


def legend(axes: Axes) -> None:
    height = axes.figure.bbox.height / axes.figure.dpi
    axes.figure.legend(
        loc="upper left",
        bbox_to_anchor=(0.1 / WIDTH, 1 - 0.26 / height),
        ncols=4,
        borderpad=0,
        borderaxespad=0,
        handlelength=1.1,
        handletextpad=0.4,
        columnspacing=1.1,
        fontsize=7.5,
    )


def caption(axes: Axes, y: float, text: str, **options: Any) -> None:
    """A line of text from the left edge, above the marks that it names."""
    backing = {"facecolor": "white", "edgecolor": "none", "pad": 0.8}
    axes.text(0, y, clip(text), transform=axes.get_yaxis_transform(), va="center", bbox=backing, **options)


def clip(text: str, columns: int = COLUMNS) -> str:
    text, used = " ".join(text.split()), 0
    for k, character in enumerate(text):
        used += 2 if unicodedata.east_asian_width(character) in "WF" else 1
        if used > columns:
            return text[: k - 1].rstrip() + "…"
    return text


def use_installed_fonts(figure: Figure) -> None:
    """For a figure that Matplotlib itself will draw, find a font for each character that its own lacks."""
    for text in figure.findobj(Text):
        if not text.get_text().isascii():
            found = filter(None, map(_font_with, text.get_text()))
            text.set_fontfamily([*dict.fromkeys(["DejaVu Sans", *found])])


@lru_cache(maxsize=4096)
def _font_with(character: str) -> str | None:
    fonts = sorted(font_manager.fontManager.ttflist, key=lambda font: (font.name != "DejaVu Sans", font.name))
    for font in fonts:
        if font.style == "normal" and font_manager.get_font(font.fname).get_char_index(ord(character)):
            return font.name
    return None


def svg(figure: Figure, prefix: str, description: str) -> str:
    """An element to put in a page. It uses the figure up. `prefix` keeps its ids apart from others'."""
    # Every text goes round Matplotlib, which may lack the glyphs, to the browser, which picks a font.
    texts: list[str] = []
    for text in figure.findobj(Text):
        if content := text.get_text():
            text.set_text(re.sub(r"[^ -~]|[<>&@]", "?", content))
            if text.get_text() != content:
                text.set_text(f"@{len(texts)}@".ljust(len(content), "n"))
                texts.append(content)
    figure.savefig(
        out := io.StringIO(), format="svg", metadata=dict.fromkeys(("Creator", "Date", "Format", "Type"))
    )
    view, body = re.findall(r'<svg[^>]*(viewBox="[^"]*")[^>]*>(.*)', out.getvalue(), re.DOTALL)[0]
    body = re.sub(r"<style.*?</style>", "", body, flags=re.DOTALL)

    def tidy(found: re.Match[str]) -> str:
        tag = re.sub(r'^<g id="[^"]*"', "<g", found[0])
        tag = re.sub(r"font-family: [^;\"]*;?", "", tag)
        return re.sub(r'( id="|href="#|url\(#)', rf"\g<1>{prefix}-", " ".join(tag.split()))

    body = re.sub(r">\s+<", "><", re.sub(r"<[^>]*>", tidy, body))
    body = re.sub(r"@(\d+)@n*", lambda found: escape(texts[int(found[1])]), body)
    return f'<svg {view} role="img" aria-label="{escape(description)}">{body.strip()}'
