"""Which reader takes a model's file. Each is imported only when it is used."""

from __future__ import annotations

from collections.abc import Mapping

from aspira.study import ImportedModel, Study, StudyError, with_notice

MODEL_SUFFIXES = (".mps", ".lp", ".mps.gz", ".lp.gz")
WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".xlsb", ".ods")
_ZIP = b"PK\x03\x04"


def read_imported(name: str, data: bytes, sheet: str | None = None) -> ImportedModel:
    if name.lower().endswith(WORKBOOK_SUFFIXES) or data.startswith(_ZIP):
        from aspira.io.solver.reader import read_solver_model

        return read_solver_model(name, data, sheet)
    if sheet is not None:
        raise StudyError.at("model.sheet", f"{name!r} is not a workbook, and has no sheets.", "Remove it.")
    from aspira.io.models.reader import read_model

    return read_model(name, data)


def is_solver_workbook(data: object) -> bool:
    if not (isinstance(data, bytes) and data.startswith(_ZIP)):
        return False
    from aspira.io.solver.reader import has_solver_model

    return has_solver_model(data)


def noting_unused_model(study: Study, data: object) -> Study:
    if study.model is not None or not is_solver_workbook(data):
        return study
    message = (
        "The workbook was read as a study, without the model that Solver saved in it, so Solver's own "
        "constraints, such as whole numbers, do not count. To solve that model, name the workbook as a "
        "study's model."
    )
    return with_notice(study, "other-model", "", message)


def named_model(document: object) -> tuple[str | None, str | None]:
    """The model's file and sheet. Whatever else is written there is refused with the study's other faults."""
    model = document.get("model") if isinstance(document, Mapping) else None
    file, sheet = (model.get("file"), model.get("sheet")) if isinstance(model, Mapping) else (model, None)
    sheet = str(sheet) if isinstance(sheet, str | int | float) else None
    return file if isinstance(file, str) else None, sheet
