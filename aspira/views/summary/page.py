"""The first page's topics in order, cut down until they fit."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from aspira.results import Result
from aspira.views.blocks import Section, ViewBlock, word_count
from aspira.views.decision.constraints import LimitUse
from aspira.views.decision.no_plan import no_plan_sections
from aspira.views.decision.status import status_section
from aspira.views.display import Display
from aspira.views.families.listing import Listing
from aspira.views.summary.action import action_section
from aspira.views.summary.confidence import (
    basis_paragraph,
    caution_section,
    changes_section,
    sureness_section,
)
from aspira.views.summary.outcome import achievement_section, limits_section
from aspira.views.summary.room import MOST_WORDS, ROOMS, Room

_HEADING = 12
"""The words of the plan's heading, and of a note that more follows."""


class FirstPage(NamedTuple):
    section: Section
    room: Room
    whole: bool
    """Whether it has all of the plan, or all of the reasons why there is none."""


def first_page(
    result: Result,
    parts: Sequence[tuple[Listing, list[ViewBlock]]],
    uses: Sequence[LimitUse],
    display: Display,
) -> FirstPage:
    caution = caution_section(result, display)
    for room in ROOMS:
        basis = basis_paragraph(result, display, room)
        left = MOST_WORDS - len((result.name or "").split()) - word_count([caution, basis])
        if result.plan is None:
            reasons = result.conflict_limits, result.relaxation, result.unbounded
            whole = all(len(one or ()) <= room.goals for one in reasons)
            sections = [status_section(result), *no_plan_sections(result, display, room.goals)]
        else:
            sections = [
                achievement_section(result, room),
                limits_section(result, uses, display, room),
                sureness_section(result, display, room),
                changes_section(result, uses, display, room),
            ]
            action, whole = action_section(
                parts, room, max(room.plan, left - word_count(sections) - _HEADING)
            )
            sections.insert(0, action)
        if word_count(sections) <= left:
            break
    return FirstPage(Section("", [caution, *sections, basis], "summary"), room, whole)
