"""The names and sentences that a report's page, figures and workbook share."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from aspira.reports.record import Derivation, QuestionKey, ReportRecord, Sensitivity, StatedAnswer
from aspira.views import Display, sharing_stances, words

_MOST_WARNINGS = 100
_MOST_GOALS = 5
SOURCES = {
    "best": "the best it can reach alone",
    "target": "a stated target",
    "levels": "one of the stated levels",
    "interval": "a stated interval",
    "preference": "a stated preference curve",
    "wish": "a wish in words",
    "beliefs": "what the answers imply",
    "by_stance": "what the answers imply",
    "quantiles": "a level given by quantiles",
}


@dataclass(frozen=True)
class Phrases:
    """A report's names for its goals, stances and questions, for its templates and figures."""

    report: ReportRecord

    @property
    def display(self) -> Display:
        return Display(
            self.report.variables,
            self.report.constraints,
            {goal: derivation.factors for goal, derivation in self.report.trails.items()},
            elsewhere="The workbook lists them.",
            most_warnings=_MOST_WARNINGS,
            today=self.report.provenance.made,
        )

    def goal(self, name: str) -> str:
        return self.report.result.goals[name].label or name

    def axis(self, name: str) -> str:
        return words.with_unit(self.goal(name), self.report.result.goals[name].unit)

    def goals(self, names: list[str]) -> str:
        return words.listed([self.goal(name) for name in names], _MOST_GOALS)

    @property
    def sets(self) -> list[list[str]]:
        """The goals that have each set of stances."""
        shared = sharing_stances(self.report.result.goals)
        return [shared if name in shared else [name] for name in self.report.trails if name not in shared[1:]]

    def stance(self, goal: str, utility: str) -> str:
        return (self.report.result.goals[goal].utilities or {})[utility].label or utility

    def question(self, goal: str, question: QuestionKey) -> str:
        stance = None if question.utility is None else self.stance(goal, question.utility)
        return words.question(self.report.trails[goal].factors, stance, question.key)

    def change(self, varied: Sensitivity) -> str:
        if varied.goal is None:
            return "β"
        if varied.question is None:
            return f"Weight of {self.goal(varied.goal)}"
        return self.question(varied.goal, varied.question)


def questions(
    derivation: Derivation,
) -> list[tuple[StatedAnswer, dict[str | None, bool | float], bool | float | None]]:
    """Each question, with everyone's answers to it and the value that is used."""
    used = {(one.kind, one.utility, one.key): one.value for one in derivation.used}
    asked: dict[tuple[Any, ...], list[StatedAnswer]] = {}
    for one in derivation.answers:
        asked.setdefault((one.kind, one.utility, one.key), []).append(one)
    order = {key: k for k, key in enumerate([*derivation.utilities, None])}
    return [
        (asked[key][0], {one.person: one.value for one in asked[key]}, used.get(key))
        for key in sorted(asked, key=lambda key: (order[key[1]], key[0] != "prior"))
    ]


def setting(varied: Sensitivity, value: bool | float) -> str:
    if varied.kind != "answer":
        return f"{'×' if varied.kind == 'weight' else ''}{words.number(value, 3)}"
    return answer(value)


def answer(value: bool | float) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{words.number(100 * value, 3)}%"
