"""A solved study in plain words: the status, the goals, then the plan or the reason for none."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from aspira import Elicitation, Result, Study
from aspira.results import Notice
from aspira.words import EFFICIENT, LONGEST_LIST, STATUS, count, limit, move, number, shortened
from service.cli.views import parts
from service.cli.views.goals import goals_view, learned_view
from service.cli.views.parts import View, heading, indented, table, text
from service.cli.views.robustness import robustness_view
from service.words import limit_label, variable

_COLOUR = {"optimal": "green", "feasible": "yellow"}
_ZEROS_NAMED = 8


def result_view(result: Result, study: Study, *, everything: bool = False) -> View:
    yield from parts.title(result.name)
    yield text(STATUS[result.status].format(method=result.method), _COLOUR.get(result.status, "red"))
    if result.plan is None:
        yield from _no_plan(result, study, everything)
    else:
        yield from _standing(result)
        yield from goals_view(result.goals)
        yield from _plan(result.plan, study, everything)
        yield from learned_view(result.learned, result.goals)
        yield from robustness_view(result)
    yield from parts.warnings(result.warnings)


def elicitation_view(elicitation: Elicitation) -> View:
    yield text(elicitation.name or "Aspirations", "bold")
    yield from goals_view(elicitation.goals)
    yield from learned_view(elicitation.learned, elicitation.goals)
    yield from parts.warnings(elicitation.warnings)


def check_view(notices: Sequence[Notice]) -> View:
    yield text(f"The study has no errors and {count(len(notices), 'warning') if notices else 'no warnings'}.")
    yield from parts.warnings(notices)


def _standing(result: Result) -> View:
    if result.gap is not None:
        yield text(f"Its achievement is within {number(100 * result.gap, 2)}% of the best possible.")
    met = sum(bool(goal.met) for goal in result.goals.values())
    yield text(f"It meets {met} of {count(len(result.goals), 'aspiration')}. {EFFICIENT[result.efficient]}")


def _plan(plan: Mapping[str, float], study: Study, everything: bool) -> View:
    yield from heading("Plan")
    listed = {name: value for name, value in plan.items() if value or everything}
    shown = shortened(listed, everything=everything)
    if shown:
        wording = {name: variable(study, name) for name in shown}
        yield table("lrl", [(label, number(plan[name]), unit) for name, (label, unit) in wording.items()])
    yield from _omitted(len(listed) - len(shown), "smaller value")
    zeros = [name for name in plan if name not in listed]
    if len(zeros) > _ZEROS_NAMED:
        yield indented(text(f"At zero: {count(len(zeros), 'variable')}."))
    elif zeros:
        yield indented(text(f"At zero: {', '.join(variable(study, name)[0] for name in zeros)}."))


def _omitted(how_many: int, noun: str) -> View:
    if how_many > 0:
        yield indented(text(f"Not shown: {count(how_many, noun)}. --all lists them.", "dim"))


def _no_plan(result: Result, study: Study, everything: bool) -> View:
    clash = (
        [limit(one, limit_label(study, result, one)) for one in result.conflict_limits or []]
        or result.conflict
        or []
    )
    moves = [move(one, limit_label(study, result, one)) for one in result.relaxation or []]
    endless = [result.goals[name].label or name for name in result.unbounded or []]
    for words, lines in (
        ("These clash", clash),
        ("The least change that gives a plan", moves),
        ("These goals have no limit; add a constraint or a bound that holds them", endless),
    ):
        if lines:
            shown = lines if everything else lines[:LONGEST_LIST]
            yield from heading(words)
            yield table("ll", [("-", line) for line in shown])
            yield from _omitted(len(lines) - len(shown), "other")
