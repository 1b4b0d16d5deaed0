"""A group in pictures: each person's regret, importances and own plan, beside this plan and the fairest."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from aspira.results import FairestPlan, Group, Result
from aspira.views import words
from aspira.views.blocks import Datum, Table, Track, TrackPoint
from aspira.views.decision.goals import between_ends

_AGREED, _SPLIT = 0.1, 0.3
"""People agree on an importance if their shares span no more than the first, and split from the second."""
_MOST_NUMBERED = 10


@dataclass(frozen=True)
class GroupPictures:
    result: Result
    group: Group
    listed: Sequence[str]
    """The people whose regrets are shown. If that is everyone, they go by their numbers in that list."""
    fairer: FairestPlan | None

    def regrets(self, worded: Callable[[float], str]) -> Table:
        people, rows = self.group.people, []
        most = max(max(own.regret, own.fairest_regret or 0.0) for own in people.values())
        for person in self.listed:
            own = people[person]
            points, note = [TrackPoint(own.regret / most, "plan")], ""
            if self.fairer and own.fairest_regret is not None:
                points.append(TrackPoint(own.fairest_regret / most, "fairest"))
                note = f"{worded(own.fairest_regret)} under the fairest plan"
            title = ". ".join(filter(None, (self._point(person).text, person)))
            rows.append([Datum(title), Datum(worded(own.regret), note=note, track=Track(points))])
        return Table(None, rows, "tracks", self._key("Regret under this plan is the bar", people=False))

    def importances(self) -> Table:
        """Nothing, if all have the same: they may only stand in for importances that nobody was asked for."""
        people, rows = self.group.people, []
        for name, goal in self.result.goals.items():
            shares = {who: own.importance[name] for who, own in people.items() if name in own.importance}
            if shares:
                low, high = min(shares.values()), max(shares.values())
                verdict = (
                    "they agree" if high - low <= _AGREED else "they split" if high - low >= _SPLIT else ""
                )
                track = Track(
                    [self._point(who)._replace(at=share) for who, share in shares.items()], ("0%", "100%")
                )
                span = " to ".join(dict.fromkeys(map(words.percent, (low, high))))
                rows.append([Datum(goal.label or name), Datum(span, note=verdict, track=track)])
        alike = len({tuple(own.importance.values()) for own in people.values()}) == 1
        return Table(
            None, [] if alike else rows, "tracks", f"Each goal's share of the importance. {self._dots}."
        )

    def own_plans(self) -> Table:
        rows = []
        for name, goal in self.result.goals.items():
            values = [own.goals[name] for own in self.group.people.values()]
            points = [
                *zip(values, map(self._point, self.group.people), strict=True),
                (goal.value, TrackPoint(0, "plan")),
                (self.fairer.goals[name] if self.fairer else None, TrackPoint(0, "fairest")),
            ]
            span = " to ".join(dict.fromkeys(map(words.number, (min(values), max(values)))))
            rows.append(
                [Datum(goal.label or name), Datum(span, unit=goal.unit, track=between_ends(goal, points))]
            )
        return Table(None, rows, "tracks", self._key("This plan is the bar", people=True))

    def _point(self, person: str) -> TrackPoint:
        numbered = len(self.listed) == len(self.group.people) <= _MOST_NUMBERED
        return TrackPoint(0, "person", str(self.listed.index(person) + 1) if numbered else "")

    @property
    def _dots(self) -> str:
        numbered = self._point(next(iter(self.group.people))).text
        return "Each circle is a person" + (", numbered as above" if numbered else "")

    def _key(self, opening: str, *, people: bool) -> str:
        fairest = ", and the fairest plan the diamond" if self.fairer else ""
        return f"{opening}{fairest}." + f" {self._dots}." * people
