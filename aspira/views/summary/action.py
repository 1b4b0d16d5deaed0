"""What to do: the plan itself if it is short, and otherwise as much of it as fits."""

from __future__ import annotations

from collections.abc import Sequence

from aspira.views import words
from aspira.views.blocks import Paragraph, Section, Table, ViewBlock, word_count
from aspira.views.decision.plan import joined
from aspira.views.families.listing import Listing
from aspira.views.summary.room import MOST_PLAN_ROWS, Room

_FEWEST_WORDS = 8
"""With fewer left, a further family is only named."""
_LONGEST_BRIEF = 70
"""In words. A longer sentence is harder to read than the table that follows."""


def action_section(
    parts: Sequence[tuple[Listing, list[ViewBlock]]], room: Room, left: int
) -> tuple[Section, bool]:
    """In about so many words as are `left`; and whether that is the whole plan."""
    rows, whole = MOST_PLAN_ROWS, True
    shown: list[list[ViewBlock]] = []
    others = []
    for family, blocks in parts:
        if (height := _height(blocks)) > rows or word_count(blocks) > left:
            whole = False
            if shown and (left < _FEWEST_WORDS or len(family.headings) > 1 or rows < 2):
                others.append(family.title or "other variables")
                continue
            blocks, height = _in_brief(family, blocks[0], min(left, _LONGEST_BRIEF) - _FEWEST_WORDS), 2
        shown.append(blocks)
        left, rows = left - word_count(blocks), rows - height
    if not whole:
        more = f", with {words.listed(others, room.names)}" if others else ""
        shown[-1] = [*shown[-1], Paragraph(f"The plan follows in full{more}.", role="note")]
    return joined("What to do", shown), whole


def _height(blocks: list[ViewBlock]) -> int:
    """In lines, on paper."""
    tables = [part for block in blocks if isinstance(block, Table) for part in block.parts_within()]
    return sum(len(table.rows) for table in tables) + sum(block.visible for block in blocks) - 1


def _in_brief(family: Listing, lead: ViewBlock, most: int) -> list[ViewBlock]:
    """Its headline, and its members in a sentence. Of too many amounts, the largest."""
    lead = lead if isinstance(lead, Paragraph) else Paragraph()
    used, left = family.places(used=True), most - word_count([lead])
    texts: dict[int, str] = {}
    for k in sorted(used, key=lambda k: -abs(family.values[k])):
        text = " / ".join(family.members[k])
        text += "" if family.binary else f": {words.amount(family.values[k], family.unit)}"
        if (left := left - len(text.split())) < 0 and texts:
            break
        texts[k] = text
    rest, named = len(used) - len(texts), len(used) <= (family.binary and len(family.headings) == 1)
    more = f"; and {rest:,} {'more' if family.binary else 'that are no larger'}" if rest else ""
    listed = "; ".join(texts[k] for k in sorted(texts))
    return [lead, Paragraph(f"{listed}{more}." if not named else "")]
