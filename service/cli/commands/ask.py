"""The commands that ask a study's questions: in the terminal, or through a survey tool."""

from __future__ import annotations

import math
import os
import shlex
import tempfile
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer
from pydantic import BaseModel, ConfigDict, JsonValue, NonNegativeInt

import aspira
from service.cli import progress, terminal
from service.cli.arguments import AllOption, JsonOption, StudyArgument, read_study
from service.cli.commands.solving import solve_and_show
from service.cli.output import format_of, print_bytes, require_writable, save

if TYPE_CHECKING:
    from aspira.interview import Interview

_INTERRUPTED = 130


class _AnswersFile(BaseModel):
    """The file of an unfinished interview."""

    model_config = ConfigDict(defer_build=True)

    format: Literal[1]
    answers: dict[str, JsonValue]
    tried: NonNegativeInt = 0
    fixed: bool = True
    """Whether it began under a release that asked in a fixed order, and for no quantiles."""


def ask(
    source: StudyArgument,
    as_json: JsonOption = False,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="Write the study with the answers in it."),
    ] = None,
    answers: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Keep the answers here, and resume from it if it exists."),
    ] = None,
    everything: AllOption = False,
) -> None:
    """Ask for what a study leaves unstated, then solve it."""
    from aspira.interview import complete, drivers
    from aspira.views import Section, drivers_section
    from service.cli.dialogue import Dialogue

    study = read_study(source)
    to = format_of(output, None, ("yaml", "json", "xlsx", "csv"))
    if answers:
        require_writable(answers, source, study)
    if output:
        require_writable(output, source, study, answers)
    interview, fixed = _begin(study, answers)
    dialogue = Dialogue(interview, keyboard=source == "-")
    try:
        with terminal.raising_interrupt():
            while dialogue.turn():
                if answers:
                    _keep(dialogue.interview, answers, fixed)
    except (EOFError, KeyboardInterrupt) as stop:
        interrupted = isinstance(stop, KeyboardInterrupt)
        if interrupted or not dialogue.interview.progress.enough:
            status = _INTERRUPTED if interrupted else terminal.BAD_INPUT
            _stop(dialogue.interview, source, answers, fixed, status)
        terminal.tell("")
    completed = complete(dialogue.interview)
    if output:
        save(output, aspira.export(completed.study, to))
    result = solve_and_show(completed.solve, completed.study, as_json=as_json, everything=everything)
    if not as_json:
        from service.cli.render.layout import lay_out

        terminal.show(lay_out(Section("", [drivers_section(drivers(dialogue.interview, result))])))


def _begin(study: aspira.Study, path: Path | None) -> tuple[Interview, bool]:
    """A resumed interview seeks as many plans to compare as before, so its next question is the same."""
    from aspira.interview import Interview, prepare, require_own_levels

    unreadable = f"{str(path)!r} holds no answers that can be read. Name another file with --answers."
    kept = _AnswersFile(format=1, answers={}, fixed=False)
    if path and path.exists():
        try:
            kept = _AnswersFile.model_validate_json(path.read_bytes())
        except (OSError, ValueError):
            terminal.fail(unreadable)
    with progress.shown() as line:
        budget: dict[str, Any] = {"tries": kept.tried, "seconds": math.inf} if kept.tried else {"seconds": 10}
        setup = prepare(study, progress=line.update, **budget)
    if kept.fixed:
        setup = setup.model_copy(update={"by_value": False, "quantiles": None})
    require_own_levels(study)
    try:
        return Interview(study, setup, pooled=False).resumed(kept.answers), kept.fixed
    except (ValueError, LookupError, TypeError, AttributeError):
        terminal.fail(unreadable)


def _keep(interview: Interview, path: Path, fixed: bool) -> None:
    pool = interview.setup.pool
    save(
        path,
        _AnswersFile(format=1, answers=interview.answers, tried=pool.tried if pool else 0, fixed=fixed)
        .model_dump_json(indent=2)
        .encode(),
    )


def _stop(interview: Interview, source: str, path: Path | None, fixed: bool, status: int) -> None:
    """Leave the interview unfinished, without losing an answer."""
    message = "The interview is not finished."
    if interview.answers:
        if path is None:
            handle, name = tempfile.mkstemp(prefix="aspira-answers-", suffix=".json")
            os.close(handle)
            path = Path(name)
        _keep(interview, path, fixed)
        message += f" To go on: {shlex.join(['aspira', 'ask', source, '--answers', str(path)])}"
    terminal.tell("")
    terminal.fail(message, status)


def questions(
    source: StudyArgument,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="The default is standard output.")
    ] = None,
    to: Annotated[
        str | None, typer.Option(metavar="FORMAT", help="txt or csv. The default is FILE's suffix, or txt.")
    ] = None,
) -> None:
    """Write out the open questions for a survey tool, whose export --panel then reads."""
    from aspira.interview import QUESTION_FORMATS

    path = None if str(output) == "-" else output
    chosen, study = format_of(path, to, QUESTION_FORMATS), read_study(source)
    if path is not None:
        require_writable(path, source, study)
    with progress.shown():
        data = aspira.survey_questions(study, chosen)
    print_bytes(data) if path is None else save(path, data)
