"""How far a panel agrees on each goal: its camps, and what hierarchical pooling finds. It names people."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from aspira.results import GoalResult
from aspira.views import words
from aspira.views.blocks import (
    DataTable,
    Datum,
    Paragraph,
    Section,
    Table,
    ViewBlock,
    chance,
    likely,
    quantity,
    strong,
)
from aspira.views.display import Display
from aspira.views.evidence.beliefs import sharing_stances

_SCALE = "Agreement runs from 0%, where each holds to a certainty of their own, to 100%, where all are alike."
_MOST_NAMED = 8


def agreement_section(goals: Mapping[str, GoalResult], display: Display) -> Section:
    shared = sharing_stances(goals)
    shown = {} if display.respondent else {name: one for name, one in goals.items() if name not in shared[1:]}
    blocks: list[ViewBlock] = [Paragraph(_SCALE, role="hint")] if any(g.panel for g in shown.values()) else []
    for name, goal in shown.items():
        label = "the shared stances" if name in shared else goal.label or name
        blocks += [*_camps(name, label, goal, display), *_paragraphs(label, goal, display)]
    return Section("How far people agree", blocks, "agreement")


def _camps(name: str, label: str, goal: GoalResult, display: Display) -> Iterator[ViewBlock]:
    if not (camps := dict(enumerate(goal.camps or (), 1))):
        return
    stances = goal.utilities or {}
    yield Paragraph(
        f"On {label}, ",
        strong(f"people split into {len(camps)} camps"),
        ". These are the chances that each camp gives the stances, on average.",
    )
    rows = [
        [
            Datum(f"Camp {number}"),
            quantity("People", len(camp.people), style="strong"),
            *(chance(one.label or stance, camp.posterior[stance]) for stance, one in stances.items()),
        ]
        for number, camp in camps.items()
    ]
    yield Table(None, rows, "columns")
    for number, camp in camps.items():
        names = words.listed(camp.people, None if display.everything else _MOST_NAMED)
        yield Paragraph(f"Camp {number}: {names}.", role="note")
        beliefs = [(name, number, len(camp.people), *one) for one in camp.posterior.items()]
        yield DataTable("Camps", ["Goal", "Camp", "People", "Utility", "Posterior"], beliefs)
        yield DataTable("Camp members", ["Goal", "Camp", "Person"], [[name, number, p] for p in camp.people])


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
