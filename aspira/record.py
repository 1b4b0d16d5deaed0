"""What every part of a result has in common."""

from __future__ import annotations

from typing import Any, ClassVar

from pydantic import BaseModel, ConfigDict, SerializerFunctionWrapHandler, model_serializer


class Record(BaseModel):
    """A part of a result. Fields that do not apply are `None` in Python and left out of the JSON."""

    model_config = ConfigDict(
        frozen=True, allow_inf_nan=False, use_attribute_docstrings=True, defer_build=True
    )
    _always: ClassVar[tuple[str, ...]] = ()

    @model_serializer(mode="wrap")
    def _without_absent(self, handler: SerializerFunctionWrapHandler):  # type: ignore[no-untyped-def]
        # A return annotation would replace the fields in the JSON Schema.
        data: dict[str, Any] = handler(self)
        return {key: value for key, value in data.items() if value is not None or key in self._always}

    def to_json(self) -> str:
        """Strict JSON: no NaN and no Infinity."""
        return self.model_dump_json(indent=2)
