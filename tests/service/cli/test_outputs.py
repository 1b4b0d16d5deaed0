"""No command writes over a file that it reads."""

import json
import os
import sys
from pathlib import Path

import pytest

from service.cli.output import is_input

ANSWERS = "Person,grow.prior,save.prior\nsales,0.6,0.4\n"


@pytest.fixture
def files(study, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("s.json").write_text(json.dumps(study))
    Path("a.csv").write_text(ANSWERS)
    for suffix in ("csv", "xlsx"):
        os.link("a.csv", f"linked.{suffix}")
    return {path: path.read_bytes() for path in tmp_path.iterdir()}


@pytest.mark.parametrize(
    "command",
    [
        "export s.json --panel a.csv -o a.csv",
        "export s.json --panel a.csv -o linked.csv",
        "report s.json --panel a.csv -o linked.xlsx",
        "what-if s.json --panel a.csv --weight sales=2 --keep a.csv",
        "ask s.json -o s.json",
        "ask s.json --answers s.json",
        "ask s.json --answers new.json -o ./new.json",
    ],
)
def test_an_input_is_refused_as_the_output(cli, files, tmp_path, command):
    outcome = cli(*command.split())
    assert (outcome.status, "is an input" in outcome.err) == (2, True)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == files


def test_the_file_behind_standard_input_is_an_input(files, monkeypatch):
    with Path("s.json").open() as file:
        monkeypatch.setattr(sys, "stdin", file)
        assert [is_input(Path(name), "-") for name in ("s.json", "a.csv", "absent")] == [True, False, False]
