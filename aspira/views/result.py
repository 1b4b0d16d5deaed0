"""Which topics a result has, and in what order."""

from __future__ import annotations

from collections.abc import Sequence

from aspira.results import Elicitation, Notice, Result
from aspira.views import words
from aspira.views.blocks import Paragraph, Section
from aspira.views.decision.constraints import LimitUse, constraints_section, limit_uses
from aspira.views.decision.goals import bests_proved, goals_section
from aspira.views.decision.group import group_section
from aspira.views.decision.no_plan import no_plan_sections
from aspira.views.decision.plan import joined, plan_parts, plan_section
from aspira.views.decision.status import status_section
from aspira.views.decision.warnings import warnings_section
from aspira.views.display import Display
from aspira.views.evidence.agreement import agreement_section
from aspira.views.evidence.beliefs import shared_stances_section
from aspira.views.evidence.choices import choices_section
from aspira.views.evidence.levels import levels_section
from aspira.views.evidence.uncertainty import uncertainty_section
from aspira.views.summary.page import first_page
from aspira.views.summary.room import Room


def result_view(result: Result, display: Display) -> Section:
    """The first page, and then all that it leaves out."""
    display = display.of(result)
    if display.for_sheets:
        sections = [status_section(result), *no_plan_sections(result, display), plan_section(result, display)]
        return Section(result.name or "", [*sections, *_details(result, [], None, display)])
    parts, uses = plan_parts(result, display), limit_uses(result, display)
    page = first_page(result, parts, uses, display)
    if page.whole:
        rest = []
    elif result.plan is None:
        rest = [*no_plan_sections(result, display)]
    else:
        rest = [joined("The whole plan", [blocks for _, blocks in parts])]
    warnings, *details = _details(result, uses, page.room, display)
    proof = [status_section(result)] if result.plan else []
    return Section(result.name or "", [page.section, warnings, *rest, *details, *proof])


def _details(result: Result, uses: list[LimitUse], room: Room | None, display: Display) -> list[Section]:
    """A topic is secondary if the first page, which had this `room`, said nearly all of it."""
    goals = result.goals.values()
    plain = not any(
        goal.utilities or goal.levels or goal.level_distribution or goal.membership for goal in goals
    )
    few_goals = room is not None and len(goals) <= room.goals
    few_limits = (
        room is not None
        and len(uses) <= room.limits
        and sum(bool(use.changes()) for use in uses) <= room.changes
    )
    return [
        warnings_section(result.warnings, display),
        goals_section(
            result.goals,
            display,
            loss=result.expected_loss,
            secondary=result.plan is None or (plain and few_goals),
            proved=bests_proved(result),
        ),
        shared_stances_section(result.goals, display),
        levels_section(result.goals, display),
        constraints_section(result, uses, display, secondary=few_limits),
        group_section(result, display),
        choices_section(result, display),
        uncertainty_section(result, display),
        agreement_section(result.goals, display),
    ]


def elicitation_view(elicitation: Elicitation, display: Display) -> Section:
    sections = [
        goals_section(elicitation.goals, display),
        shared_stances_section(elicitation.goals, display),
        levels_section(elicitation.goals, display),
        choices_section(elicitation, display),
        agreement_section(elicitation.goals, display),
        warnings_section(elicitation.warnings, display),
    ]
    return Section(elicitation.name or "Aspirations", sections)


def check_view(notices: Sequence[Notice], display: Display) -> Section:
    found = words.count(len(notices), "warning") if notices else "no warnings"
    return Section(
        "", [Paragraph(f"The study has no errors and {found}."), warnings_section(notices, display)]
    )
