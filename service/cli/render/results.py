"""What each command prints."""

from __future__ import annotations

from collections.abc import Sequence

from aspira import Comparison, Elicitation, Result, Study
from aspira.results import Notice
from aspira.study import labelled_constraints
from aspira.views import (
    Display,
    check_view,
    comparison_view,
    elicitation_view,
    factors_of,
    result_view,
    variables_of,
)
from service.cli.render.layout import Renderables, lay_out


def render_result(result: Result, study: Study, *, everything: bool = False) -> Renderables:
    return lay_out(result_view(result, _display(study, everything)), secondary=everything)


def render_comparison(comparison: Comparison, study: Study, *, everything: bool = False) -> Renderables:
    return lay_out(comparison_view(comparison, _display(study, everything)), secondary=everything)


def render_elicitation(elicitation: Elicitation) -> Renderables:
    return lay_out(elicitation_view(elicitation, Display(everything=True)))


def render_check(notices: Sequence[Notice]) -> Renderables:
    return lay_out(check_view(notices, Display(everything=True)))


def _display(study: Study, everything: bool) -> Display:
    return Display(
        variables_of(study), labelled_constraints(study), factors_of(study), everything, "--all lists them."
    )
