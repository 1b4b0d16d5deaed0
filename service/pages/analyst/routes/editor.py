"""A study comes in: pasted or uploaded, as a new study or as a new version."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from functools import cache, partial

from anyio.to_thread import run_sync
from fastapi import APIRouter, Response

from aspira import SolverError, StudyError, examples
from aspira.study import Fault
from service.app.studies import SavedStudy, StudyInfo
from service.app.tasks.editing import KEPT, edited
from service.app.tasks.tables import SentTable
from service.app.tasks.versions import Upload
from service.errors import faults_of
from service.pages.analyst import table_form
from service.pages.analyst.context import CurrentPage, PageContext, SignedInRoute
from service.pages.analyst.excerpts import FaultExcerpt, SentFile, with_excerpts

router = APIRouter(route_class=SignedInRoute)

# A browser's text box crawls with much more than this.
_LONGEST_TEXT = 1_000_000
# A browser drops a cookie of over 4,096 bytes, and signing adds a third.
_LONGEST_READING = 2_500


@router.get("/studies/new")
async def new_form(page: CurrentPage, example: str = "") -> Response:
    return _form(page, None, examples.text(example) if example else "")


@router.post("/studies/new")
async def create(page: CurrentPage) -> Response:
    return await _save(page, None)


@router.get("/studies/{id}/edit")
async def edit_form(page: CurrentPage, id: str) -> Response:
    study = await page.services.studies.info(id)
    if (text := await page.services.studies.editable(id, _LONGEST_TEXT)) is None:
        return _form(page, study, "", note="This study is too large to edit here. Upload its new version.")
    return _form(page, study, text)


@router.post("/studies/{id}/edit")
async def update(page: CurrentPage, id: str) -> Response:
    return await _save(page, await page.services.studies.info(id))


async def _save(page: PageContext, study: StudyInfo | None) -> Response:
    text = page.field("text")
    file, model, panel = [next(iter(await page.files(field)), None) for field in ("file", "model", "panel")]
    tables = await page.files("table")
    source = file or SentFile("", text.encode(errors="replace"))
    upload = Upload(
        source.name,
        source.data,
        (model.name, model.data) if model else None,
        (panel.name, panel.data) if panel else None,
        tuple((one.name, one.data) for one in tables),
    )
    try:
        if not file and not text.strip():
            raise StudyError.at("", "There is no study to save.", "Paste one, or choose a file.")
        if study is None:
            saved = await page.services.studies.create(upload.read)
        else:
            _check_unchanged(study, page.field("version"))
            if KEPT.encode() in source.data:
                saved = await page.services.studies.revise(study.id, partial(edited, upload=upload))
            else:
                saved = await page.services.studies.update(study.id, upload.read)
    except (StudyError, SolverError) as error:
        faults = faults_of(error)
        at_fault = next((one for one in (panel, *tables) if one and _is_in(faults[0], one)), source)
        listed = await run_sync(with_excerpts, faults, at_fault)
        sent = SentTable(source.name, source.data)
        plain = table_form.carried(page, sent) if await page.services.tables.is_plain(sent) else {}
        note = _chosen_again(file, model, panel, *tables)
        return _form(page, study, text, 422, listed, len(faults) - len(listed), note, plain)
    notice = "The study is saved." if study is None else f"Saved as version {saved.version}."
    if study and saved.version == study.version:
        notice = "Nothing differs, so there is no new version."
    return show_saved(page, saved, notice)


def show_saved(page: PageContext, saved: SavedStudy, notice: str) -> Response:
    text = whole = "\n".join(saved.reading)
    while len(json.dumps(text)) > _LONGEST_READING:
        text = text[: len(text) * 9 // 10]
    return page.redirect(f"/studies/{saved.id}", notice=notice, reading=text + "…" * (text != whole))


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
    plain: Mapping[str, str] | None = None,
) -> Response:
    """`plain` carries what was sent, if that looks like a table of data and not a study."""
    return page.render(
        "editor",
        status,
        study=study,
        text=text,
        faults=faults,
        more=more,
        note=note,
        examples=_titles(),
        plain=plain,
        kept_mark=KEPT if study and KEPT in text else None,
    )
