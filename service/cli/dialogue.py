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
    Progress,
    Question,
    amount,
    in_hundred,
)
from aspira.views import words
from service.cli import terminal
from service.cli.terminal import say

_HELP = (
    "If you don't know, press Enter to skip the question. Type b to go back, ? for help, or q to stop and "
    "keep your answers."
)
_EXAMPLE = (
    "For example: of 100 rainy days, 90 begin cloudy, and of 100 dry days, 30 do. So clouds suggest rain. "
    "The numbers need not add up to 100."
)
_COMMANDS = {
    **dict.fromkeys(("", "s", "skip", "don't know", "don\u2019t know", "dont know", "do not know"), "skip"),
    **dict.fromkeys(("b", "back"), "back"),
    **dict.fromkeys(("c", "correct"), "correct"),
}

_SHOWN = 1e-6
"""A bound is shown to six digits, and whoever types it as it was shown means that bound."""


class _Command(Exception):
    """The person typed `skip`, `back` or `correct` in place of an answer."""


class Dialogue:
    """Holds an interview at a terminal, a question to each `turn`. `interview` is always the latest."""

    def __init__(self, interview: Interview, *, keyboard: bool) -> None:
        """With `keyboard`, standard input is spent, so the answers come from the terminal itself."""
        self.interview, self._keyboard = interview, keyboard
        self._input: TextIO | None = None
        self._revisit: list[str] = []
        """The ids of the questions to ask again, before any new one."""
        self._screen: list[str] = []
        """Of the questions that share a heading with the last one."""
        self._correctable: list[str] = []
        """Of the likelihoods whose implications were shown last."""
        self._shown_example = self._going_on = False

    def turn(self) -> bool:
        """Ask one question. False if there is none left, or if enough is known and the person stops."""
        progress = self.interview.progress
        if self._input is None and not progress.done:
            self._input = self._open()
            self._welcome()
        reached = {entry.question.id: entry.question for entry in self.interview.entries}
        self._revisit = [key for key in self._revisit if key in reached]
        question = reached[self._revisit.pop(0)] if self._revisit else None
        try:
            if question is None and progress.enough and not self._goes_on(progress):
                return False
            question = question or self.interview.question
            assert question is not None
            self._introduce(question, [*reached][: [*reached].index(question.id) + 1])
            self._answer(question)
        except _Command as command:
            # Going back from the very end leads to the last answer.
            place = [*reached].index(question.id) if question else len(reached) - (not progress.done)
            self._revisit = (
                [[*reached][max(0, place - 1)]] if command.args == ("back",) else self._correctable
            )
            self._screen = []
        return True

    def _welcome(self) -> None:
        interview = self.interview
        study, question = interview.study, interview.question
        assert question is not None
        goals = words.listed([goal.label or name for name, goal in study.goals.items()], 6)
        say(f"To be decided: {study.name}" if study.name else "A plan is to be chosen.")
        say(f"It is judged on {goals}. {interview.kinds[question.kind].purpose}.")
        if interview.minutes:
            more = " from here" * bool(interview.answers)
            say(f"It takes about {words.count(interview.minutes, 'minute')}{more}.")
        say(_HELP)

    def _goes_on(self, progress: Progress) -> bool:
        """Once enough is known. At the end, it only waits for a correction of what was just shown."""
        if progress.done:
            if self._correctable and self._correctable == self._screen:
                self._confirmed("Enter for your plan, or c to correct them")
            if progress.note:
                say(progress.note)
            return False
        if not self._going_on:
            terminal.tell("")
            left = words.count(progress.total - progress.answered, "open question")
            say(f"That is enough: the {left} would hardly improve your plan.")
            if not self._confirmed("Enter for your plan, or g to go on", "g", "go", "go on"):
                return False
            self._going_on = True
            say("  Type q whenever you want to stop.")
        return True

    def _confirmed(self, prompt: str, *yes: str) -> bool:
        """Whether one of `yes` is typed, and not a bare Enter."""
        try:
            while self._line(prompt, None) not in yes:
                pass
        except _Command as command:
            if command.args != ("skip",):
                raise
            return False
        return True

    def _introduce(self, question: Question, so_far: list[str]) -> None:
        """`so_far` has the ids up to this question's. In a fixed order, each question has a heading."""
        interview = self.interview
        if not (interview.setup.by_value and question.id in self._screen):
            place = f"{len(so_far)} of {interview.progress.total}"
            if interview.setup.by_value:
                place = str(len({interview.screen(key)[0].question.id for key in so_far}))
            terminal.tell("")
            say(f"[{place}] {question.topic}")
        self._screen = [entry.question.id for entry in interview.screen(question.id)]
        if question.utility and not self._shown_example:
            self._shown_example = True
            say(f"Next, how often a sign goes with each stance. {_EXAMPLE}")
        if reason := interview.entry(question.id).reason:
            say(f"This needs a new answer. {reason}")
        say(question.text)

    def _answer(self, question: Question) -> None:
        while True:
            try:
                try:
                    value = self._value(question)
                except _Command as command:
                    if command.args != ("skip",):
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
        screen = self.interview.screen(question.id)
        whole = all(entry.settled and entry.question.id not in self._revisit for entry in screen)
        if whole and any(entry.state == "answered" for entry in screen):
            self._show_implied(question)
        shown = whole or not self.interview.setup.by_value
        if shown and self._is_probability(question) and question.goal in self.interview.preview:
            self._show_outlook(question.goals or [question.goal])

    def _show_implied(self, question: Question) -> None:
        if not (implied := self.interview.implied(question.id)):
            return
        for opening, chances in ("Then, seeing this", implied.seen), ("Not seeing it", implied.unseen):
            if chances:
                stance = max(chances, key=chances.__getitem__)
                say(
                    f"  {opening}, you would be {chances[stance]:.0%} sure of “{implied.labels[stance]}”, "
                    f"from {implied.before[stance]:.0%} before."
                )
        say("  If that seems wrong, type c to correct these answers.")
        self._correctable = self._screen

    def _is_probability(self, question: Question) -> bool:
        form = self.interview.kinds[question.kind].input_for(question)
        return isinstance(form, Numbers) and form.probability

    def _value(self, question: Question) -> JsonValue:
        kind = self.interview.kinds[question.kind]
        for number, plan in enumerate(question.plans or (), 1):
            say(f"  Plan {number}: {plan}")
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

    def _line(self, prompt: str, question: Question | None) -> str:
        assert self._input is not None
        while True:
            print(terminal.plain(f"  {prompt} > "), end="", file=sys.stderr, flush=True)
            line = self._input.readline(1000)
            typed = line.strip().lower()
            if line and not self._input.isatty():
                terminal.tell(typed)
            if not line or typed in ("q", "quit"):
                raise EOFError
            if (command := _COMMANDS.get(typed)) and (command != "correct" or self._correctable):
                raise _Command(command)
            if typed != "?" or question is None:
                return typed
            say(f"  {_HELP} If you skip: {question.if_skipped}")
            if question.utility:
                say(f"  {_EXAMPLE}")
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
        remedy = "Write thousands without a separator." if comma else "Type ? for help."
        raise AnswerError(f"{typed[:40]!r} is not a number. {remedy}")
    return number


def _chance(typed: str) -> float:
    """A count out of 100, a percentage, a phrase, or a probability such as 0.7."""
    if typed in ANCHORS:
        return ANCHORS[typed]
    number = _number(typed.removesuffix("%").strip())
    if not 0 <= number <= 100:
        raise AnswerError(f"{number:g} is not from 0 to 100.")
    return number if number < 1 and not typed.endswith("%") else round(number / 100, 12)
