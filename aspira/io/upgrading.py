"""A study's file, rewritten in the newest format so that it keeps its plan."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path, PurePath
from typing import Any

from aspira.io.loading import loads, read_document
from aspira.io.text import decode
from aspira.io.writing import write_study
from aspira.study import FORMAT, OLD_DEFAULTS, KeySteps, Study, StudyError, compile_study


@dataclass(frozen=True)
class Upgrade:
    content: bytes
    notes: list[str]
    """What the file could not keep, or keeps in a way that its author should check."""


def upgrade_study(study: Study, data: bytes, name: str, to: str, folder: Path) -> Upgrade:
    """`data` and `name` are those of the study's file. The new one, in the form `to`, is for `folder`."""
    changes: dict[KeySteps, str | int] = {}
    notes = []
    if study.format < FORMAT:
        changes["format",], stated = FORMAT, study.to_dict()
        for old in OLD_DEFAULTS:
            paths = list(old.paths(stated))
            if old.spelling is not None:
                changes |= dict.fromkeys(paths, old.spelling)
            if old.change and paths:
                notes.append(f"{', '.join('.'.join(path) for path in paths)}: {old.note}")
    else:
        notes.append(f"The study has format {FORMAT} already, so its defaults are left as they are.")
    document = read_document(data, name)[0]
    changes |= _moved(document, Path(name).parent, folder)
    for path, value in changes.items():
        document = _with(document, path, value)

    if to in ("yaml", "json"):
        from aspira.io.documents.editing import edited
        from aspira.io.documents.writers import write_json, write_yaml

        if PurePath(name).suffix.lower().replace("yml", "yaml") in (f".{to}", ""):
            with suppress(StudyError):
                text = edited(decode(data, name), changes)
                if read_document(text, f"new.{to}")[0] == document:
                    return Upgrade(text.replace("\n", "\r\n" if b"\r\n" in data else "\n").encode(), notes)
        # `to_dict` would make 7 of the key 007.
        inline = [one for key, one in compile_study(study).tables.items() if not study.tables[key].file]
        new = loads(document, folder=folder)
        new = new.standalone() if any(one.has_spellings for one in inline) else new
        content = (write_yaml if to == "yaml" else write_json)(new)
    else:
        content = write_study(loads(document, folder=folder), to)
    return Upgrade(content, [*notes, "The study is written afresh, without its comments and layout."])


def _moved(document: Mapping[str, Any], old: Path, new: Path) -> dict[KeySteps, str]:
    """The names of the study's other files, as seen from the new folder."""
    here = os.path.realpath(new)
    if os.path.realpath(old) == here:
        return {}
    moved = {}
    for path, name in _files(document):
        if not os.path.isabs(name):
            file = Path(os.path.realpath((old / name).parent), PurePath(name).name)
            # No relative path leads to another drive.
            near = os.path.relpath(file, here) if file.drive == Path(here).drive else file
            moved[path] = PurePath(near).as_posix()
    return moved


def _files(document: Mapping[str, Any]) -> Iterator[tuple[KeySteps, str]]:
    named: dict[KeySteps, object] = {("model",): document.get("model")}
    for name, table in (document.get("tables") or {}).items():
        if isinstance(table, Mapping):
            named["tables", name, "file"] = table.get("file")
        else:
            named["tables", name] = table
    return ((path, name) for path, name in named.items() if isinstance(name, str))


def _with(document: Mapping[str, Any], path: KeySteps, value: object) -> dict[str, Any]:
    """A copy, since an alias may share the part that changes."""
    key, rest = path[0], path[1:]
    return {**document, key: _with(document.get(key) or {}, rest, value) if rest else value}
