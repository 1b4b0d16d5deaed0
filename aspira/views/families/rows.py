"""A family as rows: which of them to choose, or how much of each."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from aspira.views import words
from aspira.views.blocks import TICK, Datum, Paragraph, ViewBlock
from aspira.views.display import PICK, Display
from aspira.views.families.listing import Listing

_MOST_ALTERNATIVES = 50
_FEW = 12
"""So many amounts, such as a year's months, read best with their zeros in place."""
_VERBS = frozenset(
    {"accept", "admit", "approve", "book", "build", "buy", "choose", "close", "fund", "hire", "include"}
    | {"install", "invite", "keep", "launch", "lease", "open", "pack", "rent", "run", "select", "sell"}
    | {"make", "order", "produce", "ship", "take", "use", "visit"}
)
"""These read as an instruction. Of any other name or label, we cannot tell whether it is a verb."""


def choice_blocks(family: Listing, display: Display) -> Iterator[ViewBlock]:
    chosen, others, size = family.places(used=True), family.places(used=False), len(family.values)
    if len(chosen) == 1:
        yield Paragraph(f"{_verb(family)} {' / '.join(family.members[chosen[0]])}", role="lead")
    else:
        which = f"these {len(chosen):,} of" if chosen and others else "all" if chosen else "none of the"
        yield Paragraph(f"{_verb(family)} {which} {size:,}", role="lead")
    if len(chosen) == 1 and family.columns and size <= _MOST_ALTERNATIVES:
        yield family.table([_alternative(family, k) for k in range(size)])
        return
    if family.columns or len(chosen) > 1:
        yield from family.rows(chosen, display)
    if others and display.everything and (family.columns or len(family.headings) > 1):
        yield Paragraph("Left out:", role="note")
        yield from family.rows(others, display, totalled=False)
    elif chosen:
        yield family.unused(display)


def amount_blocks(family: Listing, display: Display) -> Iterator[ViewBlock]:
    used, size = family.places(used=True), len(family.values)
    if not used:
        yield Paragraph(
            f"{_verb(family)} nothing" if family.name == PICK else f"{family.title}: none", role="lead"
        )
    elif family.name == PICK or family.title.lower() in _VERBS:
        of = f", for {len(used):,} of {size:,}" if len(used) < size else ""
        yield Paragraph(f"{_verb(family)} these amounts{of}", role="lead")
    else:
        yield family.lead()
    whole = display.everything or (used and not family.columns and size <= _FEW)
    yield from family.rows(range(size) if whole else used, display)
    if used and not whole:
        yield family.unused(display)


def _verb(family: Listing) -> str:
    if family.title.lower() in _VERBS:
        return words.sentence_case(family.title)
    verb = family.name.lower() if family.name.lower() in _VERBS else "choose"
    titled = family.label or family.name not in ("", PICK)
    return f"{family.title}: {verb}" if titled else "Choose"


def _alternative(family: Listing, k: int) -> list[Datum]:
    if not family.values[k]:
        return family.row(k, Datum("", "Chosen"))
    return [replace(one, style="strong") for one in family.row(k, Datum(TICK, "Chosen", tone="good"))]
