"""A study or a table as a client sends it: the whole body, or files in a form."""

from __future__ import annotations

from pathlib import PureWindowsPath
from typing import Annotated

from fastapi import Depends, Request
from starlette.datastructures import UploadFile

from aspira import StudyError
from aspira.study import suggest
from service.app.tasks.tables import SentTable
from service.app.tasks.versions import Upload
from service.web.errors import Refusal
from service.web.responses import XLSX

_NAMES = {
    "application/json": "study.json",
    "application/yaml": "study.yaml",
    "application/x-yaml": "study.yaml",
    "text/yaml": "study.yaml",
    "text/x-yaml": "study.yaml",
    "text/csv": "study.csv",
    "text/tab-separated-values": "study.tsv",
    XLSX: "study.xlsx",
}
TABLE_TYPES = {"text/csv": "table.csv", "text/tab-separated-values": "table.tsv", XLSX: "table.xlsx"}
_PARTS = ("study", "model", "panel", "table")
_FORM_REMEDY = (
    "Send one part named 'study' and, if it needs them, one file each named 'model' and 'panel', "
    "and a file named 'table' for each of its tables."
)


def _media_type(request: Request) -> str:
    if request.headers.get("content-encoding", "identity").lower() != "identity":
        raise Refusal(415, "The body is compressed. Send it without a Content-Encoding.")
    return request.headers.get("content-type", "").partition(";")[0].strip().lower()


async def _receive(request: Request) -> Upload:
    media_type = _media_type(request)
    if media_type in _NAMES:
        return Upload(_NAMES[media_type], await request.body())
    if media_type == "multipart/form-data":
        return await _from_form(request)
    raise Refusal(
        415,
        f"The Content-Type is {repr(media_type) if media_type else 'missing'}. "
        f"Send application/json, application/yaml, text/csv, multipart/form-data or {XLSX}.",
    )


async def _from_form(request: Request) -> Upload:
    parts: dict[str, tuple[str, bytes]] = {}
    tables = []
    async with request.form(max_part_size=request.app.state.settings.max_body_bytes) as form:
        for key, value in form.multi_items():
            if key not in _PARTS:
                raise StudyError.at("", f"The form has a part {key!r}.", suggest(key, _PARTS) + _FORM_REMEDY)
            if key in parts:
                raise StudyError.at("", f"The form has two parts named {key!r}.", _FORM_REMEDY)
            name, data = await name_and_data(value)
            if not name and not data:  # A browser sends an empty part for a file that was not chosen.
                continue
            if key == "table":
                tables.append((name, data))
            else:
                parts[key] = name, data
    if "study" not in parts:
        raise StudyError.at("", "The form has no study.", _FORM_REMEDY)
    return Upload(*parts["study"], model=parts.get("model"), panel=parts.get("panel"), tables=tuple(tables))


async def _receive_table(request: Request) -> SentTable:
    media_type = _media_type(request)
    if media_type in TABLE_TYPES:
        return SentTable(TABLE_TYPES[media_type], await request.body())
    if media_type != "multipart/form-data":
        raise Refusal(
            415,
            f"The Content-Type is {repr(media_type) if media_type else 'missing'}. "
            f"Send {', '.join(TABLE_TYPES)} or multipart/form-data.",
        )
    async with request.form(max_part_size=request.app.state.settings.max_body_bytes) as form:
        if [key for key, _ in form.multi_items()] != ["table"]:
            raise StudyError.at("", "The form has no single table.", "Send just one part, named 'table'.")
        return SentTable(*await name_and_data(form["table"]))


async def name_and_data(part: UploadFile | str) -> tuple[str, bytes]:
    if isinstance(part, str):
        return "", part.encode()
    # The name only tells the format and appears in errors. This kind of path drops folders of either slash.
    return PureWindowsPath(part.filename or "").name, await part.read()


SentStudy = Annotated[Upload, Depends(_receive)]
TableBody = Annotated[SentTable, Depends(_receive_table)]
