"""A stored version as text to edit. A large table stays behind, and a mark stands for its rows."""

from __future__ import annotations

import json
from typing import Any

from aspira import Study, StudyError
from aspira.io import READERS, write_study
from aspira.study import locate, show, suggest
from service.app.tasks.versions import StoredVersion, Upload

KEPT = "kept as stored"
_MOST_CELLS = 300
"""A table with more would bury the rest of the study."""


def editable(stored: StoredVersion, longest: int) -> str | None:
    """YAML, or nothing if it would be over `longest` characters even so."""
    document = json.loads(stored.document)
    tables = _tables(document)
    large = {
        name: table | {"rows": [KEPT]}
        for name, table in tables.items()
        if sum(len(row) if isinstance(row, list | dict) else 1 for row in table["rows"]) > _MOST_CELLS
    }
    if len(json.dumps(document | {"tables": tables | large})) > longest:
        return None
    if not large:
        return write_study(Study.model_validate(document), "yaml").decode()
    # The writer checks a study against its tables, so these follow it, with JSON's spelling of each value.
    del document["tables"]
    lines = ["tables:"]
    for name, table in (tables | large).items():
        lines += [f"  {_flow(name)}:", *(f"    {key}: {_flow(table[key])}" for key in table if key != "rows")]
        lines += (
            ["    rows:", *(f"    - {_flow(row)}" for row in table["rows"])]
            if table["rows"]
            else ["    rows: []"]
        )
    return write_study(Study.model_validate(document), "yaml").decode() + "\n".join([*lines, ""])


def _flow(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)


def edited(stored: StoredVersion, upload: Upload) -> Study:
    """The study in the edited text, with the stored rows in place of each mark."""
    document, places = READERS[".yaml"](upload.data, upload.name)
    if not isinstance(document, dict) or not isinstance(document.get("tables"), dict):
        return upload.read()
    kept = _tables(json.loads(stored.document))
    try:
        for name, table in _tables(document).items():
            if isinstance(table, dict) and table.get("rows") == [KEPT]:
                document["tables"][name] = table | {"rows": _kept_rows(name, table.get("columns"), kept)}
        return upload.read(document)
    except StudyError as error:
        raise locate(error, places) from None


def _tables(document: dict[str, Any]) -> dict[str, Any]:
    """A list alone stands for a table's rows."""
    tables = document.get("tables", {})
    return {name: {"rows": table} if isinstance(table, list) else table for name, table in tables.items()}


def _kept_rows(name: str, columns: object, kept: dict[str, Any]) -> object:
    if name not in kept:
        remedy = f"{suggest(name, kept)}Keep the table's name, or give it a file and upload that."
        raise StudyError.at(f"tables.{name}", f"No table {show(name)} is stored.", remedy)
    if columns != kept[name].get("columns"):
        raise StudyError.at(
            f"tables.{name}.columns",
            f"The stored rows have the columns {show(kept[name].get('columns'))}.",
            "Leave the columns as they were, or give the table a file and upload that.",
        )
    return kept[name]["rows"]
