"""A study as YAML or JSON."""

from __future__ import annotations

import json
import re
import sys
import textwrap
from collections.abc import Iterable
from typing import Any

import yaml

from aspira.study import Study


def _document(node: Any) -> Any:
    """Whole numbers without their `.0`, as people write them."""
    if isinstance(node, dict):
        return {key: _document(value) for key, value in node.items()}
    if isinstance(node, list):
        return [_document(item) for item in node]
    return int(node) if isinstance(node, float) and node.is_integer() and abs(node) < 1e15 else node


def write_json(study: Study) -> bytes:
    parts = []
    for key, value in _document(study.to_dict()).items():
        text = _tables(value) if key == "tables" else json.dumps(value, indent=2, allow_nan=False)
        parts.append(f'"{key}": {text}')
    return f"{_enclosed('{', parts, '}')}\n".encode()


def _tables(node: Any) -> str:
    """Indented, with a row to a line."""
    if node and isinstance(node, dict):
        return _enclosed("{", (f"{json.dumps(k)}: {_tables(v)}" for k, v in node.items()), "}")
    if node and isinstance(node, list) and isinstance(node[0], list | dict):
        return _enclosed("[", map(json.dumps, node), "]")
    return json.dumps(node)


def _enclosed(opening: str, parts: Iterable[str], closing: str) -> str:
    return f"{opening}\n" + textwrap.indent(",\n".join(parts), "  ") + f"\n{closing}"


class _Dumper(yaml.SafeDumper):
    def represent_str(self, data: str) -> yaml.ScalarNode:
        # PyYAML quotes what YAML 1.1 would misread, such as `no`. YAML 1.2 also takes `1e3` for a number.
        doubtful = re.fullmatch(r"[-+−0-9._eE]+|[-+]?\.(inf|nan)", data, re.IGNORECASE)
        quoted = doubtful or not data.isprintable()
        return self.represent_scalar("tag:yaml.org,2002:str", data, '"' if quoted else None)

    def represent_dict(self, data: Any) -> yaml.MappingNode:
        node = super().represent_dict(data)
        # Expressions and sentences read best one to a line.
        if sum(len(value) for value in data.values() if isinstance(value, str)) > 60:
            node.flow_style = False
        return node


_Dumper.add_representer(str, _Dumper.represent_str)
_Dumper.add_representer(dict, _Dumper.represent_dict)


def flow_yaml(value: object) -> str:
    """A value on one line, as it could stand within braces."""
    options: dict[str, Any] = {"sort_keys": False, "allow_unicode": True, "width": sys.maxsize}
    return str(yaml.dump([_document(value)], Dumper=_Dumper, default_flow_style=True, **options)).strip()[
        1:-1
    ]


def write_yaml(study: Study) -> bytes:
    document = _document(study.to_dict())
    # A row or an expression over tables is not folded.
    width = sys.maxsize if study.tables else 110
    return yaml.dump(
        document, Dumper=_Dumper, sort_keys=False, allow_unicode=True, default_flow_style=None, width=width
    ).encode()
