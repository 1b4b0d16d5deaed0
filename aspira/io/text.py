"""Bytes to text, however they were saved, and places in that text."""

from __future__ import annotations

import codecs
import re
from collections.abc import Callable
from functools import cached_property

from aspira.study import Fault, Place, StudyError, limits
from aspira.study.document.values import printable

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CODE_PAGES = ["cp1250", "cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gb18030", "cp949", "cp950"]
# Other scripts, misread as Western, give runs of accents; Polish gives signs inside words.
_NOT_WESTERN = re.compile(r"[\ufffdƒˆ]|[^\x00-\x7f\xa0]{4}|[a-z][³¹¿¥][a-z]")


def place(name: str, line: int | None = None) -> Place:
    return Place(", ".join(filter(None, (name, f"line {line}" if line else ""))), line)


def file_error(name: str, line: int | None, problem: str, remedy: str, path: str = "") -> StudyError:
    return StudyError(Fault(printable(path), problem, remedy, place(name, line).text or None, line))


def check_size(size: int, name: str) -> None:
    if size > limits.BYTES:
        raise file_error(
            name, None, f"The file is past the limit of {limits.BYTES:,} bytes.", "Use a smaller study."
        )


def decode(data: bytes | str, name: str = "") -> str:
    """The text of a file, with no byte-order mark and with `\\n` ending each line."""
    check_size(len(data), name)
    try:
        text = data if isinstance(data, str) else data.decode(_encoding(data, name))
        text.encode()
    except UnicodeError:
        text = "\0"
    if "\0" in text:
        raise file_error(name, None, "The file is not readable text.", "Save it as UTF-8 text.")
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def _encoding(data: bytes, name: str) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:400]
    if b"\0" in head:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        data.decode()
    except UnicodeDecodeError as error:
        if page := _code_page(data):
            return page
        line = data.count(b"\n", 0, error.start) + 1
        raise file_error(
            name, line, "The text is not UTF-8, and its code page is unclear.", "Save the file as UTF-8."
        ) from None
    return "utf-8"


def _code_page(data: bytes) -> str | None:
    # Keys and numbers would drown the few words that tell code pages apart.
    words = b" ".join([word for word in data[:2_000_000].split() if not word.isascii()][:2000])
    as_utf8 = words.decode("utf-8", "replace")
    if sum(not c.isascii() for c in as_utf8) > 2 * as_utf8.count("\ufffd"):
        # This is UTF-8 with a stray byte, and any code page would garble the rest.
        return None
    if not _NOT_WESTERN.search(words.decode("cp1252", "replace")):
        return "cp1252"
    from charset_normalizer import from_bytes

    # A guess counts only if it reads as some language, which a short sample is not tested for.
    guesses = from_bytes(b" ".join([words] * (1 + 200 // (len(words) + 1))), cp_isolation=_CODE_PAGES)
    best = max(guesses, key=lambda guess: guess.coherence - guess.chaos, default=None)
    return best.encoding if best and best.coherence >= 0.3 else None


class Lines:
    """The places of a text file. They are found only when a fault needs one."""

    def __init__(self, name: str, text: str, index: Callable[[str, str], dict[str, int]]) -> None:
        self.name, self.text, self.index = name, text, index

    @cached_property
    def lines(self) -> dict[str, int]:
        return self.index(self.text, self.name)

    def __call__(self, path: str) -> Place | None:
        if not path:
            return place(self.name) if self.name else None
        return place(self.name, self.lines[path]) if path in self.lines else None


def child_path(path: str, step: str | int) -> str:
    return f"{path}[{step}]" if isinstance(step, int) else f"{path}.{step}" if path else step


def repeated_key(name: str, line: int, path: str, key: str) -> StudyError:
    commas = " If it is part of a number, write that without commas." * (key.isdigit() and len(key) == 3)
    return file_error(
        name, line, f"The key {key[:80]!r} appears twice.", f"Remove or rename one.{commas}", path
    )


def too_deep(name: str, line: int) -> StudyError:
    return file_error(
        name, line, f"The document nests more than {limits.NESTING} deep.", "Check its brackets and indents."
    )
