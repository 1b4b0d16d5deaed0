"""Small changes to the text of a YAML or JSON document, which leave its comments and layout alone."""

from __future__ import annotations

import json
from collections.abc import Mapping
from functools import partial

import yaml

from aspira.io.documents.writers import flow_yaml
from aspira.io.documents.yaml_reader import LOADER

REMOVED = object()
"""In place of a value: the key is to go."""

_Span = tuple[int, int]


def edited(text: str, changes: Mapping[tuple[str, ...], object], *, append: bool = False) -> str:
    """The text with these keys set, as far as they can be found. Aliases can mislead it, so check it.

    A new key comes first in its mapping, or with `append` last.
    """
    try:
        root = yaml.compose(text, LOADER)
    except yaml.YAMLError:
        return text
    edits: dict[_Span, dict[str, None]] = {}
    for (*steps, key), value in changes.items():
        parent = root
        for step in steps:
            parent = _child(parent, step)
        if isinstance(parent, yaml.MappingNode) and parent.value:
            span, piece = _edit(text, parent, key, value, append)
            edits.setdefault(span, {})[piece] = None
    for (start, end), pieces in sorted(edits.items(), reverse=True):
        text = text[:start] + "".join(pieces) + text[end:]
    return text


def _edit(text: str, parent: yaml.MappingNode, key: str, value: object, append: bool) -> tuple[_Span, str]:
    first, flow = parent.value[0][0], parent.flow_style
    spell = partial(json.dumps, ensure_ascii=False) if first.style == '"' else flow_yaml
    for k, (name, old) in enumerate(parent.value):
        if name.value != key:
            continue
        start, end = name.start_mark.index, _end(text, old)
        if value is not REMOVED:
            return (old.start_mark.index, end), spell(value)
        if not flow:
            return (max(0, text.rfind("\n", 0, start)), _line_end(text, end)), ""
        if k:
            return (_end(text, parent.value[k - 1][1]), end), ""
        return (start, parent.value[1][0].start_mark.index if len(parent.value) > 1 else end), ""
    if value is REMOVED:
        return (0, 0), ""
    own_line = not flow or first.start_mark.line > parent.start_mark.line
    gap = ("," if flow else "") + ("\n" + " " * first.start_mark.column if own_line else " ")
    entry = f"{spell(key)}: {spell(value)}"
    if not append:
        return (first.start_mark.index,) * 2, entry + gap
    end = _end(text, parent.value[-1][1])
    return (end if flow else _line_end(text, end),) * 2, gap + entry


def _end(text: str, node: yaml.Node) -> int:
    """A block's own mark lies after the comments and blank lines that follow it."""
    while isinstance(node, yaml.CollectionNode) and node.value and not node.flow_style:
        node = node.value[-1][1] if isinstance(node, yaml.MappingNode) else node.value[-1]
    return node.start_mark.index + len(text[node.start_mark.index : node.end_mark.index].rstrip())


def _line_end(text: str, at: int) -> int:
    return len(text) if (end := text.find("\n", at)) < 0 else end


def _child(node: yaml.Node | None, key: str) -> yaml.Node | None:
    entries = node.value if isinstance(node, yaml.MappingNode) else ()
    return next((value for name, value in entries if name.value == key), None)
