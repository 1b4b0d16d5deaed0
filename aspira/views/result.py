"""Which topics a result has, and in what order."""

from __future__ import annotations

from collections.abc import Sequence

from aspira.results import Elicitation, Notice, Result
from aspira.views import words
from aspira.views.blocks import Paragraph, Section
from aspira.views.decision.goals import bests_proved, goals_section
from aspira.views.decision.group import group_section
from aspira.views.decision.no_plan import no_plan_sections
from aspira.views.decision.plan import plan_section
from aspira.views.decision.status import status_section
from aspira.views.decision.warnings import warnings_section
from aspira.views.display import Display
from aspira.views.evidence.agreement import agreement_section
from aspira.views.evidence.beliefs import shared_stances_section
from aspira.views.evidence.choices import choices_section
from aspira.views.evidence.levels import levels_section
from aspira.views.evidence.uncertainty import uncertainty_section


def result_view(result: Result, display: Display) -> Section:
    display = display.of(result)
    plan = plan_section(result, display)
    goals = [
        goals_section(
            result.goals,
            display,
            loss=result.expected_loss,
            secondary=result.plan is None,
            proved=bests_proved(result),
        ),
        shared_stances_section(result.goals, display),
        levels_section(result.goals, display),
    ]
    sections = [
        status_section(result),
        *no_plan_sections(result, display),
        *((*goals, plan) if display.plan_last else (plan, *goals)),
        group_section(result, display),
        choices_section(result, display),
        uncertainty_section(result, display),
        agreement_section(result.goals, display),
        warnings_section(result.warnings, display),
    ]
    return Section(result.name or "", sections)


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
