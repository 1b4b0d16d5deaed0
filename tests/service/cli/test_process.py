"""What only a real process shows: imports, signals, pipes, encodings, and the server on loopback."""

import json
import os
import re
import signal
import socket
import stat
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from aspira import examples
from tests.service.processes import ASPIRA, posix, serving, started
from tests.service.studies import market_split


def run(command, study, **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
    return subprocess.run(command, input=study.encode(), timeout=120, **options)


def test_solve_imports_neither_pymc_nor_the_web_stack():
    done = run(
        [sys.executable, "-X", "importtime", *ASPIRA[1:], "solve", "-"], examples.text("abbasian-dependent")
    )
    imported = {line.rpartition("|")[2].strip().split(".")[0] for line in done.stderr.decode().splitlines()}
    assert done.returncode == 0
    assert "highspy" in imported
    heavy = {"pymc", "arviz", "matplotlib", "openpyxl", "fastapi", "starlette", "uvicorn", "sqlalchemy"}
    assert not imported & heavy


def test_an_ascii_terminal_gets_ascii(study):
    study["name"] = "Frühling"
    done = run([*ASPIRA, "solve", "-"], json.dumps(study), env={**os.environ, "PYTHONIOENCODING": "ascii"})
    assert (done.returncode, done.stderr) == (0, b"")
    assert rb"Fr\xfchling" in done.stdout
    assert b"80%  ##########.." in done.stdout


@posix
def test_a_closed_pipe_is_quiet(study):
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "wb") as pipe:
        done = run([*ASPIRA, "solve", "-"], json.dumps(study), stdout=pipe)
    assert (done.returncode, done.stderr) == (141, b"")


@posix
def test_ctrl_c_stops_a_solve_and_prints_its_best_plan():
    with started("solve", "-", "--json") as process:
        # More than a pipe holds, so the write returns only once the command is reading.
        process.stdin.write(json.dumps(market_split()) + " " * 200_000)
        process.stdin.close()
        with pytest.raises(subprocess.TimeoutExpired):
            process.wait(3)
        process.send_signal(signal.SIGINT)
        assert process.wait(30) == -signal.SIGINT
        assert process.stderr.read() == ""
        result = json.loads(process.stdout.read())
    assert (result["status"], result["warnings"][0]["code"]) == ("feasible", "interrupted")


@posix
def test_the_first_start_makes_a_key_and_later_ones_keep_it(tmp_path, study):
    file = tmp_path / "new" / "api-key"
    with serving(ASPIRA_DATA_DIR=str(file.parent)) as (_, _, said):
        key = re.search(r"Made an API key: (\S+)", said)[1]
    assert stat.S_IMODE(file.stat().st_mode) == 0o600

    with serving(ASPIRA_DATA_DIR=str(file.parent)) as (process, client, said):
        assert key not in said
        assert str(file) in said
        assert client.post("/v1/solve", json=study).status_code == 401
        result = client.post("/v1/solve", json=study, headers={"Authorization": f"Bearer {key}"}).json()
        assert result["plan"]["tables"] == pytest.approx(5)
        process.send_signal(signal.SIGINT)
        out, err = process.communicate(timeout=30)
        assert out == ""
        assert "POST /v1/solve" in err
        assert "Traceback" not in err


@posix
def test_the_server_answers_during_a_solve_and_cuts_it_short():
    study = {**market_split(), "solver": {"time_limit": 3600}}
    with (
        serving(ASPIRA_API_KEY="k", ASPIRA_MAX_SOLVE_SECONDS="3") as (_, client, _),
        ThreadPoolExecutor() as pool,
    ):
        client.get("/healthz")
        solve = pool.submit(client.post, "/v1/solve", json=study, headers={"Authorization": "Bearer k"})
        with pytest.raises(TimeoutError):
            solve.result(1)
        for _ in range(3):
            assert client.get("/healthz").status_code == 200
        assert not solve.done()
        assert solve.result().json()["status"] == "feasible"


def test_a_port_in_use_is_a_clear_error(cli):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = cli("serve", "--port", taken.getsockname()[1])
    assert done.status == 2
    assert "Choose another --port" in done.err
