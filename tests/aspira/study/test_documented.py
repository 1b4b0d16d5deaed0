import re
from pathlib import Path

from aspira.io import loads
from aspira.study import schema

DOCS = Path(__file__).parents[3] / "docs"
PAGE = (DOCS / "study.md").read_text("utf-8") + (DOCS / "tables.md").read_text("utf-8")


def test_every_key_is_documented():
    document = schema()
    keys = {key for part in (document, *document["$defs"].values()) for key in part["properties"]}
    words = set(re.findall(r"[\w$]+", " ".join(re.findall(r"`([^`\n]+)`", PAGE))))
    assert keys - words == set()


def test_the_first_example_loads():
    assert list(loads(re.findall(r"```yaml\n(.*?)```", PAGE, re.DOTALL)[0]).goals) == ["sales", "cost"]
