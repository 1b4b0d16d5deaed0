"""How far the members of a panel agree on each goal, under hierarchical pooling."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from aspira.results import GoalResult
from aspira.views import words
from aspira.views.blocks import Datum, Paragraph, Section, likely, strong
from aspira.views.display import Display

_SCALE = "Agreement runs from 0%, where each holds to a certainty of their own, to 100%, where all are alike."


def agreement_section(goals: Mapping[str, GoalResult], display: Display) -> Section:
    said = [one for name, goal in goals.items() for one in _paragraphs(goal.label or name, goal, display)]
    return Section("How far people agree", said and [Paragraph(_SCALE, role="hint"), *said], "agreement")


def _paragraphs(label: str, goal: GoalResult, display: Display) -> Iterator[Paragraph]:
    if panel := goal.panel:
        apart = display.names([person for person, member in panel.people.items() if member.apart])
        who: list[str | Datum] = (
            ["Standing apart: ", strong(apart), "."] if apart else ["Nobody stands apart."]
        )
        spread = f" on {label} (likely {likely(panel.agreement_interval).text}). "
        yield Paragraph("Agreement is ", strong(words.percent(panel.agreement)), spread, *who)
    if sampler := goal.diagnostics:
        yield Paragraph(
            f"Sampler: R-hat {sampler.rhat:.3f}, effective sample size {words.number(sampler.ess, 1)}, "
            f"{words.count(sampler.divergences, 'divergence')}.",
            role="note",
        )
