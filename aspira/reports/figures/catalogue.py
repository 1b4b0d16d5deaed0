"""The pictures that a report has, by name."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from matplotlib.figure import Figure

from aspira.reports.figures import canvas, plots
from aspira.reports.record import ReportRecord
from aspira.reports.views.phrases import Phrases
from aspira.study import suggest


@dataclass(frozen=True)
class Picture:
    kind: str
    goals: tuple[str, ...]
    description: str
    draw: Callable[[], Figure]


def catalogue(report: ReportRecord) -> dict[str, Picture]:
    """Only what has something to show: a goal that no weight moves has no picture of that."""
    say, goals, found = Phrases(report), report.result.goals, []

    def add(kind: str, name: str, description: str, plot: Callable[[ReportRecord, str], Figure]) -> None:
        found.append(Picture(kind, (name,), f"{say.goal(name)}: {description}", partial(plot, report, name)))

    for sharing in say.sets:
        description = f"{say.goals(sharing)}: the chance of each stance, before and after"
        found.append(
            Picture("posterior", (sharing[0],), description, partial(plots.posterior, report, sharing))
        )
    for name, derivation in report.trails.items():
        if goals[name].aspiration_histogram:
            add("aspiration", name, "the aspiration over the draws", plots.aspiration)
        if len(derivation.alone) > 1:
            add("panel", name, "each person's aspiration", plots.panel)
    for front in report.trade_offs:
        if len(front.plans) > 1:
            description = f"Efficient plans that trade {say.goals(list(front.goals))}"
            found.append(
                Picture("trade-off", front.goals, description, partial(plots.trade_off, report, front))
            )
    for kind, what in (("answer", "answers"), ("weight", "weights"), ("beta", "values of β")):
        varied = [one for one in report.sensitivities if one.kind == kind]
        for name in goals:
            if any(plots.reach(report, one, name) for one in varied):
                add(
                    kind,
                    name,
                    f"how it changes with other {what}",
                    partial(plots.beta if kind == "beta" else plots.tornado, kind=kind),
                )
    return {"/".join((picture.kind, *picture.goals)): picture for picture in found}


def figure(report: ReportRecord, name: str) -> Figure:
    pictures = catalogue(report)
    if name not in pictures:
        raise KeyError(f"There is no figure {name!r}. {suggest(name, pictures)}`figure_names()` lists them.")
    with canvas.styled():
        drawn = pictures[name].draw()
        canvas.use_installed_fonts(drawn)
    return drawn


def inline(picture: Picture, number: int) -> str:
    with canvas.styled():
        return canvas.svg(picture.draw(), f"f{number}", picture.description)
