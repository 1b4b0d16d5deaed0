"""What every part of a result has in common."""

from __future__ import annotations

import ast
import inspect
import textwrap
from functools import singledispatch
from itertools import pairwise
from typing import Any, ClassVar, cast

from pydantic import BaseModel, ConfigDict, SerializerFunctionWrapHandler, model_serializer


def _describe(schema: dict[str, Any], model: type) -> None:
    """Give each field its docstring. Pydantic's own option reads the source on import, which is slow."""
    for owner in model.__mro__[: model.__mro__.index(Record)]:
        try:
            (definition,) = ast.parse(textwrap.dedent(inspect.getsource(owner))).body
        except (OSError, TypeError):
            continue
        for pair in pairwise(cast(ast.ClassDef, definition).body):
            match pair:
                case ast.AnnAssign(target=ast.Name(name)), ast.Expr(ast.Constant(str(text))):
                    schema["properties"].get(name, {}).setdefault("description", inspect.cleandoc(text))


class Record(BaseModel):
    """A part of a result. Fields that do not apply are `None` in Python and left out of the JSON."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False, defer_build=True, json_schema_extra=_describe)
    _always: ClassVar[tuple[str, ...]] = ()

    @model_serializer(mode="wrap")
    def _without_absent(self, handler: SerializerFunctionWrapHandler):  # type: ignore[no-untyped-def]
        # A return annotation would replace the fields in the JSON Schema.
        data: dict[str, Any] = handler(self)
        return {key: value for key, value in data.items() if value is not None or key in self._always}

    def to_json(self) -> str:
        """Strict JSON: no NaN and no Infinity."""
        return self.model_dump_json(indent=2)


@singledispatch
def as_html(record: Record) -> str | None:
    """A record as a notebook shows it. `aspira.api` registers the views, so that no record imports them."""
    return None


class Displayable(Record):
    def _repr_html_(self) -> str | None:
        return as_html(self)
