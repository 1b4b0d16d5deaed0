"""YAML without its surprises.

The tree is built from the parser's events, so keys stay text (`no`, `on`, `1`), scalars follow YAML 1.2
(`1e3` is a number, `010` is ten, `1:30` is text), and nothing is constructed from a tag.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any, NoReturn

import yaml

from aspira.io.text import Lines, child_path, decode, file_error, repeated_key, too_deep
from aspira.study import Places, limits
from aspira.study.document.values import Numeral

LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_WORDS = {
    spelling: value
    for word, value in (("", None), ("~", None), ("null", None), ("true", True), ("false", False))
    for spelling in (word, word.title(), word.upper())
}
_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,30}")
_NUMBER = re.compile(r"[-+−]?(?:[0-9]++(?:_[0-9]{3})*+\.?+[0-9]*+|\.[0-9]++)(?:[eE][-+]?[0-9]++)?")
_UNBOUNDED = re.compile(r"[-+]?\.(?:inf|nan)", re.IGNORECASE)
_TAGS = {None, "!", *(f"tag:yaml.org,2002:{tag}" for tag in ("str", "int", "float", "bool", "map", "seq"))}
_TEXT_TAGS = ("!", "tag:yaml.org,2002:str")
_COLON = re.compile(r"\s*:")


def read_yaml(data: bytes | str, name: str) -> tuple[object, Places]:
    text = decode(data, name)
    try:
        return _Builder(text, name).document(), Lines(name, text, _index)
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark
        line = mark.line + 1 if mark else None
        excerpt = "".join(text.split("\n")[mark.line : line]).strip(" ")[:80] if mark else ""
        begun = error.context_mark
        context = f" {error.context} from line {begun.line + 1}" if begun and begun.line + 1 != line else ""
        hidden = "The file has no-break spaces: retype them. " if "\xa0" in text else ""
        raise file_error(
            name,
            line,
            f"The YAML cannot be read{f' at {excerpt!r}' if excerpt else ''}: {error.problem}{context}.",
            hidden
            + "Indent with spaces, close each bracket, and quote text that holds ': ' or begins with a sign.",
        ) from None
    except yaml.YAMLError:
        stray = re.search(r"[\x00-\x08\x0b-\x1f\x7f-\x84\x86-\x9f\ufffe\uffff]", text)
        line = text.count("\n", 0, stray.start()) + 1 if stray else None
        raise file_error(name, line, "The text holds a control character.", "Remove it.") from None


def _index(text: str, name: str) -> dict[str, int]:
    lines: dict[str, int] = {}
    _Builder(text, name, lines).document()
    return lines


def _scalar(text: str) -> object:
    if text in _WORDS:
        return _WORDS[text]
    if _INTEGER.fullmatch(text):
        return int(text)
    if _NUMBER.fullmatch(text):
        number = Numeral(text.replace("−", "-"))
    elif _UNBOUNDED.fullmatch(text):
        number = Numeral(text.replace(".", ""))
    else:
        return text
    number.text = text
    return number


class _Builder:
    def __init__(self, text: str, name: str, lines: dict[str, int] | None = None) -> None:
        self.text, self.name, self.lines = text, name, lines
        self.events: Iterator[Any] = yaml.parse(text, LOADER)
        self.steps: list[str | int] = []
        self.anchors: dict[str, tuple[object, int]] = {}
        self.size = self.aliased = 0

    @property
    def path(self) -> str:
        path = ""
        for step in self.steps:
            path = child_path(path, step if isinstance(step, int) else step[: limits.NAME_LENGTH * 4])
        return path

    def fail(self, event: Any, problem: str, remedy: str) -> NoReturn:
        raise file_error(self.name, event.start_mark.line + 1, problem, remedy, self.path)

    def document(self) -> object:
        document = None
        for event in self.events:
            if isinstance(event, yaml.NodeEvent):
                value = self.node(event)
                if value is not None and document is not None:
                    self.fail(event, "A second document begins here.", "Keep one study in each file.")
                document = document if value is None else value
        if document is None:
            raise file_error(self.name, None, "The study is empty.", "Give it variables and goals.")
        return document

    def node(self, event: Any) -> object:
        kind, before = type(event), self.size
        if kind is yaml.AliasEvent:
            return self.alias(event)
        if event.tag not in _TAGS:
            self.fail(event, f"The tag {event.tag[:80]!r} has no meaning in a study.", "Remove it.")
        self.size += 1
        if kind is yaml.ScalarEvent:
            self.size += len(event.value) // 10
            value = event.value if event.style or event.tag in _TEXT_TAGS else _scalar(event.value)
        elif len(self.steps) >= limits.NESTING:
            raise too_deep(self.name, event.start_mark.line + 1)
        else:
            value = self.mapping(event) if kind is yaml.MappingStartEvent else self.sequence(event)
        if event.anchor:
            self.anchors[event.anchor] = value, self.size - before
        return value

    def alias(self, event: Any) -> object:
        if event.anchor not in self.anchors:
            self.fail(
                event,
                f"The alias *{event.anchor[:80]} refers to nothing complete above it.",
                "Define its anchor first, or put the text in quotes.",
            )
        value, size = self.anchors[event.anchor]
        self.size += size
        self.aliased += size
        if self.aliased > limits.ALIASED:
            self.fail(event, f"Aliases expand past the limit of {limits.ALIASED:,} values.", "Use fewer.")
        return value

    def enter(self, step: str | int, event: Any) -> None:
        self.steps.append(step)
        if self.lines is not None:
            self.lines[self.path] = event.start_mark.line + 1

    def sequence(self, start: Any) -> list[object]:
        items: list[object] = []
        tight, spaced, last = None, False, None
        while type(event := next(self.events)) is not yaml.SequenceEndEvent:
            self.enter(len(items), event)
            items.append(self.node(event))
            self.steps.pop()
            numeric = (
                start.flow_style and type(event) is yaml.ScalarEvent and isinstance(items[-1], int | float)
            )
            if numeric and last:
                # `[1,500, 2,500]` and `[1,000]` are valid YAML for numbers that nobody meant.
                if event.start_mark.index > last.end_mark.index + 1:
                    spaced = True
                elif event.value[0].isdigit():
                    tight = f"{last.value},{event.value}"
                if tight and (spaced or re.search(",0[0-9]", tight)):
                    self.fail(
                        event,
                        f"{tight[:80]!r} may be one number or two.",
                        "Write numbers without commas, and put a space after each comma of the list.",
                    )
            last = event if numeric else None
        return items

    def mapping(self, start: Any) -> dict[str, object]:
        items: dict[str, object] = {}
        merged: dict[str, object] = {}
        bare = []
        while type(event := next(self.events)) is not yaml.MappingEndEvent:
            key = self.key(event)
            self.enter(key, event)
            if key in items:
                raise repeated_key(self.name, event.start_mark.line + 1, self.path, key)
            value = self.node(next(self.events))
            if key == "<<" and not getattr(event, "style", None):
                for source in value if isinstance(value, list) else [value]:
                    if not isinstance(source, dict):
                        self.fail(event, "Only mappings can be merged.", "Follow << with a mapping's alias.")
                    for inherited, entry in source.items():
                        merged.setdefault(inherited, entry)
            else:
                items[key] = value
            if value is None and start.flow_style and not _COLON.match(self.text, event.end_mark.index):
                bare.append((event, key))
            self.steps.pop()
        # In `{rain: 0,7}` and `{c | a, b: 0.2}`, the comma splits one entry into two.
        if bare and (len(bare) < len(items) or any("|" in key for key in items)):
            self.fail(
                bare[0][0],
                f"{bare[0][1][:80]!r} has no value: inside braces, a comma ends an entry.",
                "Put quotes around a key or text that holds a comma, and write numbers without commas.",
            )
        return merged | items if merged else items

    def key(self, event: Any) -> str:
        if type(event) is yaml.ScalarEvent and not event.anchor:
            self.size += 1 + len(event.value) // 10
            return str(event.value)
        # A collection is refused unread, because keys within keys would escape the limit on nesting.
        key = [] if isinstance(event, yaml.CollectionStartEvent) else self.node(event)
        if isinstance(key, list | dict):
            self.fail(event, "A key is a list or a mapping.", "Put quotes around a name with brackets.")
        return str(getattr(event, "value", getattr(key, "text", key)))
