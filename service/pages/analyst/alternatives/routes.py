"""Trying a change, keeping it, and asking about an item. What fails is reported beside the form."""

from __future__ import annotations

from typing import get_args

from anyio.to_thread import run_sync
from fastapi import APIRouter, Response

from aspira import SolverError, StudyError
from aspira.changes import differences, what_if_view, why_not_view
from aspira.inference import hierarchical
from aspira.study import Fault, MethodName
from service.errors import OutdatedError, faults_of
from service.pages.analyst.alternatives import form
from service.pages.analyst.context import CurrentPage, PageContext, SignedInRoute
from service.pages.analyst.routes.results import render_solved

router = APIRouter(route_class=SignedInRoute)


@router.get("/studies/{id}/what-if")
async def what_if(page: CurrentPage, id: str) -> Response:
    return await _what_if(page, id, form.filled_in(page.request.query_params.multi_items()))


@router.post("/studies/{id}/what-if")
async def keep(page: CurrentPage, id: str) -> Response:
    typed, before = form.filled_in(page.form.multi_items()), await page.services.studies.info(id)
    try:
        saved = await page.services.results.keep(id, form.read_changes(typed), page.field("basis"))
    except OutdatedError:
        response = await _what_if(page, id, typed, outdated=True)
        response.status_code = 409
        return response
    notice = f"The changes are kept, as version {saved.version}."
    if saved.version == before.version:
        notice = "Nothing differs, so there is no new version."
    return page.redirect(f"/studies/{id}/result", notice=notice)


async def _what_if(page: PageContext, id: str, typed: form.Typed, *, outdated: bool = False) -> Response:
    results, view, new, tried = page.services.results, None, None, True
    snapshot = await results.snapshot(id)
    base = await results.baseline(snapshot)
    faults: tuple[Fault, ...] = base.faults
    try:
        if tried := bool(changes := form.read_changes(typed)):
            (found, display), faults = await results.what_if(snapshot, changes), ()
            new, moved = found.after, await run_sync(differences, base.result, found.after)
            view = await run_sync(what_if_view, moved, display, found.changes)
    except (StudyError, SolverError) as error:
        faults = faults_of(error)
    outline = (await run_sync(page.services.studies.outline, id, snapshot.version)).study
    return await render_solved(
        page,
        id,
        "what_if",
        base.result or new,
        faults,
        view=view,
        tried=tried,
        typed=typed,
        outdated=outdated,
        basis=snapshot.basis if new and new.plan is not None else None,
        settings=base.settings,
        goals=form.goal_rows(base.settings, base.result),
        parameters=form.parameter_rows(base.settings),
        limits=form.limit_rows(base.settings, base.result, typed),
        has_draws=bool(outline.draws),
        hierarchical=bool(hierarchical(outline)),
        methods=get_args(MethodName),
    )


@router.get("/studies/{id}/why-not")
async def why_not(page: CurrentPage, id: str) -> Response:
    asked = [text.strip() for text in page.request.query_params.getlist("item") if text.strip()]
    snapshot = await page.services.results.snapshot(id)
    answers, view = await page.services.results.why_not(snapshot, asked), None
    if found := answers.found:
        view = why_not_view(found.result, found.reversals, answers.display, found.omission, table=not asked)
    outline = (await run_sync(page.services.studies.outline, id, snapshot.version)).study
    return await render_solved(
        page,
        id,
        "why_not",
        found.result if found else None,
        answers.faults,
        view=view if asked or answers.items else None,
        asked=asked,
        items=answers.items,
        change=[("force" if one.value else "forbid", one.item) for one in found.reversals if one.goals]
        if found and len(asked) == 1
        else None,
        hierarchical=bool(hierarchical(outline)),
    )
