"""What `aspira front` prints."""

from __future__ import annotations

from aspira import Study
from aspira.fronts import Front, front_view, point_view
from aspira.results import family_results
from aspira.views import Display, Paragraph, Section, variables_of
from service.cli.render.layout import Renderables, lay_out


def render_front(front: Front, study: Study, number: int | None, *, everything: bool) -> Renderables:
    """With the whole plan of the row that has this `number`."""
    families = family_results(study, front.points[(number or 1) - 1].plan) if front.points else None
    display = Display(
        variables_of(study), everything=everything, elsewhere="--all lists them.", families=families or {}
    )
    view = front_view(front, display)
    if number:
        view.blocks.append(point_view(front, number - 1, display))
    elif front.points:
        view.blocks.append(Section("", [Paragraph("--plan N shows the whole plan of a row.", role="note")]))
    return lay_out(view)
