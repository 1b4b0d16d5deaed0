"""The JSON Schema of a study."""

from __future__ import annotations

from typing import Any

from pydantic.json_schema import GenerateJsonSchema

from aspira.study.document.values import schema_name
from aspira.study.study import Study


class _Generator(GenerateJsonSchema):
    def normalize_name(self, name: str) -> str:
        return schema_name(super().normalize_name(name))


def schema() -> dict[str, Any]:
    """The JSON Schema of a study, for editors. It accepts every short form."""
    document = Study.model_json_schema(schema_generator=_Generator)
    document["properties"]["$schema"] = {"type": "string"}
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **_for_any_key(document)}


def _for_any_key(node: Any) -> Any:
    """Pydantic states a pattern for keys as `patternProperties`, which lets other keys go unchecked."""
    if isinstance(node, list):
        return [_for_any_key(item) for item in node]
    if not isinstance(node, dict):
        return node
    plain = {key: _for_any_key(value) for key, value in node.items()}
    if "patternProperties" in plain:
        (plain["additionalProperties"],) = plain.pop("patternProperties").values()
    return plain
