"""How the solve ended."""

from __future__ import annotations

from collections.abc import Iterator

from aspira.results import Result, was_stopped
from aspira.views import words
from aspira.views.blocks import Datum, Paragraph, Section

_STATUS = {
    "optimal": "This plan is proved the best by the {method} method.",
    "feasible": "This plan keeps every constraint, but is not proved the best by the {method} method.",
    "infeasible": "There is no plan: the study's limits cannot all hold at once.",
    "unbounded": "There is no best plan: every plan can be improved without end.",
    "timeout": "There is no plan: time ran out before one was found. Raise solver.time_limit.",
}
_FAIREST = {
    "optimal": "This plan is proved the fairest: its worst regret for any one person is the least possible.",
    "feasible": "This plan keeps every constraint, but is not proved the fairest.",
}
_EFFICIENT = {
    True: "No goal can do better unless another does worse.",
    False: "It is not efficient: another plan does better on a goal and no worse on the rest.",
    None: "Whether a goal could do better at no cost to the others is not proved.",
}


def status_sentence(result: Result) -> str:
    if result.status == "timeout" and was_stopped(result):
        return "There is no plan: the solve was stopped before one was found."
    sentence = (_FAIREST if is_fairest(result) else _STATUS)[result.status].format(method=result.method)
    return (
        f"The solve was stopped early. {sentence}"
        if result.status == "feasible" and was_stopped(result)
        else sentence
    )


def is_fairest(result: Result) -> bool:
    return result.group is not None and result.group.fairness == "minimax"


def status_section(result: Result) -> Section:
    lead = Paragraph(Datum(status_sentence(result), "Status"), role="lead")
    if result.plan is None:
        return Section("", [lead], "status", tone="bad")
    whole = result.status == "optimal" and not was_stopped(result) and result.efficient is not False
    efficient = Paragraph(
        Datum(_EFFICIENT[result.efficient], columns={"Efficient": result.efficient}),
        Datum(columns={f"Achievement, stage {k}": value for k, value in enumerate(result.achievement, 1)}),
    )
    blocks = Paragraph(*lead.parts), *_proof(result), efficient
    return Section("What is proved", blocks, "status", tone="" if whole else "warn", secondary=whole)


def _proof(result: Result) -> Iterator[Paragraph]:
    codes = {warning.code for warning in result.warnings}
    unproved = {"time-limit", "gap", "solver-failed"} & codes
    if result.gap is not None:
        gap = Datum(words.gap(result.gap), "Gap", result.gap, style="strong")
        if unproved:
            figure = "worst regret" if is_fairest(result) else "achievement"
            stage = " at the first stage that is not proved" if len(result.achievement) > 1 else ""
            yield Paragraph("The gap is ", gap, f": another plan's {figure} may be that much better{stage}.")
        elif result.gap:
            yield Paragraph("What a goal can reach is known only to within ", gap, ".")
    elif result.status == "feasible":
        yield Paragraph("No gap is known, so another plan may be far better.")
    elif was_stopped(result):
        yield Paragraph("The work was stopped after that proof, so what follows from it may be incomplete.")
    if "payoff-unproved" in codes and (unproved or not result.gap):
        yield Paragraph("What some goals can reach is not proved, so their aims and ranges may be far off.")
    elif "ranges-estimated" in codes:
        yield Paragraph("It is judged by estimates of what some goals can reach.")
