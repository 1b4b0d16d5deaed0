"""Small changes to the text of a YAML or JSON document, which leave its comments and layout alone."""

from __future__ import annotations

import json
from collections.abc import Mapping

import yaml

from aspira.io.documents.yaml_reader import LOADER


def edited(text: str, changes: Mapping[tuple[str, ...], str | int]) -> str:
    """The text with these keys set, as far as they can be found. Aliases can mislead it, so check it."""
    try:
        root = yaml.compose(text, LOADER)
    except yaml.YAMLError:
        return text
    edits: dict[tuple[int, int], dict[str, None]] = {}
    for (*steps, key), value in changes.items():
        parent = root
        for step in steps:
            parent = _child(parent, step)
        if not isinstance(parent, yaml.MappingNode) or not parent.value:
            continue
        first = parent.value[0][0]
        quoted = first.style == '"'
        spelt = json.dumps(value, ensure_ascii=False) if quoted or not str(value).isalnum() else str(value)
        if old := _child(parent, key):
            span = old.start_mark.index, old.end_mark.index
        else:
            span = first.start_mark.index, first.start_mark.index
            own_line = not parent.flow_style or first.start_mark.line > parent.start_mark.line
            gap = "\n" + " " * first.start_mark.column if own_line else " "
            spelt = f"{json.dumps(key) if quoted else key}: {spelt}{',' if parent.flow_style else ''}{gap}"
        edits.setdefault(span, {})[spelt] = None
    for (start, end), pieces in sorted(edits.items(), reverse=True):
        text = text[:start] + "".join(pieces) + text[end:]
    return text


def _child(node: yaml.Node | None, key: str) -> yaml.Node | None:
    entries = node.value if isinstance(node, yaml.MappingNode) else ()
    return next((value for name, value in entries if name.value == key), None)
