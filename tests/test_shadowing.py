"""A user's own `optimize.py` or `elicit.py` in the working folder, under each way of starting."""

import json
import os
import subprocess
import sys
import sysconfig
from pathlib import Path

import nbclient
import nbformat
import pytest
from fastapi.testclient import TestClient

from aspira import examples
from service.api import create_app
from service.ops.settings import Settings
from tests.service import dask
from tests.service.calls import ended, ok, start, store
from tests.service.processes import ASPIRA, posix, serving
from tests.service.studies import knapsack

COMMAND = [str(Path(sysconfig.get_path("scripts"), "aspira"))]
THEIRS = "open('it-ran', 'w').close()\nmine = True\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("PYTHONSAFEPATH", raising=False)
    return tmp_path.resolve()


def write(*names, text=THEIRS):
    for path in map(Path, names):
        path.parent.mkdir(exist_ok=True)
        path.write_text(text)


def run(*command, typed=""):
    return subprocess.run(command, input=typed, text=True, capture_output=True, timeout=120)


def put_first_on_the_path(monkeypatch):
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join(filter(None, [".", os.environ.get("PYTHONPATH")])))


def solves(command):
    done = run(*command, "solve", "-", "--json", typed=examples.text("ustun-1"))
    assert done.stderr == ""
    return json.loads(done.stdout)["status"] == "optimal" and not Path("it-ran").exists()


def advice(path):
    return f"{path} hides Aspira's own package {path.stem!r}. Rename it, and start Python again."


def ends_with_advice(done, path):
    """The one frame of the traceback is the user's own `import aspira`."""
    assert done.stderr.splitlines()[-1] == f"ImportError: {advice(path)}"
    return done.returncode == 1 and done.stderr.count('  File "') == 1 and not Path("it-ran").exists()


@pytest.mark.parametrize("name", ["optimize.py", "elicit.py", "optimize/__init__.py", "elicit/__init__.py"])
def test_a_script_beside_the_file_is_told_to_rename_it(folder, name):
    write(name)
    write("plan.py", text="import aspira\n")
    assert ends_with_advice(run(sys.executable, "plan.py"), folder / Path(name).parts[0])


def test_a_script_of_that_name_runs_only_once(folder):
    write("optimize.py", text="print('once')\nimport aspira\n")
    done = run(sys.executable, "optimize.py")
    assert ends_with_advice(done, folder / "optimize.py")
    assert done.stdout == "once\n"


def test_a_script_elsewhere_is_told_only_if_the_folder_is_on_its_path(folder, monkeypatch):
    write("optimize.py")
    write("scripts/plan.py", text="import aspira\n")
    assert run(sys.executable, "scripts/plan.py").returncode == 0
    put_first_on_the_path(monkeypatch)
    assert ends_with_advice(run(sys.executable, "scripts/plan.py"), folder / "optimize.py")


def test_a_command_string_is_told_too(folder):
    write("elicit.py")
    assert ends_with_advice(run(sys.executable, "-c", "from aspira import solve"), folder / "elicit.py")


@pytest.mark.parametrize("before", ["", "import optimize"])
@pytest.mark.parametrize("module", ["aspira", "service.api"])
def test_their_own_import_keeps_its_meaning(folder, before, module):
    write("optimize.py")
    attempt = f"try: import {module}\nexcept ImportError as error: print(error)"
    done = run(sys.executable, "-c", f"{before}\n{attempt}\nimport optimize\nprint(optimize.mine)")
    assert done.stdout.splitlines() == [advice(folder / "optimize.py"), "True"]


def test_a_notebook_is_told_and_works_once_the_file_is_renamed(folder, monkeypatch):
    if os.environ.get("PYTHONPATH"):  # A kernel puts its folder after that, though before what is installed.
        put_first_on_the_path(monkeypatch)
    write("optimize.py")
    cells = ["import aspira", "import os; os.rename('optimize.py', 'mine.py')", "import aspira"]
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    nbclient.NotebookClient(notebook, allow_errors=True, timeout=120).execute()
    (error,), _, again = (cell.outputs for cell in notebook.cells)
    assert (error.ename, error.evalue) == ("ImportError", advice(folder / "optimize.py"))
    assert "__init__.py" not in "".join(error.traceback)
    assert again == []


def test_plain_folders_and_a_file_named_service_are_harmless():
    write("optimize/notes.py", "elicit/notes.py", "service/notes.py")
    assert solves(ASPIRA)
    write("service.py")
    assert run(sys.executable, "-c", "import aspira").stderr == ""
    assert solves(COMMAND)


@pytest.mark.parametrize("command", [COMMAND, ASPIRA], ids=["aspira", "python -m service"])
def test_the_command_works(command, monkeypatch):
    write("optimize.py", "elicit/__init__.py", "aspira.py")
    assert solves(command)
    put_first_on_the_path(monkeypatch)
    assert solves(command)


@posix
def test_the_server_and_its_workers_work():
    write("optimize.py", "elicit.py")
    with serving(ASPIRA_API_KEY="k", ASPIRA_DATA_DIR="data") as (_, client, _):
        client.headers["Authorization"] = "Bearer k"
        assert ok(client.post("/v1/solve", json=knapsack()))["plan"]
        assert ended(client, start(client, store(client, knapsack())))["state"] == "done"
    assert not Path("it-ran").exists()


@posix
def test_a_cluster_that_was_started_there_works(folder):
    write("optimize.py", "elicit.py")
    with dask.unstarted() as cluster:
        cluster.start(workers=1)
        app = create_app(Settings(api_key="k", data_dir=folder / "data", cluster=cluster.address))
        with TestClient(app, headers={"Authorization": "Bearer k"}) as client:
            assert ended(client, start(client, store(client, knapsack()), draws=150))["state"] == "done"
    assert not Path("it-ran").exists()
