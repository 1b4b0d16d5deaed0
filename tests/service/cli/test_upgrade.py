import json

import pytest

import aspira
from aspira import examples
from aspira.io import loads

SHOP = """\
# Größe 🌍, and a comment that must stay.
format: 1  # the first
tables:
  items: data/items.csv
  again: {file: "data/items.csv", key: item}
variables:
  make: {for: i in items, max: i.most}
constraints:
  room: sum(make[i] for i in items) <= 10   # shelves
goals:
  sales:
    expr: 100 make["a"]
    sense: max
    beliefs: &shared {utilities: {only: {level: 900, prior: 1}}, panel: {first: {}}}
  fame:
    expr: make["b"]
    sense: max
    weight: 50
    beliefs: *shared
"""


@pytest.fixture
def shop(tmp_path):
    (tmp_path / "data").mkdir()
    (tmp_path / "data" / "items.csv").write_text("item,most\na,8\nb,8\n")
    (path := tmp_path / "shop.yaml").write_text(SHOP, "utf-8")
    return path


def decided(study):
    result = aspira.solve(study)
    return result.plan, result.achievement


@pytest.mark.parametrize("name", examples.names())
def test_every_example_keeps_its_plan_and_its_lines(cli, name):
    text = examples.text(name).replace("format: 2", "format: 1")
    done = cli("upgrade", "-", study=text)
    assert done.status == 0
    assert "afresh" not in done.err
    assert [line for line in done.out.splitlines() if "#" in line] == [
        line for line in text.splitlines() if "#" in line
    ]
    old, new = (loads(one).revised(draws=0) for one in (text, done.out))
    assert (old.format, new.format) == (1, 2)
    assert new.revised(format=1).model_dump() == old.model_dump()
    if name != "questionnaire" and "may change" not in done.err:
        assert decided(new) == decided(old)


def test_only_the_defaults_are_added(cli, shop):
    assert cli("upgrade", shop, "-o", new := shop.with_name("new.yaml")).err == ""
    assert new.read_text("utf-8") == SHOP.replace("format: 1", "normalize: none\nformat: 2").replace(
        "{utilities", "{choice: single, pooling: linear, utilities"
    )


@pytest.mark.parametrize("suffix", ["yaml", "json", "xlsx", "csv"])
def test_it_keeps_its_plan_in_another_folder(cli, shop, suffix):
    (folder := shop.with_name("new: ones")).mkdir()
    new = folder / f"shop.{suffix}"
    assert cli("upgrade", shop, "-o", new).status == 0
    study = aspira.load(new)
    assert (study.format, study.normalize) == (2, "none")
    assert {"choice", "pooling"} <= study.goals["fame"].beliefs.model_fields_set
    assert aspira.solve(study).plan == {"make[a]": 8, "make[b]": 2}


def test_a_model_is_found_from_the_new_folder(cli, tmp_path):
    (tmp_path / "m.lp").write_text("Maximize\n obj: x\nSubject To\n c: x <= 4\nEnd\n")
    (old := tmp_path / "s.json").write_text(
        json.dumps({"$schema": "s", "model": "m.lp", "goals": {"g": {"row": "objective"}}}, indent=2)
    )
    (tmp_path / "out").mkdir()
    assert "afresh" not in cli("upgrade", old, "-o", new := tmp_path / "out" / "s.json").err
    assert json.loads(new.read_text())["model"] == "../m.lp"
    assert aspira.solve(new).plan == {"x": 4}
    assert "Save it there" in cli("upgrade", old).err


def test_what_cannot_be_edited_safely_is_written_afresh(cli):
    text = """
    variables: {x: {max: 5}}
    goals:
      a: &first {expr: x, sense: max, beliefs: &b {utilities: {u: {level: 3, prior: 1}}}}
      b: {<<: *first, beliefs: {<<: *b, scale: range}}
    """
    done = cli("upgrade", "-", study=text)
    assert "afresh" in done.err
    assert ["choice" in goal["beliefs"] for goal in loads(done.out).to_dict()["goals"].values()] == [1, 0]


def test_a_key_keeps_its_spelling_in_json(cli, tmp_path):
    text = """
    tables: {t: [007]}
    variables: {x: {for: r in t, max: 1}}
    goals: {g: {expr: "sum(x[r] for r in t)", sense: max}}
    """
    cli("upgrade", "-", "-o", tmp_path / "new.json", study=text)
    assert aspira.solve(tmp_path / "new.json").plan == {"x[007]": 1}


def test_a_study_in_format_2_is_left_as_it_is(cli):
    done = cli("upgrade", "-", study=examples.text("suppliers"))
    assert done.out == examples.text("suppliers")
    assert "already" in done.err


@pytest.mark.parametrize("name", ["shop.yaml", "data/items.csv"])
def test_no_input_is_overwritten(cli, shop, name):
    before = (target := shop.parent / name).read_bytes()
    assert "is an input" in cli("upgrade", shop, "-o", target).err
    assert target.read_bytes() == before


SPLIT = """\
variables: [a, b]
constraints: {all: a + b <= 100}
beliefs:  # for both goals
  observed: {orders: false}
  utilities:
    boom: {likelihood: {orders: 0.5}}
    slump: %s
  panel:
    sales: {utilities: {boom: {prior: 0.9, likelihood: {orders: 0.9}}, slump: {prior: 0.1}}}
    legal: {utilities: {boom: {prior: 0.3, likelihood: {orders: 0.1}}, slump: {prior: 0.7}}}
goals:
  a: {expr: a, sense: max, weight: 2, by_stance: {boom: 100, slump: 0}}
  b: {expr: 10 b, sense: max, weight: 0.1, by_stance: {boom: 1000, slump: 990}}
"""


@pytest.mark.parametrize(("slump", "no_orders"), [("{likelihood: {orders: 0.2}}", 0.8), ("", 1)])
def test_the_study_s_own_beliefs_keep_their_plan(cli, slump, no_orders):
    done = cli("upgrade", "-", study=SPLIT % slump)
    # The linear pool has a prior of 0.6 and a likelihood of 0.5, and a missing likelihood is 0.
    boom = 0.6 * 0.5 / (0.6 * 0.5 + 0.4 * no_orders)
    assert aspira.solve(loads(done.out)).plan["a"] == pytest.approx(100 * boom)
    assert ("beliefs.utilities.slump.likelihood.orders" in done.err) == (not slump)


RAINY = {"prior": 1, "likelihood": {"rain": 0.5}}


def believing(**beliefs):
    utilities = {"u": {"level": 3} | RAINY}
    return {"beliefs": {"utilities": utilities, "observed": {"rain": True}} | beliefs}


@pytest.mark.parametrize(
    ("goals", "more", "listed"),
    [
        ([believing()], {}, []),
        ([believing(observed=None)], {}, ["uses the prior"]),
        ([believing(observed=None, scale="percent")], {}, []),
        ([believing(factors=["sun"], observed={"sun": True})], {}, ["lacks a likelihood"]),
        ([believing(), believing()], {}, ["one event"]),
        ([believing(pooling="hierarchical")], {}, ["concentration", "true level"]),
        ([believing()], {"draws": 5}, ["true level"]),
        ([{"interval": [1, 2], "alpha": 1, "tolerance": 2}], {}, ["divides alpha"]),
        ([{}, {}], {"comparisons": 3}, ["own importances", "orders an interview", "seek balance"]),
        ([{"quantiles": {"5%": 1, "95%": 4}}], {"draws": 5}, ["reweighs the people"]),
        ([{"target": 1}], {"draws": 5}, []),
        ([believing(observed=None, panel={"sales": {"observed": {"rain": True}}, "legal": {}})], {}, []),
        ([{"by_stance": {"u": 3}}], {"beliefs": {"utilities": {"u": RAINY}}}, ["beliefs.observed: Format 2"]),
        (
            [{"by_stance": {"u": 3}}, believing()],
            {"beliefs": {"utilities": {"u": RAINY}, "observed": {}}},
            ["one event"],
        ),
        ([{}], {"normalize": "range"}, []),
        ([{}], {"normalize": "range", "variables": {"x": {"type": "binary"}}}, []),
    ],
)
def test_what_no_key_keeps_is_listed_where_it_matters(cli, goals, more, listed):
    goals = {f"g{k}": {"expr": "x", "sense": "max"} | goal for k, goal in enumerate(goals)}
    done = cli("upgrade", "-", study={"variables": {"x": {"max": 5}}, "goals": goals} | more)
    notes = done.err.split("note: ")[1:]
    assert all(words in " ".join(note.split()) for words, note in zip(listed, notes, strict=True))
