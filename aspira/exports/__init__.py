"""A study in another format, or the program that it builds."""

from __future__ import annotations

from aspira.errors import StudyError, suggest
from aspira.study import Study
from aspira.study.values import show

__all__ = ["FORMATS", "export"]

FORMATS = ("yaml", "json", "xlsx", "csv", "lp", "mps", "nc")


def export(study: Study, to: str, *, method: str | None = None) -> bytes:
    """The content of a file that needs no other. `method` replaces the study's.

    `yaml`, `json`, `xlsx` and `csv` hold the study. `lp` and `mps` hold the last stage of its goal program,
    for which the earlier stages are solved. `nc` holds the draws of hierarchical pooling, as NetCDF for
    ArviZ. Raises `StudyError` if the study cannot be written so.
    """
    if to not in FORMATS:
        raise StudyError.at(
            "",
            f"{show(to)} is not a format.",
            f"{suggest(str(to), FORMATS)}Use one of: {', '.join(FORMATS)}.",
        )
    if method not in (None, study.method.name):
        study = study.revised(method=method)
    if to in ("lp", "mps"):
        from aspira.exports.program import write_program

        return write_program(study, to)
    if to == "nc":
        from aspira.analysis import Analysis
        from aspira.hierarchy import netcdf
        from aspira.translate import located

        with located(study):
            return netcdf({name: one.fit for name, one in Analysis(study).inferences.items() if one.fit})
    if to == "xlsx":
        from aspira.exports.workbook import write_workbook

        return write_workbook(study.standalone())
    from aspira.exports import text

    return {"yaml": text.write_yaml, "json": text.write_json, "csv": text.write_csv}[to](study.standalone())
