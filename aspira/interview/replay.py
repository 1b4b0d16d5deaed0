"""One goal's questions, with a person's answers played through them in order.

An answer counts only if it fits those before it. So whatever is stored, and in whatever order it arrived, the
answers that count are coherent; and one that stops fitting counts again if the revision is undone.
"""

from __future__ import annotations

from threading import Lock
from typing import Any, cast

from cachetools import LRUCache, cached
from pydantic import JsonValue

import elicit
from aspira.beliefs import Inference, infer
from aspira.errors import StudyError
from aspira.interview.needs import unstated_likelihoods
from aspira.interview.questions import Answers, Entry, Kind, Question, question_id
from aspira.interview.statement import Statement, answered_by, bounds, open_priors, priors, stated_likelihoods
from aspira.interview.wording import Wording, in_hundred
from aspira.study import Beliefs, Study, likelihood_key

_SLACK = 1e-9


def _size(kept: tuple[Beliefs, Inference]) -> int:
    """Roughly, in numbers."""
    beliefs, factors = kept[0], len(kept[0].factor_names)
    return 1_000 + len(beliefs.utilities) * (100 * factors + (2**factors if beliefs.dependent else 0))


@cached(LRUCache(3_000_000, _size), lambda beliefs, said, path: (id(beliefs), repr(said), path), Lock())
def _inferred(beliefs: Beliefs, said: Statement, path: str) -> tuple[Beliefs, Inference]:
    """Remembered, because an answer changes one goal at most. Keeping the beliefs keeps their id taken."""
    return beliefs, infer(answered_by(beliefs, said), path)


class Replay:
    def __init__(
        self,
        study: Study,
        name: str,
        beliefs: Beliefs,
        answers: Answers,
        barred: dict[str, str],
        *,
        pooled: bool,
    ) -> None:
        """`barred` gives the reason for each answer that must not count, though it fits its own bounds."""
        self.name, self.beliefs, self.answers, self.barred = name, beliefs, answers, barred
        self.path, self.words = f"goals.{name}.beliefs", Wording(study, name, beliefs)
        self.entries: list[Entry] = []
        self.said = Statement()
        self.suspects: list[Entry] = []
        """The answers that could make the evidence impossible: the sightings and the certainties."""
        levels = {utility.level for utility in beliefs.utilities.values()}
        if beliefs.scale == "utility" and (
            len(beliefs.utilities) == 1 or (len(levels) == 1 and None not in levels)
        ):
            self._presume()
            return
        evidence = self._observed()
        self._prior()
        self._likelihoods(evidence)
        estimates = any(entry.question.kind != "observed" for entry in self.entries)
        if beliefs.confidence is None and (study.draws or (pooled and estimates)):
            entry = self._ask("confidence", [], self.words.confidence(), "They count as much as 20.")
            self.said.confidence = cast(float, entry.value) if entry.state == "answered" else None

    def infer(self) -> Inference:
        return _inferred(self.beliefs, self.said, self.path)[1]

    def _presume(self) -> None:
        """No answer could move the aspiration, so defaults stand in without anyone being asked."""
        for name in self.beliefs.utilities:
            for one in unstated_likelihoods(self.beliefs, name, self.beliefs.observed):
                self.said.lacking.append((name, likelihood_key(*one)))

    def _observed(self) -> dict[str, bool] | None:
        """The evidence to plan the other questions by, taking each sign still to be asked about as seen."""
        beliefs = self.beliefs
        if beliefs.observed is not None or not beliefs.factor_names:
            return beliefs.observed
        self.said.observed, expected = {}, {}
        for factor in beliefs.factor_names:
            if not self._tells(factor):
                continue
            # Goals that word a factor alike mean the same event, and share the question.
            wording = beliefs.factors.get(factor)
            meaning: list[JsonValue] = [factor, wording] if wording else [factor, None, self.name]
            text, skipped = self.words.observed(factor), "It stays unknown, and counts for nothing."
            entry = self._enter(self._question("observed", meaning, text, skipped, factor=factor))
            if entry.state == "answered":
                self.said.observed[factor] = bool(entry.value)
                self.suspects.append(entry)
            if entry.state != "skipped":
                expected[factor] = entry.value is not False
        return expected

    def _tells(self, factor: str) -> bool:
        """Whether seeing a factor could favour one stance over another."""
        prior = priors(self.beliefs, {})
        possible = [utility for name, utility in self.beliefs.utilities.items() if prior[name] > 0]
        values = {utility.likelihood.get(factor) for utility in possible}
        return len(possible) > 1 and (self.beliefs.dependent or len(values) > 1 or None in values)

    def _prior(self) -> None:
        names, total = open_priors(self.beliefs)
        if len(names) < 2 or total == 0:
            return
        entry = self._ask(
            "prior",
            [[self._stance(name) for name in sorted(names)], total],
            self.words.prior(total),
            "The stances count as equally likely.",
            options=names,
            labels={name: self.words.stance(name) for name in names},
            total=total,
        )
        if entry.state == "answered":
            self.said.prior = cast(dict[str, float], entry.value)
            self.suspects += [entry] * (0 in self.said.prior.values())

    def _likelihoods(self, evidence: dict[str, bool] | None) -> None:
        prior = priors(self.beliefs, self.said.prior)
        certain = self.beliefs.scale == "utility" and sum(p > 0 for p in prior.values()) == 1
        for name in self.beliefs.utilities:
            needed = unstated_likelihoods(self.beliefs, name, evidence)
            self.said.likelihood[name] = {}
            if certain or prior[name] == 0:
                self.said.lacking += [(name, likelihood_key(*one)) for one in needed]
                continue
            ids: dict[str, Entry] = {}
            for factor, given in needed:
                self._likelihood(name, factor, given, ids)

    def _likelihood(self, name: str, factor: str, given: tuple[str, ...], earlier: dict[str, Entry]) -> None:
        key, own = likelihood_key(factor, given), self.said.likelihood[name]
        wordings: list[JsonValue] = [[one, self.beliefs.factors.get(one)] for one in (factor, *sorted(given))]
        meaning: list[JsonValue] = [self.name, self._stance(name), wordings]
        allowed = None
        # The bounds of a question that is not yet in reach are not worth a linear program.
        in_reach = all(entry.settled for entry in earlier.values())
        if self.beliefs.dependent and (in_reach or question_id("likelihood", *meaning) in self.answers):
            try:
                allowed = bounds(stated_likelihoods(self.beliefs, name) | own, key)
            except elicit.BeliefError as error:
                raise StudyError.at(
                    f"{self.path}.utilities.{name}.likelihood", error.problem, error.remedy
                ) from None
            if allowed.moot or allowed.high - allowed.low <= _SLACK:
                own[key] = allowed.low
                return
        low, high = (allowed.low, allowed.high) if allowed else (0.0, 1.0)
        skipped = (
            "It takes the least committal value that fits your other answers."
            if given
            else "It takes the average of the other stances (or 50 in 100), so that it favours none."
        )
        text = self.words.likelihood(name, factor, given)
        details = {"utility": name, "factor": factor, "given": list(given), "min": low, "max": high}
        entry = self._entry(self._question("likelihood", meaning, text, skipped, **details))
        value = cast(float, entry.value)
        if allowed and entry.state == "answered" and not low - _SLACK <= value <= high + _SLACK:
            entry = self._clash(entry, name, allowed, earlier)
        self.entries.append(entry)
        earlier[key] = entry
        if entry.state != "answered":
            self.said.lacking.append((name, key))
            return
        own[key] = min(max(value, low), high)
        self.suspects += [entry] * (min(value - low, high - value) <= 1e-6)

    def _clash(self, entry: Entry, name: str, allowed: elicit.Bounds, earlier: dict[str, Entry]) -> Entry:
        value = cast(float, entry.value)
        keys = allowed.low_set_by if value < allowed.low else allowed.high_set_by
        known = stated_likelihoods(self.beliefs, name) | self.said.likelihood[name]
        causes = [
            f"your answer of {in_hundred(known[key])} to “{earlier[key].question.text}”"
            if key in earlier
            else f"the {in_hundred(known[key])} that is already fixed for “{key}”"
            for key in keys
        ]
        reason = (
            f"{in_hundred(value)} clashes with {', and with '.join(causes) or 'your earlier answers'}. "
            f"Answer from {in_hundred(allowed.low)} to {in_hundred(allowed.high)}, or revise the other."
        )
        clashes = [earlier[key].question.id for key in keys if key in earlier]
        return entry.model_copy(update={"state": "reopened", "reason": reason, "clashes": clashes})

    def _stance(self, name: str) -> JsonValue:
        utility = self.beliefs.utilities[name]
        return cast(JsonValue, [name, utility.label, utility.level, utility.expr])

    def _question(
        self, kind: Kind, meaning: list[JsonValue], text: str, skipped: str, **details: Any
    ) -> Question:
        return Question(
            id=question_id(kind, *meaning),
            kind=kind,
            text=text,
            if_skipped=skipped,
            topic=self.words.topic,
            goal=self.name,
            **details,
        )

    def _ask(self, kind: Kind, meaning: list[JsonValue], text: str, skipped: str, **details: Any) -> Entry:
        return self._enter(self._question(kind, [self.name, *meaning], text, skipped, **details))

    def _enter(self, question: Question) -> Entry:
        self.entries.append(self._entry(question))
        return self.entries[-1]

    def _entry(self, question: Question) -> Entry:
        entry = entry_for(question, self.answers)
        if reason := self.barred.get(question.id):
            return entry.model_copy(update={"state": "reopened", "reason": reason})
        return entry


def entry_for(question: Question, answers: Answers) -> Entry:
    if question.id not in answers:
        return Entry(question=question, state="open")
    value = answers[question.id]
    return Entry(question=question, state="skipped" if value is None else "answered", value=value)
