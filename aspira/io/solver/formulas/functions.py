"""Excel's functions of values. Those that take or give references are in `evaluate`."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterator
from decimal import ROUND_DOWN, ROUND_HALF_UP, ROUND_UP, Decimal
from fnmatch import fnmatchcase
from functools import partial, reduce
from typing import Any

from aspira.io.solver.values import (
    Affine,
    CellArray,
    CellContent,
    CellError,
    NotFollowed,
    NotKnown,
    amount,
    attempt,
    constant,
    fixed,
    flat,
    operate,
    ordered,
    present,
    times,
    total,
    truth,
    wording,
)

_CRITERION = re.compile(r"(<=|>=|<>|<|>|=)?(.*)", re.DOTALL)


def _amounts(*arguments: CellArray | CellContent) -> Iterator[float | Affine]:
    """Text, truth and blanks count for nothing in a range, but are converted where they are written out."""
    for argument in arguments:
        if isinstance(argument, list):
            yield from (one for one in map(present, flat(argument)) if isinstance(one, float | Affine))
        else:
            yield amount(argument)


def _average(*arguments: CellArray | CellContent) -> CellContent:
    found = list(_amounts(*arguments))
    return operate("/", total(found), float(len(found)))


def _extreme(pick: Callable[..., float], name: str, *arguments: CellArray | CellContent) -> CellContent:
    return pick((constant(one, name) for one in _amounts(*arguments)), default=0.0)


def _product(factors: list[float | Affine]) -> float | Affine:
    # Constants first: a factor of 0 makes a product of variables linear.
    return reduce(times, sorted(factors, key=lambda one: isinstance(one, Affine))) if factors else 0.0


def _aligned(*matrices: CellArray) -> Iterator[tuple[CellContent, ...]]:
    if len({(len(one), len(one[0])) for one in matrices}) > 1:
        raise CellError("#VALUE!")
    return zip(*map(flat, matrices), strict=True)


def _sumproduct(*matrices: CellArray) -> CellContent:
    return total(
        _product([one if isinstance(one, float | Affine) else 0.0 for one in map(present, factors)])
        for factors in _aligned(*matrices)
    )


def _transpose(matrix: CellArray) -> CellArray:
    return [list(column) for column in zip(*matrix, strict=True)]


def _mmult(left: CellArray, right: CellArray) -> CellArray:
    numbers = all(isinstance(present(one), float | Affine) for one in (*flat(left), *flat(right)))
    if len(left[0]) != len(right) or not numbers:
        raise CellError("#VALUE!")
    columns = _transpose(right)
    return [[attempt(_sumproduct, [row], [column]) for column in columns] for row in left]


def _npv(rate: CellContent, *flows: CellArray | CellContent) -> CellContent:
    growth = 1 + constant(rate, "the rate of NPV")
    return total(times(flow, growth**-k) for k, flow in enumerate(_amounts(*flows), 1))


def _equals(wanted: CellContent, use: str) -> Callable[[CellContent], bool]:
    """An exact match, in which text may have Excel's wildcards."""
    key = ordered(wanted, use)
    if isinstance(wanted, str) and re.search(r"[*?~]", wanted):
        pattern = re.sub(r"~([*?~])|(\[)", lambda found: f"[{found[1] or found[2]}]", wanted.lower())
        return lambda value: isinstance(text := fixed(value, use), str) and fnmatchcase(text.lower(), pattern)
    if isinstance(wanted, str):
        return lambda value: isinstance(text := fixed(value, use), str) and text.lower() == key[1]
    return lambda value: value is not None and ordered(value, use) == key


def _as_number(value: CellContent) -> CellContent:
    number = attempt(amount, value) if isinstance(value, str) else value
    return number if isinstance(number, float) else value


def _criterion(stated: CellContent) -> Callable[[CellContent], bool]:
    use, sign = "a condition", ""
    wanted: CellContent = 0.0 if stated is None else fixed(stated, use)
    if isinstance(wanted, str) and (found := _CRITERION.fullmatch(wanted)):
        sign, text = found[1] or "", found[2]
        wanted = {"true": True, "false": False}.get(text.lower(), _as_number(text))
        if isinstance(wanted, str) and re.fullmatch(r"[\d\s.,:/%$€£-]*\d[\s%€]*", text):
            raise NotKnown(f"the condition {text[:40]!r}, whose meaning depends on the locale")
    equals, kind = _equals(wanted, use), ordered(wanted, use)[0]

    def holds(value: CellContent) -> bool:
        if isinstance(value, CellError):
            return sign == "<>"
        if sign == "<>":
            return value is not None if wanted == "" else not equals(value)
        if sign in ("", "="):
            if wanted == "":
                return fixed(value, use) is None or (not sign and value == "")
            return equals(_as_number(value) if kind == 0 else value)
        return value is not None and ordered(value, use)[0] == kind and bool(operate(sign, value, wanted))

    return holds


def _selected(values: CellArray, *conditions: Any) -> list[tuple[CellContent, float | Affine]]:
    """The values where each range of the `conditions` may meet the criterion that follows it.

    Each comes with a factor: 1, or what is 1 when the binary variables meet their criteria and else 0.
    """
    if len(conditions) % 2:
        raise CellError("#VALUE!")
    rows: list[tuple[tuple[CellContent, ...], tuple[float | Affine, ...]]]
    rows = [(row, ()) for row in _aligned(values, *conditions[::2])]
    for k, test in enumerate(map(_criterion, conditions[1::2]), 1):
        rows = [(row, (*factors, factor)) for row, factors in rows if (factor := _met(test, row[k]))]
    return [(row[0], _product([1.0, *factors])) for row, factors in rows]


def _met(test: Callable[[CellContent], bool], value: CellContent) -> float | Affine:
    if isinstance(value, Affine) and value.binary:
        return total((float(test(0.0)), times(value, float(test(1.0) - test(0.0)))))
    return float(test(value))


def _sumifs(*arguments: Any) -> CellContent:
    return total(times(one, factor) for value, factor in _selected(*arguments) for one in _amounts([[value]]))


def _countifs(cells: CellArray, *rest: Any) -> CellContent:
    return total(factor for _, factor in _selected(cells, cells, *rest))


def _averageifs(*arguments: Any) -> CellContent:
    count = total(factor for value, factor in _selected(*arguments) for _ in _amounts([[value]]))
    return operate("/", _sumifs(*arguments), count)


def position(wanted: CellContent, among: CellArray, order: float) -> int:
    """From 0. An `order` of 0 asks for an exact match, and 1 or -1 says that the values rise or fall."""
    use = "a lookup"
    if min(len(among), len(among[0])) > 1 or fixed(wanted, use) is None:
        raise CellError("#N/A")
    cells = [(k, one) for k, one in enumerate(flat(among)) if not isinstance(one, CellError | None)]
    if order == 0:
        equals = _equals(wanted, use)
        found = next(([k] for k, one in cells if equals(one)), [])
    else:
        key = ordered(wanted, use)
        keys = [(k, own) for k, one in cells if (own := ordered(one, use))[0] == key[0]]
        if [own for _, own in keys] != sorted((own for _, own in keys), reverse=order < 0):
            raise NotKnown("an approximate lookup in values that are not sorted")
        found = [k for k, own in keys if (own <= key if order > 0 else own >= key)]
    if not found:
        raise CellError("#N/A")
    return found[-1]


def _lookup(wanted: CellContent, among: CellArray, results: CellArray) -> CellContent:
    return dict(enumerate(flat(results))).get(position(wanted, among, 1), CellError("#N/A"))


def _logic(combine: Callable[..., bool], name: str, *arguments: CellArray | CellContent) -> bool:
    cells = [one for each in arguments for one in (flat(each) if isinstance(each, list) else [each])]
    return combine([truth(one, name) for one in cells if not isinstance(one, str | None)])


def _rounded(mode: str, value: float, digits: float = 0) -> float:
    return float(Decimal(f"{value:.15g}").quantize(Decimal(1).scaleb(-int(digits)), mode))


def _kind(*kinds: type) -> Callable[[CellContent], bool]:
    return lambda value: isinstance(present(value) if isinstance(value, NotFollowed) else value, kinds)


def _of_numbers(name: str, function: Callable[..., float], *values: CellContent) -> float:
    return float(function(*(constant(value, name) for value in values)))


def _count(test: Callable[[CellContent], bool], *matrices: CellArray) -> float:
    return float(sum(test(value) for matrix in matrices for value in flat(matrix)))


_NUMERIC: dict[str, Callable[..., float]] = {
    "ABS": abs,
    "SQRT": math.sqrt,
    "EXP": math.exp,
    "LN": math.log,
    "LOG": lambda value, base=10: math.log(value, base),
    "LOG10": math.log10,
    "INT": math.floor,
    "SIGN": lambda value: (value > 0) - (value < 0),
    "MOD": lambda value, by: value % by,
    "PI": lambda: math.pi,
    "ROUND": partial(_rounded, ROUND_HALF_UP),
    "ROUNDUP": partial(_rounded, ROUND_UP),
    "ROUNDDOWN": partial(_rounded, ROUND_DOWN),
    "TRUNC": partial(_rounded, ROUND_DOWN),
}

FUNCTIONS: dict[str, tuple[str, Callable[..., Any]]] = {
    "SUM": ("r", lambda *each: total(_amounts(*each))),
    "AVERAGE": ("r", _average),
    "PRODUCT": ("r", lambda *each: _product(list(_amounts(*each)))),
    "MIN": ("r", partial(_extreme, min, "MIN")),
    "MAX": ("r", partial(_extreme, max, "MAX")),
    "AND": ("r", partial(_logic, all, "AND")),
    "OR": ("r", partial(_logic, any, "OR")),
    "NPV": ("vr", _npv),
    "SUMPRODUCT": ("a", _sumproduct),
    "MMULT": ("a", _mmult),
    "TRANSPOSE": ("a", _transpose),
    "COUNT": ("a", partial(_count, _kind(float, Affine))),
    "COUNTA": ("a", partial(_count, _kind(float, Affine, str, bool, CellError))),
    "SUMIFS": ("a" + "av" * 127, _sumifs),
    "AVERAGEIFS": ("a" + "av" * 127, _averageifs),
    "COUNTIF": ("av", _countifs),
    "COUNTIFS": ("av" * 127, _countifs),
    "MATCH": ("vav", lambda one, among, order=1.0: position(one, among, constant(order, "MATCH")) + 1.0),
    "LOOKUP": ("va", _lookup),
    "POWER": ("v", partial(operate, "^")),
    "NOT": ("v", lambda value: not truth(value, "NOT")),
    "TRUE": ("v", lambda: True),
    "FALSE": ("v", lambda: False),
    "NA": ("v", lambda: CellError("#N/A")),
    "N": ("v", lambda value: 0.0 if isinstance(value, str) else amount(value)),
    "VALUE": ("v", amount),
    "ISNUMBER": ("v", _kind(float, Affine)),
    "ISTEXT": ("v", _kind(str)),
    "ISBLANK": ("v", _kind(type(None))),
    "ISERROR": ("v", _kind(CellError)),
    "CONCATENATE": ("v", lambda *each: operate("&", "".join(wording(one, "&") for one in each), "")),
    "LEFT": ("v", lambda text, count=1.0: wording(text, "LEFT")[: int(constant(count, "LEFT"))]),
    **{name: ("v", partial(_of_numbers, name, function)) for name, function in _NUMERIC.items()},
}
"""With a letter for each argument, the last for any more.

`v` is one value, and the function is repeated over an array of them. `a` is an array. `r` is an array if it
is a reference, and may be one value.
"""
