"""Numbers as people type them and as spreadsheets display them."""

from __future__ import annotations

import re
from collections.abc import Iterable
from decimal import Decimal

_SIGNS = str.maketrans("−–—‐‑－’％．，０１２３４５６７８９", "------'%.,0123456789")
_MONEY = r"(?:(?:US|R|A|C)?\$|[€£¥₹₩₽₺₪]|EUR|USD|GBP|CHF|JPY|kr\.?|zł|Kč)"
_DRESSED = re.compile(
    rf"(?P<sign>[-+]?) ?(?:{_MONEY} ?(?P<inner>-?))?(?P<digits>[0-9.,][0-9.,' ]{{0,400}}?)"
    rf"(?P<exponent>[eE][-+]?[0-9]{{1,3}})? ?(?:(?P<percent>%)|{_MONEY})?"
)
_WHOLE = r"(?:[0-9]*|[1-9][0-9]{0,2}(?:[G' ][0-9]{3})+|[1-9][0-9]?(?:G[0-9]{2})+G[0-9]{3})"
_STYLES = {
    mark: re.compile(rf"({_WHOLE.replace('G', group)})(?:[{mark}]([0-9]*))?")
    for mark, group in ((".", ","), (",", r"\."))
}
_INTEGER = re.compile(r"-?[0-9]{1,30}")


def readings(text: str) -> dict[str, int | float]:
    """The value of `text` under each decimal mark that makes it a number. `1,000` has two."""
    if _INTEGER.fullmatch(text):
        return dict.fromkeys(_STYLES, int(text))
    text = text.translate(_SIGNS)
    if text.startswith("(") and text.endswith(")"):
        text = "-" + text[1:-1].strip()
    match = _DRESSED.fullmatch(text)
    if not match or (match["sign"] and match["inner"]):
        return {}
    sign = "-" if "-" in (match["sign"], match["inner"]) else ""
    found: dict[str, int | float] = {}
    for mark, style in _STYLES.items():
        parts = style.fullmatch(match["digits"])
        if parts and (parts[1] or parts[2]):
            whole = re.sub("[^0-9]", "", parts[1])
            # Decimal makes 57% the very float that 0.57 is.
            exact = Decimal(f"{sign}{whole or 0}.{parts[2] or 0}{match['exponent'] or ''}")
            found[mark] = float(exact.scaleb(-2) if match["percent"] else exact)
    return found


def decimal_marks(texts: Iterable[str]) -> set[str]:
    """The decimal marks that some text can be read with, and with no other."""
    marks: set[str] = set()
    for text in texts:
        if ("." in text or "," in text) and len(found := readings(text)) == 1:
            marks.update(found)
    return marks


def spelt_for_csv(number: float, mark: str = ".") -> str:
    """As `spelt`, but never with three decimals: a spreadsheet in another locale takes 0.018 for 18."""
    return re.sub(r"\.[0-9]{3}$", r"\g<0>0", spelt(number)).replace(".", mark)


def spelt(number: float) -> str:
    """The shortest text that reads back as `number`, whatever else the file holds."""
    text = repr(number).removesuffix(".0")
    return text + "0" if len(set(readings(text).values())) > 1 else text
