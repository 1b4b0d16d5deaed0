"""How sure a plan is: its regret, its rivals, and what to ask again."""

from __future__ import annotations

from aspira import Result
from aspira.words import count, number, percent
from service.cli.views.parts import View, heading, indented, table, text

_LISTED = 5


def robustness_view(result: Result) -> View:
    if (robustness := result.robustness) is None:
        return
    yield from heading(f"How sure ({count(robustness.draws, 'draw')} of the probabilities)")
    if not robustness.expected_regret:
        yield indented(text("No other plan does better in any draw."))
    else:
        stage = f" in stage {robustness.stage}" if len(result.achievement) > 1 else ""
        achievement = number(result.achievement[robustness.stage - 1], 3)
        yield indented(
            text(
                f"Knowing the probabilities exactly would improve the achievement{stage}, now {achievement}, "
                f"by {number(robustness.expected_regret, 3)} on average (the expected regret)."
            )
        )
    if rivals := robustness.rivals:
        rows = [("Best of these in", percent(robustness.share), *(percent(rival.share) for rival in rivals))]
        rows += [
            (goal.label or name, number(goal.value or 0.0), *(number(rival.goals[name]) for rival in rivals))
            for name, goal in result.goals.items()
        ]
        header = ("", "This plan", *(f"Rival {place}" for place in range(1, len(rivals) + 1)))
        yield table("l" + "r" * (1 + len(rivals)), rows, header)
    if worth := [one for one in robustness.influences if one.value_of_information][:_LISTED]:
        asked = [
            (
                one.path.removeprefix("goals.").replace(".beliefs.utilities", ""),
                number(one.value_of_information, 3),
            )
            for one in worth
        ]
        yield table("lr", asked, header=("Worth asking again", "Regret saved"))
    if pivotal := [person for person, absence in (robustness.without or {}).items() if absence.changes_plan]:
        yield indented(text(f"The plan changes if any one of these is left out: {', '.join(pivotal)}."))
    elif robustness.without:
        yield indented(text("Leaving out any one person moves no goal by more than 1%."))
