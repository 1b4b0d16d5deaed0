import json
import pickle

import pytest

from aspira import StudyError, load
from aspira.io import loads
from aspira.study import limits

PLAN = """\
name: Größe für Stühle
variables:
  x: {max: 1e3, label: 1.10}
  y.1: {max: .inf, min: 010, label: 1:30}
goals:
  sales:
    expr: 3 x + y.1
    sense: max
    beliefs:
      factors: [no, on, 1]
      utilities:
        grow: &grow {level: 90, prior: 60%, likelihood: {no: 0.8, on: 0.3, "1 | no": 0.2}}
        save: {<<: *grow, prior: 0.4}
      observed: {no: yes, on: off}
  cost:
    expr: x
    sense: min
    levels:
      - 1
      - 2
"""


def fault_of(text, name="plan.yaml"):
    with pytest.raises(StudyError) as caught:
        loads(text, name=name)
    return caught.value.faults[0]


def test_yaml_holds_no_surprises():
    study = loads(PLAN)
    x, y = study.variables.values()
    assert (x.max, x.label, y.max, y.min, y.label) == (1000, "1.10", None, 10, "1:30")
    beliefs = study.goals["sales"].beliefs
    assert beliefs.factor_names == ("no", "on", "1")
    assert beliefs.observed == {"no": True, "on": False}
    assert (beliefs.utilities["save"].level, beliefs.utilities["save"].prior) == (90, 0.4)
    assert type(x.max) is float


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("name", ["", "PLAN.JSON", "plan.yml"])
def test_encodings(encoding, name):
    text = json.dumps(loads(PLAN).to_dict(), ensure_ascii=False, indent=1) if "JSON" in name else PLAN
    assert loads(text.replace("\n", "\r\n").encode(encoding), name=name) == loads(PLAN)


@pytest.mark.parametrize(
    ("encoding", "title"),
    [
        ("cp1251", "Весенний план производства мебели"),
        ("cp1250", "Krzesła i stoły, wiosną dużo zamówień"),
        ("cp1252", "Été à 5 €"),
    ],
)
def test_code_pages(encoding, title):
    assert loads(PLAN.replace("Größe für Stühle", title).encode(encoding)).name == title


@pytest.mark.parametrize(
    ("old", "new", "line", "says"),
    [
        (
            "sense: max",
            "sens: max",
            8,
            "goals.sales.sens (plan.yaml, line 8): The key 'sens' is unknown. Did",
        ),
        ("3 x + y.1", "3 xx", 7, "no variable 'xx'"),
        ("min: 010", "min: .nan", 4, "variables.y.1.min"),
        ("- 2", "- two", 20, "goals.cost.levels[1]"),
        ("    sense: min\n", "", 15, "no sense"),
        ("sense: min", "expr: x", 17, "'expr' appears twice"),
        ("on: 0.3", "on: 0,3", 12, "a comma ends an entry"),
        ('"1 | no"', "1 | no, 2", 12, "a comma ends an entry"),
        ("- 2", "- [1,000]", 20, "'1,000' may be one number or two"),
        ("- 2", "- [1,500, 2,500]", 20, "may be one number or two"),
        ("    sense: min", "\tsense: min", 17, "Indent with spaces"),
        ("*grow", "*gro", 13, "refers to nothing"),
        ("expr: x", "expr: &loop [*loop]", 16, "refers to nothing"),
        ("expr: x", "expr: !!python/name:os.getcwd x", 16, "no meaning"),
        ("expr: x", "expr: x\x07", 16, "control character"),
        ("expr: x", "[a]: x", 16, "A key is a list"),
        ("      - 2\n", "---\nname: other\n", 21, "second document"),
        pytest.param("expr: x", "expr: " + "[" * 200, 16, "nests more than 50", id="deep"),
    ],
)
def test_yaml_faults_have_lines(old, new, line, says):
    fault = fault_of(PLAN.replace(old, new))
    assert fault.line == line
    assert says in str(fault)


def test_braces_may_hold_names_alone_or_blank_values():
    text = "{name: äöü€, variables: {x, y}, goals: {g: {expr: x, label: , sense: max, interval: [5,10]}}}"
    study = loads(text)
    assert (list(study.variables), study.goals["g"].interval) == (["x", "y"], (5, 10))


@pytest.mark.parametrize("shape", ["[{0}, {0}, {0}, {0}]", "{{<<: [{0}, {0}], a: {0}, b: {0}}}"])
def test_alias_bombs_are_refused(shape):
    rows = [f"a{i}: &a{i} " + shape.format(f"*a{i - 1}") for i in range(1, 40)]
    assert "Aliases expand" in fault_of("\n".join(["a0: &a0 {k: 1}", *rows])).problem


JSON = '{"variables": {"x": {}},\n\t"goals": {"g": {\n"expr": "x", "sense": "max",\n"levels": [1,\n2]}}}'


@pytest.mark.parametrize("name", ["plan.json", ""])
@pytest.mark.parametrize(
    ("old", "new", "line", "says"),
    [
        ('"sense"', '"expr"', 3, "goals.g.expr"),
        ("2]", "NaN]", 5, "goals.g.levels[1]"),
        ("2]", "1e999]", 5, "not a finite number"),
        ('"max"', '"most"', 3, "goals.g.sense"),
        ('"max",', '"max"', 4, "JSON cannot be read"),
        pytest.param("2]", "[" * 100_000, 5, "nests more than 50", id="deep"),
        pytest.param("2]", "9" * 5000 + "]", None, "digits", id="long"),
    ],
)
def test_json_faults_have_lines(old, new, line, says, name):
    fault = fault_of(JSON.replace(old, new), name)
    assert fault.line == line
    assert says in str(fault)


@pytest.mark.parametrize(
    ("data", "says"),
    [
        (b"", "empty"),
        (b"# a note", "empty"),
        (b"[1]", "not a study"),
        (b"\x89PNG\0\0\0\0", "not readable text"),
    ],
)
def test_what_is_no_study(data, says):
    assert says in fault_of(data).problem


@pytest.mark.parametrize("title", [b"\x81\x8d\x8f\x90\x9d", "Größe für".encode() + b" \xe9"])
def test_an_unclear_code_page_is_not_guessed(title):
    fault = fault_of(b"goals: {}\nname: " + title)
    assert (fault.line, fault.remedy) == (2, "Save the file as UTF-8.")


def test_files_past_the_limit_are_refused(monkeypatch):
    monkeypatch.setattr(limits, "BYTES", 100)
    assert "limit of 100 bytes" in fault_of(PLAN).problem


def test_later_faults_are_placed_at_the_nearest_key(tmp_path):
    path = tmp_path / "plan.yaml"
    path.write_text(PLAN + "method: conic\n", "utf-8")
    study = pickle.loads(pickle.dumps(load(path).revised(method="fuzzy")))
    (fault,) = study.locate(StudyError.at("goals.sales.beliefs.confidence", "P.", "R.")).faults
    assert (fault.place, fault.line) == (f"{path}, line 9", 9)
    assert study.locate(StudyError.at("method", "P.", "R.")).faults[0].place is None
    with pytest.raises(StudyError, match=r"Did you mean 'plan\.yaml'"):
        load(tmp_path / "plna.yaml")
