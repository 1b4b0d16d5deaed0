"""The bundled studies: illustrative everyday decisions, and the worked examples of the papers."""

from __future__ import annotations

import csv
import io
from importlib import resources

import yaml

from aspira.study import StudyError, suggest

__all__ = ["names", "table", "text", "title"]

_FIRST = ("portfolio", "suppliers", "monthly", "roster", "production", "questionnaire", "committee")


def names() -> list[str]:
    """The name of each bundled study, starting with the everyday ones."""
    files = (file.name for file in resources.files(__name__).iterdir())
    stems = (file.removesuffix(".yaml") for file in files if file.endswith(".yaml"))
    return sorted(stems, key=lambda name: ((*_FIRST, name).index(name), name))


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


def table(name: str, which: str | None = None) -> str:
    """A table of a bundled study as CSV; by default, its first."""
    # This loader leaves every cell as it is written.
    tables = yaml.load(text(name), yaml.BaseLoader).get("tables", {})
    if (found := tables.get(which or next(iter(tables), ""))) is None:
        remedy = f"Its tables are {', '.join(tables)}." if tables else f"Use one of: {', '.join(_FIRST[:4])}."
        raise StudyError.at("", f"The example {name} has no table{f' {which!r}' if which else ''}.", remedy)
    csv.writer(out := io.StringIO(), lineterminator="\n").writerows([found["columns"], *found["rows"]])
    return out.getvalue()
