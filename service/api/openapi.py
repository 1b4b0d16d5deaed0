"""The OpenAPI document, and the page that shows it from the server's own files."""

from __future__ import annotations

import json
from typing import Annotated, Any

import yaml
from fastapi import FastAPI, Query, Request
from fastapi.openapi.docs import get_swagger_ui_html
from fastapi.responses import HTMLResponse
from fastapi.staticfiles import StaticFiles

import aspira.study
from aspira import examples
from aspira.interview import KINDS
from service.api.problems import ProblemDetails
from service.web.responses import XLSX
from service.web.uploads import TABLE_TYPES

_COMPONENTS = "#/components/schemas/"

STUDY_BODY = {"requestBody": {"$ref": "#/components/requestBodies/Study"}}
"""The `openapi_extra` of a route that takes a study. FastAPI cannot infer it: the route reads raw bytes."""
TABLE_BODY = {"requestBody": {"$ref": "#/components/requestBodies/Table"}}
LocaleQuery = Annotated[
    str | None, Query(description="Write CSV for a spreadsheet in this language, such as `de` or `pt-BR`.")
]


def install(app: FastAPI) -> None:
    generate = app.openapi

    def document() -> dict[str, Any]:
        if app.openapi_schema is None:
            components = generate()["components"]
            components["schemas"] = _as_released(components["schemas"])
            components["schemas"]["Question"]["properties"]["kind"]["enum"] = list(KINDS)
            components["schemas"] |= _components("Study", aspira.study.schema())
            components["schemas"] |= _components("Problem", _as_released(ProblemDetails.model_json_schema()))
            components["requestBodies"] = {"Study": _study_body(), "Table": _table_body()}
        return generate()

    app.openapi = document  # type: ignore[method-assign]
    app.mount("/docs/assets", StaticFiles(packages=[("fastapi_swagger", "resources")]))
    app.add_api_route("/docs", _page, include_in_schema=False)


async def _page(request: Request) -> HTMLResponse:
    # Relative addresses keep the page working behind a proxy that adds a prefix.
    return get_swagger_ui_html(
        title=f"{request.app.title} API",
        openapi_url="openapi.json",
        swagger_js_url="docs/assets/swagger-ui-bundle.js",
        swagger_css_url="docs/assets/swagger-ui.css",
        swagger_favicon_url="docs/assets/favicon-32x32.png",
        swagger_ui_parameters={"tryItOutEnabled": True, "validatorUrl": None, "defaultModelsExpandDepth": 0},
    )


def _as_released(schemas: dict[str, Any]) -> Any:
    """Generated clients know `ProblemDetails` as `Problem`, a name that in Python is the optimizer's."""
    return json.loads(json.dumps(schemas).replace(ProblemDetails.__name__, "Problem"))


def _components(name: str, schema: dict[str, Any]) -> dict[str, Any]:
    """A JSON Schema and its definitions as components, named so that they clash with no others."""

    def component(part: str) -> str:
        return part if part.startswith(name) and part != name else f"{name}{part}"

    def relinked(node: Any) -> Any:
        if isinstance(node, list):
            return [relinked(item) for item in node]
        if isinstance(node, dict):
            return {key: relinked(value) for key, value in node.items()}
        if isinstance(node, str) and node.startswith("#/$defs/"):
            return _COMPONENTS + component(node.removeprefix("#/$defs/"))
        return node

    root = {key: value for key, value in schema.items() if key not in ("$defs", "$schema", "$id")}
    parts = {component(part): definition for part, definition in schema.get("$defs", {}).items()}
    return {key: relinked(value) for key, value in {name: root, **parts}.items()}


def _file(description: str) -> dict[str, str]:
    return {"type": "string", "format": "binary", "description": description}


def _table_body() -> dict[str, Any]:
    table = _file("The table, as CSV or a workbook.")
    form = {
        "type": "object",
        "required": ["table"],
        "additionalProperties": False,
        "properties": {"table": table},
    }
    schemas = {**dict.fromkeys(TABLE_TYPES, table), "multipart/form-data": form}
    return {"required": True, "content": {media: {"schema": schema} for media, schema in schemas.items()}}


def _study_body() -> dict[str, Any]:
    study = {"$ref": f"{_COMPONENTS}Study"}
    texts = {name: examples.text(name) for name in examples.names()}

    def listed(values: dict[str, Any]) -> dict[str, Any]:
        return {name: {"summary": examples.title(name), "value": value} for name, value in values.items()}

    form = {
        "type": "object",
        "required": ["study"],
        "additionalProperties": False,
        "properties": {
            "study": _file("The study, in any format that the command line reads."),
            "model": _file(
                "An `.mps` or `.lp` file, or a Solver workbook, that gives the variables and constraints."
            ),
            "panel": _file("People's answers, as CSV or a workbook. They join the study's panels."),
            "table": {
                "type": "array",
                "items": _file("A CSV file or a workbook."),
                "description": "The files that the study's `tables` name, matched by file name.",
            },
        },
    }
    documents = {name: yaml.safe_load(text) for name, text in texts.items()}
    return {
        "required": True,
        "content": {
            "application/json": {"schema": study, "examples": listed(documents)},
            "application/yaml": {"schema": study, "examples": listed(texts)},
            "text/csv": {"schema": _file("The study as a table.")},
            XLSX: {"schema": _file("The study as a workbook.")},
            "multipart/form-data": {"schema": form},
        },
    }
