"""A study's file rewritten, with its comments where that can be done: in the newest format, or changed."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path, PurePath
from typing import Any

from aspira.io.loading import loads, read_document, read_source
from aspira.io.text import decode
from aspira.io.writing import write_study
from aspira.study import FORMAT, OLD_DEFAULTS, KeySteps, Study, StudyError, compile_study
from aspira.study.compile.standalone import same_program

_AFRESH = "The study is written afresh, without its comments and layout."


@dataclass(frozen=True)
class RewrittenFile:
    content: bytes
    notes: list[str]
    """What the file could not keep, or keeps in a way that its author should check."""


def upgrade_study(study: Study, data: bytes, name: str, to: str, folder: Path) -> RewrittenFile:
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
    document = read_source(data, name)[0]
    changes |= _moved(document, Path(name).parent, folder)
    for path, value in changes.items():
        document = _with(document, path, value)

    if to in ("yaml", "json"):
        from aspira.io.documents.writers import write_json, write_yaml

        with suppress(StudyError):
            text = _edited(data, name, to, changes)
            if text and read_document(text, f"new.{to}")[0] == document:
                return RewrittenFile(text, notes)
        # `to_dict` would make 7 of the key 007.
        inline = [one for key, one in compile_study(study).tables.items() if not study.tables[key].file]
        new = loads(document, folder=folder)
        new = new.standalone() if any(one.has_spellings for one in inline) else new
        content = (write_yaml if to == "yaml" else write_json)(new)
    else:
        content = write_study(loads(document, folder=folder), to)
    return RewrittenFile(content, [*notes, _AFRESH])


def rewrite_study(
    study: Study, changed: Study, data: bytes, name: str, to: str, folder: Path
) -> RewrittenFile:
    """The file of the `changed` study. The other arguments are as for `upgrade_study`."""
    if to not in ("yaml", "json"):
        return RewrittenFile(write_study(changed, to), [_AFRESH])
    from aspira.io.documents.editing import REMOVED
    from aspira.io.documents.writers import write_json, write_yaml

    def changes(old: object, new: object, path: KeySteps) -> Iterator[tuple[KeySteps, object]]:
        if isinstance(old, dict) and isinstance(new, dict) and old and new:
            for key in old | new:
                yield from changes(old.get(key, REMOVED), new.get(key, REMOVED), (*path, key))
        elif old != new:
            yield path, new

    def read(content: bytes) -> Study | None:
        """The study in it, unless that is not the changed one to the last coefficient."""
        with suppress(StudyError):
            new = loads(content, name=f"new.{to}", folder=folder)
            if new.to_dict() == wanted and same_program(compile_study(new), compile_study(changed)):
                return new
        return None

    wanted, moved = changed.to_dict(), _moved(read_source(data, name)[0], Path(name).parent, folder)
    for path, value in _moved(wanted, Path(name).parent, folder).items():
        wanted = _with(wanted, path, value)
    edits = dict(changes(study.to_dict(), changed.to_dict(), ())) | moved
    if (text := _edited(data, name, to, edits, append=True)) and read(text):
        return RewrittenFile(text, [])
    with suppress(StudyError):
        if read(text := (write_yaml if to == "yaml" else write_json)(loads(wanted, folder=folder))):
            return RewrittenFile(text, [_AFRESH])
    return RewrittenFile(write_study(changed, to), [_AFRESH])


def _edited(
    data: bytes, name: str, to: str, changes: Mapping[KeySteps, object], *, append: bool = False
) -> bytes | None:
    from aspira.io.documents.editing import edited

    if PurePath(name).suffix.lower().replace("yml", "yaml") not in (f".{to}", ""):
        return None
    with suppress(StudyError):
        text = edited(decode(data, name), changes, append=append)
        return text.replace("\n", "\r\n" if b"\r\n" in data else "\n").encode()
    return None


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
    model = document.get("model")
    named: dict[KeySteps, object] = (
        {("model", "file"): model.get("file")} if isinstance(model, Mapping) else {("model",): model}
    )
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
