"""The bundled studies: an illustrative production plan, and the worked examples of the papers."""

from __future__ import annotations

from importlib import resources

import yaml

from aspira.study import StudyError, suggest

__all__ = ["names", "text", "title"]

_FIRST = "production"


def names() -> list[str]:
    """The name of each bundled study, starting with the one to read first."""
    files = (file.name for file in resources.files(__name__).iterdir())
    stems = (file.removesuffix(".yaml") for file in files if file.endswith(".yaml"))
    return sorted(stems, key=lambda name: (name != _FIRST, name))


def text(name: str) -> str:
    """A bundled study as YAML, with its comments."""
    known = names()
    if name not in known:
        remedy = f"{suggest(name, known)}The examples are {', '.join(known)}."
        raise StudyError.at("", f"There is no example named {name!r}.", remedy)
    return resources.files(__name__).joinpath(f"{name}.yaml").read_text(encoding="utf-8")


def title(name: str) -> str:
    """What a bundled study is, in one line."""
    return str(yaml.safe_load(text(name))["name"])
