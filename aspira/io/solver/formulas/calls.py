"""The functions in formulas, and above all those that take ranges or work out only some arguments."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from aspira.io.solver.book import Address, CellRange
from aspira.io.solver.formulas.evaluate import CellEvaluator, Evaluated, Site
from aspira.io.solver.formulas.functions import FUNCTIONS, position
from aspira.io.solver.syntax import COLUMNS, ROWS, Term
from aspira.io.solver.values import (
    CellArray,
    CellContent,
    CellError,
    NotKnown,
    attempt,
    constant,
    flat,
    present,
    truth,
    weight,
    wording,
)


class Calculator(CellEvaluator):
    """An evaluator that knows the functions. Those of values alone are in `FUNCTIONS`."""

    def _call(self, name: str, parts: tuple[Term, ...], site: Site) -> Evaluated:
        try:
            if name in _ON_REFERENCES:
                result: Evaluated = _ON_REFERENCES[name](self, site, *parts)
                return result
            if name in FUNCTIONS:
                return self._apply(name, [partial(self._argument, part, site) for part in parts])
        except TypeError:
            raise NotKnown(f"{name} with {len(parts)} arguments") from None
        raise NotKnown(name[:40])

    def _argument(self, term: Term, site: Site, kind: str) -> CellArray | CellContent:
        if kind == "v":
            return self._values(term, site)
        found: Evaluated = attempt(self._term, term, site._replace(array=site.array or kind == "a"))
        return self._matrix(found) if kind == "a" or isinstance(found, CellRange | tuple) else found

    def _apply(self, name: str, arguments: list[Callable[[str], Any]]) -> Evaluated:
        letters, function = FUNCTIONS[name]
        kinds = letters.ljust(len(arguments), letters[-1])
        given = [argument(kind) for argument, kind in zip(arguments, kinds, strict=False)]
        single = [k for k in range(len(given)) if kinds[k] == "v"]
        size = sum(len(one) * len(one[0]) for k, one in enumerate(given) if kinds[k] == "a")
        if name == "MMULT" and len(given) == 2:
            self.spend(
                sum(map(weight, flat(given[0]))) * len(given[1][0])
                + sum(map(weight, flat(given[1]))) * len(given[0])
            )

        def called(*values: CellContent) -> Any:
            self.spend(size)
            replaced = dict(zip(single, values, strict=True))
            return function(*(replaced.get(k, one) for k, one in enumerate(given)))

        result: Evaluated = self._each(called, [given[k] for k in single])
        return result

    def _single(self, term: Term, site: Site) -> CellContent:
        if not isinstance(found := self._values(term, site), list):
            return found
        if len(flat(found)) > 1:
            raise NotKnown("an array in the place of one value")
        return found[0][0]

    def _whole(self, term: Term | None, site: Site, use: str, default: int = 0) -> int:
        return default if term is None or term == _OMITTED else int(constant(self._single(term, site), use))

    def _area(self, term: Term, site: Site) -> CellRange:
        if isinstance(found := self._term(term, site), CellRange):
            return found
        raise found if isinstance(found, Exception) else NotKnown("values in the place of one range")

    def _range(self, term: Term, site: Site) -> CellRange | CellArray:
        found = self._term(term, site._replace(array=True))
        if isinstance(found, tuple):
            raise NotKnown("several ranges in the place of one")
        return found if isinstance(found, CellRange | list) else [[present(found)]]

    def _if(self, site: Site, test: Term, then: Term, otherwise: Term = Term("value", False)) -> Evaluated:  # noqa: B008
        if not isinstance(found := self._values(test, site), list):
            return self._term(then if truth(found, "IF") else otherwise, site)
        sides = [self._values(then, site), self._values(otherwise, site)]
        result: CellArray = self._each(lambda one, yes, no: yes if truth(one, "IF") else no, [found, *sides])
        return result

    def _ifs(self, site: Site, *parts: Term) -> Evaluated:
        for test, then in zip(parts[::2], parts[1::2], strict=False):
            if truth(self._single(test, site), "IFS"):
                return self._term(then, site)
        return CellError("#N/A")

    def _iferror(self, site: Site, tried: Term, otherwise: Term, code: str = "") -> Evaluated:
        def failed(value: CellArray | CellContent) -> bool:
            return isinstance(value, CellError) and code in str(value)

        if not isinstance(found := self._values(tried, site), list):
            return self._term(otherwise, site) if failed(found) else found
        both = [found, self._values(otherwise, site)]
        result: CellArray = self._each(lambda one, other: other if failed(one) else one, both)
        return result

    def _choose(self, site: Site, which: Term, *options: Term) -> Evaluated:
        k = self._whole(which, site, "CHOOSE")
        return self._term(options[k - 1], site) if 0 < k <= len(options) else CellError("#VALUE!")

    def _index(self, site: Site, cells: Term, row: Term, column: Term | None = None) -> Evaluated:
        found, i, j = (
            self._range(cells, site),
            self._whole(row, site, "INDEX"),
            self._whole(column, site, "INDEX"),
        )
        return _part(found, 0, i) if column is None and _shape(found)[0] == 1 else _part(found, i, j)

    def _vlookup(
        self, site: Site, one: Term, cells: Term, at: Term, near: Term | None = None, *, down: bool = True
    ) -> Evaluated:
        found, k = self._range(cells, site), self._whole(at, site, "a lookup")
        order = near is None or truth(self._single(near, site), "a lookup")
        keys = self._matrix(_part(found, 0, 1) if down else _part(found, 1, 0))

        def look(wanted: CellContent) -> CellContent:
            self.spend(len(keys) * len(keys[0]))
            place = position(wanted, keys, order) + 1
            return self._matrix(_part(found, place, k) if down else _part(found, k, place))[0][0]

        result: Evaluated = self._each(look, [self._values(one, site)]) if k > 0 else CellError("#VALUE!")
        return result

    def _xlookup(
        self, site: Site, one: Term, among: Term, results: Term, missing: Term | None = None, *modes: Term
    ) -> Evaluated:
        keys, wanted = self._matrix(self._range(among, site)), self._single(one, site)
        if [self._whole(mode, site, "XLOOKUP", k) for k, mode in enumerate(modes)] != [0, 1][: len(modes)]:
            raise NotKnown("XLOOKUP with another match than the first exact one")
        if isinstance(wanted, str):
            wanted = wanted.replace("~", "~~").replace("*", "~*").replace("?", "~?")
        if isinstance(place := attempt(position, present(wanted), keys, 0), int):
            return _part(
                self._range(results, site), *((place + 1, 0) if len(keys[0]) == 1 else (0, place + 1))
            )
        return (
            self._term(missing, site)
            if isinstance(place, CellError) and missing and missing != _OMITTED
            else present(place)
        )

    def _sumif(
        self, site: Site, cells: Term, stated: Term, added: Term | None = None, *, name: str = "SUMIFS"
    ) -> Evaluated:
        tested = self._area(cells, site)
        # Excel takes only the corner of the range to add, and gives it the other's shape.
        values = self._area(added, site).resized(*tested.shape) if added and added != _OMITTED else tested
        return self._apply(
            name,
            [
                lambda _: self._matrix(values),
                lambda _: self._matrix(tested),
                partial(self._argument, stated, site),
            ],
        )

    def _subtotal(self, site: Site, code: Term, *parts: Term) -> Evaluated:
        name = {1: "AVERAGE", 2: "COUNT", 4: "MAX", 5: "MIN", 9: "SUM"}.get(
            self._whole(code, site, "SUBTOTAL") % 100
        )
        values: list[CellContent] = []
        for area in (self._area(part, site) for part in parts):
            for i, row in enumerate(self._matrix(area), area.top):
                if name is None or (area.sheet, i) in self.book.hidden_rows:
                    raise NotKnown("SUBTOTAL over hidden rows, or of this kind")
                own = (self.book.formulas.get(Address(area.sheet, i, area.left + j)) for j in range(len(row)))
                values += [
                    v for v, f in zip(row, own, strict=True) if not f or "SUBTOTAL(" not in f.text.upper()
                ]
        return self._apply(name or "SUM", [lambda _: [values]])

    def _offset(
        self,
        site: Site,
        start: Term,
        down: Term,
        across: Term,
        height: Term | None = None,
        width: Term | None = None,
    ) -> CellRange:
        area = self._area(start, site)
        stated = zip((height, width, down, across), (*area.shape, 0, 0), strict=True)
        area = area.resized(*(self._whole(term, site, "OFFSET", default) for term, default in stated))
        if min(area.shape) < 1:
            raise NotKnown("OFFSET with a size below 1")
        if min(area.top, area.left) < 1 or area.bottom > ROWS or area.right > COLUMNS:
            raise CellError("#REF!")
        return area

    def _indirect(self, site: Site, text: Term) -> Evaluated:
        return self._reference(wording(self._single(text, site), "INDIRECT"), site._replace(down=0, across=0))

    def _spilled(self, site: Site, corner: Term) -> Evaluated:
        formula = self.book.formulas.get(self._area(corner, site).first)
        return formula.array if formula and formula.array else CellError("#REF!")

    def _place(self, site: Site, cells: Term | None = None, *, axis: int) -> Evaluated:
        if cells is None and (own := self.book.formulas.get(site.cell)) and own.array:
            area = own.array
        else:
            area = self._area(cells, site) if cells else CellRange(*site.cell, *site.cell[1:])
        start, count = (area.top, area.left)[axis], area.shape[axis] if site.array else 1
        self._room(count)
        places: list[CellContent] = [float(start + k) for k in range(count)]
        return places[0] if count == 1 else [places] if axis else [[one] for one in places]

    def _size(self, site: Site, cells: Term, *, axis: int) -> float:
        return float(_shape(self._range(cells, site))[axis])

    def _intersected(self, site: Site, cells: Term) -> CellContent:
        return self._matrix(self._values(cells, site._replace(array=False)))[0][0]


_OMITTED = Term("value", None)
_ON_REFERENCES: dict[str, Callable[..., Evaluated]] = {
    "IF": Calculator._if,
    "IFS": Calculator._ifs,
    "IFERROR": Calculator._iferror,
    "IFNA": partial(Calculator._iferror, code="#N/A"),
    "CHOOSE": Calculator._choose,
    "INDEX": Calculator._index,
    "VLOOKUP": Calculator._vlookup,
    "HLOOKUP": partial(Calculator._vlookup, down=False),
    "XLOOKUP": Calculator._xlookup,
    "SUMIF": Calculator._sumif,
    "AVERAGEIF": partial(Calculator._sumif, name="AVERAGEIFS"),
    "SUBTOTAL": Calculator._subtotal,
    "OFFSET": Calculator._offset,
    "INDIRECT": Calculator._indirect,
    "ANCHORARRAY": Calculator._spilled,
    "SINGLE": Calculator._intersected,
    "ROW": partial(Calculator._place, axis=0),
    "COLUMN": partial(Calculator._place, axis=1),
    "ROWS": partial(Calculator._size, axis=0),
    "COLUMNS": partial(Calculator._size, axis=1),
}


def _shape(cells: CellRange | CellArray) -> tuple[int, int]:
    return cells.shape if isinstance(cells, CellRange) else (len(cells), len(cells[0]))


def _part(cells: CellRange | CellArray, i: int, j: int) -> CellRange | CellArray:
    """Row `i` and column `j`, from 1. A 0 is all of them."""
    height, width = _shape(cells)
    if not (0 <= i <= height and 0 <= j <= width):
        raise CellError("#REF!")
    if isinstance(cells, CellRange):
        return cells.resized(1 if i else height, 1 if j else width, max(i - 1, 0), max(j - 1, 0))
    return [row[j - 1 : j] if j else row for row in (cells[i - 1 : i] if i else cells)]
