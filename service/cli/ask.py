"""The command that holds an interview in the terminal."""

from __future__ import annotations

import json
import os
import shlex
import tempfile
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import aspira
from service.cli import progress, terminal
from service.cli.arguments import AsJson, Everything, StudyPath, read_study
from service.cli.output import format_of, require_writable, save
from service.cli.solving import show_result

if TYPE_CHECKING:
    from aspira.interview import Interview

_FORMAT = 1
_INTERRUPTED = 130


def ask(
    source: StudyPath,
    as_json: AsJson = False,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="Write the study with the answers in it."),
    ] = None,
    answers: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Keep the answers here, and resume from it if it exists."),
    ] = None,
    everything: Everything = False,
) -> None:
    """Ask for what a study leaves unstated, then solve it."""
    from aspira.interview import Interview, complete, prepare
    from service.cli.dialogue import Dialogue

    study = read_study(source)
    to = format_of(output, None, ("yaml", "json", "xlsx", "csv"))
    for path in filter(None, (output, answers)):
        require_writable(path, source, study)
    interview = Interview(study, prepare(study), pooled=False)
    if answers and answers.exists():
        interview = _resumed(interview, answers)
    dialogue = Dialogue(interview, keyboard=source == "-")
    try:
        while dialogue.turn():
            if answers:
                _keep(dialogue.interview, answers)
    except (EOFError, KeyboardInterrupt) as stop:
        _stop(
            dialogue.interview,
            source,
            answers,
            _INTERRUPTED if isinstance(stop, KeyboardInterrupt) else terminal.BAD_INPUT,
        )
    completed = complete(dialogue.interview)
    if output:
        save(output, aspira.export(completed.study, to))
    with progress.bar() as update:
        result = completed.solve(progress=update)
    show_result(result, completed.study, as_json=as_json, everything=everything)


def _resumed(interview: Interview, path: Path) -> Interview:
    try:
        document = json.loads(path.read_bytes())
        resumed = interview.resumed(document["answers"]) if document["format"] == _FORMAT else None
    except (OSError, ValueError, LookupError, TypeError, AttributeError, RecursionError):
        resumed = None
    if resumed is None:
        terminal.fail(f"{str(path)!r} holds no answers that can be read. Name another file with --answers.")
    return resumed


def _keep(interview: Interview, path: Path) -> None:
    save(path, json.dumps({"format": _FORMAT, "answers": interview.answers}, indent=2).encode())


def _stop(interview: Interview, source: str, path: Path | None, status: int) -> None:
    """Leave the interview unfinished, without losing an answer."""
    message = "The interview is not finished."
    if interview.answers:
        if path is None:
            handle, name = tempfile.mkstemp(prefix="aspira-answers-", suffix=".json")
            os.close(handle)
            path = Path(name)
        _keep(interview, path)
        message += f" To go on: {shlex.join(['aspira', 'ask', source, '--answers', str(path)])}"
    terminal.tell("")
    terminal.fail(message, status)
