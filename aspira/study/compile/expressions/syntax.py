"""The grammar of expressions. Text is parsed, and never run as code.

    comparison = choice [relation choice [relation choice]]
    choice     = sum ["if" condition "else" choice]
    sum        = product {("+" | "-") product}
    product    = factor {["*" | "/"] factor}      a sign may be left out only after a constant
    factor     = {"+" | "-"} (number | text | name | call | "(" list ")") {"." column | "[" list "]"}
    call       = name "(" (list | choice "for" loops) ")"
    list       = (condition | choice) {"," (condition | choice)}
    loops      = names "in" sum {"if" condition} [("," | "for") loops]
    condition  = tests, joined by "and" and "or", each {"not"} sum {("==" | "<" | "in" | ...) sum}

What names only numbers and single variables is folded into coefficients as it is read, and a study without
tables or parameters has nothing else. The rest becomes a tree of `Node`s.

Errors are `StudyError`s with an empty path, which the caller fills in.
"""

from __future__ import annotations

import json
import math
import re
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any, NoReturn, cast

from aspira.study import limits
from aspira.study.errors import StudyError, suggest

_SPELLINGS = {
    "<=": ("<=", "=<", "≤", "≦", "⩽"),
    ">=": (">=", "=>", "≥", "≧", "⩾"),
    "=": ("==", "="),
    "-": ("-", "−", "–", "—", "‐", "‑"),
    "*": ("*", "×", "·", "⋅", "∗"),
    "/": ("/", "÷"),
    "+": ("+",),
    "(": ("(",),
    ")": (")",),
}
_SIGNS = {spelling: sign for sign, spellings in _SPELLINGS.items() for spelling in spellings}
_RELATIONS = ("<=", ">=", "=")
# `\w` lacks the combining marks that many scripts need, so a name takes all beyond ASCII but signs.
_LETTER = rf"(?:[A-Za-z_]|[^\x00-\x9f\s≠{''.join(s for s in _SIGNS if not s.isascii())}])"
_NAME = rf"{_LETTER}(?:[0-9.]|{_LETTER})*+(?:\[[\w,.]*+\])*+"
_TOKEN = re.compile(
    rf"(?P<number>(?:[0-9]++\.?+[0-9]*+|\.[0-9]++)(?P<exponent>[eE][-+−]?[0-9]++)?)"
    rf"|(?P<name>{_NAME})|\*\*|[<>=!]=|=[<>]|\S"
)
_CLOSE = re.compile(r"[)\]][\w.#]*+")
_STRAY = {
    "<": "A plan may lie on a limit, so write <=.",
    ">": "A plan may lie on a limit, so write >=.",
    ",": "Write numbers with a decimal point and no separators, such as 1250.5.",
    "^": "A power is not linear. Multiply variables only by numbers.",
    "**": "A power is not linear. Multiply variables only by numbers.",
    "%": "Write the fraction, such as 0.05.",
}
_GRAMMAR = "Use numbers, variables, + - * / and round brackets. For other names, write expr as a mapping."


_DATA_SIGNS = {"≠": "!=", **{sign: sign for sign in ("!=", "<", ">", ",", "[", "]", ".")}}
_TESTS = (*_RELATIONS, "!=", "<", ">", "in", "not")
_IDENTIFIER = rf"{_LETTER}(?:[0-9]|{_LETTER})*+"
_COLUMN = rf"\.((?:[0-9]|{_LETTER})++)"
_TEXT = r""""(?:[^"\\]|\\.)*+"|'[^']*+'"""
KEYWORDS = ("for", "in", "if", "else", "and", "or", "not")
FUNCTIONS = ("sum", "len", "first", "last", "prev", "next", "columns")

Folded = tuple[dict[str, float], float]
"""Coefficients by variable, and a constant."""


@dataclass(frozen=True, slots=True)
class Node:
    """A part of an expression that depends on data. `Evaluator` has a case for each `op`."""

    op: str
    at: int
    """Its place in the text."""
    args: tuple[Any, ...]
    linear: bool = False
    """Whether it holds variables."""


@dataclass(frozen=True)
class Loop:
    at: int
    names: tuple[str, ...]
    source: Node
    conditions: tuple[Node, ...]


def as_node(value: Folded | Node, at: int = 0) -> Node:
    if isinstance(value, Node):
        return value
    return Node("terms", at, value, linear=True) if value[0] else Node("number", at, (value[1],))


def is_identifier(name: str) -> bool:
    return name not in KEYWORDS and re.fullmatch(_IDENTIFIER, name) is not None


def position(text: str, at: int) -> str:
    start, stop = max(at - 30, 0), at + 30
    excerpt = "…" * (start > 0) + text[start:stop] + "…" * (stop < len(text))
    return f"at {'the end' if at == len(text) else f'character {at + 1}'} of {excerpt!r}"


def unknown_variable(name: str, variables: Collection[str]) -> tuple[str, str]:
    """The problem and the remedy for a name that is not declared."""
    # Comparing with every name of a large model would take seconds.
    near = variables if len(variables) <= 2000 else [v for v in variables if v[:2] == name[:2]][:2000]
    return (
        f"There is no variable {name[: limits.NAME_LENGTH]!r}",
        suggest(name, near) + "Correct the name, or declare it under variables.",
    )


class ExpressionParser:
    """Recursive descent with one token of lookahead, to a limited depth.

    `families` is `None` for a study without data, which may use none of the syntax for it.
    """

    def __init__(self, text: str, variables: Collection[str], families: Collection[str] | None) -> None:
        self.text, self.variables, self.families, self.end = text, variables, families, 0
        self._chains = 0
        self.advance()

    def advance(self) -> None:
        match = _TOKEN.search(self.text, self.end)
        if match is None:
            self.kind, self.word, self.at = "end", "", len(self.text)
            return
        self.word, (self.at, self.end) = match[0], match.span()
        self.kind = match.lastgroup or _SIGNS.get(self.word, "")
        if self.kind == "name" and self.text.startswith(("(", "["), self.end) and self._take_index():
            return
        if self.families is not None:
            self._reread()
        if not self.kind:
            self._stray()
        if match["exponent"]:
            start = match.start("exponent")
            name = re.compile(_NAME).match(self.text, start)
            if name and name[0] in self.variables:
                self.fail(
                    f"{self.word!r} may be a number or a multiple of the variable {name[0]!r}",
                    f"Write {self.text[self.at : start]}*{name[0]} for the multiple, or the number in full.",
                )

    def _take_index(self) -> bool:
        """Extends a name to the longest variable's with brackets, such as `x(a)` or `x[a-b,1]`."""
        for close in reversed([*_CLOSE.finditer(self.text, self.end, self.at + limits.NAME_LENGTH)]):
            written = self.text[self.at : close.end()]
            for name in (written, written.replace(", ", ",")):
                if name in self.variables:
                    self.word, self.end = name, close.end()
                    return True
        return False

    def _reread(self) -> None:
        """The token as a study with data has it. A variable's exact name wins, with its dots and brackets."""
        if self.kind == "name":
            called = self.word in FUNCTIONS and self.text.startswith("(", self.end)
            if self.word in self.variables and not called:
                return
            word = cast(re.Match[str], re.compile(_IDENTIFIER).match(self.text, self.at))[0]
            if word in self.variables and not called:
                self._unknown(self.word)
            self.kind, self.word = word if word in KEYWORDS else "identifier", word
        elif self.word in ('"', "'"):
            if not (match := re.compile(_TEXT).match(self.text, self.at)):
                self.fail("This quotation mark is not closed", "Close it.")
            self.kind, self.word = "text", match[0]
        else:
            self.kind = self.kind or _DATA_SIGNS.get(self.word, "")
        self.end = self.at + len(self.word)

    def take(self, *kinds: str) -> bool:
        if found := self.kind in kinds:
            self.advance()
        return found

    def fail(self, problem: str, remedy: str, at: int | None = None) -> NoReturn:
        raise StudyError.at("", f"{problem}, {position(self.text, self.at if at is None else at)}.", remedy)

    def finish(self) -> None:
        if self.kind in (")", "]"):
            self.fail("This bracket closes nothing", "Remove it, or open it.")
        if self.kind in _RELATIONS:
            self.fail("There are too many comparisons", "Write them as separate constraints.")
        if self.kind != "end":
            self._stray()

    def sides(self) -> tuple[list[Folded | Node], list[str]]:
        """The whole text as up to three expressions, and the relations between them."""
        sides, relations = [self.choice(0)], list[str]()
        while self.kind in _RELATIONS and len(relations) < 2:
            relations.append(self.kind)
            self.advance()
            sides.append(self.choice(0))
        self.finish()
        return sides, relations

    def expression(self) -> Folded | Node:
        """The whole text as one expression."""
        value = self.choice(0)
        if self.kind in _RELATIONS:
            self.fail(
                "A comparison is out of place",
                "Give only the expression here, and its limit as a target, a min or a max.",
            )
        self.finish()
        return value

    def loops(self, depth: int) -> tuple[Loop, ...]:
        loops: list[Loop] = []
        while not loops or self.take(",", "for"):
            at, several = self.at, self.take("(")
            names = [self._loop_name()]
            while several and self.take(","):
                names.append(self._loop_name())
            if (several and not self.take(")")) or not self.take("in"):
                self.fail("This is not a loop", "Write p in products, or (p, m) in demand.", at)
            source, conditions = self._data(self.sum(depth), at), []
            while self.take("if"):
                conditions.append(self._data(self.condition(depth), at))
            loops.append(Loop(at, tuple(names), source, tuple(conditions)))
            self._check_depth(len(loops))
        return tuple(loops)

    def choice(self, depth: int, *, tests: bool = False) -> Folded | Node:
        at, value = self.at, self.condition(depth) if tests else self.sum(depth)
        if not self.take("if"):
            return value
        self._check_depth(depth)
        test = self._data(self.condition(depth), at)
        if not self.take("else"):
            self.fail("An else is missing", "Write a if condition else b. In a sum, the if follows the for.")
        first, second = as_node(value, at), as_node(self.choice(depth + 1, tests=tests), at)
        return Node("if", at, (test, first, second), first.linear or second.linear)

    def condition(self, depth: int, joint: str = "or") -> Folded | Node:
        at, parts = self.at, list[Folded | Node]()
        while not parts or self.take(joint):
            parts.append(self.condition(depth, "and") if joint == "or" else self._test(depth))
        return parts[0] if len(parts) == 1 else Node(joint, at, tuple(self._data(one, at) for one in parts))

    def _test(self, depth: int) -> Folded | Node:
        at, negated = self.at, False
        while self.take("not"):
            negated = not negated
        value, tests, chains = self.sum(depth), list[Node](), 0
        while (sign := self.kind) in _TESTS:
            where = self.at
            self.advance()
            if sign == "not" and not self.take("in"):
                self.fail("An in is missing", "Write not in.")
            if tests and self._chains > chains:
                # The middle of a chain is worked out twice, so nested ones would double at every level.
                self.fail("A chain of comparisons holds another", "Join them with and.", where)
            self._chains += bool(tests)
            left, chains = value, self._chains
            listed, value = sign in ("in", "not") and self.kind == "(", self.sum(depth)
            if listed and as_node(value).op in ("text", "number"):
                value = Node("tuple", where, (as_node(value),))
            test = Node(
                {"not": "in", "!=": "="}.get(sign, sign), where, (self._data(left, at), self._data(value, at))
            )
            tests.append(Node("not", where, (test,)) if sign in ("not", "!=") else test)
        if tests:
            value = tests[0] if len(tests) == 1 else Node("and", at, tuple(tests))
        return Node("not", at, (self._data(value, at),)) if negated else value

    def sum(self, depth: int) -> Folded | Node:
        terms: dict[str, float] = {}
        constant, at, nodes = 0.0, self.at, []
        while True:
            # The sign between two products is read as the second one's own.
            scale, part = self.product(depth)
            if part is None:
                constant += scale
            elif isinstance(part, Node):
                nodes.append((scale, part))
            else:
                constant += scale * part[1]
                for name, value in part[0].items():
                    terms[name] = terms.get(name, 0.0) + scale * value
            if self.kind not in ("+", "-"):
                break
        if not nodes:
            return terms, constant
        if terms or constant:
            nodes.append((1.0, as_node((terms, constant), at)))
        if len(nodes) == 1 and nodes[0][0] == 1:
            return nodes[0][1]
        return Node("add", at, tuple(nodes), any(node.linear for _, node in nodes))

    def product(self, depth: int) -> tuple[float, Folded | Node | None]:
        """The product of the numbers, and that of the other factors."""
        start, scale, data = self.at, 1.0, []
        part: Folded | Node | None = None
        sign, at, after_variable = "*", self.at, False
        while True:
            number, other = self.factor(depth)
            if isinstance(other, Node) and not other.linear:
                data.append((sign == "/", other))
                other = None
            if other and sign == "/":
                self.fail("Division by a variable is not linear", "Multiply both sides by the divisor.", at)
            if other and part:
                self.fail(
                    "A product of variables is not linear",
                    "Multiply variables only by numbers, or add the missing + or -.",
                    at,
                )
            if after_variable and sign in ("(", "identifier"):
                self.fail(
                    "A sign is missing",
                    f"Put + - * or / before the {'bracket' if sign == '(' else 'name'}.",
                    at,
                )
            if sign == "/" and number == 0:
                self.fail("There is a division by zero", "Correct the divisor.", at)
            scale = scale / number if sign == "/" else scale * number
            part, after_variable = part or other, other is not None
            sign, at = self.kind, self.at
            if sign == "number":
                self.fail("A sign is missing", "Put + - * or / before the number, and no spaces inside it.")
            if sign not in ("name", "identifier", "(") and not self.take("*", "/"):
                break
        if not data:
            return scale, part
        if part is None and len(data) == 1 and not data[0][0]:
            return scale, data[0][1]
        return scale, Node("multiply", start, (part and as_node(part, start), tuple(data)), part is not None)

    def factor(self, depth: int) -> tuple[float, Folded | Node | None]:
        sign = 1.0
        while self.kind in ("+", "-"):
            sign = -sign if self.kind == "-" else sign
            self.advance()
        kind, word, at = self.kind, self.word, self.at
        if kind == "number":
            number = float(word.replace("−", "-"))
            if math.isinf(number):
                self.fail("The number is too large", "Restate it in larger units.")
            self.advance()
            return sign * number, None
        if kind == "name":
            if word not in self.variables:
                self._unknown(word)
            self.advance()
            return sign, ({word: 1.0}, 0.0)
        if kind == "text":
            text = self._unquoted()
            self.advance()
            return sign, Node("text", at, (text,))
        if kind == "identifier":
            self.advance()
            return sign, self._parts_of(self._named(word, at, depth), depth)
        if kind != "(":
            self.fail("A number or a variable is missing", "Complete the expression.")
        items = self._list(depth, ")")
        if len(items) > 1:
            return sign, Node("tuple", at, tuple(self._data(item, at) for item in items))
        if isinstance(value := items[0], Node):
            return sign, self._parts_of(value, depth)
        return (sign, value) if value[0] else (sign * value[1], None)

    def _named(self, word: str, at: int, depth: int) -> Node:
        if word in (self.families or ()):
            if self.kind != "[":
                self.fail(f"{word!r} is a family of variables", f"Name a member, as in {word}[p].", at)
            return Node("member", at, (word, self._keys(depth)), linear=True)
        if word not in FUNCTIONS or self.kind != "(":
            return Node("name", at, (word,))
        if word != "sum":
            keys = self._list(depth, ")")
            if len(keys) > 1:
                self.fail(f"{word} takes one thing", "Give it one table, or one row.", at)
            return Node("call", at, (word, self._data(keys[0], at)))
        self._check_depth(depth)
        opened = self.at
        self.advance()
        body = as_node(self.choice(depth + 1, tests=True), opened)
        if not self.take("for"):
            self.fail("A for is missing", "Write sum(p.cost * make[p] for p in products).")
        loops = self.loops(depth + 1)
        self._close(")", opened)
        return Node("sum", at, (body, loops), body.linear)

    def _parts_of(self, node: Node, depth: int) -> Node:
        """Any columns and keys that follow."""
        while self.kind == "[" or self.word.startswith("."):
            at, depth = self.at, depth + 1
            self._check_depth(depth)
            if self.kind == "[":
                node = Node("index", at, (self._data(node, at), self._keys(depth)))
            elif match := re.compile(_COLUMN).match(self.text, at):
                node, self.end = Node("column", at + 1, (self._data(node, at), match[1])), match.end()
                self.advance()
            else:
                self.fail("A column is missing", 'Write p.cost, or p["Unit cost"].')
        return node

    def _keys(self, depth: int) -> tuple[Node, ...]:
        at = self.at
        return tuple(self._data(item, at) for item in self._list(depth, "]"))

    def _list(self, depth: int, closing: str) -> list[Folded | Node]:
        at, items = self.at, list[Folded | Node]()
        self._check_depth(depth)
        self.advance()
        while not items or (self.take(",") and self.kind != closing):
            if (
                items
                and self.kind == "number"
                and self.text[self.at - 2 : self.at - 1].isdigit()
                and closing == ")"
            ):
                self.fail("This may be one number or two", _STRAY[","] + " Put a space after a list's comma.")
            items.append(self.sum(depth + 1) if self.families is None else self.choice(depth + 1, tests=True))
        self._close(closing, at)
        return items

    def _close(self, closing: str, opened: int) -> None:
        if self.kind == "for":
            self.fail("Only a sum takes a for", "Write sum(… for p in products). There is no min or max.")
        if not self.take(closing):
            self.fail("This bracket is not closed", "Close it.", opened)

    def _data(self, value: Folded | Node, at: int) -> Node:
        if (node := as_node(value, at)).linear:
            self.fail(
                "A variable stands where only data can", "Conditions and keys cannot depend on the plan.", at
            )
        return node

    def _loop_name(self) -> str:
        if self.kind == "name" or self.word in (self.families or ()):
            self.fail(f"{self.word!r} is a variable", "Give the loop another name.")
        word = self.word
        if not self.take("identifier"):
            self.fail("This is not a loop", "Write p in products, or (p, m) in demand.")
        return word

    def _unquoted(self) -> str:
        try:
            return self.word[1:-1] if self.word[0] == "'" else str(json.loads(self.word, strict=False))
        except ValueError:
            self.fail("The text has a stray backslash", "Double it, or use single quotation marks.")

    def _check_depth(self, depth: int) -> None:
        if depth >= limits.NESTING:
            self.fail(f"Brackets nest more than {limits.NESTING} deep", "Multiply some of them out.")

    def _stray(self) -> NoReturn:
        if self.kind in KEYWORDS or self.kind == "text":
            self.fail(f"{self.word} is out of place", "A loop goes inside sum(…), or under the key `for`.")
        self.fail(f"{self.word!r} cannot be used", _STRAY.get(self.word, _GRAMMAR))

    def _unknown(self, word: str) -> NoReturn:
        problem, remedy = unknown_variable(word, self.variables)
        odd = (name for name in self.variables if name.startswith(word))
        if name := next((name for name in odd if self.text.startswith(name, self.at)), None):
            remedy = f"Text cannot hold the name {name!r}: write expr as a mapping, such as {{{name!r}: 1}}."
        elif word == "sum":
            remedy = "A sum runs over a table: declare one under tables."
        elif self.text.startswith("(", self.at + len(word)):
            remedy += " Functions are not linear, and there are none."
        self.fail(problem, remedy)


def free_names(part: object) -> set[str]:
    """The names of loops, tables and parameters in a node."""
    if isinstance(part, Node):
        return set(part.args) if part.op == "name" else free_names(part.args)
    if isinstance(part, Loop):
        return free_names((part.source, part.conditions))
    return set[str]().union(*map(free_names, part)) if isinstance(part, tuple) else set()
