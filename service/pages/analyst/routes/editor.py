"""A study comes in: pasted or uploaded, as a new study or as a new version."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

from anyio.to_thread import run_sync
from fastapi import APIRouter, Response
from starlette.datastructures import UploadFile

from aspira import SolverError, StudyError, examples
from aspira.study import Fault
from service.app.studies import StudyInfo
from service.app.tasks.versions import Upload
from service.errors import faults_of
from service.pages.analyst.context import CurrentPage, PageContext, SignedInRoute
from service.pages.analyst.excerpts import FaultExcerpt, SentFile, with_excerpts
from service.web.uploads import name_and_data

router = APIRouter(route_class=SignedInRoute)

# A browser's text box crawls with much more than this.
_LONGEST_TEXT = 1_000_000


@router.get("/studies/new")
async def new_form(page: CurrentPage, example: str = "") -> Response:
    return _form(page, None, examples.text(example) if example else "")


@router.post("/studies/new")
async def create(page: CurrentPage) -> Response:
    return await _save(page, None)


@router.get("/studies/{id}/edit")
async def edit_form(page: CurrentPage, id: str) -> Response:
    study = await page.services.studies.info(id)
    if len((await page.services.studies.get(id))[1].document) > _LONGEST_TEXT:
        return _form(page, study, "", note="This study is too large to edit here. Upload its new version.")
    return _form(page, study, (await page.services.results.export(id, "yaml", answers=False)).decode())


@router.post("/studies/{id}/edit")
async def update(page: CurrentPage, id: str) -> Response:
    return await _save(page, await page.services.studies.info(id))


async def _save(page: PageContext, study: StudyInfo | None) -> Response:
    text = page.field("text")
    file, model, panel = [await _file(page, field) for field in ("file", "model", "panel")]
    source = file or SentFile("", text.encode(errors="replace"))
    upload = Upload(
        source.name, source.data, *((one.name, one.data) if one else None for one in (model, panel))
    )
    try:
        if not file and not text.strip():
            raise StudyError.at("", "There is no study to save.", "Paste one, or choose a file.")
        if study is None:
            saved = await page.services.studies.create(upload.read)
        else:
            _check_unchanged(study, page.field("version"))
            saved = await page.services.studies.update(study.id, upload.read)
    except (StudyError, SolverError) as error:
        faults = faults_of(error)
        at_fault = panel if panel and _is_in(faults[0], panel) else source
        listed = await run_sync(with_excerpts, faults, at_fault)
        return _form(
            page, study, text, 422, listed, len(faults) - len(listed), _chosen_again(file, model, panel)
        )
    if study is None:
        return page.redirect(f"/studies/{saved.id}", notice="The study is saved.")
    unchanged = saved.version == study.version
    notice = (
        "Nothing differs, so there is no new version." if unchanged else f"Saved as version {saved.version}."
    )
    return page.redirect(f"/studies/{saved.id}", notice=notice)


def _is_in(fault: Fault, file: SentFile) -> bool:
    return (fault.place or "").startswith(file.name)


def _check_unchanged(study: StudyInfo, version_seen: str) -> None:
    """The refusal's form carries the latest version, so a second try goes through."""
    if version_seen != str(study.version):
        raise StudyError.at(
            "",
            f"Version {study.version} was saved while you were editing.",
            "Open Edit in another tab to see it, or save again to replace it with yours.",
        )


async def _file(page: PageContext, field: str) -> SentFile | None:
    part = page.form.get(field)
    if not isinstance(part, UploadFile) or not part.filename:
        return None
    return SentFile(*await name_and_data(part))


def _chosen_again(*files: SentFile | None) -> str:
    names = " and ".join(file.name for file in files if file)
    return names and f"A browser forgets its files, so choose {names} again."


@cache
def _titles() -> dict[str, str]:
    """The one that has questions to ask comes first."""
    names = sorted(examples.names(), key=lambda name: name != "questionnaire")
    return {name: examples.title(name) for name in names}


def _form(
    page: PageContext,
    study: StudyInfo | None,
    text: str,
    status: int = 200,
    faults: Sequence[FaultExcerpt] = (),
    more: int = 0,
    note: str = "",
) -> Response:
    return page.render(
        "editor", status, study=study, text=text, faults=faults, more=more, note=note, examples=_titles()
    )
