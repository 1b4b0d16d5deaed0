"""From a table to a plan: bring it, mark its columns, see the plan, and save it or begin an interview."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from fastapi import APIRouter, Response

from aspira import SolverError, StudyError, examples
from aspira.study import Fault
from service.app.interviews import checked_name
from service.app.studies import Labels
from service.app.tasks.starting import MarkedTable, TableReading
from service.app.tasks.tables import SentTable
from service.app.tasks.versions import Upload
from service.errors import faults_of
from service.pages.analyst import table_form
from service.pages.analyst.context import CurrentPage, PageContext, SignedInRoute
from service.pages.analyst.excerpts import with_excerpts
from service.pages.analyst.routes.editor import show_saved
from service.pages.analyst.routes.people import show_link
from service.pages.analyst.table_form import column_id
from service.web.errors import TRANSIENT_ERRORS, TransientFailure

router = APIRouter(route_class=SignedInRoute)

_SELF = "analyst"
"""The name under which whoever brought the table answers."""
_SAMPLE_MARKS = {
    "title": "Which projects to fund (illustrative)",
    "pick": "some",
    column_id("Cost"): "limit",
    f"{column_id('Cost')}-most": "400000",
    column_id("People helped"): "max",
    column_id("Upkeep"): "min",
}


@dataclass
class _Draft:
    """How far a request got. Each page is shown with all that was sent."""

    page: PageContext
    marks: dict[str, str]
    sent: SentTable | None = None
    reading: TableReading | None = None

    def show(self, name: str, faults: Sequence[Fault] = (), status: int = 422, **context: Any) -> Response:
        return self.page.render(
            name,
            status if faults else 200,
            marks=self.marks,
            faults=with_excerpts(table_form.for_the_page(faults)),
            errors={fault.path: f"{fault.problem} {fault.remedy}" for fault in faults},
            form=table_form,
            **table_form.source_context(self.page, self.sent, self.reading),
            **context,
        )

    def refuse(self, faults: Sequence[Fault], status: int = 422) -> Response:
        return self.show("marks" if self.reading and self.reading.preview else "start", faults, status)


@router.get("/start")
async def start(page: CurrentPage) -> Response:
    return _Draft(page, {}).show("start")


@router.post("/start")
async def advance(page: CurrentPage) -> Response:
    draft, step = (
        _Draft(page, table_form.marks_of(page), await table_form.sent_table(page)),
        page.field("step"),
    )
    if step == "sample":
        draft = _Draft(page, _SAMPLE_MARKS, SentTable("projects.csv", examples.table("portfolio").encode()))
    try:
        return await _advance(draft, step)
    except (StudyError, SolverError) as error:
        return draft.refuse(faults_of(error))
    except TRANSIENT_ERRORS as error:
        failure = TransientFailure.of(error)
        return draft.refuse([Fault("", failure.detail, "Nothing is lost.")], failure.status)


async def _advance(draft: _Draft, step: str) -> Response:
    page, sent = draft.page, table_form.require_table(draft.sent)
    if len(sent.data) > (most := table_form.most_bytes(page)):
        problem = f"The table has {len(sent.data):,} bytes, and this page takes {most:,}."
        raise StudyError.at("", problem, "Leave out rows or columns, or use: aspira new")
    draft.reading = found = await page.services.tables.reading(sent)
    if step == "model":
        saved = await page.services.studies.create(Upload(sent.name, sent.data).read)
        return show_saved(page, saved, "The model is saved as a study.")
    if found.faults or step == "table":
        # What keeps a model from being a table is no fault of it.
        return draft.show("start", () if found.has_model and not sent.sheet else found.faults)
    if step not in ("plan", "save", "invite", "answer"):
        return draft.show("marks")
    marked = table_form.marked_table(page, sent, found)
    if step == "plan":
        return await _plan(draft, marked)
    try:
        person = checked_name(page.field("person")) if step == "invite" else None
    except StudyError as error:
        return await _plan(draft, marked, error.faults)
    study = await page.services.studies.create(replace(marked, ask=step != "save").read)
    if step == "answer":
        return page.redirect(f"/i/{(await page.services.interviews.invite(study.id, _SELF)).token}")
    if person is None:
        return page.redirect(f"/studies/{study.id}/result", notice="The study is saved.")
    return show_link(page, study.id, await page.services.interviews.invite(study.id, person))


async def _plan(draft: _Draft, marked: MarkedTable, faults: Sequence[Fault] = ()) -> Response:
    result = await draft.page.services.tables.first_plan(marked)
    return draft.show("first_plan", faults, result=result, marked=marked, labels=Labels(None, None, {}, {}))
