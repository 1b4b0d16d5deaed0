"""The manual's examples run, and it lists every warning."""

import doctest
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize("page", [p for p in PAGES if ">>>" in p.read_text("utf-8")], ids=lambda p: p.name)
def test_examples_give_what_they_show(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    outcome = doctest.testfile(str(page), module_relative=False, encoding="utf-8")
    assert outcome.attempted
    assert not outcome.failed


@pytest.mark.parametrize("page", PAGES, ids=lambda p: p.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_every_warning_code_is_documented():
    sources = [
        path for package in ("aspira", "elicit", "optimize") for path in (ROOT / package).rglob("*.py")
    ]
    pattern = re.compile(r"""(?:[Nn]otice|Warning)\(\s*(?:code=)?"([a-z-]+)\"""")
    codes = {code for path in sources for code in pattern.findall(path.read_text("utf-8"))}
    manual = "".join(page.read_text("utf-8") for page in PAGES)
    assert len(codes) > 15
    assert sorted(code for code in codes if f"`{code}`" not in manual) == []
