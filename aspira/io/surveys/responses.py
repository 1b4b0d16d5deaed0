"""A survey with a row for each response, as people type one and as survey tools export it."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import pairwise
from pathlib import PureWindowsPath
from typing import Any

from aspira.io.cells.grid import FLAGS, Cell, CellRow, Grid
from aspira.io.sheets import keywords
from aspira.io.sheets.blocks import ASIDE, Block, first, stray, twice
from aspira.io.sheets.draft import Draft, KeyPath
from aspira.io.sheets.keywords import word
from aspira.io.surveys.bookkeeping import ResponseStatus, bookkeeping, is_known, is_marking, is_running
from aspira.io.surveys.headers import ExportColumn, is_answer, is_blank, number_in, read_columns
from aspira.io.surveys.questions import AnswerKey, SurveyColumns
from aspira.io.surveys.respondents import Respondents, naming_columns
from aspira.io.surveys.scales import PRIOR_SLACK, is_signed, probabilities, stated_scale
from aspira.study import Study, limits, show, with_notice, with_summary

_OF_CHANCE = re.compile(r"likel|probab|chance|how often|in how many|wahrscheinlich", re.IGNORECASE)
_UNANSWERED = -99
"""What Qualtrics can be told to write for a question that was seen and skipped."""
_MOST_LISTED = 30

_Answers = dict[AnswerKey, tuple[Any, Cell]]


class Survey:
    """One table of responses. It sorts the columns at once, and `read` then puts the answers in a draft."""

    def __init__(self, grid: Grid, block: Block, questions: SurveyColumns) -> None:
        self._grid, self._questions, self._sheet = grid, questions, first(block.header).sheet
        columns, self._rows = read_columns(grid, block)
        columns = [column for column in columns if not any(text.startswith("//") for text in column.texts)]
        self._asked = {
            column: keys
            for column in columns
            if not is_marking(column) and (keys := questions.named(grid, column))
        }
        self._others = [column for column in columns if column not in self._asked]
        if len(self._others) > limits.OTHER_COLUMNS:
            problem = f"Over {limits.OTHER_COLUMNS:,} columns name no question of the study."
            raise grid.error(self._others[limits.OTHER_COLUMNS].head, problem, "Export fewer columns.")
        self._labels = naming_columns(self._others)
        self._own = bookkeeping(self._others, min((column.index for column in self._asked), default=0))
        self._status = ResponseStatus(self._others)
        self._exported = bool(self._own.difference(self._labels))
        self._unread = [column for column in self._others if self._holds_unread_answers(column)]
        self._check_repeats()
        self._naming: list[ExportColumn] = []
        self._scales: dict[int, list[ExportColumn]] = {}
        self._remarks: dict[str, list[CellRow]] = defaultdict(list)

    @property
    def answer_rows(self) -> list[CellRow]:
        """Without the other columns, whose addresses and coordinates say nothing of the decimal mark."""
        asked = {column.index for column in self._asked}
        return [{j: cell for j, cell in row.items() if j in asked} for row in self._rows]

    def _holds_unread_answers(self, column: ExportColumn) -> bool:
        """Refuses a column that is surely meant for the study."""
        if not column.texts:
            if column.cells and not (column.index == 1 and is_running(column)):
                raise stray(self._grid, column.cells[0])
            return False
        if is_known(column) or column in self._labels:
            return False
        if any(keywords.BELIEFS.get(each) == "note" for each in column.words):
            return False
        answers = [cell for cell in column.cells if is_answer(cell)]
        mostly = bool(answers) and 2 * len(answers) >= len(column.cells)
        if not (self._asked or column in self._own) or self._questions.is_misspelt(column, mostly):
            raise self._questions.unknown(self._grid, column)
        if mostly and self._holds_probabilities(column):
            raise self._questions.unknown(self._grid, column, ", but its column holds probabilities")
        in_words = bool(column.cells and _OF_CHANCE.search(column.title))
        return (mostly or in_words) and column not in self._own

    def _holds_probabilities(self, column: ExportColumn) -> bool:
        numbers = [number for cell in column.cells if (number := number_in(cell)) is not None]
        if not numbers or min(numbers) < 0 or max(numbers) > 100:
            return False
        if max(numbers) <= 1 and any(0 < number < 1 for number in numbers):
            return True
        # A tool's own column, such as the progress, may be in percent too.
        percent = stated_scale([column]) in (1, 100) or any(map(is_signed, column.cells))
        worded = bool(_OF_CHANCE.search(column.title)) or self._questions.is_mentioned(column)
        return worded or (percent and column not in self._own)

    def _check_repeats(self) -> None:
        taken: dict[AnswerKey, ExportColumn] = {}
        for column, keys in self._asked.items():
            for key in keys:
                other = taken.setdefault(key, column)
                # SurveyMonkey can give Yes and No a column each.
                options = all(one.part.lower() in FLAGS for one in (column, other))
                if other is not column and not (options and key.path[0] == "observed"):
                    raise twice(self._grid, column.head, other.head)

    def read(self, draft: Draft) -> None:
        respondents = Respondents(draft, self._questions, self._labels, self._exported)
        self._naming = respondents.columns
        people = respondents.named(self._responses(), self._status)
        self._remarks["Unfinished responses of people who also finished one are left out"] = (
            respondents.left_out
        )
        self._remarks["One name with different addresses counts as different people"] = respondents.namesakes
        kept = {first(row).row for row in people.values()}
        sets: dict[object, list[ExportColumn]] = defaultdict(list)
        for column, ((among, path), *_) in self._asked.items():
            column.cells = [cell for cell in column.cells if cell.row in kept and self._is_given(cell, path)]
            if path[0] == "utilities":
                sets[among if path[2] == "prior" else column].append(column)
        chances, self._scales = probabilities(draft.grid, sets.values())
        given: dict[int, list[tuple[AnswerKey, Any, Cell]]] = defaultdict(list)
        for column, keys in self._asked.items():
            read = draft.grid.flag if keys[0].path[0] == "observed" else draft.grid.number
            for cell in column.cells:
                value = chances[cell] if cell in chances else read(cell)
                given[cell.row] += [(key, value, cell) for key in keys]
        for person, row in people.items():
            answers = given[first(row).row]
            unusable = {*self._unusable(person, row, {key: (value, cell) for key, value, cell in answers})}
            for key, value, cell in answers:
                if key not in unusable:
                    draft.put((*key.among, person, *key.path), value, cell)

    def _responses(self) -> list[CellRow]:
        """The rows that somebody answered in earnest."""
        kept, asked = [], {column.index for column in self._asked}
        for row in self._rows:
            names = (row.get(column.index) for column in self._naming)
            if keywords.SUMMARIES & {word(first(row)), *map(word, names)}:
                raise self._grid.error(first(row), "This row sums up the others, and is no person.", ASIDE)
            if self._status.is_trial(row):
                self._remarks["Previews, tests and spam are left out"].append(row)
            elif all(is_blank(row[j]) for j in asked & row.keys()):
                self._remarks["Rows with no answers are left out"].append(row)
            else:
                kept.append(row)
        if len(kept) > limits.PEOPLE:
            problem = f"The file has over {limits.PEOPLE:,} responses."
            raise self._grid.error(first(kept[limits.PEOPLE]), problem, "Use a sample of them.")
        return kept

    def _is_given(self, cell: Cell, path: KeyPath) -> bool:
        if not (self._status.qualtrics and number_in(cell) == _UNANSWERED):
            return True
        if path[0] == "quantiles":
            problem = f"{_UNANSWERED} may be a level, or Qualtrics' mark for no answer."
            raise self._grid.error(cell, problem, "Export without recoding unanswered questions.")
        return False

    def _unusable(self, person: str, row: CellRow, answers: _Answers) -> Iterator[AnswerKey]:
        """The answers that only make sense as a set, where the person broke off within it.

        A finished response that contradicts itself is kept, so that the study refuses it by its cell.
        """
        unfinished = self._status.is_unfinished(row)
        if unfinished:
            self._remarks["Unfinished responses count as far as they go"].append(row)
        for (what, *_), keys in self._sets.items() if self._exported else ():
            said = {key: answers[key][0] for key in keys if key in answers}
            if not said:
                continue
            partial, empty = len(said) < len(keys), not any(said.values())
            if what == "Priors":
                total = self._questions.prior_total(person, said)
                wrong = total is not None and abs(total - 1) > PRIOR_SLACK
                unusable = wrong and (partial or empty or unfinished)
            elif what == "Importances":
                unusable = partial or empty
            else:
                levels = [said[key] for key in sorted(said, key=lambda key: float(key.path[-1][:-1]))]
                falling = any(after < before for before, after in pairwise(levels))
                unusable = (partial and len(said) < 2) or (unfinished and falling)
            if unusable:
                self._remarks[f"{what} that are incomplete or do not fit together are left out"].append(row)
                yield from said

    @cached_property
    def _sets(self) -> dict[KeyPath, list[AnswerKey]]:
        sets: dict[KeyPath, list[AnswerKey]] = defaultdict(list)
        for key in (key for keys in self._asked.values() for key in keys):
            if key.path[0] in ("importance", "quantiles"):
                sets[("Importances",) if key.path[0] == "importance" else ("Quantiles", key.path[1])].append(
                    key
                )
            elif key.path[2:] == ("prior",):
                sets["Priors", *key.among].append(key)
        return sets

    @property
    def left_out(self) -> str:
        """What was done about single responses. They go by their rows, as a report may hide names."""
        return " ".join(
            f"{remark}: row{'s' * (len(numbers) > 1)} {_listed(map(str, numbers))}."
            for remark, rows in self._remarks.items()
            if (numbers := sorted({first(row).row for row in rows}))
        )

    def noted(self, study: Study) -> Study:
        """The study with warnings of all that was not read."""
        where = ", ".join(filter(None, (PureWindowsPath(self._grid.name).name, self._sheet))) or "the answers"
        apart = {*self._unread, *self._naming}
        if ignored := _titles(column for column in self._others if column not in apart):
            message = f"In {where}, these columns answer no question and are not needed: {ignored}."
            study = with_notice(study, "ignored-columns", "", message)
        if self._unread:
            message = (
                f"In {where}, these columns hold answers that do not count, since they name no question of "
                f"the study: {_titles(self._unread, whole=True)}. If one should count, put its tag in its "
                "header. If not, begin the header with //."
            )
            study = with_notice(study, "unread-answers", "", message)
        if self.left_out:
            study = with_notice(study, "survey-responses", "", f"In {where}: {self.left_out}")
        tags = {
            top: _listed(self._questions.tag(self._asked[column][0]) for column in columns)
            for top, columns in self._scales.items()
        }
        if len(tags) > 1:
            message = (
                f"In {where}, some columns are read from 0 to 100 ({tags[100]}), and others from 0 to 1 "
                f"({tags[1]}). If those are percentages too, give their numbers a % sign."
            )
            study = with_notice(study, "mixed-scales", "", message)
        if 100 in tags:
            study = with_summary(study, [f"In {where}, these are read as percentages: {tags[100]}."])
        return study


def _titles(columns: Iterable[ExportColumn], *, whole: bool = False) -> str:
    """Qualtrics' names for its own columns say enough, but a Q7 needs its words."""
    return _listed(
        show(column.title if whole or re.fullmatch(r"[QV]\d.{0,8}", column.texts[0]) else column.texts[0])
        for column in columns
        if column.texts
    )


def _listed(items: Iterable[str]) -> str:
    listed = [*items]
    more = len(listed) - _MOST_LISTED
    return ", ".join(listed[:_MOST_LISTED]) + (f" and {more:,} more" if more > 0 else "")
