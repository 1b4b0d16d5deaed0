"""Everything that another program may rely on, one fact to a line.

`python -m tests.released.interface` adds what is new to `interface.txt`. A line is never taken out of it.
"""

import dataclasses
import inspect
import re
import tempfile
from importlib import import_module
from pathlib import Path
from typing import Literal, get_args, get_origin

import pydantic
import pytest
import typer
from fastapi.testclient import TestClient

import aspira
import elicit
import optimize
from aspira import examples
from service.api import create_app
from service.cli.app import app as commands
from service.ops.settings import Settings, variable

MODULES = ("aspira", "aspira.examples", "elicit", "optimize")
METHODS = {
    "aspira.Study": ("revised", "standalone", "to_dict"),
    "aspira.Result": ("goals_frame", "plan_frame", "to_json"),
    "aspira.Report": ("figure", "figure_names", "to_html", "to_json", "to_xlsx"),
    "elicit.Dependent": ("posterior", "score"),
    "elicit.Independent": ("posterior", "score"),
    "optimize.Model": ("build", "from_pulp"),
    "optimize.Problem": ("__init__", "payoff", "solve"),
}
BUILT = ("optimize.Model", "optimize.Problem")
"""Made only by the methods above, whatever fields they have."""
READ_ONLY = (
    "aspira.SolveProgress",
    "elicit.Bounds",
    "elicit.Clash",
    "elicit.Inference",
    "elicit.Notice",
    "optimize.Solution",
)
# The keys that the manual names in a route's body or reply. Routes with the same reply are listed once.
HTTP_KEYS = {
    "POST /v1/studies": "id version name created updated reading",
    "GET /v1/studies": "items next",
    "GET /v1/studies/{id}": "id version name created updated study",
    "POST /v1/studies/{id}/jobs": "body.kind body.method body.draws body.seed",
    "GET /v1/jobs/{id}": (
        "id study_id version kind created state progress doing finished result error "
        "score gap seconds stopped"
    ),
    "POST /v1/studies/{id}/interviews": "body.person id person token url",
    "GET /v1/studies/{id}/interviews": (
        "items.id items.person items.version items.revoked items.progress items.updated "
        "items.round items.again"
    ),
    "POST /v1/studies/{id}/invitations": "body.people items.person items.email items.token items.url",
    "POST /v1/studies/{id}/rounds": "body.show_group number version started ended show_group people",
    "GET /v1/studies/{id}/rounds/{number}": "moved.questions moved.people",
    "GET /v1/interviews/{token}/drivers": "items",
    "GET /v1/interviews/{token}": (
        "question.id question.kind question.options question.min question.max "
        "progress.note preview answers.value answers.state question.plans progress.enough round group again"
    ),
    "PUT /v1/interviews/{token}/answers/{question_id}": (
        "body.value body.skip problem.type problem.title problem.status problem.detail problem.clashes "
        "problem.errors.path problem.errors.line problem.errors.place problem.errors.problem "
        "problem.errors.remedy"
    ),
    "GET /healthz": "status",
}
RECORD = Path(__file__).with_name("interface.txt")


def _call(name, function):
    """The arguments that may come by position are one line each, with their place."""
    parameters = [p for p in inspect.signature(function).parameters.values() if p.name != "self"]
    for place, parameter in enumerate(parameters):
        where = f" at {place}" if parameter.kind == parameter.POSITIONAL_OR_KEYWORD else ""
        yield f"{name}({parameter.name}{where})"
        if parameter.default is not parameter.empty:
            yield f"{name}({parameter.name} may be left out)"


def _python():
    for module in map(import_module, MODULES):
        for short in module.__all__:
            name, thing = f"{module.__name__}.{short}", getattr(module, short)
            yield name
            if name in READ_ONLY:
                yield from (f"{name}.{one.name}" for one in dataclasses.fields(thing) if one.name[0] != "_")
            elif name not in BUILT and (inspect.isfunction(thing) or dataclasses.is_dataclass(thing)):
                yield from _call(name, thing)
            for method in METHODS.get(name, ()):
                yield f"{name}.{method}"
                yield from _call(f"{name}.{method}", getattr(thing, method))


def _attributes():
    """Those that no signature shows. They are looked up on real objects, whose classes may move."""
    with pytest.raises(aspira.StudyError) as study_error:
        aspira.load({})
    with pytest.raises(elicit.BeliefError) as belief_error:
        elicit.infer({"only": 2})
    model = optimize.Model.build({"x": optimize.Variable(max=1)})
    payoff = optimize.Problem(model, {"g": optimize.Goal({"x": 1}, "max")}).payoff()["g"]
    for name, thing, attributes in (
        ("aspira.study", aspira.study, "schema"),
        ("aspira.Report", aspira.Report, "model_validate_json"),
        (
            "aspira.Interrupted",
            aspira.Interrupted(aspira.Result(status="timeout", method="", goals={})),
            "result comparison",
        ),
        ("aspira.StudyError", study_error.value, "faults"),
        ("aspira.StudyError.faults", study_error.value.faults[0], "path problem remedy place"),
        ("elicit.BeliefError", belief_error.value, "path problem remedy"),
        ("elicit.Bounds", elicit.Bounds, "low_set_by high_set_by"),
        ("optimize.Problem.payoff", payoff, "best worst"),
    ):
        yield from (f"{name}.{one}" for one in attributes.split() if hasattr(thing, one))
    if issubclass(elicit.BeliefError, ValueError):
        yield "elicit.BeliefError is a ValueError"


def _figures():
    """This study has a figure of every kind."""
    panel = {
        person: {"utilities": {"high": {"prior": prior}, "low": {"prior": 1 - prior}}}
        for person, prior in (("first", 0.25), ("second", 0.75))
    }
    beliefs = {"utilities": {"high": {"level": 9}, "low": {"level": 3}}, "panel": panel}
    study = {
        "variables": ["x", "y"],
        "constraints": {"room": "x + y <= 10"},
        "goals": {
            "GOAL": {"expr": "x", "sense": "max", "weight": 3, "beliefs": beliefs},
            "OTHER": {"expr": "y", "sense": "max", "weight": 2, "target": 8},
        },
        "method": "conic",
        "draws": 20,
    }
    names = aspira.report(aspira.load(study)).figure_names()
    return [f"figure {name.replace('OTHER', 'GOAL')}" for name in names]


def _keys(name, model, seen):
    """Each record once, under the first path that reaches it."""
    seen.add(model)
    for key, field in model.model_fields.items():
        yield from (f"{name}.{one}" for one in (key, field.alias or key))
        yield from (f"{name}.{key} may be {word}" for word in _words(field.annotation))
        for inner in _records(field.annotation):
            if inner not in seen:
                yield from _keys(f"{name}.{key}", inner, seen)


def _records(annotation):
    if inspect.isclass(annotation) and issubclass(annotation, pydantic.BaseModel):
        annotation.model_rebuild()
        yield annotation
    for argument in getattr(annotation, "__args__", ()):
        yield from _records(argument)


def _words(annotation):
    if get_origin(annotation) is Literal:
        return get_args(annotation)
    return [word for argument in get_args(annotation) for word in _words(argument)]


def _documents():
    yield from _keys("Study", aspira.Study, study := set())
    yield from _keys("Result", aspira.Result, result := set())
    for model in (aspira.Comparison, aspira.Elicitation, aspira.Report):
        yield from _keys(model.__name__, model, study | result)


def _command_line():
    program = typer.main.get_command(commands)
    yield from (f"$ aspira {flag}" for one in program.params for flag in one.opts)
    yield from (f"$ aspira example {name}" for name in examples.names())
    for name, command in program.commands.items():
        yield f"$ aspira {name}"
        yield from (
            f"$ aspira {name} {flag}" for one in command.params for flag in one.opts if flag[0] == "-"
        )


def _server():
    if all(p.default is not p.empty for p in inspect.signature(create_app).parameters.values()):
        yield "service.api:create_app()"
    with (
        tempfile.TemporaryDirectory() as folder,
        TestClient(create_app(Settings(api_key="key", data_dir=folder, log_level="error"))) as client,
    ):
        openapi = client.get("/openapi.json").json()
        metrics = client.get("/metrics", headers={"Authorization": "Bearer key"}).text
    yield from (f"metric {name}" for name in re.findall(r"# TYPE (aspira_\w+(?<!_created)) ", metrics))
    for path, verbs in openapi["paths"].items():
        for verb, operation in verbs.items():
            yield from _route(f"{verb.upper()} {path}", operation, openapi["components"]["schemas"])


def _route(route, operation, schemas):
    yield route
    yield from (f"{route}?{one['name']}" for one in operation.get("parameters", ()) if one["in"] == "query")
    parts = [("body.", operation.get("requestBody", {}))]
    parts += [("" if status < "300" else "problem.", one) for status, one in operation["responses"].items()]
    found = {
        prefix + key
        for prefix, part in parts
        for content in part.get("content", {}).values()
        for key in _properties(content.get("schema", {}), schemas)
    }
    yield from (f"{route} has {key}" for key in HTTP_KEYS.get(route, "").split() if key in found)


def _properties(schema, schemas, depth=2):
    if "$ref" in schema:
        schema = schemas[schema["$ref"].rpartition("/")[2]]
    for inner in filter(None, (*schema.get("anyOf", ()), *schema.get("oneOf", ()), schema.get("items"))):
        yield from _properties(inner, schemas, depth)
    for key, inner in schema.get("properties", {}).items():
        yield key
        if depth > 1:
            yield from (f"{key}.{deeper}" for deeper in _properties(inner, schemas, depth - 1))


def facts():
    settings = map(variable, Settings.model_fields)
    return {*_python(), *_attributes(), *_figures(), *_documents(), *_command_line(), *_server(), *settings}


def recorded():
    return set(RECORD.read_text("utf-8").splitlines())


if __name__ == "__main__":
    RECORD.write_text("".join(f"{line}\n" for line in sorted(recorded() | facts())), "utf-8")
