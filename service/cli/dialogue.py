"""An interview's questions on standard error, and its answers from the keyboard."""

from __future__ import annotations

import math
import os
import shutil
import sys
import textwrap
from typing import TextIO, cast

from pydantic import JsonValue

from aspira.interview import AnswerError, Interview, Question
from aspira.interview.wording import ANCHORS, ANCHORS_CREDIT, CONFIDENCE_ANCHORS, amount, in_hundred
from service.cli import terminal

_WORDS = {"y": True, "yes": True, "true": True, "n": False, "no": False, "false": False}
_PICKS: dict[str, JsonValue] = {"1": 0, "2": 1, "=": "equal", "equal": "equal", "about equal": "equal"}
_HELP = "Press Enter to skip a question. Type b to go back, ? for help, or q to stop and keep your answers."


class _Command(Exception):
    """The person typed `skip` or `back` in place of an answer."""


class Dialogue:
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
                _say(note)
            return False
        if self._input is None:
            self._input = self._open()
            _say(_HELP)
        reached = [entry.question for entry in self.interview.entries]
        place = [one.id for one in reached].index(question.id)
        terminal.tell("")
        _say(f"[{place + 1} of {self.interview.progress.total}] {question.topic}")
        if reason := self.interview.entry(question.id).reason:
            _say(f"This needs a new answer. {reason}")
        _say(question.text)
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
                _say(f"  {error}")
        if value is None:
            _say(f"  Skipped. {question.if_skipped}")
        elif question.kind == "likelihood" and isinstance(value, float):
            _say(f"  Taken as {in_hundred(value)}.")
        if question.kind in ("prior", "likelihood"):
            self._show_outlook(question.goal or "")

    def _value(self, question: Question) -> JsonValue:
        if question.kind == "observed":
            typed = self._line("yes or no", question)
            if typed not in _WORDS:
                raise AnswerError("Type yes or no, or press Enter if you do not know.")
            return _WORDS[typed]
        if question.kind == "likelihood":
            low, high = (f"{100 * (end or 0):.6g}" for end in (question.min, question.max))
            chance = _chance(self._line(f"{low} to {high}", question))
            # A bound that is typed as it was shown, rounded, means that bound.
            return next(
                (end for end in (question.min, question.max) if abs((end or 0) - chance) < 1e-6), chance
            )
        if question.kind == "confidence":
            _say(
                "  " + ", ".join(f"{count:g} is {words}" for words, count in CONFIDENCE_ANCHORS.items()) + "."
            )
            return _number(self._line("how many", question))
        if question.kind == "comparison":
            _show_plans(question)
            typed = self._line("1, 2 or = for about equal", question)
            if typed not in _PICKS:
                raise AnswerError(
                    "Type 1 or 2 for the plan that you would choose, or = if they are about equal."
                )
            return _PICKS[typed]
        labels = question.labels or {}
        if question.kind == "weights":
            labels = {
                name: f"{labels[name]}: {swing.text}" for name, swing in (question.swings or {}).items()
            }
        for label in labels.values():
            _say(f"  - {label}")
        read = _chance if question.kind == "prior" else _number
        return {name: read(self._line(label, question)) for name, label in labels.items()}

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
            _say(f"  {_HELP} If you skip: {question.if_skipped}")
            if question.kind in ("prior", "likelihood"):
                words = ", ".join(f"{phrase} ({100 * chance:g})" for phrase, chance in ANCHORS.items())
                _say(f"  Type a number out of 100, or one of: {words}. {ANCHORS_CREDIT}")

    def _show_outlook(self, name: str) -> None:
        goal = self.interview.preview[name]
        shares = [
            f"{one.label or stance} {one.posterior:.0%}" for stance, one in (goal.utilities or {}).items()
        ]
        aim = "" if goal.aspiration is None else f" That aims at {amount(goal.aspiration, goal.unit)}."
        _say(f"  So far: {', '.join(shares)}.{aim}")

    def _open(self) -> TextIO:
        if not self._keyboard and sys.stdin is not None:
            if hasattr(sys.stdin, "reconfigure"):
                sys.stdin.reconfigure(errors="replace")
            return sys.stdin
        try:
            return open("CON" if os.name == "nt" else "/dev/tty", errors="replace")
        except OSError:
            terminal.fail("There is no keyboard to answer on. Put the study in a file, and name it.")


def _show_plans(question: Question) -> None:
    first, second = cast(list[dict[str, float]], question.options)
    rows = [("", "Plan 1", "Plan 2", "")]
    for name, label in (question.labels or {}).items():
        unit, sense = (question.swings or {})[name].unit, (question.senses or {})[name]
        gap = second[name] - first[name]
        verdict = f"{amount(abs(gap), unit)} apart" if gap else "the same"
        if gap and sense != "exact":
            verdict = f"{2 if (gap > 0) == (sense == 'max') else 1} is better by {amount(abs(gap), unit)}"
        rows.append((terminal.plain(label), amount(first[name], unit), amount(second[name], unit), verdict))
    widths = [max(len(row[column]) for row in rows) for column in range(3)]
    for label, one, two, verdict in rows:
        terminal.tell(f"  {label:<{widths[0]}}  {one:>{widths[1]}}  {two:>{widths[2]}}  {verdict}".rstrip())


def _say(text: str) -> None:
    indent = " " * (len(text) - len(text.lstrip()))
    width = min(100, max(30, shutil.get_terminal_size().columns - 1))
    for line in textwrap.wrap(terminal.plain(text), width, subsequent_indent=indent):
        terminal.tell(line)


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
