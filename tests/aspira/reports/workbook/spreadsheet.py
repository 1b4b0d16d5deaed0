"""A reader with a spreadsheet: types into a workbook's cells, and works its formulas out again."""

import ast
import fnmatch
import io
import math
import operator
import subprocess
from functools import cache

import openpyxl
from openpyxl.formula import Tokenizer

OPERATORS = {
    **{ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul},
    **{ast.Eq: operator.eq, ast.NotEq: operator.ne, ast.Lt: operator.lt, ast.Gt: operator.gt},
    ast.BitAnd: lambda a, b: text(a) + text(b),
}


def text(value):
    return value if isinstance(value, str) else f"{value:.15g}"


def number(value):
    return value if type(value) in (int, float) else 0


FUNCTIONS = {
    "SUM": lambda cells: sum(map(number, cells)),
    "SUMPRODUCT": lambda *lists: sum(math.prod(map(number, row)) for row in zip(*lists, strict=True)),
    "COUNTIF": lambda cells, wanted: cells.count(wanted),
    "MATCH": lambda wanted, cells, _: 1 + [fnmatch.fnmatch(cell, wanted) for cell in cells].index(True),
    "INDEX": lambda cells, k: cells[k - 1],
    "ISNUMBER": lambda value: type(value) in (int, float),
    **{"NOT": operator.not_, "INT": math.floor, "ROUND": round, "MIN": min},
}


@cache
def parsed(formula):
    """As Python, whose operators have the same order of precedence as those that are used."""
    spelt = {"=": "==", "<>": "!="}
    parts = (
        f"CELLS({token.value!r})" if token.subtype == "RANGE" else spelt.get(token.value, token.value)
        for token in Tokenizer(formula).items
    )
    return ast.parse("".join(parts), mode="eval").body


class Spreadsheet:
    def __init__(self, data):
        self.book = openpyxl.load_workbook(io.BytesIO(data))
        self.cached = openpyxl.load_workbook(io.BytesIO(data), data_only=True)
        self.first, self.known = self.book.worksheets[0], {}

    def type(self, cell, value):
        assert not cell.protection.locked
        cell.value, self.known = value, {}

    def value(self, cell):
        if cell.data_type != "f":
            return cell.value
        if cell not in self.known:
            self.known[cell] = self.evaluate(parsed(cell.value), cell.parent)
        return self.known[cell]

    def evaluate(self, node, sheet):
        def of(inner):
            return self.evaluate(inner, sheet)

        match node:
            case ast.Constant(value):
                return value
            case ast.Call(ast.Name("CELLS"), [ast.Constant(address)]):
                title, _, address = address.rpartition("!")
                cells = (self.book[title] if title else sheet)[address]
                if ":" in address:
                    return [self.value(cell) for row in cells for cell in row]
                return self.value(cells) or 0
            case ast.Call(ast.Name("IF"), [condition, then, otherwise]):
                return of(then if of(condition) else otherwise)
            case ast.Call(ast.Name(name), arguments):
                return FUNCTIONS[name](*map(of, arguments))
            case ast.UnaryOp(ast.USub(), inner):
                return [-one for one in found] if isinstance(found := of(inner), list) else -found
            case ast.BinOp(left, sign, right) | ast.Compare(left, [sign], [right]):
                apply, left, right = OPERATORS[type(sign)], of(left), of(right)
                return list(map(apply, left, right)) if isinstance(left, list) else apply(left, right)
        raise AssertionError(ast.dump(node))

    def formulas(self):
        return [cell for sheet in self.book for row in sheet for cell in row if cell.data_type == "f"]

    def row(self, label):
        """The cells of the last row of the first sheet that begins so."""
        return [row for row in self.first if row[0].value == label][-1]

    def values(self, label):
        return [self.value(cell) for cell in self.row(label) if cell.value is not None][1:]

    def lines(self):
        """All the text of the first sheet's first two columns."""
        values = (self.value(cell) for row in self.first for cell in row[:2])
        return [value for value in values if isinstance(value, str)]

    @property
    def status(self):
        return self.value(self.row("Goal")[0].offset(row=-1))

    def in_libreoffice(self, folder):
        """The workbook as it now is, with the values that LibreOffice gives it. Saving drops the old ones."""
        self.book.save(folder / "typed.xlsx")
        profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
        command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "out", "typed.xlsx"]
        subprocess.run(command, cwd=folder, check=True, capture_output=True, timeout=120)
        return openpyxl.load_workbook(folder / "out" / "typed.xlsx", data_only=True)
