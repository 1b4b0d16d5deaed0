"""Everything that another program may rely on, one fact to a line.

`python -m tests.released.interface` adds what is new to `interface.txt`. A line is never taken out of it.
"""

import dataclasses
import inspect
import tempfile
from importlib import import_module
from pathlib import Path

import pydantic
import typer

import aspira
from service.api import create_app
from service.cli.app import app as commands
from service.settings import Settings, variable

MODULES = ("aspira", "aspira.examples", "elicit", "optimize")
METHODS = {
    "aspira.Study": ("revised", "to_dict"),
    "aspira.Result": ("to_json",),
    "aspira.Report": ("figure", "figure_names", "to_html", "to_json", "to_xlsx"),
    "optimize.Model": ("build", "from_pulp"),
    "optimize.Problem": ("__init__", "payoff", "solve"),
}
READ_ONLY = ("elicit.Bounds", "elicit.Clash", "elicit.Inference", "elicit.Notice", "optimize.Solution")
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
            elif name in METHODS:
                for method in METHODS[name]:
                    yield f"{name}.{method}"
                    yield from _call(f"{name}.{method}", getattr(thing, method))
            elif inspect.isfunction(thing) or dataclasses.is_dataclass(thing):
                yield from _call(name, thing)


def _keys(name, model, seen):
    """Each record once, under the first path that reaches it."""
    seen.add(model)
    for key, field in model.model_fields.items():
        yield f"{name}.{key}"
        for inner in _records(field.annotation):
            if inner not in seen:
                yield from _keys(f"{name}.{key}", inner, seen)


def _records(annotation):
    if inspect.isclass(annotation) and issubclass(annotation, pydantic.BaseModel):
        annotation.model_rebuild()
        yield annotation
    for argument in getattr(annotation, "__args__", ()):
        yield from _records(argument)


def _command_line():
    for name, command in typer.main.get_command(commands).commands.items():
        yield f"$ aspira {name}"
        yield from (
            f"$ aspira {name} {flag}" for one in command.params for flag in one.opts if flag[0] == "-"
        )


def _routes():
    with tempfile.TemporaryDirectory() as folder:
        paths = create_app(Settings(api_key="key", data_dir=folder)).openapi()["paths"]
    return [f"{verb.upper()} {path}" for path, verbs in paths.items() for verb in verbs]


def facts():
    documents = [
        key for model in (aspira.Study, aspira.Result) for key in _keys(model.__name__, model, set())
    ]
    return {*_python(), *documents, *_command_line(), *_routes(), *map(variable, Settings.model_fields)}


def recorded():
    return set(RECORD.read_text("utf-8").splitlines())


if __name__ == "__main__":
    RECORD.write_text("".join(f"{line}\n" for line in sorted(recorded() | facts())), "utf-8")
