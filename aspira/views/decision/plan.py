"""What to do: the value of each variable."""

from __future__ import annotations

from aspira.results import Result
from aspira.views import words
from aspira.views.blocks import Datum, Paragraph, Section, Table, quantity
from aspira.views.display import LONGEST_LIST, Display
from aspira.views.evidence.uncertainty import named_rivals

_ZEROS_NAMED = 8
"""In a plan that is too long to list."""


def plan_section(result: Result, display: Display) -> Section:
    plan, rivals = result.plan or {}, named_rivals(result)

    def row(name: str) -> list[Datum]:
        (label, unit), stated, value = display.variable(name), display.variables.get(name), plan[name]
        others = {title: rival.changes.get(name, value) for title, rival in rivals.items()}
        return [
            Datum(label, columns={"Variable": name, "Label": stated.label if stated else None, "Unit": unit}),
            quantity("", value, unit=unit, style="strong", columns={"Value": value, **others}),
        ]

    shown = display.largest(plan)
    zeros = [] if display.everything else [name for name, value in plan.items() if not value]
    if len(plan) > LONGEST_LIST and len(zeros) > _ZEROS_NAMED:
        at_zero = words.count(len(zeros), "variable")
    else:
        at_zero = ", ".join(display.variable(name)[0] for name in zeros)
    blocks = (
        Table("Plan", [row(name) for name in shown]),
        display.omitted(len(plan) - len(shown) - len(zeros), "smaller value"),
        Paragraph(f"At zero: {at_zero}." if zeros else "", role="note"),
    )
    return Section("Plan", blocks, "plan")
