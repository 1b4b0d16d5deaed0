"""The text of a first study. It is written by hand, since it has comments and is meant to be edited.

Users' text goes only into quoted scalars and quoted literals, and never into a comment.
"""

from __future__ import annotations

import json
import keyword
import re
import unicodedata
from collections.abc import Iterator, Sequence
from pathlib import PurePath

from aspira.starter.columns import default_label
from aspira.starter.recipe import Bound, ColumnLimit, Recipe, checked
from aspira.study import TableData, cell_text, dotted, inline_table, key_text, limits
from aspira.study.document.values import UNPRINTABLE

_RESERVED = {*keyword.kwlist, "pick", "true", "false", "null", "yes", "no", "on", "off"}
_RESERVED |= {"sum", "len", "first", "last", "prev", "next", "columns"}
_RESERVED |= {"abs", "min", "max", "sqrt", "exp", "log"}
_WORD = re.compile(r"[a-z][a-z0-9_]{0,39}")
_PLAIN = re.compile(r"(?!(?i:true|false|null|yes|no|on|off|y|n)$)[^\W\d_](?:[\w ()./%-]*[\w)%])?")
_ESCAPED = re.compile("[\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufeff\ufffe\uffff]")
_PREFIXES = {"<=": "max", ">=": "min", "=": "exact", "==": "exact"}
_DECISIONS = {"one": "Pick one row", "some": "Pick some rows", "amounts": "Choose an amount for each row"}
_STATED_GOALS = (
    "# A goal aims at the best that it could reach alone, unless you give it a `target`.",
    "# Goals are compared from worst to best, whatever their units. More weight counts for more.",
)
_ASKED_GOALS = (
    "# The interview asks how much each goal matters, unless you give it a `weight`.",
    "# It asks how much would be enough. To aim at a goal's best, remove its `quantiles`.",
)
COMPARISONS = 6
"""The most choices between plans in a first study's interview: two or three minutes of them."""


def study_text(
    table: TableData,
    recipe: Recipe,
    *,
    name: str,
    file: str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    dates: str | None = None,
    ask: bool = False,
) -> str:
    """A study in commented YAML. It refers to `file`, or else holds the rows. Raises `StudyError`.

    `name` is the study's title. The table is named after its file, or else after that. With `ask`, what
    matters and how much would be enough are left to an interview.
    """
    writer = _Writer(table, checked(table, recipe), PurePath(file).stem if file else name)
    source = {"file": file, "sheet": sheet, "decimal": decimal, "dates": dates} if file else {}
    constraints = list(writer.constraints())
    use = "answer its questions with: aspira ask FILE" if ask else "solve it with: aspira solve FILE"
    choices = ["# The most choices between plans that a person is asked for.", f"comparisons: {COMPARISONS}"]
    sections = [
        [
            f"# {_DECISIONS[recipe.pick]} of the table. Edit this, and {use}",
            "format: 2",
            *([f"name: {_scalar(name)}"] if name else []),
        ],
        ["tables:", *writer.source({key: value for key, value in source.items() if value})],
        ["parameters:", *writer.parameters] if writer.parameters else [],
        ["variables:", *writer.variable()],
        ["constraints:", *constraints] if constraints else [],
        [
            *(_ASKED_GOALS if ask else _STATED_GOALS),
            "goals:",
            *writer.goals("quantiles: ask" if ask else "weight: 1"),
            "method: weighted",
        ],
        choices if ask and len(recipe.goals) > 1 else [],
    ]
    return "\n\n".join("\n".join(lines) for lines in sections if lines) + "\n"


class _Writer:
    """Gives each part a name of its own, and spells the parts that use them."""

    def __init__(self, table: TableData, recipe: Recipe, stem: str) -> None:
        self.table, self.recipe = table, recipe
        self.taken = set(_RESERVED)
        self.name = self._fresh(_word(stem) or "items")
        self.row = self._fresh(self.name[0], "r")
        self.loop = f"{self.row} in {self.name}"
        self.member = f"pick[{self.row}]"
        self.parameters: list[str] = []
        self.goal_names: dict[str, str] = {}
        for column in recipe.goals:
            headed = " ".join(UNPRINTABLE.sub(" ", column).split()) if UNPRINTABLE.search(column) else column
            headed = headed[: limits.NAME_LENGTH] or "Goal"
            if headed != column and (headed in recipe.goals or headed in self.goal_names):
                headed = f"{headed[: limits.NAME_LENGTH - 10]} ({table.column(column) + 1})"
            self.goal_names[headed] = column

    def _fresh(self, *wanted: str) -> str:
        numbered = (f"{wanted[0]}_{k}" for k in range(2, len(self.taken) + 3))
        name = next(one for names in (wanted, numbered) for one in names if one not in self.taken)
        self.taken.add(name)
        return name

    def _column(self, of: str, header: str) -> str:
        short = dotted(header)
        plain = short.isidentifier() and not keyword.iskeyword(short) and dotted(short) == short
        return (
            f"{of}.{short}" if plain and len(self.table.fitting(short)) == 1 else f"{of}[{_quoted(header)}]"
        )

    def _total(self, header: str | None = None, condition: str = "") -> str:
        factor = "" if header is None else f"{self._column(self.row, header)} * "
        return f"sum({factor}{self.member} for {self.loop}{condition})"

    def _limit(self, bound: Bound | ColumnLimit, subject: str) -> str:
        """The relation, and the parameter that now holds the bound's value."""
        name = self._fresh(f"{_PREFIXES[bound.relation]}_{subject}")
        self.parameters.append(f"  {name}: {_scalar(bound.value)}")
        return f"{'==' if bound.relation == '=' else bound.relation} {name}"

    def source(self, keys: dict[str, str]) -> Iterator[str]:
        key = self.recipe.key_columns
        label = default_label(self.table, key)
        yield f"  {self.name}:"
        yield from (f"    {name}: {_scalar(value)}" for name, value in keys.items())
        yield f"    key: {_scalar(key[0]) if len(key) == 1 else _list(key)}"
        if label is not None:
            yield f"    label: {_scalar(label)}"
        if "file" not in keys:
            yield f"    columns: {_list(self.table.header)}"
            yield "    rows:"
            yield from (f"      - {_list(row)}" for row in self._rows())

    def _rows(self) -> list[list[object]]:
        """A key keeps its spelling, such as 1.10, unless it is also needed as a number."""
        recipe, rows = self.recipe, inline_table(self.table)["rows"]
        counted = {*recipe.goals, *(one.column for one in recipe.limits), recipe.lower, recipe.upper}
        for j in map(self.table.column, set(recipe.key_columns) - counted):
            for row, cell in zip(rows, self.table.columns[j], strict=True):
                if (text := cell_text(cell)) != key_text(row[j]):
                    row[j] = text
        return list(rows)

    def variable(self) -> Iterator[str]:
        recipe = self.recipe
        amounts = recipe.pick == "amounts"
        yield f"  pick:  # {'the amount of each row' if amounts else '1 for a row that is picked, or else 0'}"
        yield f"    for: {self.loop}"
        yield f"    type: {'binary' if not amounts else 'integer' if recipe.whole else 'continuous'}"
        for key, header in (("min", recipe.lower), ("max", recipe.upper)):
            if header is not None:
                yield f"    {key}: {_expression(self._column(self.row, header))}"

    def constraints(self) -> Iterator[str]:
        recipe = self.recipe
        self.taken.update(self.goal_names)
        if recipe.pick == "one":
            yield f"  {self._fresh('pick_one')}: {self._total()} == 1"
        for limit in recipe.limits:
            word = _word(limit.column) or f"column_{self.table.column(limit.column) + 1}"
            text = f"{self._total(limit.column)} {self._limit(limit, word)}"
            yield from self._constraint(f"{word}_limit", limit.column, text)
        for bound in recipe.count:
            word = "amount" if recipe.pick == "amounts" else "count"
            label = "Total amount" if recipe.pick == "amounts" else "Number picked"
            yield from self._constraint(f"{word}_limit", label, f"{self._total()} {self._limit(bound, word)}")
        values: dict[str, str] = {}
        for limit in recipe.each:
            word = _word(limit.column) or f"column_{self.table.column(limit.column) + 1}"
            value = values[word] = values.get(word) or self._fresh(word, "group")
            total = self._total(condition=f" if {self._column(self.row, limit.column)} == {value}")
            text = f"{total} {self._limit(limit, f'per_{word}')}"
            loop = f"{value} in {self._column(self.name, limit.column)}"
            yield from self._constraint(f"each_{word}", limit.column, text, loop)

    def _constraint(self, name: str, label: str, expr: str, loop: str | None = None) -> Iterator[str]:
        yield f"  {self._fresh(name)}:"
        yield from [f"    for: {_expression(loop)}"] if loop else ()
        yield f"    expr: {_expression(expr)}"
        yield f"    label: {_scalar(' '.join(UNPRINTABLE.sub(' ', label).split())[: limits.NAME_LENGTH])}"

    def goals(self, last: str) -> Iterator[str]:
        for name, column in self.goal_names.items():
            yield f"  {_scalar(name)}:"
            yield f"    expr: {_expression(self._total(column))}"
            yield f"    sense: {self.recipe.goals[column]}"
            yield f"    {last}"


def _word(text: str) -> str | None:
    """The text as a name that can be typed on any keyboard, if it has one."""
    bare = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    word = dotted(bare).lstrip("0123456789_")
    return word if _WORD.fullmatch(word) else None


def _quoted(text: str) -> str:
    """A JSON string, which YAML and expressions both read."""
    return _ESCAPED.sub(lambda found: f"\\u{ord(found[0]):04x}", json.dumps(text, ensure_ascii=False))


def _scalar(value: object) -> str:
    if isinstance(value, str):
        return value if _PLAIN.fullmatch(value) else _quoted(value)
    return repr(float(value) + 0.0).removesuffix(".0") if isinstance(value, float) else json.dumps(value)


def _list(values: Sequence[object]) -> str:
    return f"[{', '.join(map(_scalar, values))}]"


def _expression(text: str) -> str:
    """Only a literal can hold what YAML would misread. Single quotes leave its own as they are."""
    return "'" + text.replace("'", "''") + "'" if '"' in text else text
