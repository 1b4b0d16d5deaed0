"""What a header that is no keyword suggests: a slip for a known word, or a column that is about the rows."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache

from aspira.io.cells.grid import FLAGS, Cell, Moment
from aspira.io.cells.numbers import readings
from aspira.io.sheets import keywords
from aspira.io.sheets.keywords import word

_MEANT = {
    "Weight": r"weight(s|ed|ing|age)?|wt|wgt|penalt(y|ies)|importance|multiplier|\w*gewicht\w*|straf\w+|"
    r"wichtigkeit|bedeutung|poids|ponder\w+|penali\w+|pesos?|importan(cia|za)|weging|vikt|waga|вес",
    "Priority": r"prio|prior[iy]\w+|rank(ing)?|precedence|urgency|rang(folge)?|dringlichkeit|приоритет",
    "Tolerance": r"toleran\w+|tolleranza",
}
"""Words for what a keyword's column holds. Such a column must not go unread."""
_ABOUT = (
    r"id|no|nr|num|numero|nummer|ref|reference|code|index|seq|shadow|dual|slack|surplus|binding|remaining|"
    r"unused|baseline|benchmark|status|owner|responsible|author|source|category|date|updated|deadline|"
    r"notes?|comments?|remarks?|attainment|achievement|schattenpreis|schlupf|bemerkung(en)?|kommentar|"
    r"notiz(en)?|quelle|verantwortlich\w*|datum|remarques?|commentaires?|responsable|notas?|comentarios?"
)
"""Words that by themselves head facts about a row."""
_HINTS = (
    r"costs?|price|per|unit|deviations?|goals?|targets?|objective|constraint|row|line|number|value|level|"
    r"score|points|factor|coefficient|order|tier|rating|scale|normali[sz]\w+|relative|current|actual|last|"
    r"previous|year|gap|percent|share|reduced|allowable|increase|decrease|kosten|abweichung|ziel\w*|wert|"
    r"faktor|stufe|cout|ecart|objectif|niveau|valeur|prix"
)
"""Words that head such facts too, and may as well name a variable."""
_JOINING = r"of|on|for|the|in|if|by|to|under|over|de|du|d|l|la|des|der|pro|je|par|lfd"
_DEVIATION = r"(under|over(?!all)|short|excess|surplus|slack|dev|above|below)\w*|plus|minus|pos|neg"
_STATING = {*keywords.TYPES, *keywords.SECTIONS, *keywords.SENSES, *keywords.RELATIONS, "hard", "soft"}
_LONG_WORD = 8
"""From this many letters on, two slips still leave a word recognisable."""
_LONGEST = 60
_MARKS = re.compile(r"\d+|\b\w\b")


@lru_cache(maxsize=16)
def _words(text: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text[:200])
    bare = "".join(c for c in unicodedata.normalize("NFKD", spaced) if not unicodedata.combining(c))
    return re.findall(r"[^\W\d_]+|\d+", bare.casefold())


def _has(text: str, *patterns: str) -> list[bool]:
    either = _any_of(patterns)
    return [bool(either.fullmatch(each)) for each in _words(text)]


@lru_cache
def _any_of(patterns: tuple[str, ...]) -> re.Pattern[str]:
    return re.compile("|".join(patterns))


def meant_keyword(text: str) -> str | None:
    """The keyword that a header such as `Penalty weight` or `Priorität` stands for."""
    return next((keyword for keyword, pattern in _MEANT.items() if any(_has(text, pattern))), None)


def hints_at_rows(text: str) -> bool:
    """Whether some word of a header is one that people use of a goal or a constraint."""
    return any(_has(text, *_MEANT.values(), _ABOUT, _HINTS))


def is_about_rows(text: str) -> bool:
    """Whether a header says nothing else: `Shadow price` does not, and `Priority mail` does."""
    # Neither a unit or a scale in brackets nor a year changes what it is about.
    telling, text = (
        (*_MEANT.values(), _ABOUT),
        re.sub(r"(?<=\w) *(\([^)]*\)|\[[^]]*\]|\b20\d\d)$", "", text[:200]),
    )
    phrase = re.search(r"per unit|last year|reduced cost|row n|line n", text.casefold())
    return bool(phrase or any(_has(text, *telling))) and all(_has(text, *telling, _HINTS, _JOINING))


def resembles_keyword(text: str) -> bool:
    """As `Traget`, `Limit (h)`, `Max allowed` and `Stretch target` do."""
    if misspelt(text, keywords.MODEL):
        return True
    said = _words(text)
    return len(said) > 1 and (keywords.MODEL.get(said[0]) in ("target", "min", "max") or said[-1] == "target")


def names_deviation(text: str) -> bool:
    """As `under_cost` and `d1-` do, and `Deviation cost` does not."""
    priced = meant_keyword(text) or re.search(r"\b(per|of|pro|par)\b|deviation (cost|price)", text.casefold())
    heading = re.fullmatch(r"Deviations?|(?i:(max|allow|accept|permit)\S* deviations?)", text)
    return not (priced or heading) and (
        any(_has(text, _DEVIATION)) or bool(re.match(r"[dnpsuo][\d_+-]", text.casefold()))
    )


def is_all_hints(text: str) -> bool:
    """Whether a header is a phrase such as `Goal score`, of which any one word might name a variable."""
    return len(found := _has(text, _ABOUT, _HINTS, _JOINING)) > 1 and all(found)


def is_quoted(cell: Cell) -> bool:
    return cell.shown.startswith('"')


def misspelt(text: str, known: Iterable[str]) -> str | None:
    """The known word of which `text` is a slip of the fingers.

    Words that differ in their first letter, in a digit or in a letter that stands alone are different words:
    `height` and `weight`, `shift 1` and `shift 2`, `plant A` and `plant B`.
    """
    said = keywords.fold(text)
    if not 3 <= len(said) <= _LONGEST:
        return None
    marks, starts = _MARKS.findall(said), {said[0], said[1], said[0].upper(), said[1].upper()}
    for each in [each for each in known if each[:1] in starts]:
        other = keywords.fold(each)
        shortest, longest = sorted((len(said), len(other)))
        slips = 2 if shortest >= _LONG_WORD else 1
        if shortest < 3 or longest > shortest + slips or marks != _MARKS.findall(other):
            continue
        begins_alike = said[0] == other[0] or said[:2] == other[1::-1]
        if begins_alike and (longest > 3 or sorted(said) == sorted(other)) and _within(said, other, slips):
            return each
    return None


def _within(one: str, other: str, slips: int) -> bool:
    """Whether so many letters added, dropped, changed or swapped make one word the other."""
    while one and one[:1] == other[:1]:
        one, other = one[1:], other[1:]
    if one == other or not slips:
        return one == other
    skips = [(1, 0), (0, 1), (1, 1), *[(2, 2)] * (one[:2] == other[1::-1])]
    return any(_within(one[i:], other[j:], slips - 1) for i, j in skips)


def holds_remarks(head: Cell, cells: Sequence[Cell], vocabulary: Mapping[str, str]) -> bool:
    """Whether a column under an unknown header is free text, so that leaving it unread changes nothing."""
    cells = [cell for cell in cells if cell.value not in keywords.DASHES]
    if not cells or not all(isinstance(cell.value, Moment | bool) or _is_text(cell) for cell in cells):
        return False
    if is_quoted(head) or meant_keyword(head.shown):
        return False
    if (slip := misspelt(head.shown, vocabulary)) and vocabulary[slip] != "note":
        return False
    if all(word(cell) in _STATING and len(word(cell)) > 1 for cell in cells):
        return False
    return is_about_rows(head.shown) or all(_is_text(cell) and not _may_be_value(cell) for cell in cells)


def _is_text(cell: Cell) -> bool:
    return isinstance(cell.value, str) and cell.value != keywords.UNSTATED and not readings(cell.value)


def _may_be_value(cell: Cell) -> bool:
    """As `3 h`, `ca. 5`, `=B2` and the `x` that marks a 1 are."""
    return word(cell) in (*FLAGS, "x") or bool(re.match(r"=|\W*((ca|approx|about)\W+)?\d", cell.shown))
