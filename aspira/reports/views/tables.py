"""The sheets of a report's workbook: those of its result's view, and those that only a report has."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from aspira.reports.record import ReportRecord
from aspira.reports.views.phrases import Phrases
from aspira.views import DataTable, Scalar, Section, data_tables, result_view, summary

_ORDER = (
    *("Summary", "Plan", "Goals", "Beliefs", "Learned", "Rivals", "Conflict", "Relaxation", "Warnings"),
    *(
        "Answers",
        "Choices",
        "Bayes",
        "Panel",
        "Ask again",
        "Without each person",
        "Trade-offs",
        "Sensitivity",
    ),
)
"""Any other sheet comes after these, so that programs find them where they always were."""


def report_tables(report: ReportRecord) -> list[DataTable]:
    blocks: tuple[Section | DataTable, ...] = (
        summary([("Study", report.result.name)]),
        result_view(report.result, replace(Phrases(report).display, everything=True, for_sheets=True)),
        summary(_provenance(report)),
        *_derivation_tables(report),
        *_sensitivity_tables(report),
    )
    return sorted(data_tables(blocks), key=lambda table: (*_ORDER, table.title).index(table.title))


def _provenance(report: ReportRecord) -> list[tuple[str, Scalar]]:
    made = report.provenance
    return [
        ("Warnings", len(report.result.warnings)),
        *(("Left out", reason) for reason in report.omissions.values()),
        ("Study (SHA-256)", made.study_hash),
        # As text, because a cell holds only 15 digits of a number.
        ("Seed", str(made.seed)),
        ("Draws", made.draws),
        *((f"Version of {name}", version) for name, version in made.versions.items()),
    ]


def _derivation_tables(report: ReportRecord) -> Iterator[DataTable]:
    goals = report.result.goals
    for goal, derivation in report.trails.items():
        rows: list[Sequence[Scalar]]
        rows = [[goal, a.person, a.kind, a.utility, a.key, a.value] for a in derivation.answers]
        yield DataTable("Answers", ["Goal", "Person", "Kind", "Utility", "Factor", "Answer"], rows)
        rows = []
        for name, u in (goals[goal].utilities or {}).items():
            terms = derivation.utilities[name]
            steps = u.prior, terms.likelihood, u.prior * terms.likelihood, u.posterior, terms.support
            rows.append([goal, name, derivation.rule, *steps])
        header = ["Goal", "Utility", "Rule", "Prior", "Likelihood", "Product", "Posterior", "Support"]
        yield DataTable("Bayes", header, rows)
        rows, panel = [], goals[goal].panel
        for person, confidence in derivation.people.items():
            member = panel.people.get(person) if panel else None
            unusual = (member.surprise, member.apart) if member else (None, None)
            rows.append([goal, person, confidence, derivation.alone.get(person), *unusual])
        header = ["Goal", "Person", "Confidence", "Aspiration alone", "Surprise", "Stands apart"]
        yield DataTable("Panel", header, rows)
        rows = [
            [goal, person, one.weight, one.evidence, one.say, *chance]
            for person, one in derivation.joint.items()
            for chance in one.posterior.items()
        ]
        header = ["Goal", "Person", "Weight", "Chance of what was seen", "Say", "Utility", "Own posterior"]
        yield DataTable("Joint pool", header, rows)
    for goal, brief in report.briefs.items():
        rows = [[goal, one.person, *quantile] for one in brief.quantiles for quantile in one.levels.items()]
        yield DataTable("Quantiles", ["Goal", "Person", "Quantile", "Level"], rows)
    rows = [
        [k, one.person, _verdict(one.pick, place), *(plan[name] for name in goals)]
        for k, one in enumerate(report.choices, 1)
        for place, plan in enumerate(one.options)
    ]
    yield DataTable("Choices", ["Choice", "Person", "Verdict", *goals], rows)


def _verdict(pick: int | str, place: int) -> str:
    return "equal" if pick == "equal" else "picked" if pick == place else "passed over"


def _sensitivity_tables(report: ReportRecord) -> Iterator[DataTable]:
    goals = report.result.goals
    rows = [[*one.goals, *map(plan.get, goals)] for one in report.trade_offs for plan in one.plans]
    yield DataTable("Trade-offs", ["Between", "And", *goals], rows)
    header = ["Changed", "Goal", "Utility", "Factor", "From", "To", "Has a plan", *goals]
    for one in report.sensitivities:
        q = one.question
        changed = (q.kind, one.goal, q.utility, q.key) if q else (one.kind, one.goal, None, None)
        trials = [
            [
                *changed,
                one.setting,
                trial.setting,
                trial.goals is not None,
                *map((trial.goals or {}).get, goals),
            ]
            for trial in one.trials
        ]
        yield DataTable("Sensitivity", header, trials)
