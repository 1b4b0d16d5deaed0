"""The names and sentences that a report's page, figures and workbook share."""

from __future__ import annotations

from dataclasses import dataclass

from aspira import words
from aspira.reports.record import Label, Question, Report, Sensitivity
from aspira.results import Limit
from aspira.study import split_key

METHODS = {
    "weighted": "makes the weighted sum of the goals' misses as small as it can be",
    "lexicographic": "serves the goals in order of priority, and never gives up an earlier for a later",
    "chebyshev": "makes the largest weighted miss as small as it can be",
    "extended": "balances the largest weighted miss against the sum of them all",
    "conic": "charges each goal for missing its aspiration, and rewards it for going beyond",
    "reference": "first makes the misses small, the largest before the rest, and then goes beyond",
    "fuzzy": "makes the weighted sum of the goals' satisfaction as large as it can be",
    "fuzzy-maxmin": "makes the least satisfied goal as satisfied as it can be",
}
SOURCES = {
    "best": "the best it can reach alone",
    "target": "a stated target",
    "levels": "one of the stated levels",
    "interval": "a stated interval",
    "preference": "a stated preference curve",
    "wish": "a wish in words",
    "beliefs": "what the answers imply",
}


@dataclass(frozen=True)
class Phrases:
    report: Report

    def goal(self, name: str) -> str:
        return self.report.result.goals[name].label or name

    def axis(self, name: str) -> str:
        unit = self.report.result.goals[name].unit
        return f"{self.goal(name)} ({unit})" if unit else self.goal(name)

    def goals(self, names: list[str], most: int = 5) -> str:
        labels = [self.goal(name) for name in names]
        return listed(
            labels if len(labels) <= most else [*labels[: most - 1], f"{len(labels) - most + 1} more"]
        )

    def stance(self, goal: str, utility: str) -> str:
        return (self.report.result.goals[goal].utilities or {})[utility].label or utility

    def variable(self, name: str) -> tuple[str, str]:
        stated = self.report.variables.get(name, Label())
        return stated.label or name, stated.unit or ""

    def limit(self, which: Limit) -> str | None:
        if which.kind == "tolerance":
            return self.report.result.goals[which.name].label
        labels = self.report.constraints if which.kind == "constraint" else self.report.variables
        return labels.get(which.name, Label()).label

    def event(self, goal: str, key: str) -> str:
        factors, (factor, given) = self.report.trails[goal].factors, split_key(key)
        event, conditions = f"“{factors[factor]}”", [f"“{factors[name]}”" for name in given]
        return f"{event}, given {listed(conditions)}" if given else event

    def question(self, goal: str, question: Question) -> str:
        if question.kind == "observed":
            return f"Whether {self.event(goal, question.key or '')} holds"
        stance = f"“{self.stance(goal, question.utility or '')}”"
        if question.kind == "prior":
            return f"Starting chance of {stance}"
        return f"Chance of {self.event(goal, question.key or '')} if {stance}"

    def path(self, goal: str, path: str) -> str:
        """The question at a place in the study. Names may hold dots, so the place is matched, not split."""
        for answer in (*self.report.trails[goal].answers, *self.report.trails[goal].used):
            end = "prior" if answer.kind == "prior" else f"likelihood.{answer.key}"
            if path == f"goals.{goal}.beliefs.utilities.{answer.utility}.{end}":
                return self.question(goal, answer)
        return path

    def change(self, varied: Sensitivity) -> str:
        if varied.goal is None:
            return "β"
        if varied.question is None:
            return f"Weight of {self.goal(varied.goal)}"
        return self.question(varied.goal, varied.question)


def listed(items: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def setting(varied: Sensitivity, value: bool | float) -> str:
    if varied.kind != "answer":
        return f"{'×' if varied.kind == 'weight' else ''}{words.number(value, 3)}"
    return answer(value)


def answer(value: bool | float) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{words.number(100 * value, 3)}%"
