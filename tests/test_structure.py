"""The rules of docs/architecture.md that import-linter cannot state."""

import ast
from collections import defaultdict
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PACKAGES = ("aspira", "elicit", "optimize", "service")
SOURCES = {
    path.relative_to(ROOT): ast.parse(path.read_text("utf-8"))
    for package in PACKAGES
    for path in sorted((ROOT / package).rglob("*.py"))
}
REGISTRIES = {"kinds", "methods", "versions"}
"""Folders with a file for each thing of a kind, which may grow without end."""


def nodes(*kinds):
    for path, tree in SOURCES.items():
        yield from ((path, node) for node in ast.walk(tree) if isinstance(node, kinds))


def assigned(node):
    targets = node.targets if isinstance(node, ast.Assign) else [getattr(node, "target", node)]
    return [name.id for target in targets for name in ast.walk(target) if isinstance(name, ast.Name)]


def assignments(body):
    return [node for node in body if isinstance(node, ast.Assign | ast.AnnAssign)]


def exports(module):
    tree = SOURCES.get(Path(*module.split("."), "__init__.py"))
    listed = [node for node in assignments(tree.body if tree else []) if assigned(node) == ["__all__"]]
    return ast.literal_eval(listed[0].value) if listed else []


@pytest.mark.parametrize("folder", sorted({path.parent for path in SOURCES}), ids=str)
def test_a_folder_says_its_job_and_has_few_loose_modules(folder):
    modules = [path.name for path in SOURCES if path.parent == folder and not path.name.startswith("__")]
    assert len(modules) <= 8 or folder.name in REGISTRIES, "Group some of them in a folder."
    assert folder.name == "versions" or ast.get_docstring(SOURCES[folder / "__init__.py"])


def test_a_package_is_used_through_its_top_level_or_a_folder_directly_under_it():
    reached = []
    for path, node in nodes(ast.Import, ast.ImportFrom):
        for alias in node.names:
            module = getattr(node, "module", alias.name)
            if module.split(".")[0] not in set(PACKAGES) - {path.parts[0]}:
                continue
            offered = exports(module) if module.count(".") <= 1 else []
            if isinstance(node, ast.ImportFrom) and "." not in module:
                offered += [alias.name] * bool(exports(f"{module}.{alias.name}"))
            if not offered or (isinstance(node, ast.ImportFrom) and alias.name not in offered):
                reached.append(f"{path}: {alias.name} from {module}")
    assert reached == []


def test_no_module_imports_a_private_name():
    private = [
        f"{path}: {alias.name}"
        for path, node in nodes(ast.ImportFrom)
        if node.module.split(".")[0] in PACKAGES
        for alias in node.names
        if alias.name.startswith("_")
    ]
    assert private == []


def test_the_name_of_a_type_means_one_thing():
    places = defaultdict(list)
    for path, tree in SOURCES.items():
        names = [node.name for node in tree.body if isinstance(node, ast.ClassDef)]
        names += [name for node in assignments(tree.body) for name in assigned(node)]
        for name in names:
            if name.lstrip("_")[:1].isupper() and not name.isupper():
                places[name].append(path.parts[0])
    # Both were released under this name, and both are a warning's code, path and message.
    assert {name: found for name, found in places.items() if len(found) > 1} == {
        "Notice": ["aspira", "elicit"]
    }


def test_a_tolerance_has_a_name():
    named = {
        id(part)
        for tree in SOURCES.values()
        for node in assignments(tree.body)
        if all(name.isupper() for name in assigned(node))
        for part in ast.walk(node)
    }
    bare = [
        f"{path}:{node.lineno}: {node.value}"
        for path, node in nodes(ast.Constant)
        if isinstance(node.value, float) and 0 < node.value <= 1e-3 and id(node) not in named
    ]
    assert bare == []
