"""The words that people put in headers, each under the study's own key for it."""

from __future__ import annotations

import re
from functools import lru_cache

from aspira.io.cells.grid import Cell
from aspira.study.document.program import METHOD_OPTIONS


@lru_cache(maxsize=4096)
def fold(text: str) -> str:
    """A word without its case and punctuation. Quoted text keeps its quotes, so it is no keyword."""
    return " ".join(re.sub(r"[-_.:/()*]", " ", text.casefold()).split())


def word(cell: Cell | None) -> str:
    return fold(cell.value) if cell and isinstance(cell.value, str) else ""


def _table(**synonyms: str) -> dict[str, str]:
    return {fold(each): key for key, more in synonyms.items() for each in (key, *more.split(", ")) if each}


_MIN = "minimum, lower, lower bound, lower limit, lb, min value"
_MAX = "maximum, upper, upper bound, upper limit, ub, max value"
_NOTE = "notes, comment, comments, remark, remarks"
_LABEL = "description"
_PERSON = "expert, respondent, member, panelist, panellist"
_TYPE = "kind, variable type, var type, domain"

MODEL = _table(
    name="row, row name, item, resource, constraint goal, goal constraint, constraint or goal",
    constraint="constraints, constraint name",
    goal="goals, goal name, objective, objectives, criterion",
    kind="row type, role",
    relation="sense, sign, operator, op, direction, rel, type, inequality, comparison",
    target="rhs, right hand side, right side, limit, bound, available, capacity, requirement, required, "
    "aspiration, aspiration level, target value, rhs target, target rhs, limit target, target limit",
    min=_MIN,
    max=_MAX,
    constant="offset",
    expr="expression, formula",
    model_row="",
    weight="weights, penalty",
    weight_under="under weight, penalty under, w under",
    weight_over="over weight, penalty over, w over",
    priority="rank, priority level",
    give_way="",
    tolerance="tol",
    tolerance_under="under tolerance",
    tolerance_over="over tolerance",
    levels="aspiration levels, targets",
    interval="range",
    alpha="",
    preference="curve",
    wish="",
    importance="",
    label=_LABEL,
    unit="units",
    note=_NOTE,
    lhs="left hand side, left side",
    total="totals, used, usage, achieved, actual, slack, sum",
)
PROPERTIES = _table(min=_MIN, max=_MAX, type=_TYPE, integer="int, integer?", label="labels", unit="units")
"""The rows of a model that describe its variables."""
CURRENT = _table(
    value="values, current, current value, current values, solution, plan, decision, decisions, "
    "decision variables, changing cells, quantity, units produced, optimal value"
)
VARIABLES = PROPERTIES | _table(
    variable="variables, var, variable name, decision variable, name", label=_LABEL, note=_NOTE
)
LOOPS = dict.fromkeys(("for", "for each"), "for")
VARIABLES |= LOOPS
PARAMETERS = {"parameter name": "name"} | _table(value="", note=_NOTE + ", description, unit")
LIMITS = {"limits of": "name"} | _table(min=_MIN, max=_MAX, note=_NOTE)
TABLES = _table(
    table="", sheet="", file="", key="keys", label="", default="", decimal="", dates="", note=_NOTE
)
COEFFICIENTS = _table(
    row="name",
    constraint="",
    goal="objective",
    variable="var, column",
    coefficient="coef, coeff, value",
    note=_NOTE,
)
BELIEFS = _table(
    goal="objective",
    person=_PERSON,
    utility="utilities, stance, scenario, utility function",
    label=_LABEL,
    level="target, aspiration, aspiration level",
    expr="expression",
    sense="",
    prior="priors, prior probability, probability, p(u)",
    scale="",
    choice="",
    dependence="",
    credible="",
    confidence="",
    pooling="",
    ask_unobserved="",
    note=_NOTE,
)
CHOICES = _table(
    comparison="comparisons, pair, question",
    person=_PERSON,
    plan="option, alternative",
    chosen="choice, pick, picked, preferred, chosen?",
    note=_NOTE,
)
NOTES = _table(note=_NOTE)
QUANTILES = NOTES | _table(goal="objective", person=f"{_PERSON}, stakeholder")
PEOPLE_TITLES = {"people", "stakeholders", "importance", "importances"}
LEVEL_OF = re.compile(r"level(?: of | for | ?: ?)(.+)", re.IGNORECASE)
"""Heads a goal's levels in the table of the study's own stances."""
SUMMARIES = {"total", "totals", "sum", "average", "mean", "median"}
TIES = {"equal", "equals", "about equal", "=", "tie", "same"}
UNSTATED = "?"
"""A number that is still to be asked, a factor that is not yet observed, or one with no wording."""
DASHES = ("-", "–", "—")
BELIEF_ROWS = _table(observed="observation, observations, evidence, seen", wording="factors")
SETTINGS = _table(
    name="title, study, study name",
    description="",
    occasions="",
    format="",
    model="model file",
    method="",
    normalize="normalise, normalization, normalisation",
    efficient="",
    solver="",
    time_limit="solver time limit",
    gap="solver gap",
    draws="",
    seed="",
    comparisons="",
    interview_choices="",
    fairness="",
    ranges="",
    regret="",
    explain="",
    number_check="",
    **dict.fromkeys(METHOD_OPTIONS, ""),
)
NUMBER_CHECKS = (0.125, 1.2345)
"""An exported CSV file states one. A spreadsheet that takes its decimal mark for thousands changes it too."""
LATER_SETTINGS = {
    "fairness": ("none", "minimax"),
    "ranges": ("exact", "auto"),
    "regret": ("exact", "auto"),
    "explain": ("auto", "none"),
    "interview_choices": ("used", "ignored"),
}
"""Goals and constraints may have these names too, so a row is such a setting only if it has such a value."""
SETTINGS_HEADER = _table(setting="settings, key, option, parameter", value="", note=_NOTE + ", description")
SECTIONS = _table(
    constraint="constraints, subject to, s.t.",
    goal="goals, objective, objectives",
    other="model, variables, beliefs, choices, settings, coefficients",
)
RELATIONS = {
    spelling: relation
    for relation, spellings in {
        "<=": "<=, =<, ≤, ≦, ⩽, < =, le, at most",
        ">=": ">=, =>, ≥, ≧, ⩾, > =, ge, at least",
        "=": "=, ==, '=, eq, equal, equals",
        "between": "between",
        "free": "free",
    }.items()
    for spelling in spellings.split(", ")
}
SENSES = _table(max="maximize, maximise, maximum", min="minimize, minimise, minimum", exact="exactly")
TYPES = _table(continuous="real, cont, float, c", integer="int, whole, i", binary="bin, boolean, 0/1, b")
NO_BOUND = _table(none="free, unbounded, unlimited, no limit, inf, +inf, infinity, ∞, +∞, −∞, null")
UNREAD_SHEET = re.compile(
    r"#.*|help|notes?|read ?me|about|instructions|(answer|sensitivity|limits) report \d+"
)


def model_role(text: str) -> str | None:
    """What a column of a model holds, from its folded header. `None` is a variable."""
    return "levels" if re.fullmatch(r"(level|target|aspiration) \d+", text) else MODEL.get(text)
