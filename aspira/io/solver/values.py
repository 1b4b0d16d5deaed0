"""What a cell can hold, and Excel's operators on it. A value that follows the variables is an `Affine`."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from aspira.study import limits


@dataclass(frozen=True, slots=True, eq=False)
class Affine:
    """A constant and at least one variable, by name, none with a coefficient of 0."""

    terms: dict[str, float]
    constant: float = 0.0
    binary: bool = False
    """Whether it is a binary variable itself, on which any condition is linear."""


class CellError(Exception):
    """One of Excel's error values, such as #N/A. It is raised by an operation, and held by a cell."""


class NotFollowed(Exception):
    """Why a formula has no value here, as the end of a sentence about it. It is held by a cell too."""

    def __init__(self, reason: str, remedy: str = "", cell: Any = None) -> None:
        super().__init__(reason)
        self.reason, self.cell = reason, cell
        self.remedy = remedy or "Restate it with sums of variables times constants: the model must be linear."


class NotKnown(NotFollowed):
    """Something that is not worked out here. If only constants go into it, the saved value serves."""

    def __init__(self, what: str) -> None:
        super().__init__(
            f"uses {what}, which Aspira does not work out",
            "If no variable goes into it, give it a cell of its own and save the workbook in a "
            "spreadsheet program. Otherwise restate it with sums of variables times constants.",
        )


CellContent = float | str | bool | Affine | CellError | NotFollowed | None
CellArray = list[list[CellContent]]

_COMPARISONS = {
    "=": operator.eq,
    "<>": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_CANCELLED = 1e-14
"""A sum this small beside its parts is only their rounding, as in 0.1 + 0.2 - 0.3."""


def present(value: CellContent) -> float | str | bool | Affine | None:
    """Raises the error that a cell holds."""
    if isinstance(value, Exception):
        raise value.with_traceback(None)
    return value


def fixed(value: CellContent, use: str) -> float | str | bool | None:
    """A value that must not follow the variables. `use` is what takes it."""
    if isinstance(found := present(value), Affine):
        raise NotFollowed(f"puts the variable {next(iter(found.terms))} through {use}, which is not linear")
    return found


def amount(value: CellContent) -> float | Affine:
    if isinstance(found := present(value), Affine):
        return found
    try:
        number = float(found or 0) if found != "" else math.nan
    except ValueError:
        if any(map(str.isdigit, str(found))):
            # Excel may read it as a date, a percentage or money, by the computer's locale.
            raise NotKnown(f"the text {str(found)[:40]!r} as a number") from None
        number = math.nan
    if not math.isfinite(number):
        raise CellError("#VALUE!")
    return number


def constant(value: CellContent, use: str) -> float:
    return float(fixed(amount(value), use) or 0)


def truth(value: CellContent, use: str) -> bool:
    if isinstance(found := fixed(value, use), str):
        if found.upper() not in ("TRUE", "FALSE"):
            raise CellError("#VALUE!")
        return found.upper() == "TRUE"
    return bool(found)


def wording(value: CellContent, use: str) -> str:
    found = fixed(value, use)
    return (
        str(found).upper()
        if isinstance(found, bool)
        else f"{found:.15g}"
        if isinstance(found, float)
        else found or ""
    )


def total(parts: Iterable[float | Affine]) -> float | Affine:
    terms: dict[str, float] = {}
    rest = 0.0
    for part in parts:
        if not isinstance(part, Affine):
            rest += part
            continue
        rest += part.constant
        if not terms:
            terms = dict(part.terms)
            continue
        for name, value in part.terms.items():
            terms[name] = both = terms.get(name, 0.0) + value
            if abs(both) <= _CANCELLED * abs(value) < math.inf:
                del terms[name]
    return Affine(terms, rest) if terms else rest


def times(one: float | Affine, other: float | Affine) -> float | Affine:
    if isinstance(other, Affine):
        if isinstance(one, Affine):
            first, second = next(iter(one.terms)), next(iter(other.terms))
            raise NotFollowed(f"multiplies the variables {first} and {second}, which is not linear")
        return times(other, one)
    if not isinstance(one, Affine):
        return one * other
    if other == 1:
        return one
    return Affine({name: v * other for name, v in one.terms.items()}, one.constant * other) if other else 0.0


def ordered(value: CellContent, use: str, like: CellContent = None) -> tuple[int, Any]:
    """Excel's order: numbers to 15 digits, text in any case, then truth. A blank takes the other's kind."""
    found = fixed(value, use)
    if found is None:
        found = "" if isinstance(like, str) else False if isinstance(like, bool) else 0.0
    if isinstance(found, str):
        return 1, found.lower()
    return (2, found) if isinstance(found, bool) else (0, float(f"{found:.15g}"))


def operate(sign: str, left: CellContent, right: CellContent) -> CellContent:
    if sign in _COMPARISONS:
        return bool(
            _COMPARISONS[sign](ordered(left, "a comparison", right), ordered(right, "a comparison", left))
        )
    if sign == "&":
        joined = wording(left, "&") + wording(right, "&")
        return joined if len(joined) <= limits.TEXT_LENGTH else CellError("#VALUE!")
    one, other = amount(left), amount(right)
    if sign in "+-":
        return total((one, other if sign == "+" else times(other, -1.0)))
    if sign == "*":
        return times(one, other)
    by = constant(other, "a divisor" if sign == "/" else "a power")
    if sign == "^":
        return one if by == 1 else math.pow(constant(one, "a power"), by)
    return times(one, 1 / by) if isinstance(one, Affine) else one / by


def attempt(function: Callable[..., Any], *arguments: Any) -> Any:
    """The function's value, or the error in its place, which matters only if something uses it."""
    try:
        return function(*arguments)
    except (CellError, NotFollowed) as error:
        return error.with_traceback(None)
    except ZeroDivisionError:
        return CellError("#DIV/0!")
    except (ArithmeticError, ValueError) as error:
        if hasattr(error, "faults"):
            raise
        return CellError("#NUM!")


def element(matrix: CellArray, i: int, j: int) -> CellContent:
    """A single row or column is repeated, as in an array formula."""
    i, j = i if len(matrix) > 1 else 0, j if len(matrix[0]) > 1 else 0
    return matrix[i][j] if i < len(matrix) and j < len(matrix[0]) else CellError("#N/A")


def flat(matrix: CellArray) -> list[CellContent]:
    return [value for row in matrix for value in row]


def weight(value: CellContent) -> int:
    """The work of using it."""
    return len(value.terms) if isinstance(value, Affine) else 1
