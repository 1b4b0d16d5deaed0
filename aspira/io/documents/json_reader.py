"""Strict JSON: no repeated keys, no NaN, no deep nesting."""

from __future__ import annotations

import json
import re
from typing import Any, NoReturn

from aspira.io.text import Lines, child_path, decode, file_error, repeated_key, too_deep
from aspira.study import Places, limits

_TOKEN = re.compile(r'"(?:[^"\\]++|\\.)*+"|[{}\[\],\n]|[^\s{}\[\],:"]++')


def read_json(data: bytes | str, name: str) -> tuple[object, Places]:
    text = decode(data, name)
    try:
        document = json.loads(text, object_pairs_hook=_mapping, parse_constant=_refuse)
    except json.JSONDecodeError as error:
        excerpt = text[error.pos : error.pos + 30].partition("\n")[0]
        where = f"column {error.colno}" + (f", near {excerpt!r}" if excerpt else "")
        raise file_error(
            name,
            error.lineno,
            f"The JSON cannot be read at {where}: {error.msg.removesuffix(' at')}.",
            "Check the commas, quotes and brackets there. JSON takes no comments or trailing commas.",
        ) from None
    except (ValueError, RecursionError):
        # The fast parser knows no places, so the slow scan finds the same fault and raises it with one.
        _index(text, name)
        raise file_error(name, None, "A number has thousands of digits.", "Shorten it.") from None
    return document, Lines(name, text, _index)


def _mapping(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    mapping = dict(pairs)
    if len(mapping) < len(pairs):
        raise ValueError("repeated key")
    return mapping


def _refuse(word: str) -> NoReturn:
    raise ValueError(word)


def _index(text: str, name: str) -> dict[str, int]:
    """The line of each path, in a text that is well formed up to its first fault."""
    lines: dict[str, int] = {}
    # Each open container's path, with its keys so far or its number of items.
    stack: list[tuple[str, set[str] | list[None]]] = []
    line, path, entry_starts = 1, "", False
    for match in _TOKEN.finditer(text):
        token = match[0]
        if token == "\n":
            line += 1
        elif token == ",":
            entry_starts = True
        elif token in "}]":
            stack.pop()
            entry_starts = False
        else:
            if entry_starts:
                parent, seen = stack[-1]
                if isinstance(seen, list):
                    path = child_path(parent, len(seen))
                    seen.append(None)
                else:
                    key = json.loads(token)
                    path = child_path(parent, key[: limits.NAME_LENGTH * 4])
                    if key in seen:
                        raise repeated_key(name, line, path, key)
                    seen.add(key)
                lines[path] = line
            entry_starts = token in "{["
            if entry_starts:
                stack.append((path, set() if token == "{" else []))
                if len(stack) > limits.NESTING:
                    raise too_deep(name, line)
            elif token in ("NaN", "Infinity", "-Infinity"):
                raise file_error(
                    name, line, f"{token} is not a finite number.", "Give a number, or null for none.", path
                )
    return lines
