"""A recipe as the flags of `aspira new`."""

from __future__ import annotations

import re
import shlex
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from aspira import StudyError
from aspira.starter import Recipe, RecipeError, describe, limit_text
from service.cli import terminal
from service.cli.starting.source import TableSource

_FLAGS = {"goals": "--max, --min", "limits": "--limit"}
_TABLE_KEY = re.compile(r"(?:(?:the table|it) )?`(sheet|decimal|dates)(?:: ([^`]*))?`")
_LESS_IS_BETTER = re.compile("cost|price|risk|time|preis|kost|prix|co[uû]t|precio|zeit", re.IGNORECASE)
"""Only so that the example reads sensibly."""


@contextmanager
def naming_flags(given: str = "") -> Iterator[None]:
    """Fail with the flag at fault, or with those that would mend the recipe."""
    try:
        yield
    except StudyError as error:
        parts = error.parts if isinstance(error, RecipeError) else ()
        see = f" See {', '.join(_FLAGS.get(part, f'--{part}') for part in parts)}." if parts else ""
        terminal.fail(f"{given}{': ' if given else ''}{with_flags(error)}{see}")


def with_flags(error: StudyError) -> str:
    """The reader's remedies name the keys of a study's table, which are flags here."""
    return _TABLE_KEY.sub(lambda found: f"--{found[1]}{f' {found[2]}' if found[2] else ''}", str(error))


def command(
    source: TableSource, recipe: Recipe, *, keyed: bool, ask: bool = False, output: Path | None
) -> str:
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
    return shlex.join([*words, *["--ask"] * ask, *(["-o", str(output)] if output else [])])


def tell_flags(source: TableSource) -> None:
    usable = [one.name for one in describe(source.data)[1:] if one.problem is None] or ["COLUMN"]
    example = ["aspira", "new", source.given, "--pick", "one"]
    example += [word for flag, value in source.options.items() for word in (f"--{flag}", value)]
    example += ["--min" if _LESS_IS_BETTER.search(usable[0]) else "--max", usable[0]]
    for line in (
        "Say what is to be decided, with these flags. In a terminal, aspira new asks instead.",
        "  --pick one|some|amounts     one row, some of the rows, or an amount for each",
        "  --max COLUMN, --min COLUMN  the goals: more is better, or less is",
        '  --limit "COLUMN <= 300000"  a limit on the total of a column',
        '  --each "COLUMN >= 2"        how many to pick for each value of a column',
        '  --count "<= 5"              how many to pick in all',
        "For example:",
        f"  {shlex.join(example)} | aspira solve -",
    ):
        terminal.tell(line)
