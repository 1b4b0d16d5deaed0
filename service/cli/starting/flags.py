"""A recipe as the flags of `aspira new`."""

from __future__ import annotations

import shlex
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from aspira import StudyError
from aspira.starter import Recipe, RecipeError, describe, limit_text
from service.cli import terminal
from service.cli.starting.source import TableSource

_FLAGS = {"goals": "--max, --min", "limits": "--limit"}


@contextmanager
def naming_flags(given: str = "") -> Iterator[None]:
    """Fail with the flag at fault, or with those that would mend the recipe."""
    try:
        yield
    except RecipeError as error:
        terminal.fail(f"{error} See {', '.join(_FLAGS.get(part, f'--{part}') for part in error.parts)}.")
    except StudyError as error:
        if not given:
            raise
        terminal.fail(f"{given}: {error}")


def command(source: TableSource, recipe: Recipe, *, keyed: bool, output: Path | None) -> str:
    """The command that writes the same study without asking. `keyed` is whether to name the key."""
    words = ["aspira", "new", source.given, "--pick", recipe.pick, *["--whole"] * recipe.whole]
    for flag, value in (
        *source.options.items(),
        *(("key", column) for column in recipe.key_columns if keyed),
        *((sense, column) for column, sense in recipe.goals.items()),
        *(("limit", limit_text(one)) for one in recipe.limits),
        *(("each", limit_text(one)) for one in recipe.each),
        *(("count", limit_text(one)) for one in recipe.count),
        ("lower", recipe.lower),
        ("upper", recipe.upper),
    ):
        words += [f"--{flag}", value] if value else []
    return shlex.join([*words, *(["-o", str(output)] if output else [])])


def tell_flags(source: TableSource) -> None:
    usable = [one.name for one in describe(source.data)[1:] if one.problem is None] or ["COLUMN"]
    example = ["aspira", "new", source.given, "--pick", "one"]
    example += [word for flag, value in source.options.items() for word in (f"--{flag}", value)]
    for line in (
        "Say what is to be decided, with these flags. In a terminal, aspira new asks instead.",
        "  --pick one|some|amounts     one row, some of the rows, or an amount for each",
        "  --max COLUMN, --min COLUMN  the goals: more is better, or less is",
        '  --limit "COLUMN <= 300000"  a limit on the total of a column',
        '  --each "COLUMN >= 2"        how many to pick for each value of a column',
        '  --count "<= 5"              how many to pick in all',
        "For example:",
        f"  {shlex.join([*example, '--max', usable[0]])} | aspira solve -",
    ):
        terminal.tell(line)
