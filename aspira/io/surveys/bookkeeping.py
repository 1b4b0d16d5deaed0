"""The columns that a survey tool adds of its own, known by their headers or by what they hold."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from itertools import pairwise

from aspira.io.cells.grid import FLAGS, Cell, CellRow
from aspira.io.sheets.keywords import word
from aspira.io.surveys.headers import ExportColumn, is_blank, is_time, number_in

_KNOWN = re.compile(
    r"timestamp|date|time|(start|completion|last modified) time|submitted at|(total )?(score|points)"
    r"|(start|end|recorded|submit) ?date|date (submitted|started|last action|created|modified)|datestamp"
    r"|status|response ?(type|set)|progress|finished|duration( in seconds)?|distribution ?channel"
    r"|ip ?addr(ess)?|refurl|referrer url|location ?(latitude|longitude|accuracy)|(user|start)? ?language"
    r"|external ?(data)? ?reference|collector ?id|custom (data )?\d+|last ?page|seed|token|access code"
    r"|quiz feedback|grade posted time|interviewtime|total time|(group|question) time .*"
    r"|q (recaptcha|relevantid|ballotbox|datapolicy|duplicate|totalduration|url)\w*"
    r"|.* (first click|last click|page submit|click count|display order)"
)
_MARKING = re.compile(r"(?:Points|Feedback) - .*|.*\[(?:Score|Feedback|comment)\]|.* - Display Order\b.*")
"""A column about an answer, which repeats the question and so its tag."""
_DURATION = re.compile(
    r"\b(se[ck]\w*nd\w*|segundos|sec|minut\w+|dauer|durée|duraci\w+|durata|duração|duur)\b"
)
_EMAIL = re.compile(r"[^@\s]+@[^@\s]+")
_ADDRESS = re.compile(
    r"(\d{1,3}\.){3}\d{1,3}|[0-9a-f]{0,4}(:[0-9a-f]{0,4}){2,7}|https?://\S+|\*+", re.IGNORECASE
)
_LANGUAGE = re.compile(r"[a-z]{2}([-_][a-z]{2,8}){0,2}", re.IGNORECASE)
_ANONYMOUS = re.compile(r"an[oóô]n(y+m|im|iem)\w{0,5}|anon|匿名|익명|аноним\w*")
_NOT_RESPONSES = {"1", "2", "8", "9", "12", "17"}
"""Qualtrics' codes for previews, tests and spam."""
_LEAST_SEED = 1000
"""LimeSurvey's seed is a random integer of up to ten digits."""


def is_marking(column: ExportColumn) -> bool:
    return any(_MARKING.fullmatch(text) for text in column.texts)


def is_known(column: ExportColumn) -> bool:
    """Whether its header alone shows it to be the tool's own."""
    # LimeSurvey times each question under its code.
    timing = re.fullmatch(r"[^\W_]+Time|groupTime\d+", column.code)
    return bool(timing) or is_marking(column) or any(_KNOWN.fullmatch(each) for each in column.words)


def is_anonymous(cell: Cell) -> bool:
    return word(cell) in ("n a", "?") or cell.value == "-" or bool(_ANONYMOUS.fullmatch(word(cell)))


def holds_emails(column: ExportColumn) -> bool:
    return _holds(column, lambda cell: _EMAIL.fullmatch(cell.shown))


def _holds(column: ExportColumn, test: Callable[[Cell], object]) -> bool:
    return all(test(cell) or is_anonymous(cell) for cell in column.cells) and any(map(test, column.cells))


def _holds_languages(column: ExportColumn) -> bool:
    return _holds(column, lambda cell: _LANGUAGE.fullmatch(cell.shown) and word(cell) not in FLAGS)


def _holds_stamps(column: ExportColumn) -> bool:
    """Times, addresses or language codes, which answer no question."""
    addresses = _holds(column, lambda cell: _ADDRESS.fullmatch(cell.shown)) or holds_emails(column)
    return addresses or _holds(column, is_time) or _holds_languages(column)


def _whole_numbers(column: ExportColumn) -> list[float]:
    numbers = [number_in(cell) for cell in column.cells]
    whole = [number for number in numbers if number is not None and number % 1 == 0]
    return whole if len(whole) == len(numbers) else []


def is_running(column: ExportColumn) -> bool:
    numbers = _whole_numbers(column)
    if len(numbers) < 3:
        return numbers in ([0], [1], [0, 1], [1, 2]) and column.index == 1
    return {after - before for before, after in pairwise(numbers)} in ({1}, {-1})


def bookkeeping(others: list[ExportColumn], first_question: int) -> set[ExportColumn]:
    """Which of the columns that ask no question are the tool's own."""
    stamps = {column for column in others if _holds_stamps(column)}
    # Each tool writes its own columns first, so counts and ids among its stamps are its own too.
    last = max((column.index for column in stamps if column.index < first_question), default=0)
    after_language = {column.index + 1 for column in stamps if _holds_languages(column)}

    def is_own(column: ExportColumn) -> bool:
        numbers = _whole_numbers(column)
        return (
            is_known(column)
            or (is_running(column) and (column.index < first_question or numbers[0] == 1))
            or (bool(numbers) and column.index < last and len(stamps) > 1 and "?" not in column.title)
            or (column.index in after_language and min(numbers, default=0) >= _LEAST_SEED)
            or ("?" not in column.title and any(_DURATION.search(each) for each in column.words))
        )

    return stamps | {column for column in others if is_own(column)}


_SUBMITTED = {"submitdate", "datesubmitted", "datumabgeschickt", "datedesoumission", "fechadeenvío"}
"""LimeSurvey's column that is empty for an unfinished response."""


class ResponseStatus:
    """What the tool's own columns say of each response."""

    def __init__(self, columns: Iterable[ExportColumn]) -> None:
        self._places = {each.replace(" ", ""): column.index for column in columns for each in column.words}
        self.qualtrics = bool({"recordeddate", "distributionchannel", "responseset"} & self._places.keys())

    def _said(self, row: CellRow, name: str) -> str:
        cell = row.get(self._places.get(name, 0))
        return cell.shown.lower() if cell and not is_blank(cell) else ""

    def is_trial(self, row: CellRow) -> bool:
        """Whether it is a preview, a generated test or spam."""
        status = self._said(row, "status")
        return (
            self._said(row, "distributionchannel") in ("preview", "test")
            or bool(re.search("preview|survey test|spam", status))
            or (self.qualtrics and status in _NOT_RESPONSES)
        )

    def is_unfinished(self, row: CellRow) -> bool:
        sent = _SUBMITTED & self._places.keys()
        return FLAGS.get(self._said(row, "finished")) is False or any(
            not self._said(row, one) for one in sent
        )
