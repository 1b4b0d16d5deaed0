"""A front with one of its points chosen. The address holds the choice, so the page needs no script."""

from __future__ import annotations

from urllib.parse import urlencode

from anyio.to_thread import run_sync
from fastapi import Response

from aspira.fronts import front_picture, front_status, point_view, points_table, recommended_place
from aspira.views import Display
from service.app.jobs import Job
from service.pages.analyst.context import PageContext

_ROWS = 50


async def show_front(page: PageContext, job: Job, *, outdated: bool) -> Response:
    services, query = page.services, page.request.query_params
    front, result = await services.jobs.front(job.id), await services.jobs.result(job.id)
    labels, study = (
        await services.studies.labels(job.study_id, job.version),
        await services.studies.info(job.study_id),
    )
    asked = (await services.jobs.request(job.id)).time_limit or 0.0
    ran_out = any(notice.code == "time-limit" for notice in front.warnings)

    def render() -> Response:
        display = Display(labels.variables, elsewhere="The JSON has them.").of(result)
        count, own = len(front.points), recommended_place(front, result)
        typed = query.get("plan", "")
        chosen = next((k for k in range(count) if typed == f"{k + 1}"), count // 2 if own is None else own)
        drawn = count > 1 and len(front.goals) > 1
        picture = (
            front_picture(front, result, chosen, query.get("x", ""), query.get("y", "")) if drawn else None
        )
        axes = {"x": picture.x.goal, "y": picture.y.goal} if picture and len(front.goals) > 2 else {}
        first = max(0, min(chosen - _ROWS // 2, count - _ROWS))
        places = range(first, min(count, first + _ROWS))
        return page.render(
            "front",
            job=job,
            study=study,
            outdated=outdated,
            longer=ran_out and asked < page.request.app.state.settings.max_job_seconds,
            front=front,
            summary=front_status(front, display),
            picture=picture,
            chosen=chosen,
            own=own,
            point=point_view(front, chosen, display, result) if count else None,
            places=places,
            table=points_table(front, places, display),
            link=lambda place: f"?{urlencode({'plan': place + 1, **axes})}#front",
        )

    return await run_sync(render)
