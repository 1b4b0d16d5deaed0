"""Results and reports as plain tables, for a workbook or a notebook."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from aspira import words
from aspira.results import Comparison, GoalResult, Notice, Result

if TYPE_CHECKING:
    from aspira.reports.record import Report

Entry = str | float | bool | None
Row = Sequence[Entry]
_VERDICTS = {0: ("picked", "passed over"), 1: ("passed over", "picked"), "equal": ("equal", "equal")}


@dataclass(frozen=True)
class Table:
    title: str
    header: Sequence[str]
    rows: Sequence[Row]


def table(title: str, header: str | Sequence[str], rows: Iterable[Row]) -> list[Table]:
    """The table without its empty columns, or nothing if it has no rows."""
    names, body = header.split("|") if isinstance(header, str) else header, list(rows)
    kept = [j for j in range(len(names)) if any(row[j] is not None for row in body)]
    return [Table(title, [names[j] for j in kept], [[row[j] for j in kept] for row in body])] if body else []


def goal_tables(goals: Mapping[str, GoalResult]) -> list[Table]:
    return table(
        "Goals",
        "Goal|Label|Unit|Sense|Value|Aspiration|Likely from|Likely to|On offer|Under|Over|Met|Chance met"
        "|Penalty|Satisfaction",
        (
            [
                *(name, g.label, g.unit, g.sense, g.value, g.aspiration),
                *(g.aspiration_interval or (None, None)),
                "; ".join(map(words.number, g.levels or ())) or None,
                *(g.under, g.over, g.met, g.chance_met, g.penalty, g.membership),
            ]
            for name, g in goals.items()
        ),
    ) + table(
        "Beliefs",
        "Goal|Utility|Label|Level|Prior|Score|Posterior|Likely from|Likely to",
        (
            [goal, name, u.label, u.level, u.prior, u.score, u.posterior, *(u.interval or (None, None))]
            for goal, g in goals.items()
            for name, u in (g.utilities or {}).items()
        ),
    )


def warning_tables(warnings: Iterable[Notice]) -> list[Table]:
    return table("Warnings", "Code|Place|Message", ([w.code, w.path, w.message] for w in warnings))


def result_tables(result: Result, labels: Mapping[str, Row] | None = None) -> list[Table]:
    """`labels` has a label and a unit for some variables."""
    sure = result.robustness
    rivals = dict(zip((f"Rival {c}" for c in "ABCDEFGH"), sure.rivals if sure else (), strict=False))
    plan = (
        [name, *(labels or {}).get(name, (None, None)), value]
        + [rival.changes.get(name, value) for rival in rivals.values()]
        for name, value in (result.plan or {}).items()
    )
    plans: list[Row] = [[name, r.share, r.expected_regret, *r.goals.values()] for name, r in rivals.items()]
    if sure:
        plans.insert(
            0, ["This plan", sure.share, sure.expected_regret, *(g.value for g in result.goals.values())]
        )
    return [
        *table("Plan", ["Variable", "Label", "Unit", "Value", *rivals], plan),
        *goal_tables(result.goals),
        *_learned_tables(result),
        *table("Rivals", ["Plan", "Share of draws", "Expected regret", *result.goals], plans),
        *table(
            "Conflict", "Name|Kind|Side", ([c.name, c.kind, c.side] for c in result.conflict_limits or ())
        ),
        *table(
            "Relaxation",
            "Name|Kind|Side|By|To",
            ([m.name, m.kind, m.side, m.by, m.to] for m in result.relaxation or ()),
        ),
        *warning_tables(result.warnings),
    ]


def _learned_tables(result: Result) -> list[Table]:
    rows: list[Row] = []
    for goal, one in (result.learned.goals if result.learned else {}).items():
        rows.append(
            [goal, "importance", None, one.importance_before, one.importance, *one.importance_interval]
        )
        for name, utility in (result.goals[goal].utilities or {}).items():
            if one.posterior_before:
                rows.append(
                    [goal, "posterior", name, one.posterior_before[name], utility.posterior, None, None]
                )
    return table("Learned", "Goal|Figure|Utility|Before the choices|After|Likely from|Likely to", rows)


def comparison_tables(comparison: Comparison) -> list[Table]:
    results = comparison.results
    goals = next(iter(results.values())).goals
    plans = [result.plan or {} for result in results.values()]
    return [
        *table(
            "Methods",
            ["Method", "Status", "Efficient", "Achievement", *(g.label or name for name, g in goals.items())],
            (
                [
                    *(name, r.status, r.efficient, "; ".join(map(words.number, r.achievement))),
                    *(goal.value for goal in r.goals.values()),
                ]
                for name, r in results.items()
            ),
        ),
        *table(
            "Plans", ["Variable", *results], ([v, *(p.get(v) for p in plans)] for v in max(plans, key=len))
        ),
        *table("Left out", "Method|Reason", comparison.refused.items()),
        *table(
            "Warnings",
            "Method|Place|Message",
            ([name, w.path, w.message] for name, r in results.items() for w in r.warnings),
        ),
    ]


def report_tables(report: Report) -> list[Table]:
    result, made = report.result, report.provenance
    summary: list[Row] = [
        ["Study", result.name],
        ["Status", words.STATUS[result.status].format(method=result.method)],
        ["Efficient", result.efficient],
        *((f"Achievement, stage {k}", value) for k, value in enumerate(result.achievement, 1)),
        *(["Unbounded", name] for name in result.unbounded or ()),
        ["Warnings", len(result.warnings)],
        *(["Left out", reason] for reason in report.omissions.values()),
        ["Study (SHA-256)", made.study_hash],
        # As text, because a cell holds only 15 digits of a number.
        ["Seed", str(made.seed)],
        ["Draws", made.draws],
        *([f"Version of {name}", version] for name, version in made.versions.items()),
    ]
    labels = {name: (one.label, one.unit) for name, one in report.variables.items()}
    return [
        *table("Summary", "Item|Value", (row for row in summary if row[1] is not None)),
        *result_tables(result, labels),
        *_trail_tables(report),
        *_what_if_tables(report),
    ]


def _trail_tables(report: Report) -> list[Table]:
    trails, goals, sure = report.trails.items(), report.result.goals, report.result.robustness
    bayes: list[Row] = []
    people: list[Row] = []
    for goal, trail in trails:
        for name, u in (goals[goal].utilities or {}).items():
            step = trail.utilities[name]
            product = u.prior * step.likelihood
            bayes.append(
                [goal, name, trail.rule, u.prior, step.likelihood, product, u.posterior, step.support]
            )
        panel = goals[goal].panel
        for person, confidence in trail.people.items():
            member = panel.people.get(person) if panel else None
            unusual = (member.surprise, member.apart) if member else (None, None)
            people.append([goal, person, confidence, trail.alone.get(person), *unusual])
    return [
        *table(
            "Answers",
            "Goal|Person|Kind|Utility|Factor|Answer",
            ([goal, a.person, a.kind, a.utility, a.key, a.value] for goal, t in trails for a in t.answers),
        ),
        *table(
            "Choices",
            ["Choice", "Person", "Verdict", *goals],
            (
                [k, one.person, verdict, *(plan[name] for name in goals)]
                for k, one in enumerate(report.choices, 1)
                for plan, verdict in zip(one.options, _VERDICTS[one.pick], strict=True)
            ),
        ),
        *table("Bayes", "Goal|Utility|Rule|Prior|Likelihood|Product|Posterior|Support", bayes),
        *table("Panel", "Goal|Person|Confidence|Aspiration alone|Surprise|Stands apart", people),
        *table(
            "Ask again",
            "Answer|Value of information|Share of the aspiration's variance",
            ([i.path, i.value_of_information, i.aspiration_share] for i in (sure.influences if sure else ())),
        ),
    ]


def _what_if_tables(report: Report) -> list[Table]:
    goals, sure = report.result.goals, report.result.robustness

    def values(found: Mapping[str, float] | None) -> Row:
        return [(found or {}).get(name) for name in goals]

    trials = (
        [
            *(q.kind if (q := one.question) else one.kind, one.goal, q.utility if q else None),
            *(
                q.key if q else None,
                one.setting,
                trial.setting,
                trial.goals is not None,
                *values(trial.goals),
            ),
        ]
        for one in report.sensitivities
        for trial in one.trials
    )
    absences = ((sure.without if sure else None) or {}).items()
    return [
        *table(
            "Without each person",
            ["Person", "Changes the plan", *goals],
            ([person, one.changes_plan, *values(one.goals)] for person, one in absences),
        ),
        *table(
            "Trade-offs",
            ["Between", "And", *goals],
            ([*one.goals, *values(plan)] for one in report.trade_offs for plan in one.plans),
        ),
        *table(
            "Sensitivity",
            ["Changed", "Goal", "Utility", "Factor", "From", "To", "Has a plan", *goals],
            trials,
        ),
    ]
