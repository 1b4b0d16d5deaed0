"""The API key that the service makes for itself when the operator gives none."""

from __future__ import annotations

import os
import secrets
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

from service.ops.settings import KEY_FORM, SettingsError
from service.store.database import Database

_NAME = "api-key"


@dataclass(frozen=True)
class StoredKey:
    value: str = field(repr=False)
    place: str
    is_new: bool


def stored_key(folder: Path) -> StoredKey:
    """The key in the data folder, made if there is none."""
    path = folder / _NAME
    try:
        is_new = not path.exists() and _create(path)
        value = path.read_text(encoding="utf-8-sig", errors="replace").strip()
    except OSError as error:
        raise SettingsError(
            f"Cannot keep an API key in {folder}: {error.strerror}. "
            "Set ASPIRA_API_KEY, or set ASPIRA_DATA_DIR to a folder that you can write to."
        ) from None
    if not KEY_FORM.fullmatch(value):
        raise SettingsError(f"{path} holds no usable key. Delete it, and the next start makes a new one.")
    return StoredKey(value, str(path), is_new)


def shared_key(database: Database) -> StoredKey:
    """The key in the database, made if there is none. Several machines have no folder in common."""
    with database.writing() as tx:
        tx.lock(_NAME)
        value = (found := tx.values.get(_NAME)) or _new_key()
        tx.values.put(_NAME, value)
    return StoredKey(value, f"the database: SELECT value FROM shared WHERE name = '{_NAME}'", not found)


def _new_key() -> str:
    return secrets.token_urlsafe(32)


def _create(path: Path) -> bool:
    """False if another server got there first. The draft is linked whole, so nobody reads half a key."""
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    with tempfile.NamedTemporaryFile("w", dir=path.parent, encoding="ascii") as draft:  # Made with mode 600.
        draft.write(_new_key() + "\n")
        draft.flush()
        os.fsync(draft.fileno())
        try:
            os.link(draft.name, path)
        except FileExistsError:
            return False
    return True
