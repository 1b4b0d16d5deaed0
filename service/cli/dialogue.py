"""An interview's questions on standard error, and its answers from the keyboard."""

from __future__ import annotations

import math
import os
import sys
from typing import TextIO

from pydantic import JsonValue

from aspira.interview import (
    ANCHORS,
    ANCHORS_CREDIT,
    AnswerError,
    Interview,
    Numbers,
    Question,
    amount,
    in_hundred,
)
from aspira.views import words
from service.cli import terminal
from service.cli.terminal import say

_HELP = "Press Enter to skip a question. Type b to go back, ? for help, or q to stop and keep your answers."

_SHOWN = 1e-6
"""A bound is shown to six digits, and whoever types it as it was shown means that bound."""


class _Command(Exception):
    """The person typed `skip` or `back` in place of an answer."""


class Dialogue:
    """Holds an interview at a terminal, a question to each `turn`. `interview` is always the latest."""

    def __init__(self, interview: Interview, *, keyboard: bool) -> None:
        """With `keyboard`, standard input is spent, so the answers come from the terminal itself."""
        self.interview, self._keyboard = interview, keyboard
        self._input: TextIO | None = None
        self._revisit: Question | None = None

    def turn(self) -> bool:
        """Ask one question. False if there is none left."""
        question, self._revisit = self._revisit or self.interview.question, None
        if question is None:
            if note := self.interview.progress.note:
                say(note)
            return False
        if self._input is None:
            self._input = self._open()
            say(_HELP)
        reached = [entry.question for entry in self.interview.entries]
        place = [one.id for one in reached].index(question.id)
        terminal.tell("")
        say(f"[{place + 1} of {self.interview.progress.total}] {question.topic}")
        if reason := self.interview.entry(question.id).reason:
            say(f"This needs a new answer. {reason}")
        say(question.text)
        try:
            self._answer(question)
        except _Command:
            self._revisit = reached[max(0, place - 1)]
        return True

    def _answer(self, question: Question) -> None:
        while True:
            try:
                try:
                    value = self._value(question)
                except _Command as command:
                    if command.args == ("back",):
                        raise
                    value = None
                self.interview = self.interview.answer(question.id, value)
                break
            except AnswerError as error:
                say(f"  {error}")
        if value is None:
            say(f"  Skipped. {question.if_skipped}")
        elif self._is_probability(question) and isinstance(value, float):
            say(f"  Taken as {in_hundred(value)}.")
        if self._is_probability(question) and question.goal in self.interview.preview:
            self._show_outlook(question.goals or [question.goal])

    def _is_probability(self, question: Question) -> bool:
        form = self.interview.kinds[question.kind].input_for(question)
        return isinstance(form, Numbers) and form.probability

    def _value(self, question: Question) -> JsonValue:
        kind = self.interview.kinds[question.kind]
        _show_table(kind.table(question))
        form = kind.input_for(question)
        if isinstance(form, Numbers):
            return self._numbers(question, form)
        typed = self._line(form.prompt, question)
        for option in form.options:
            if typed in option.typed:
                return option.value
        raise AnswerError(form.if_mistyped)

    def _numbers(self, question: Question, form: Numbers) -> JsonValue:
        if form.guide:
            say(f"  {form.guide}")
        read = _chance if form.probability else _number
        if labels := self.interview.kinds[question.kind].prompts(question):
            for label in labels.values():
                say(f"  - {label}")
            return {name: read(self._line(label, question)) for name, label in labels.items()}
        if not form.probability:
            return read(self._line(form.prompt, question))
        low, high = question.min or 0.0, 1.0 if question.max is None else question.max
        chance = read(self._line(f"{100 * low:.6g} to {100 * high:.6g}", question))
        return next((end for end in (low, high) if abs(end - chance) < _SHOWN), chance)

    def _line(self, prompt: str, question: Question) -> str:
        assert self._input is not None
        while True:
            print(terminal.plain(f"  {prompt} > "), end="", file=sys.stderr, flush=True)
            line = self._input.readline(1000)
            typed = line.strip().lower()
            if line and not self._input.isatty():
                terminal.tell(typed)
            if not line or typed in ("q", "quit"):
                raise EOFError
            if typed in ("", "s", "skip", "b", "back"):
                raise _Command("back" if typed.startswith("b") else "skip")
            if typed != "?":
                return typed
            say(f"  {_HELP} If you skip: {question.if_skipped}")
            if self._is_probability(question):
                phrases = ", ".join(f"{phrase} ({100 * chance:g})" for phrase, chance in ANCHORS.items())
                say(f"  Type a number out of 100, or one of: {phrases}. {ANCHORS_CREDIT}")

    def _show_outlook(self, names: list[str]) -> None:
        """The goals share their stances."""
        goals = {name: self.interview.preview[name] for name in names}
        stances = goals[names[0]].utilities or {}
        shares = [f"{one.label or stance} {one.posterior:.0%}" for stance, one in stances.items()]
        aims = [
            (f"{goal.label or name} of " if len(goals) > 1 else "") + amount(goal.aspiration, goal.unit)
            for name, goal in goals.items()
            if goal.aspiration is not None
        ]
        opening = "On average, that asks for" if goals[names[0]].levels else "That aims at"
        aim = f" {opening} {words.listed(aims)}." if aims else ""
        say(f"  So far: {', '.join(shares)}.{aim}")

    def _open(self) -> TextIO:
        if not self._keyboard and sys.stdin is not None:
            if hasattr(sys.stdin, "reconfigure"):
                sys.stdin.reconfigure(errors="replace")
            return sys.stdin
        try:
            return open("CON" if os.name == "nt" else "/dev/tty", errors="replace")
        except OSError:
            terminal.fail("There is no keyboard to answer on. Put the study in a file, and name it.")


def _show_table(rows: list[tuple[str, ...]]) -> None:
    plain = [[terminal.plain(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*plain, strict=True)]
    for label, *figures, remark in plain:
        cells = [label.ljust(widths[0]), *map(str.rjust, figures, widths[1:]), remark]
        terminal.tell(f"  {'  '.join(cells)}".rstrip())


def _number(typed: str) -> float:
    # A comma before three digits may mark thousands, so it is not taken for a decimal comma.
    whole, comma, fraction = typed.partition(",")
    try:
        number = float(f"{whole}.{fraction}" if comma and len(fraction) != 3 else typed)
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise AnswerError(f"{typed[:40]!r} is not a number. Type ? for help.")
    return number


def _chance(typed: str) -> float:
    """A count out of 100, a percentage, a phrase, or a probability such as 0.7."""
    if typed in ANCHORS:
        return ANCHORS[typed]
    number = _number(typed.removesuffix("%").strip())
    if not 0 <= number <= 100:
        raise AnswerError(f"{number:g} is not from 0 to 100.")
    return number if number < 1 and not typed.endswith("%") else round(number / 100, 12)
