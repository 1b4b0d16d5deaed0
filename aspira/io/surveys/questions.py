"""Which of a study's questions a column's header asks, and the tag that makes a header ask one."""

from __future__ import annotations

import hashlib
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from difflib import get_close_matches
from functools import cached_property
from itertools import product
from typing import NamedTuple

from aspira.io.cells.grid import Cell, Grid
from aspira.io.sheets.blocks import ASIDE
from aspira.io.sheets.draft import Draft, KeyPath
from aspira.io.surveys.headers import ExportColumn
from aspira.study import (
    BeliefsSpec,
    Study,
    StudyError,
    goal_beliefs,
    likelihood_key,
    limits,
    named_people,
    show,
    split_key,
    study_defaults,
    suggest,
)
from aspira.study.document.quantiles import quantile_key


def _plain(text: str) -> str:
    """Without case, and with any punctuation that survey tools put between names as one space."""
    return " ".join(re.sub(r"[-–_.:/()\[\]>,|]", " ", text.casefold()).split())


def _joined(text: str) -> str:
    """Only letters and digits, which is all that LimeSurvey allows in a code."""
    return re.sub(r"[\W_]", "", text.casefold())


def _digest(*names: str) -> str:
    """A stand-in for names that a header cannot carry. It is in surveys under way, so it must not change."""
    return "q" + hashlib.sha256("\0".join(names).encode(errors="replace")).hexdigest()[:8]


_KEYWORDS = "prior", "observed", "confidence", "importance", "quantiles", "likelihood", "utilities", "beliefs"
_SAFE_TAG = re.compile(r"\w[\w .,|%-]*")
"""What no tool takes for markup, and no spreadsheet for a formula."""
_LONGEST_TAG = 6 * limits.NAME_LENGTH
_ALIKE = 0.75
"""The likeness, by difflib, of a word of four letters to itself with one wrong."""
_MOST_WORDS = 8
"""In a header that may be a misspelt tag."""
_QUANTILE = re.compile(r"(.*?)[-–_.:/(\[> ]+([0-9]+(?:[.,][0-9]+)? ?%)[)\]]?")


class AnswerKey(NamedTuple):
    """The place of an answer in a study: the keys before a person's name, and those after it."""

    among: KeyPath
    path: KeyPath


class SurveyColumns:
    """A header is a goal (optional if no other fits), a utility and a factor, or the like."""

    def __init__(self, study: Study) -> None:
        self.study, self.people = study, {*named_people(study)}
        self.earlier_people = frozenset(self.people)
        self.goals = {name: beliefs for name in study.goals if (beliefs := goal_beliefs(study, name))}
        self.owners: dict[str, KeyPath] = {
            name: ("goals", name, "beliefs") if study.goals[name].beliefs else ("beliefs",)
            for name in self.goals
        }
        """Where each goal's beliefs are written."""
        self._headers: dict[str, set[AnswerKey]] = defaultdict(set)
        self._factors: dict[KeyPath, tuple[str, ...]] = {}
        for owner in dict.fromkeys(self.owners.values()):
            names = [name for name in self.goals if self.owners[name] == owner]
            self._factors[owner] = self.goals[names[0]].factor_names
            for text, path in self._spellings(self.goals[names[0]], self._factors[owner]):
                for prefix in "", " ".join(owner), *names:
                    self._headers[_plain(f"{prefix} {text}")].add(AnswerKey((*owner, "panel"), path))
        self._rated: dict[str, set[AnswerKey]] = defaultdict(set)
        for goal, key in product(study.goals, ("importance", "quantiles")):
            alone = [goal] if key == "quantiles" else []
            for name in (
                f"{key} {goal}",
                f"{key} of {goal}",
                f"{goal} {key}",
                f"{_digest(goal)} {key}",
                *alone,
            ):
                self._rated[_plain(name)].add(AnswerKey(("people",), (key, goal)))

    @cached_property
    def _codes(self) -> dict[str, set[AnswerKey]]:
        """The spellings without their separators, and the digests."""
        codes: dict[str, set[AnswerKey]] = defaultdict(set)
        for text, keys in (*self._headers.items(), *self._rated.items()):
            # Run together, P(rice) would be a price.
            if not text.startswith("p "):
                codes[_joined(text)] |= {key for key in keys if key.path[0] != "quantiles"}
        for key in set().union(*self._headers.values()):
            codes[_digest(*key.among, *key.path)].add(key)
        return codes

    @cached_property
    def _by_label(self) -> dict[str, str]:
        """The names of goals, utilities and factors by their wording, where it is theirs alone."""
        pairs = {(goal.label, name) for name, goal in self.study.goals.items()}
        for beliefs in self.goals.values():
            pairs |= {(utility.label, name) for name, utility in beliefs.utilities.items()}
            pairs |= {(wording, name) for name, wording in beliefs.factors.items()}
        names: dict[str, set[str]] = defaultdict(set)
        for label, name in pairs:
            names[_plain(label or name)].add(name)
            names[_plain(name)].add(name)
        return {label: name for label, (name, *others) in names.items() if not others}

    @cached_property
    def _belief_words(self) -> set[str]:
        names = {name for one in self.goals.values() for name in (*one.utilities, *one.factor_names)}
        return {each for name in names for each in _plain(name).split()}

    @cached_property
    def _vocabulary(self) -> set[str]:
        goals = (each for name in self.study.goals for each in _plain(name).split())
        return {*self._belief_words, *goals, *_KEYWORDS, "p"}

    def person(self, draft: Draft, cell: Cell) -> str:
        """A person in the letter case that they first had, so that they do not count as two."""
        name = draft.name_among(cell, self.people)
        self.people.add(name)
        return name

    def prior_total(self, person: str, said: Mapping[AnswerKey, float]) -> float | None:
        """The sum of a person's priors with the study's in the gaps, or `None` if gaps remain."""
        owner = next(iter(said)).among[:-1]
        beliefs = self.goals[next(name for name in self.goals if self.owners[name] == owner)]
        own = beliefs.panel[person].utilities if person in beliefs.panel else {}
        stated = (*beliefs.utilities.items(), *own.items())
        priors = {name: one.prior for name, one in stated if one.prior is not None}
        priors |= {key.path[1]: prior for key, prior in said.items()}
        return sum(priors.values()) if len(priors) == len(beliefs.utilities) else None

    @staticmethod
    def _spellings(beliefs: BeliefsSpec, factors: tuple[str, ...]) -> Iterator[tuple[str, KeyPath]]:
        yield "confidence", ("confidence",)
        for factor in factors:
            for text in f"observed {factor}", f"{factor} observed":
                yield text, ("observed", factor)
        for name in beliefs.utilities:
            for text in f"{name} prior", f"prior {name}", f"p {name}", f"utilities {name} prior":
                yield text, ("utilities", name, "prior")
        for name, factor in product(beliefs.utilities, factors):
            for text in f"{name} {factor}", f"p {factor} {name}", f"utilities {name} likelihood {factor}":
                yield text, ("utilities", name, "likelihood", factor)

    def tag(self, key: AnswerKey) -> str:
        """The shortest name that comes back as this question and no other."""
        (kind, *names), owner = key.path, key.among[:-1]
        if kind == "importance":
            tags = [f"{name}.importance" for name in (names[0], _digest(names[0]))]
        elif kind == "quantiles":
            goal, chance = names
            tags = [f"{goal}.{chance}", f"{_digest(goal)}.quantiles.{chance}"]
        else:
            path, given = key.path, ""
            if names[1:2] == ["likelihood"]:
                factor, conditions = split_key(names[2])
                path, given = (*path[:3], factor), ", ".join(map(_digest, conditions))
            short = f"{names[0]}.{names[-1]}" if kind == "utilities" else ".".join(key.path)
            tags = [short, f"{owner[:2][-1]}.{short}", _digest(*key.among, *path) + (given and f" | {given}")]
        for tag in tags[:-1]:
            found = self._keys(tag) if _SAFE_TAG.fullmatch(tag) and tag == " ".join(tag.split()) else []
            if found == [key] or (key in found and kind == "observed" and self._is_common(found)):
                return tag
        return tags[-1]

    def named(self, grid: Grid, column: ExportColumn) -> list[AnswerKey]:
        """The place that a survey's column answers, if any. A confidence or an event may serve several goals.

        Each header of the column, and each tag in one, must allow it.
        """
        said = [
            next(filter(None, map(self._keys, (text, *tags))), [])
            for text, tags in zip(column.texts, column.brackets, strict=True)
        ]
        said.append(self._keys(column.code))
        if part := column.part:
            # A matrix names one half in its question, as in [prior], and the other in its row.
            part = self._by_label.get(_plain(part), part)
            stems = (name for name in column.names if name != column.part)
            pairs = (pair for stem in stems for pair in (f"{stem} {part}", f"{part} {stem}"))
            said.append(next(filter(None, map(self._keys, pairs)), []))
        if not (said := [keys for keys in said if keys]):
            return []
        found = [key for key in said[0] if all(key in keys for keys in said)]
        if len(found) == 1 or (found and self._is_common(found)):
            return found
        meanings = found or [*dict.fromkeys(key for keys in said for key in keys)]
        one, other = (show(".".join((*among[:-1], *path))) for among, path in meanings[:2])
        remedy = "Write it out in full." if found else "Give the column one tag."
        raise grid.error(column.head, f"{show(column.title)} may mean {one} or {other}.", remedy)

    def _is_common(self, found: list[AnswerKey]) -> bool:
        shared = "confidence", *["observed"] * study_defaults(self.study).shares_events
        return len({path for _, path in found}) == 1 and found[0].path[0] in shared

    def _keys(self, text: str) -> list[AnswerKey]:
        return self._matches(text) or (self._of_people(text) if len(text) <= _LONGEST_TAG else [])

    def is_misspelt(self, column: ExportColumn, answered: bool) -> bool:
        """Whether each word of a header is nearly the study's, or one word of a tag above answers is."""
        tags = {tag for tags in column.brackets for tag in tags}
        for name in column.names:
            words = _plain(re.sub(r"[\d.,]{1,9} ?%", " quantiles ", name)).split()
            if not 0 < len(words) <= _MOST_WORDS or len(name) > _LONGEST_TAG:
                continue
            near = [bool(get_close_matches(each, self._vocabulary, 1, _ALIKE)) for each in words]
            if len(words) > 1 and all(near):
                return True
            if (
                answered
                and any(near)
                and (name in tags or " " not in name)
                and (len(words) > 1 or name in tags)
            ):
                return True
            if answered and len(words) == 1 and self._is_run_together(words[0]):
                return True
        return False

    def _is_run_together(self, text: str) -> bool:
        """Whether it is nearly one keyword or name, or two with nothing between them."""
        known = {*self._belief_words, *_KEYWORDS}
        rests = {text, *(rest for one in known for rest in (text.removeprefix(one), text.removesuffix(one)))}
        return any(get_close_matches(rest, known, 1, _ALIKE) for rest in rests)

    def is_mentioned(self, column: ExportColumn) -> bool:
        """Whether a header has the name of a utility or a factor among its words."""
        return any(
            len(each) > 2 and each in self._belief_words for each in re.findall(r"\w+", _plain(column.title))
        )

    def unknown(self, grid: Grid, column: ExportColumn, but: str = "") -> StudyError:
        goal = next(iter(self.goals or self.study.goals))
        examples = [f"{goal}.{name}.prior" for one in [*self.goals.values()][:1] for name in one.utilities]
        examples = [*examples[:1], f"{goal}.importance", *(f"{name}.5%" for name in self._uncertain()[:1])]
        hints = (suggest(_plain(name), [*self._headers, *self._rated]) for name in reversed(column.names))
        return grid.error(
            column.head,
            f"The header {show(column.title)} names no question of the study{but}.",
            f"{next(filter(None, hints), '')}Write a goal and what is asked of it, such as "
            f"{' or '.join(map(show, examples))}, alone or in square brackets after the question. A table "
            f"with a row for each utility needs the headers Person and Utility. {ASIDE}",
        )

    def _uncertain(self) -> list[str]:
        return [name for name, goal in self.study.goals.items() if goal.aspiration_key in (None, "quantiles")]

    def _of_people(self, text: str) -> list[AnswerKey]:
        """A goal's importance, or one of its quantiles."""
        key, tail = "importance", []
        if match := _QUANTILE.fullmatch(text.strip()):
            try:
                key, text, tail = "quantiles", match[1], [quantile_key(match[2].replace(",", "."))]
            except StudyError:
                return []
        found = sorted(self._rated.get(_plain(text), ()))
        return [AnswerKey(among, (*path, *tail)) for among, path in found if path[0] == key]

    def _spelt(self, text: str) -> set[AnswerKey]:
        plain = _plain(text)
        return self._headers.get(plain) or (self._codes.get(plain, set()) if plain.isalnum() else set())

    def _matches(self, text: str) -> list[AnswerKey]:
        head, bar, rest = text.partition("|")
        if not bar:
            return sorted(self._spelt(text))
        given = [name.strip() for name in rest.split(",")]
        if len(given) > limits.FACTORS:
            return []
        asked = [(head, given)]
        if _plain(head).startswith("p ") and rest.rstrip().endswith(")"):
            # In P(rival | orders, grow), any one of the conditions is the utility.
            given[-1] = given[-1].removesuffix(")").strip()
            asked = [(f"{head} {name}", given[:at] + given[at + 1 :]) for at, name in enumerate(given)]
        found = set()
        for header, conditions in asked:
            for among, path in self._spelt(header):
                names = [self._factor(among[:-1], name) or "" for name in conditions]
                if len(path) == 4 and all(names) and len({path[3], *names}) > len(names):
                    found.add(AnswerKey(among, (*path[:3], likelihood_key(path[3], names))))
        return sorted(found)

    def _factor(self, owner: KeyPath, name: str) -> str | None:
        alike = [factor for factor in self._factors[owner] if factor.casefold() == name.casefold()]
        alike = alike or [factor for factor in self._factors[owner] if _digest(factor) == name]
        return name if name in alike else alike[0] if len(alike) == 1 else None

    def likelihood(self, grid: Grid, cell: Cell, goal: str, text: str) -> str:
        """The study's spelling of a factor or a conditional. A goal that names no factors takes any."""
        try:
            factor, given = split_key(text)
        except StudyError as error:
            raise grid.error(cell, error.faults[0].problem, error.faults[0].remedy) from None
        owner, names = self.owners[goal], []
        for name in (factor, *given):
            known = self._factor(owner, name) if self._factors[owner] else name
            if known is None:
                raise grid.error(
                    cell,
                    f"The goal {show(goal)} has no factor {show(name)}.",
                    f"{suggest(name, self._factors[owner])}Name it under {'.'.join(owner)}.factors. {ASIDE}",
                )
            names.append(known)
        return likelihood_key(names[0], names[1:])
