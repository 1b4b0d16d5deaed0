"""A study comes in: pasted or uploaded, as a new study or as a new version."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from pathlib import PureWindowsPath

from anyio.to_thread import run_sync
from fastapi import APIRouter, Response
from starlette.datastructures import UploadFile

from aspira import SolverError, StudyError, examples
from aspira.errors import Fault
from service.api.uploads import Upload
from service.desk import StudyInfo
from service.faults import faults_of
from service.pages.analyst.excerpts import Shown, Source, in_place
from service.pages.analyst.visit import Here, SignedInRoute, Visit

router = APIRouter(route_class=SignedInRoute)

# A browser's text box crawls with much more than this.
_LONGEST_TEXT = 1_000_000


@router.get("/studies/new")
async def new_form(visit: Here, example: str = "") -> Response:
    return _form(visit, None, examples.text(example) if example else "")


@router.post("/studies/new")
async def create(visit: Here) -> Response:
    return await _save(visit, None)


@router.get("/studies/{id}/edit")
async def edit_form(visit: Here, id: str) -> Response:
    study = await visit.desk.info(id)
    if len((await visit.desk.study_json(id))[1]) > _LONGEST_TEXT:
        return _form(visit, study, "", note="This study is too large to edit here. Upload its new version.")
    return _form(visit, study, (await visit.desk.export(id, "yaml", answers=False)).decode())


@router.post("/studies/{id}/edit")
async def update(visit: Here, id: str) -> Response:
    return await _save(visit, await visit.desk.info(id))


async def _save(visit: Visit, study: StudyInfo | None) -> Response:
    text = visit.field("text")
    file, model, panel = [await _file(visit, field) for field in ("file", "model", "panel")]
    source = file or Source("", text.encode(errors="replace"))
    upload = Upload(
        source.name, source.data, *((one.name, one.data) if one else None for one in (model, panel))
    )
    try:
        if not file and not text.strip():
            raise StudyError.at("", "There is no study to save.", "Paste one, or choose a file.")
        if study is None:
            saved = await visit.desk.create_study(upload.read)
        else:
            _check_unchanged(study, visit.field("version"))
            saved = await visit.desk.update_study(study.id, upload.read)
    except (StudyError, SolverError) as error:
        faults = faults_of(error)
        shown = await run_sync(in_place, faults, panel if panel and _is_in(faults[0], panel) else source)
        return _form(
            visit, study, text, 422, shown, len(faults) - len(shown), _chosen_again(file, model, panel)
        )
    if study is None:
        return visit.go(f"/studies/{saved.id}", notice="The study is saved.")
    unchanged = saved.version == study.version
    notice = (
        "Nothing differs, so there is no new version." if unchanged else f"Saved as version {saved.version}."
    )
    return visit.go(f"/studies/{saved.id}", notice=notice)


def _is_in(fault: Fault, file: Source) -> bool:
    return (fault.place or "").startswith(file.name)


def _check_unchanged(study: StudyInfo, version_seen: str) -> None:
    """The refusal's form carries the latest version, so a second try goes through."""
    if version_seen != str(study.version):
        raise StudyError.at(
            "",
            f"Version {study.version} was saved while you were editing.",
            "Open Edit in another tab to see it, or save again to replace it with yours.",
        )


async def _file(visit: Visit, field: str) -> Source | None:
    part = visit.form.get(field)
    if not isinstance(part, UploadFile) or not part.filename:
        return None
    # This kind of path drops folders of either slash.
    return Source(PureWindowsPath(part.filename).name, await part.read())


def _chosen_again(*files: Source | None) -> str:
    names = " and ".join(file.name for file in files if file)
    return names and f"A browser forgets its files, so choose {names} again."


@cache
def _titles() -> dict[str, str]:
    """The one that has questions to ask comes first."""
    names = sorted(examples.names(), key=lambda name: name != "questionnaire")
    return {name: examples.title(name) for name in names}


def _form(
    visit: Visit,
    study: StudyInfo | None,
    text: str,
    status: int = 200,
    faults: Sequence[Shown] = (),
    more: int = 0,
    note: str = "",
) -> Response:
    return visit.page(
        "editor", status, study=study, text=text, faults=faults, more=more, note=note, examples=_titles()
    )
