"""From a path, an upload or a mapping to a checked study."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache
from pathlib import Path, PurePath, PureWindowsPath
from typing import TYPE_CHECKING, Any

from aspira.io.imported import (
    MODEL_SUFFIXES,
    WORKBOOK_SUFFIXES,
    is_solver_workbook,
    named_model,
    noting_unused_model,
    read_imported,
)
from aspira.io.text import decode
from aspira.study import (
    ImportedModel,
    Places,
    Study,
    StudyError,
    TableData,
    TableSpec,
    build_study,
    limits,
    locate,
    show,
    suggest,
    with_notice,
    with_summary,
)
from optimize.model import in_bulk

if TYPE_CHECKING:
    import pulp

    from aspira.io.tables.reader import TableFile

Reader = Callable[[bytes | str, str], tuple[object, Places]]
"""From a file's content and name to its plain document and the places in it. Raises `StudyError`."""

StudySource = Study | str | os.PathLike[str] | Mapping[str, Any]
"""A study, its file or its document."""


def _read_json(data: bytes | str, name: str) -> tuple[object, Places]:
    from aspira.io.documents.json_reader import read_json

    return read_json(data, name)


def _table_file(data: bytes | str, name: str) -> TableFile:
    from aspira.io.tables.reader import TableFile

    return TableFile(data, name)


def _read_yaml(data: bytes | str, name: str) -> tuple[object, Places]:
    from aspira.io.documents.yaml_reader import read_yaml

    return read_yaml(data, name)


def _read_sheets(data: bytes | str, name: str) -> tuple[object, Places]:
    from aspira.io.sheets.reader import read_sheets

    return read_sheets(data, name)


def _read_sniffed(data: bytes | str, name: str) -> tuple[object, Places]:
    from aspira.io.sheets.reader import is_table

    if is_table(data, name):
        return _read_sheets(data, name)
    text = decode(data, name)
    if not text.lstrip().startswith("{"):
        return _read_yaml(text, name)
    try:
        return _read_json(text, name)
    except StudyError:
        # Braces around unquoted keys are YAML. Broken JSON must not be retried: YAML may read it as
        # something else.
        if text.lstrip()[1:].lstrip().startswith('"'):
            raise
    return _read_yaml(text, name)


READERS: dict[str, Reader] = {".json": _read_json, ".yaml": _read_yaml, ".yml": _read_yaml}
READERS |= dict.fromkeys((".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".xlsb", ".ods"), _read_sheets)


def load(
    source: StudySource,
    *,
    model: str | os.PathLike[str] | pulp.LpProblem | None = None,
) -> Study:
    """The study in a file or a mapping. Raises `StudyError` if it cannot be used.

    `model` is an MPS or LP file, a Solver workbook or a `pulp.LpProblem`, which is left unchanged. It takes
    the place of the study's own `model`. That and its tables name files beside the study, or in the working
    folder for a mapping.
    """
    if isinstance(source, Study):
        if model is None:
            return source
        raise StudyError.at("model", "The study is loaded already.", "Give its file or its mapping.")
    if isinstance(source, Mapping):
        document, places, alone, folder, data = source, None, None, Path(), b""
    else:
        remedy = (
            "Give a file's path or a mapping. A frame of data goes in the mapping: tables: {name: frame}."
        )
        path = _path(source, "a study", remedy)
        document, places, alone = read_source(data := file_contents(path), str(path))
        folder = path.parent
    if model is None:
        imported = alone
    elif isinstance(model, str | os.PathLike):
        imported = _open_model(Path(model), named_model(document)[1])
    elif hasattr(model, "constraints"):
        from aspira.io.models.reader import from_pulp

        imported = from_pulp(model)
    else:
        raise TypeError(f"model must be a path or a pulp.LpProblem, not {type(model).__name__}")
    return noting_unused_model(_study(document, places, imported, folder), data)


def loads(
    data: bytes | str | Mapping[str, Any],
    *,
    name: str = "",
    model: tuple[str, bytes] | None = None,
    tables: Mapping[str, bytes] | None = None,
    folder: Path | None = None,
) -> Study:
    """The study in a file's content, such as an upload. Raises `StudyError` if it cannot be used.

    The format follows the suffix of `name`, or else the content. `model` is the name and content of a
    model file, and `tables` has the content of the tables' files by name. No path is opened unless
    `folder` is given: the study's other files are then looked for there.
    """
    document, places, alone = read_source(data, name) if isinstance(data, bytes | str) else (data, None, None)
    imported = read_imported(*model, named_model(document)[1]) if model else alone
    return noting_unused_model(_study(document, places, imported, folder, tables), data)


def read_table(
    data: bytes | str,
    name: str = "",
    *,
    sheet: str | None = None,
    decimal: str | None = None,
    dates: str | None = None,
) -> TableData:
    """The table in a file's content, or in pasted text. Raises `StudyError`."""
    return _table_file(data, name).table(sheet, decimal or None, dates or None)


def holds_model(data: bytes, name: str = "") -> bool:
    """Whether the content is an LP or MPS file, or a workbook in which Solver has saved a model."""
    return is_solver_workbook(data) or _is_model(data, name)


def sheet_names(data: bytes | str, name: str = "") -> list[str]:
    """The sheets of a workbook that hold something. Text has none."""
    return [sheet.name for sheet in _table_file(data, name).sheets or ()]


def with_answers(study: StudySource, path: str | os.PathLike[str]) -> Study:
    """The study, with the people in a CSV file or workbook of answers added to its panels."""
    file = _path(path, "a file of answers", "Give the path of a CSV file or a workbook.")
    return read_answers(load(study), file_contents(file), os.fspath(path))


def _path(given: object, what: str, remedy: str) -> Path:
    if not isinstance(given, str | os.PathLike):
        raise StudyError.at("", f"A value of the type {type(given).__name__} is not {what}.", remedy)
    return Path(os.fsdecode(given))


def read_answers(study: Study, data: bytes, name: str) -> Study:
    """As `with_answers`, from a file's content."""
    from aspira.io.surveys.answers import merge_answers

    return merge_answers(study, data, name)


def read_source(data: bytes | str, name: str) -> tuple[Any, Places | None, ImportedModel | None]:
    """A study's document. That of a model by itself comes with the model.

    A workbook that is also a study in Aspira's own layout stays that study.
    """
    file, content = (
        PureWindowsPath(name).name,
        data.encode(errors="replace") if isinstance(data, str) else data,
    )
    if _is_model(data, name):
        imported = read_imported(file, content)
        imported = replace(imported, notices=imported.notices + imported.study_notices)
    else:
        try:
            return *read_document(data, name), None
        except StudyError as error:
            if not is_solver_workbook(data):
                raise
            from aspira.io.solver.reader import read_alone

            imported = read_alone(file, content, error)
    title = {"name": stem} if (stem := file.partition(".")[0]) not in ("", "study") else {}
    return {"format": 2, **title, "model": file or "model", **imported.study}, None, imported


def _is_model(data: bytes | str, name: str) -> bool:
    """By its suffix, or by its content if the suffix is not a study's."""
    if name.lower().endswith(MODEL_SUFFIXES) or PurePath(name).suffix.lower() in READERS:
        return name.lower().endswith(MODEL_SUFFIXES)
    from aspira.io.models.recognition import is_model

    return is_model(data)


def read_document(data: bytes | str, name: str) -> tuple[Any, Places | None]:
    with in_bulk():
        return READERS.get(PurePath(name).suffix.lower(), _read_sniffed)(data, name)


def _study(
    document: object,
    places: Places | None,
    imported: ImportedModel | None,
    folder: Path | None,
    uploaded: Mapping[str, bytes] | None = None,
) -> Study:
    named, sheet = named_model(document)
    if imported is None and folder is not None and named is not None:
        try:
            imported = _open_model(folder / named, sheet)
        except StudyError as error:
            raise locate(error, places) from None
    read_table = _table_reader(folder, uploaded or {})
    study = build_study(document, imported=imported, places=places, read_table=read_table)
    # The reader of a spreadsheet also says how it understood it.
    annotate = getattr(places, "annotate", None)
    study = annotate(study) if annotate else study
    for code, message in imported.notices if imported else ():
        study = with_notice(study, code, "model", message)
    return with_summary(study, imported.summary) if imported and imported.summary else study


def _table_reader(folder: Path | None, uploaded: Mapping[str, bytes]) -> Callable[[TableSpec], TableData]:
    @cache
    def opened(name: str) -> TableFile:
        # A browser sends a file's name without its folder.
        for each in (name, PureWindowsPath(name).name):
            if each in uploaded and owners.setdefault(each, name) == name:
                return _table_file(uploaded[each], name)
        if folder is None:
            remedy = (
                f"{suggest(name, uploaded.keys() - owners)}Upload it too, or write its rows in the study."
            )
            raise StudyError.at("file", f"The file {show(name)} did not come with the study.", remedy)
        return _table_file(file_contents(folder / name, "file"), name)

    owners: dict[str, str] = {}
    return lambda table: opened(table.file).table(table.sheet, table.decimal, table.dates)


def _open_model(path: Path, sheet: str | None) -> ImportedModel:
    if not path.name.lower().endswith(MODEL_SUFFIXES + WORKBOOK_SUFFIXES):
        raise StudyError.at(
            "model",
            f"{path.name!r} is not a model file.",
            "Name an .mps or .lp file, which may be gzipped, or a Solver workbook.",
        )
    return read_imported(path.name, file_contents(path, "model"), sheet)


def file_contents(path: Path, key: str = "") -> bytes:
    try:
        with path.open("rb") as file:
            # Python sets aside all that it is asked to read, and only a pipe cannot tell its size.
            size = os.fstat(file.fileno()).st_size or limits.BYTES
            return file.read(min(size, limits.BYTES) + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or "the name is not valid"
        try:
            hint = suggest(path.name, set(os.listdir(path.parent)) - {path.name})
        except (OSError, ValueError):
            hint = ""
        raise StudyError.at(
            key, f"The file {str(path)[:300]!r} cannot be opened: {reason.lower()}.", hint + "Check the path."
        ) from None


def cell_texts(data: bytes, name: str) -> list[dict[str, str]]:
    """Each row of a spreadsheet, as what its cells show by their addresses. Any other file has no rows."""
    from aspira.io.cells.reader import read_grid
    from aspira.io.sheets.reader import is_table

    sheets = read_grid(data, name).sheets if is_table(data, name) else []
    return [{cell.address: cell.shown for cell in row.values()} for sheet in sheets for row in sheet.rows]
