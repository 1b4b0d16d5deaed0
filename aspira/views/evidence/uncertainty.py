"""How sure a plan is: its regret, its rivals, whose answers it rests on, and what to ask again."""

from __future__ import annotations

from collections.abc import Iterator
from string import ascii_uppercase

from aspira.results import Influence, Result, Rival, Robustness
from aspira.views import words
from aspira.views.blocks import (
    DataTable,
    Datum,
    Paragraph,
    Section,
    Table,
    ViewBlock,
    chance,
    quantity,
    strong,
)
from aspira.views.display import LONGEST_PLAN, Display

SAFE = 0.9
"""A pick that this share of the draws choose is no close call."""
_REGRET_DIGITS = 3
_MOST_ASKED = 5
_CLEARLY_SAFER = 0.95
"""A rival's expected regret must be under this share of the plan's, or the draws' noise could explain it."""


def named_rivals(result: Result) -> dict[str, Rival]:
    rivals = result.robustness.rivals if result.robustness else []
    return {f"Rival {letter}": rival for letter, rival in zip(ascii_uppercase, rivals, strict=False)}


def safer_rival(result: Result) -> tuple[str, Rival] | None:
    own = result.robustness.expected_regret if result.robustness else 0.0
    safest = min(named_rivals(result).items(), key=lambda item: item[1].expected_regret, default=None)
    return safest if safest and safest[1].expected_regret < _CLEARLY_SAFER * own else None


def uncertainty_section(result: Result, display: Display) -> Section:
    blocks: list[ViewBlock] = []
    if sure := result.robustness:
        blocks = [
            Paragraph(*_verdict(result, sure)),
            *_regret(result, sure),
            *_absences(result, sure, display),
            *_rivals(result, sure, display),
            _picks(result, sure, display),
            _ask_again(result, sure, display),
        ]
    return Section("How sure is this plan?", blocks, "uncertainty")


def _verdict(result: Result, sure: Robustness) -> Iterator[str | Datum]:
    draws = words.count(sure.draws, "draw")
    if sure.of_decision_makers:
        yield f"What is really wanted is not known for sure, so the study was solved for {draws} of what it "
        yield "may be, given the answers. "
    else:
        yield f"A stated probability is not exact, so the study was solved for {draws} of the answers, "
        yield "each as loose as its confidence allows. "
    if result.group and result.group.fairness == "minimax":
        yield f"They judge plans by the {result.method} method alone, so they show what fairness costs. "
        yield "No rival is fairer than this plan." if result.status == "optimal" and sure.rivals else ""
    elif rivals := named_rivals(result):
        strongest = "strongest rival" if len(rivals) == 1 else f"{len(rivals)} strongest rivals"
        yield "Averaged over the draws, "
        if safer := safer_rival(result):
            name, safest = safer
            saved = words.percent(1 - safest.expected_regret / sure.expected_regret)
            yield strong(f"{name} is the safer choice")
            yield f": it falls {saved} less far behind each draw's best plan. "
        else:
            yield strong("no rival does clearly better than this plan")
            yield ". A plan that is best on average need not win most draws. " if sure.share < 0.5 else ". "
        yield f"Set beside its {strongest}, this plan is the best in {words.percent(sure.share)} of them."
    elif sure.expected_regret:
        yield "Some draws favour another plan, but "
        yield strong("no rival was found that does noticeably better.")
    elif sure.regret_error:
        yield strong("No plan was found that does better in any draw.")
    else:
        yield strong("No other plan does better in any draw.")
    if len(result.achievement) > 1:
        yield f" Plans are compared on stage {sure.stage} of the method, the first that the draws decide."


def _regret(result: Result, sure: Robustness) -> Iterator[Paragraph]:
    if sure.expected_regret or sure.regret_error:
        now = words.number(result.achievement[sure.stage - 1], _REGRET_DIGITS)
        opening = f"Knowing the probabilities exactly would improve the achievement, now {now},"
        if sure.of_decision_makers:
            opening = "Knowing what is really wanted, and planning for that, would cut the cost of the misses"
        regret = _with_error(sure.expected_regret, sure)
        yield Paragraph(f"{opening} by {regret} on average (the expected regret).", role="note")
        yield Paragraph(Datum(columns={"Regret error": sure.regret_error or None}))


def _with_error(regret: float, sure: Robustness) -> str:
    """Every plan's regret is counted from the same bests, so one error holds for all."""
    error = f" ± {words.bound(sure.regret_error)}" if sure.regret_error else ""
    return words.number(regret, _REGRET_DIGITS) + error


def _rivals(result: Result, sure: Robustness, display: Display) -> Iterator[ViewBlock]:
    values, plan = {name: goal.value or 0.0 for name, goal in result.goals.items()}, result.plan or {}
    own = Rival(share=sure.share, expected_regret=sure.expected_regret, goals=values, changes={})
    plans = {"This plan": own, **named_rivals(result)}
    headings = {name: words.with_unit(goal.label or name, goal.unit) for name, goal in result.goals.items()}
    rows = [
        [
            Datum(title, "Plan"),
            chance("Best of these in", one.share, style="strong", columns={"Share of draws": one.share}),
            Datum(_with_error(one.expected_regret, sure), "Expected regret", one.expected_regret),
            *(quantity(headings[name], one.goals[name], columns={name: one.goals[name]}) for name in values),
        ]
        for title, one in plans.items()
    ]
    table = Table("Rivals", rows, "columns")
    if not sure.rivals:
        yield table.data()
        return
    yield table
    changed = [name for name in plan if any(name in rival.changes for rival in sure.rivals)]
    headings = {name: display.heading(name) for name in display.first(changed, LONGEST_PLAN)}
    rows = [
        [
            Datum(title),
            *(display.value(name, one.changes.get(name, plan[name]), headings[name]) for name in headings),
        ]
        for title, one in plans.items()
    ]
    blocks = Table(None, rows, "columns"), display.omitted(len(changed) - len(headings), "other difference")
    yield Section("Where the rivals differ", blocks if changed else (), secondary=True)


def _picks(result: Result, sure: Robustness, display: Display) -> Section:
    plan, shares = result.plan or {}, sure.chosen or {}
    doubtful = sorted(
        shares, key=lambda name: (not plan[name], shares[name] if plan[name] else -shares[name])
    )
    kept = display.first(doubtful, LONGEST_PLAN)
    rows = [
        [
            Datum(
                display.label(name),
                "Item",
                note=("safe" if shares[name] >= SAFE else "close call") if plan[name] else "left out",
                columns={"Variable": name, "In the plan": bool(plan[name])},
            ),
            chance("Chosen in", shares[name], style="bar", columns={"Share of draws": shares[name]}),
        ]
        for name in sorted(kept, key=lambda name: (not plan[name], -shares[name]))
    ]
    opening = Paragraph(
        f"The share of the draws whose best plan has each item. From {words.percent(SAFE)} it is safe."
    )
    blocks = opening, Table("Picks", rows, "bars"), display.omitted(len(shares) - len(rows), "other")
    return Section("Safe picks and close calls", blocks if rows else ())


def _absences(result: Result, sure: Robustness, display: Display) -> Iterator[ViewBlock]:
    if not sure.without or display.respondent:
        return
    opening = f"Each of {len(sure.without)} people was left out in turn. "
    if pivotal := display.names([person for person, one in sure.without.items() if one.changes_plan]):
        finding = "Some goal moves by more than 1% if any one of these is left out: "
        yield Paragraph(opening, finding, strong(pivotal), ".")
    else:
        yield Paragraph(opening, "No goal moves by more than 1%, so the plan rests on no one person.")
    rows = [
        [person, one.changes_plan, *map((one.goals or {}).get, result.goals)]
        for person, one in sure.without.items()
    ]
    yield DataTable("Without each person", ["Person", "Changes the plan", *result.goals], rows)


def _ask_again(result: Result, sure: Robustness, display: Display) -> Section:
    def row(one: Influence) -> list[Datum]:
        saved, share, goal = one.value_of_information, one.aspiration_share, result.goals[one.goal]
        doubt = f"the doubt about the aspiration for {goal.label or one.goal}"
        note = f"It explains {words.percent(share)} of {doubt}."
        if saved:
            note += f" Knowing it exactly would save {words.number(saved, _REGRET_DIGITS)} of the regret."
        return [
            Datum(f"{question_of(result, one, display)}.", note=note, place=display.technical(one.path)),
            Datum(columns={"Answer": one.path, "Value of information": saved}),
            Datum(columns={"Share of the aspiration's variance": share}),
        ]

    worth = [one for one in sure.influences if one.value_of_information]
    opening = (
        "A firmer answer to these would do most to settle the choice."
        if worth
        else "No one answer would change the choice if it were firmer. These do most to blur the aspirations."
    )
    asked = display.first(worth if worth and not display.everything else sure.influences, _MOST_ASKED)
    blocks = Paragraph(opening), Table("Ask again", [row(one) for one in asked], "list")
    return Section("Worth asking again", blocks if asked else ())


def question_of(result: Result, answer: Influence, display: Display) -> str:
    """The question at a place in the study. Names may hold dots, so the place is matched, not split."""
    goal = result.goals[answer.goal]
    beliefs = "beliefs" if goal.shares_stances else f"goals.{answer.goal}.beliefs"
    for name, utility in (goal.utilities or {}).items():
        rest = answer.path.removeprefix(f"{beliefs}.utilities.{name}.")
        if rest == "prior" or rest.startswith("likelihood."):
            key = rest.partition(".")[2] or None
            return words.question(display.factors.get(answer.goal, {}), utility.label or name, key)
    return answer.path
