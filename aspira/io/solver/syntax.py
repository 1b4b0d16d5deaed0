"""From a formula's tokens, which openpyxl gives, to a tree; and from a reference's text to its cells."""

from __future__ import annotations

import re
from typing import Any, NamedTuple

from openpyxl.formula.tokenizer import Token, Tokenizer, TokenizerError
from openpyxl.utils.cell import column_index_from_string

from aspira.io.solver.book import Address, Book, CellRange
from aspira.io.solver.values import CellError, NotFollowed, NotKnown
from aspira.study import limits

ROWS, COLUMNS = 1_048_576, 16_384
_LONGEST = 16_384
"""Twice what Excel lets anyone type, for the prefixes that it adds in the file."""
_BINDING = {"=": 1, "<>": 1, "<": 1, "<=": 1, ">": 1, ">=": 1, "&": 2, "+": 3, "-": 3, "*": 4, "/": 4, "^": 5}
_BINDING |= {",": 7, " ": 8, ":": 9}
_UNARY = 6
"""In Excel, -2^2 is 4."""
_SHEET = re.compile(r"(?:'((?:[^']|'')+)'|([^'!]*))!(.*)", re.DOTALL)
_CORNER = re.compile(r"(?:(\$?)([A-Za-z]{1,3}))?(?:(\$?)([0-9]{1,7}))?")
_STRUCTURED = re.compile(r"([^\[\]]*)\[(.*)\]", re.DOTALL)
_SPECIFIER = re.compile(r"\[((?:'.|[^\[\]'])*)\]", re.DOTALL)


class Term(NamedTuple):
    """A `value`, a `reference` with its text, a `call` with its name, or a `chain` with its operators."""

    kind: str
    what: Any
    parts: tuple[Term, ...] = ()


def parse(text: str) -> Term:
    try:
        if len(text) <= _LONGEST:
            parser = _FormulaParser(_tokens(text))
            tree = parser.expression(0, 0)
            if not parser.ahead:
                return tree
    except (TokenizerError, IndexError, KeyError, ValueError, AssertionError):
        pass
    raise NotFollowed("cannot be read", "Retype it in a spreadsheet program.")


def _tokens(text: str) -> list[Token]:
    """With the range and intersection operators, which the tokenizer leaves in names and as spaces."""
    tokens: list[Token] = []
    spaced = False
    for token in Tokenizer("=" + text).items:
        if token.type == Token.WSPACE:
            spaced = True
            continue
        after = tokens and (tokens[-1].subtype in (Token.RANGE, Token.CLOSE))
        if spaced and after and token.subtype in (Token.RANGE, Token.OPEN):
            tokens.append(Token(" ", Token.OP_IN))
        spaced = False
        if token.subtype in (Token.RANGE, Token.OPEN) and token.value.startswith(":"):
            tokens.append(Token(":", Token.OP_IN))
            token.value = token.value[1:]
        if token.type == Token.FUNC and ":" in token.value:
            start, _, token.value = token.value.rpartition(":")
            tokens += [Token(start, Token.OPERAND, Token.RANGE), Token(":", Token.OP_IN)]
        tokens.append(token)
    return tokens


class _FormulaParser:
    def __init__(self, tokens: list[Token]) -> None:
        self.ahead = tokens[::-1]

    def expression(self, least: int, depth: int) -> Term:
        if depth > 2 * limits.NESTING:
            raise NotFollowed("is nested too deeply", "Spread it over several cells.")
        tree = self._operand(depth)
        while self.ahead:
            if self.ahead[-1].type == Token.OP_POST and least <= _UNARY:
                signs = []
                while self.ahead and self.ahead[-1].type == Token.OP_POST:
                    signs.append(self.ahead.pop().value)
                tree = Term("chain", ("/",) * len(signs), (tree, *[Term("value", 100.0)] * len(signs)))
            elif (binding := self._binding()) > least:
                # One node for a whole sum, so that a long one is not a deep one.
                signs, parts = [], [tree]
                while self._binding() == binding:
                    signs.append(self.ahead.pop().value)
                    parts.append(self.expression(binding, depth + 1))
                tree = Term("chain", tuple(signs), tuple(parts))
            else:
                break
        return tree

    def _binding(self) -> int:
        return _BINDING[self.ahead[-1].value] if self.ahead and self.ahead[-1].type == Token.OP_IN else 0

    def _operand(self, depth: int) -> Term:
        token = self.ahead.pop()
        if token.type == Token.OP_PRE:
            operand = self.expression(_UNARY, depth + 1)
            return Term("chain", ("*",), (operand, Term("value", -1.0))) if token.value == "-" else operand
        if token.type == Token.OPERAND:
            return _leaf(token)
        if token.subtype != Token.OPEN:
            raise ValueError(token.value)
        rows: list[list[Term]] = [[]]
        while self.ahead[-1].subtype != Token.CLOSE or any(rows):
            omitted = self.ahead[-1].type == Token.SEP or self.ahead[-1].subtype == Token.CLOSE
            rows[-1].append(Term("value", None) if omitted else self.expression(0, depth + 1))
            if self.ahead[-1].subtype == Token.CLOSE:
                break
            if (separator := self.ahead.pop()).type != Token.SEP:
                raise ValueError(separator.value)
            if separator.subtype == Token.ROW:
                rows.append([])
        self.ahead.pop()
        if token.type == Token.ARRAY and rows[0] and len(set(map(len, rows))) == 1:
            return Term("array", len(rows[0]), tuple(part for row in rows for part in row))
        (parts,) = rows
        if token.type == Token.FUNC:
            return Term("call", re.sub(r"^(_XL\w+\.)+", "", token.value[:-1].upper()), tuple(parts))
        (inner,) = parts
        return inner


def _leaf(token: Token) -> Term:
    text = token.value
    if token.subtype == Token.TEXT:
        return Term("value", text[1:-1].replace('""', '"'))
    if token.subtype == Token.NUMBER and not text[0].isalpha():
        return Term("value", float(text))
    if text.upper() in ("TRUE", "FALSE"):
        return Term("value", text.upper() == "TRUE")
    if token.subtype == Token.ERROR or "#REF!" in text:
        return Term("value", CellError("#REF!" if "#REF!" in text else text))
    return Term("reference", text)


def split_sheets(book: Book, text: str, home: str) -> tuple[list[str], str]:
    """The sheets that a reference names, which are several in Jan:Dec!B2, and the rest of it."""
    if not (found := _SHEET.fullmatch(text)) or ("[" in (found[2] or "")[1:] and text.endswith("]")):
        return [home], text
    named = (found[1] or "").replace("''", "'") or found[2]
    if named in ("", "[0]"):
        return [home], found[3]
    if "[" in named:
        raise NotKnown("another workbook")
    first, _, last = named.lower().partition(":")
    if first not in book.sheets or (last or first) not in book.sheets:
        raise NotFollowed(f"names the sheet {named[:40]!r}, which the workbook lacks", "Correct the name.")
    rest = found[3].replace(":" + text[: found.start(3)], ":")
    if not last:
        return [book.sheets[first]], rest
    order = list(book.sheets)
    start, end = sorted((order.index(first), order.index(last)))
    return [book.sheets[key] for key in order[start : end + 1]], rest


def area_of(sheet: str, text: str, down: int, across: int) -> CellRange | None:
    """The cells of B2, $B$2:C3, B:B or 2:2, with relative parts moved. `None` if it is none of these."""
    rows, columns, corners = [], [], text.split(":")
    for corner in corners:
        if not (found := _CORNER.fullmatch(corner)):
            return None
        if found[2]:
            if (j := column_index_from_string(found[2])) > COLUMNS:
                return None
            columns.append(j if found[1] else (j + across - 1) % COLUMNS + 1)
        if found[4]:
            if not 0 < (i := int(found[4])) <= ROWS:
                return None
            rows.append(i if found[3] else (i + down - 1) % ROWS + 1)
    counts = {len(rows), len(columns)}
    if counts != {len(corners)} and (len(corners) == 1 or counts != {0, len(corners)}):
        return None
    rows, columns = rows or [1, ROWS], columns or [1, COLUMNS]
    return CellRange(sheet, min(rows), min(columns), max(rows), max(columns))


def table_area(book: Book, text: str, at: Address) -> CellRange | None:
    """The cells of a structured reference, such as Products[Profit] or Products[[#This Row],[Profit]]."""
    found = _STRUCTURED.fullmatch(text)
    name, inside = found.groups() if found else (text, "")
    if (table := book.tables.get(name.lower())) is None:
        return None
    whole = table.area
    top, bottom = whole.top + table.headers, whole.bottom - table.totals
    spans = {
        "#all": (whole.top, whole.bottom),
        "#data": (top, bottom),
        "#headers": (whole.top, top - 1),
        "#totals": (bottom + 1, whole.bottom),
        "#this row": (max(at.row, top), min(at.row, bottom)),
    }
    rows, columns = [], []
    inside = f"[#this row],[{inside[1:].strip('[]')}]" if inside.startswith("@") else inside.lower()
    for item in filter(None, _SPECIFIER.findall(inside) if inside.lstrip().startswith("[") else [inside]):
        if item in spans:
            rows.append(spans[item])
        elif (column := re.sub("'(.)", r"\1", item.lower())) in table.columns:
            columns.append(whole.left + table.columns.index(column))
        else:
            raise CellError("#REF!")
    rows, columns = rows or [(top, bottom)], columns or [whole.left, whole.right]
    area = CellRange(whole.sheet, min(rows)[0], min(columns), max(end for _, end in rows), max(columns))
    if area.top > area.bottom:
        raise CellError("#REF!")
    return area
