"""How sure the plan is, what would change it, and whose answers it rests on."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from aspira.results import Result, Robustness, was_stopped
from aspira.views import words
from aspira.views.blocks import Datum, Paragraph, Section, Table
from aspira.views.decision.constraints import LimitUse, goal_changes, worth
from aspira.views.decision.goals import bests_proved, uncertain
from aspira.views.decision.group import fairer_plan, regret_words, same_value
from aspira.views.decision.status import is_fairest
from aspira.views.decision.warnings import shown_warnings
from aspira.views.display import Display
from aspira.views.evidence.uncertainty import SAFE, question_of, safer_rival
from aspira.views.summary.room import Room

_CAUTIONS = {
    "provisional": "This is provisional: some questions are still open.",
    "interrupted": "The work was stopped early.",
    "looks-like-items": "The table was probably read the wrong way round.",
    "model-sense": "The file leaves in doubt whether to maximise or minimise.",
    "model-bounds": "Some bounds in the file may not do what was meant.",
    "doubtful-variable": "A column may have been mistaken for a variable.",
    "unread-answers": "Some answers in the survey were not read.",
    "not-efficient": "Another plan does better on a goal and no worse on the rest.",
    "not-least-loss": "Another plan fits the answers better.",
    "panel-split": "People split into camps, and this plan follows their average.",
    "one-voice": "One person has most of the say.",
    "pool-outside": "It rests on a view that nobody holds.",
    "choices-contradict": "Some answers contradict others.",
    "unnormalized": "One goal's size swamps another's.",
    "narrow-range": "A trifling difference may have decided it.",
}
"""The warnings that bear most on acting, the gravest first."""
_NOTHING = "would change nothing."


def caution_section(result: Result, display: Display) -> Section:
    warnings = shown_warnings(result.warnings, display)
    codes = {warning.code for warning in warnings}
    said = [
        text for code, text in _CAUTIONS.items() if code in codes and (result.plan or code == "interrupted")
    ]
    if "provisional" in codes and result.asked and result.asked.interviewed == 0 and result.plan:
        who = "nobody has been interviewed" if result.asked.people else "nobody has answered"
        said[0] = f"This is provisional: {who} yet, so defaults fill any gaps."
    which = "the warning" if len(warnings) == 1 else f"the {len(warnings):,} warnings"
    read = f"Read {which} that follow{'s' * (len(warnings) == 1)}." if warnings else ""
    return Section(
        "",
        [Paragraph(Datum(" ".join(said[:2]), style="strong"), " " * bool(said), read)],
        "caution",
        tone="warn",
    )


def sureness_section(result: Result, display: Display, room: Room) -> Section:
    sentences = [_proof(result), *_tie(result), *_doubt(result, display, room)]
    if not display.respondent and result.group and (fairer := fairer_plan(result)):
        before, after = (regret_words(result, one.worst_regret) for one in (result.group, fairer))
        if before != after:
            worse = f"It serves one person {before} worse than their own best plan would"
            sentences.append(f"{worse}; a fairer one cuts that to {after}.")
    return Section("How sure it is", [Paragraph(" ".join(sentences))], "sure")


def _proof(result: Result) -> str:
    best = "fairest" if is_fairest(result) else "best"
    if result.status == "optimal" and not was_stopped(result):
        given = "these goals and figures" if bests_proved(result) else "estimates of each goal's best"
        return f"It is proved the {best}, given {given}."
    gap = f": the gap is {words.gap(result.gap)}" if result.gap else ""
    return (
        f"It keeps every limit, but is not proved the {best}{gap}."
        if result.status == "feasible"
        else f"It is proved the {best}."
    )


def _tie(result: Result) -> Iterator[str]:
    if tied := [result.goals[name].label or name for name, one in (result.doubled or {}).items() if one.tie]:
        yield f"But it is a tie: another plan wins if {tied[0]} counts even slightly more."


def _doubt(result: Result, display: Display, room: Room) -> Iterator[str]:
    believed = any(uncertain(goal) or goal.utilities for goal in result.goals.values())
    if not (sure := result.robustness):
        differing = result.group is not None and result.group.worst_regret > 0
        yield from ["Doubt in the answers was not tested."] if believed or differing or result.learned else ()
        return
    if is_fairest(result) or not (believed or sure.of_decision_makers):
        return
    trials = f"{sure.draws:,} simulations of what people really want"
    if safer_rival(result):
        yield f"Over {trials}, a rival plan is the safer choice."
    elif sure.rivals:
        overall = "" if room.terse and sure.share > 0.5 else ", and none is clearly better overall"
        yield f"It leads its closest rivals in {words.percent(sure.share)} of {trials}{overall}."
    else:
        yield f"In {trials}, no {'clearly ' * bool(sure.expected_regret)}better plan was found."
    yield from _picks(result.plan or {}, sure, display, room)


def _picks(plan: Mapping[str, float], sure: Robustness, display: Display, room: Room) -> Iterator[str]:
    shares = {name: share for name, share in (sure.chosen or {}).items() if plan[name]}
    close = sorted((name for name in shares if shares[name] < SAFE), key=shares.__getitem__)
    said = [
        f"{display.item(name)} is chosen in {words.percent(shares[name])}"
        if name == close[0]
        else f"{display.item(name)} in {words.percent(shares[name])}"
        for name in close
    ]
    if len(shares) == 1:
        yield f"{words.percent(*shares.values())} of them make this choice."
    elif close:
        yield f"Close call{'s' * (len(close) > 1)}: {words.listed(said, room.names)}."
        yield from (
            [f"The other {len(shares) - len(close):,} are safe."] if len(shares) > len(close) + 1 else ()
        )
    elif shares:
        yield f"Every pick is safe: each is chosen in at least {words.percent(SAFE)}."


def changes_section(result: Result, uses: Sequence[LimitUse], display: Display, room: Room) -> Section:
    kinds = _looser(result, uses, room), _doubled(result, display, room), _answers(result, display)
    rows = [[Datum(text)] for kind in kinds for text, _ in zip(kind, range(room.changes), strict=False)]
    rows.sort(key=lambda row: row[0].text.endswith(_NOTHING))
    return Section("What would change it", [Table(None, rows, "list")], "changes")


def _looser(result: Result, uses: Sequence[LimitUse], room: Room) -> Iterator[str]:
    limits = [use for use in uses if not use.equation or (use.limit not in (0, 1) and not use.keys)]
    sizes: dict[str, float] = {}
    for use in limits:
        sizes[use.label] = max(sizes.get(use.label, 0.0), abs(use.limit))
    # Steps differ, so rates are compared over the size of each family's limits.
    gains = {
        use.name: sum(worth(use.changes(), result.goals).values())
        * (1.0 if use.found.step else sizes[use.label] / use.step() or 1.0)
        for use in limits
        if use.found.loosened
    }
    for use in sorted((use for use in limits if use.name in gains), key=lambda use: -gains[use.name]):
        yield f"{use.title}: {use.effect(result.goals, 1 if room.terse else 3)}."
    tried = (
        all(use.found.effect is not None and not use.changes() for use in limits)
        and not result.bounds_reached
    )
    if limits and tried:
        which = "limit" if len(limits) == len(uses) else "maximum or minimum"
        yield f"Loosening any one {which} a little {_NOTHING}"


def _doubled(result: Result, display: Display, room: Room) -> Iterator[str]:
    goals, moved = result.goals, {}
    for name, other in (result.doubled or {}).items():
        pairs = {goal: (goals[goal].value or 0.0, value) for goal, value in other.goals.items()}
        if changes := {g: new - old for g, (old, new) in pairs.items() if not same_value(old, new)}:
            moved[name] = changes, other.changes
    for name in sorted(moved, key=lambda name: -sum(map(abs, worth(moved[name][0], goals).values()))):
        changes, flips = moved[name]
        added, dropped = ([display.item(one) for one in flips if flips[one] == value] for value in (1, 0))
        effect = "change the plan" if room.terse else goal_changes(changes, goals, 3)
        if len(added) == len(dropped) == 1:
            effect = f"replace {dropped[0]} with {added[0]}" + ("" if room.terse else f", and so {effect}")
        yield f"Counting {goals[name].label or name} twice as much would {effect}."
    if result.doubled and not moved:
        yield f"Counting any one goal twice as much {_NOTHING}"


def _answers(result: Result, display: Display) -> Iterator[str]:
    influences = result.robustness.influences if result.robustness else []
    for one in [one for one in influences if one.value_of_information][:1]:
        yield f"The answer most worth checking: {question_of(result, one, display)}."


def basis_paragraph(result: Result, display: Display, room: Room) -> Paragraph:
    dated = f" Worked out on {words.day(display.today)}." if display.today else ""
    return Paragraph(_asked(result, display, room) + dated, role="note")


def _asked(result: Result, display: Display, room: Room) -> str:
    asked = result.asked
    if display.respondent:
        return "From your answers alone, so the group's plan may differ."
    people = asked.people if asked else [*result.group.people] if result.group else []
    if not people:
        return (
            "From one person's interview." if asked and asked.interviewed else "No interviews are recorded."
        )
    text = f"From the answers of {len(people):,} {'person' if len(people) == 1 else 'people'}"
    if len(people) <= room.names and not (asked and asked.anonymous):
        text += f" ({'; '.join(people)})"
    if asked and asked.dates:
        text += f", given {' to '.join(dict.fromkeys(map(words.day, asked.dates)))}"
    if asked and (open_ := (asked.interviewed or 0) - (asked.finished or 0)):
        text += f"; {open_:,} of them did not finish"
    return text + "."
