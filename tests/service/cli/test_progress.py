"""Long work in a terminal, and Ctrl-C there."""

import io
import json
import os
import signal
import subprocess
import sys
from contextlib import contextmanager

import aspira
from service.cli import progress, terminal
from tests.service.calls import eventually
from tests.service.processes import ASPIRA, posix
from tests.service.studies import market_split


class Screen(io.StringIO):
    def isatty(self):
        return True


def test_the_clock_moves_while_the_work_is_silent(monkeypatch):
    now = [0.0]
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr("sys.stderr", screen := Screen())
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0)
    monkeypatch.setattr(progress, "monotonic", lambda: now[0])
    with progress.shown() as line:
        line.monitor(aspira.SolveProgress("Solving the draws", 0.5, 12.5, 0.25))
        now[0] = 61
        eventually(lambda: "score 12.5, gap 25%, 1:01" in screen.getvalue(), 20)
    assert "Solving the draws 50%" in screen.getvalue()


def test_quick_work_draws_nothing_and_loads_no_display(monkeypatch):
    monkeypatch.setattr("sys.stderr", screen := Screen())
    monkeypatch.setattr(progress, "QUIET_SECONDS", 600)
    monkeypatch.delitem(sys.modules, "rich.live", raising=False)
    with progress.shown() as line:
        line.update("Solving the draws", 0.5)
    assert (screen.getvalue(), "rich.live" in sys.modules) == ("", False)


@contextmanager
def pressed_at(sign, *arguments, folder, typed=b""):
    """Runs the command on a terminal, and sends Ctrl-C once that shows `sign`. Yields its standard output."""
    screen, device = os.openpty()
    with subprocess.Popen(
        [*ASPIRA, *arguments],
        stdin=device,
        stderr=device,
        stdout=subprocess.PIPE,
        cwd=folder,
        env=os.environ | {"TERM": "xterm"},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        os.close(device)
        try:
            os.write(screen, typed)
            shown = b""
            while sign not in shown:
                shown += os.read(screen, 4096)
            process.send_signal(signal.SIGINT)
            out = process.communicate(timeout=60)[0].decode()
            assert process.returncode in (-signal.SIGINT, 130)
            yield out, os.read(screen, 65536).decode()
        finally:
            process.kill()
            os.close(screen)


@posix
def test_compare_shows_its_search_and_prints_clean_json_after_ctrl_c(tmp_path):
    (tmp_path / "s.json").write_text(json.dumps(market_split()))
    arguments = "compare", "s.json", "--json", "--method", "weighted", "--method", "conic"
    with pressed_at(b", gap ", *arguments, folder=tmp_path) as (out, said):
        assert {name: one["status"] for name, one in json.loads(out)["results"].items()} == {
            "weighted": "feasible"
        }
        assert "Stopped before trying: conic." in said


@posix
def test_ctrl_c_in_a_report_prints_the_plan_and_leaves_the_file(tmp_path):
    (tmp_path / "s.json").write_text(json.dumps(market_split()))
    (tmp_path / "r.html").write_text("The last report")
    with pressed_at(b", gap ", "report", "s.json", "-o", "r.html", folder=tmp_path) as (out, said):
        assert ("stopped early" in out, "The gap is" in out, "r.html is not written" in said) == (True,) * 3
    assert (tmp_path / "r.html").read_text() == "The last report"


@posix
def test_ctrl_c_at_a_question_keeps_the_answers(tmp_path, blank, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    (tmp_path / "s.json").write_text(json.dumps(blank))
    with pressed_at(b"[2 of", "ask", "s.json", folder=tmp_path, typed=b"60\n40\n") as (_, said):
        assert "To go on: aspira ask" in said
    assert json.loads(next(tmp_path.glob("aspira-answers-*")).read_text())["answers"]


def test_ctrl_c_while_the_figures_are_drawn_keeps_the_plan(cli, study, tmp_path, monkeypatch):
    monkeypatch.setattr(aspira.Report, "to_html", lambda _: signal.raise_signal(signal.SIGINT))
    monkeypatch.setattr(terminal, "end_by_interrupt", lambda: sys.exit(130))
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        done = cli("report", "-", "-o", tmp_path / "r.html", "--draws", 5, study=study)
    finally:
        signal.signal(signal.SIGINT, before)
    assert (done.status, "Oak chairs" in done.out, list(tmp_path.iterdir())) == (130, True, [])
