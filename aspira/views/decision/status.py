"""How the solve ended."""

from __future__ import annotations

from collections.abc import Iterator

from aspira.results import Result
from aspira.views import words
from aspira.views.blocks import Datum, Paragraph, Section, Tone
from aspira.views.decision.goals import aim_at_best

_STATUS = {
    "optimal": "This plan is proved the best by the {method} method.",
    "feasible": "This plan keeps every constraint, but is not proved the best by the {method} method.",
    "infeasible": "There is no plan: the study's limits cannot all hold at once.",
    "unbounded": "There is no best plan: every plan can be improved without end.",
    "timeout": "There is no plan: time ran out before one was found. Raise solver.time_limit.",
}
_EFFICIENT = {
    True: "No goal can do better unless another does worse.",
    False: "It is not efficient: another plan does better on a goal and no worse on the rest.",
    None: "Whether a goal could do better at no cost to the others is not proved.",
}
_MISSES_NAMED = 5


def status_sentence(result: Result) -> str:
    return _STATUS[result.status].format(method=result.method)


def status_section(result: Result) -> Section:
    lead = Paragraph(Datum(status_sentence(result), "Status"), role="lead")
    if result.plan is None:
        return Section("", [lead], "status", tone="bad")
    tone: Tone = "good" if result.status == "optimal" and result.efficient is not False else "warn"
    return Section("", [lead, *_standing(result)], "status", tone=tone)


def _standing(result: Result) -> Iterator[Paragraph]:
    if result.gap is not None:
        yield Paragraph(
            f"Its achievement is within {words.number(100 * result.gap, 2)}% of the best possible."
        )
    missed = [goal.label or name for name, goal in result.goals.items() if not goal.met]
    if not (unstated := aim_at_best(result.goals)):
        standing = (
            f"It meets {len(result.goals) - len(missed)} of {words.count(len(result.goals), 'aspiration')}. "
        )
    elif result.status != "optimal":
        standing = ""
    elif not missed:
        standing = "It reaches the best possible" + (" on every goal. " if len(result.goals) > 1 else ". ")
    else:
        # An efficient plan that is not best on every goal shows that none is.
        standing = "No plan is best on every goal, so it is a compromise. " if result.efficient else ""
    efficient = "" if unstated and standing and not missed else _EFFICIENT[result.efficient]
    yield Paragraph(
        standing if efficient else standing.rstrip(),
        Datum(efficient, columns={"Efficient": result.efficient}),
        Datum(columns={f"Achievement, stage {k}": value for k, value in enumerate(result.achievement, 1)}),
    )
    if 0 < len(missed) < len(result.goals) and not unstated:
        yield Paragraph(f"It misses on {words.listed(missed, _MISSES_NAMED)}.", role="hint")
