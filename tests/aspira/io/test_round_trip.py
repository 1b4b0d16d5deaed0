import csv
import io

import openpyxl
import pytest
import yaml
from hypothesis import HealthCheck, Phase, assume, given, settings
from hypothesis import strategies as st

import aspira
from aspira import examples
from aspira.io import loads
from aspira.io.sheets import keywords as words
from aspira.io.sheets.layout import study as layout
from aspira.study import ASPIRATIONS, compile_study
from aspira.study.compile.standalone import written_tables


def multiplied_out(study):
    """The study with its rows as coefficients, which is all that a grid keeps of their spelling."""
    document, compiled = study.to_dict(), compile_study(study)
    if study.tables:
        # Its expressions stay as they are, and each table becomes a header and rows.
        return aspira.load(document | {"tables": written_tables(study, compiled.tables)})
    model = compiled.model
    for i, (name, stated) in enumerate(study.constraints.items()):
        row = model.row(i)
        document["constraints"][name] = {
            "expr": {model.names[j]: float(v) for j, v in zip(row.index, row.value, strict=True)},
            "min": float(model.row_lower[i]),
            "max": float(model.row_upper[i]),
            "label": stated.label,
            "unit": stated.unit,
        }
    for name, goal in document["goals"].items():
        goal.update(expr=dict(compiled.goals[name].terms), constant=compiled.goals[name].constant)
    return aspira.load(document)


def check_round_trip(study, to):
    data = aspira.export(study, to)
    expected = study if to in ("yaml", "json") else multiplied_out(study)
    back = loads(data, name=f"plan.{to}")
    assert back.model_dump() == expected.model_dump()
    assert (list(back.variables), list(back.goals)) == (list(study.variables), list(study.goals))
    if to == "csv":
        for field in (field for row in csv.reader(io.StringIO(data.decode("utf-8-sig"))) for field in row):
            if field.startswith(tuple("=+-@\t\r")):
                assert float(field) <= 0
    if to == "xlsx":
        book = openpyxl.load_workbook(io.BytesIO(data))
        assert "f" not in {cell.data_type for sheet in book for row in sheet for cell in row}
    return data, back


@pytest.mark.parametrize("to", ["yaml", "json", "csv", "xlsx"])
@pytest.mark.parametrize("name", examples.names())
def test_every_example_reads_back(name, to):
    data, back = check_round_trip(loads(examples.text(name)), to)
    assert loads(data) == back


ODD = [
    *(
        "no",
        "null",
        "~",
        "1e3",
        "007",
        "1,000",
        "1.125",
        "=1+1",
        "+x",
        "-x",
        "@x",
        "#x",
        "#REF!",
        " x",
        "a  b",
    ),
    *(
        '"q"',
        "'a",
        "a;=1",
        "<=",
        "?",
        "-",
        "P(a)",
        "x",
        "X",
        "_x000D_",
        "x005F_",
        "<<",
        "é",
        "椅子",
        "a\xa0b",
    ),
    *(
        "goals",
        "level 2",
        "observed",
        "wording",
        "TRUE",
        "sep=;",
        "e\u0301",
        "{a}",
        "a\\b",
        "a\u2028b",
        "a\ufeff",
    ),
]
VOCABULARIES = words.MODEL, words.SETTINGS, words.BELIEFS, words.VARIABLES, words.SENSES, words.CHOICES
KEYWORDS = sorted(
    {"value", "stakeholder", "people", "quantiles", "level of x", "minimax"}.union(*VOCABULARIES)
)
NAMES = (
    st.sampled_from(ODD)
    | st.sampled_from(KEYWORDS)
    | st.text(st.characters(exclude_categories=["Cc", "Cs"]), min_size=1, max_size=5)
)
TEXTS = NAMES | st.sampled_from(["", "two\nlines", "\t=1", "\x1b[2J"])
NUMBERS = st.floats(-1e9, 1e9) | st.sampled_from([1.125, -2.5, 1000, 0.1 + 0.2, 1e-7])
POSITIVE = st.floats(1e-6, 1e6) | st.just(1.125)
SIDES = POSITIVE | st.dictionaries(st.sampled_from(["under", "over"]), POSITIVE, min_size=1)
CHANCE = st.floats(0, 1)
PAIR = st.lists(NUMBERS, min_size=2, max_size=2, unique=True).map(sorted)


def some(required=None, **optional):
    return st.fixed_dictionaries(required or {}, optional=optional)


def named(values, keys=NAMES, least=0):
    return st.dictionaries(keys, values, min_size=least, max_size=3)


@st.composite
def beliefs(draw, expr):
    sound = NAMES.filter(lambda name: name == name.strip() and not {",", "|"} & set(name))
    a, b = draw(st.lists(sound, min_size=2, max_size=2, unique=True))
    answers = {
        "prior": CHANCE,
        "likelihood": named(st.none() | CHANCE, st.sampled_from([a, b, f"{a} | {b}"])),
    }
    utility = some({"level": NUMBERS}, label=TEXTS, **answers) | some({"expr": expr}, sense=st.just("min"))
    utilities = draw(named(utility, least=1))
    observed = named(st.booleans(), st.sampled_from([a, b]))
    own = named(some(**answers), st.sampled_from(list(utilities)))
    options = some(
        observed=observed,
        panel=named(some(confidence=POSITIVE, observed=observed, utilities=own)),
        confidence=POSITIVE,
        credible=st.just(0.5),
        scale=st.just("range"),
        choice=st.just("multi"),
        dependence=st.just("independent"),
        pooling=st.just("log"),
    )
    return {"utilities": utilities, "factors": {a: None, b: draw(TEXTS)}, **draw(options)}


@st.composite
def quantiles(draw):
    keys = draw(
        st.sets(st.sampled_from([0, 1e-6, 0.02125, 0.05, 0.07, 0.5, 0.975, 1]), min_size=2, max_size=3)
    )
    return dict(zip(sorted(keys), sorted(draw(NUMBERS) for _ in keys), strict=True))


@st.composite
def group(draw, goals):
    """The study's own beliefs and its people, for the goals that have no aspiration."""
    keys = {"fairness": draw(st.sampled_from(["none", "minimax"]))}
    free = [name for name, goal in goals.items() if not goal.keys() & {*ASPIRATIONS}]
    if sharing := [name for name in free if draw(st.booleans())]:
        keys["beliefs"] = shared = draw(beliefs(st.just("0"))) | {"scale": "utility"}
        for utility in shared["utilities"].values():
            utility.update(level=None, expr=None, sense="max")
        for name in sharing:
            goals[name]["by_stance"] = draw(some(dict.fromkeys(shared["utilities"], NUMBERS)))
    uncertain = [name for name in free if name not in sharing]
    for name in uncertain:
        goals[name]["quantiles"] = draw(st.none() | st.just("ask") | quantiles())
    own = named(quantiles(), st.sampled_from(uncertain)) if uncertain else some()
    return keys | {
        "people": draw(named(some(importance=some(dict.fromkeys(goals, POSITIVE)), quantiles=own)))
    }


@st.composite
def studies(draw):
    variable = some(
        min=st.sampled_from([None, -1.125, 0]),
        max=st.just(7),
        type=st.sampled_from(["integer", "binary"]),
        label=TEXTS,
        unit=TEXTS,
    )
    variables = draw(named(variable, least=1))
    expr = named(NUMBERS, st.sampled_from(list(variables)))
    limits = st.sampled_from(
        [{"min": -1}, {"max": 1.125}, {"min": 1, "max": 1}, {"min": 0, "max": 2}, {"max": None}]
    )
    level = NUMBERS | some({"value": NUMBERS}, tolerance=SIDES)
    wish = some(
        {"say": st.just("at most"), "value": NUMBERS | PAIR}, importance=st.just("low"), tolerance=SIDES
    )
    aspiration = st.one_of(
        some(),
        some(tolerance=SIDES),
        some(target=NUMBERS, tolerance=SIDES),
        some({"levels": st.lists(level, min_size=1, max_size=3)}),
        some({"interval": PAIR}, alpha=POSITIVE),
        some({"preference": PAIR.map(lambda pair: [[pair[0], 1.125], [pair[1], 0]])}),
        some({"wish": wish}),
        some({"beliefs": beliefs(expr)}),
        some({"beliefs": beliefs(expr)}),
    )
    goal = some(
        {"expr": expr, "sense": st.sampled_from(["max", "min", "exact"])},
        weight=SIDES,
        priority=st.integers(1, 5),
        constant=NUMBERS,
        label=TEXTS,
        unit=TEXTS,
    )
    methods = [
        {"name": "conic", "beta": 0.25},
        {"name": "reference", "stages": 2},
        {"name": "extended", "lambda": 0.5},
    ]
    rest = some(
        name=TEXTS,
        description=TEXTS,
        occasions=NAMES,
        method=st.sampled_from(methods),
        normalize=st.just("range"),
        efficient=st.booleans(),
        solver=some(name=NAMES, time_limit=POSITIVE, gap=CHANCE),
        draws=st.integers(0, 9),
        seed=st.sampled_from([7, 2**64 - 1]),
        comparisons=st.integers(0, 9),
        constraints=named(st.builds(dict.__or__, some({"expr": expr}, label=TEXTS), limits)),
    )
    goals = draw(named(st.builds(dict.__or__, goal, aspiration), least=1))
    plan = some(dict.fromkeys(goals, NUMBERS))
    choice = {"options": st.tuples(plan, plan), "pick": st.sampled_from([0, 1, "equal"])}
    keys = draw(group(goals))
    panels = (owner.get("beliefs", {}).get("panel") for owner in (keys, *goals.values()))
    if keys["people"] or any(panels) or draw(st.booleans()):
        choice["person"] = NAMES
    choices = draw(st.lists(some(choice), max_size=3))
    document = {"variables": variables, "goals": goals, "choices": choices, **keys, **draw(rest)}
    try:
        return aspira.load(document)
    except aspira.StudyError as error:
        assume("look like one person" not in str(error))
        raise


# Shrinking one of these studies takes minutes.
@settings(
    max_examples=60,
    derandomize=True,
    deadline=None,
    phases=[Phase.generate],
    suppress_health_check=list(HealthCheck),
)
@given(studies())
def test_every_key_and_odd_name_reads_back(study):
    for to in ("yaml", "json", "csv", "xlsx"):
        check_round_trip(study, to)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(layout, "WIDEST", 0)
        assert b"Variable,Coefficient" in check_round_trip(study, "csv")[0]


def test_yaml_means_the_same_to_an_older_reader():
    study = aspira.load({"variables": ["no", "on"], "goals": {"yes": {"expr": "no + on", "sense": "max"}}})
    assert list(yaml.safe_load(aspira.export(study, "yaml"))["variables"]) == ["no", "on"]


@pytest.mark.parametrize("to", ["yaml", "csv", "xlsx"])
def test_an_imported_model_is_written_out(to):
    model = ("shop.lp", b"Maximize\n obj: 2 x + 1\nSubject To\n room: x <= 4\nEnd\n")
    study = loads({"model": "shop.lp", "goals": {"output": {"row": "objective"}}}, model=model)
    assert aspira.solve(loads(aspira.export(study, to))).goals["output"].value == pytest.approx(9)


def test_the_workbook_is_ready_to_edit():
    book = openpyxl.load_workbook(io.BytesIO(aspira.export(loads(examples.text("production")), "xlsx")))
    assert book.sheetnames == ["Model", "Beliefs", "Settings", "Help"]
    assert book["Model"].freeze_panes == "B2"
    assert any("exact" in rule.formula1 for rule in book["Model"].data_validations.dataValidation)


@pytest.mark.parametrize("person", ["target", "sense", "limit"])
def test_a_row_of_observations_is_no_header_whatever_the_person_is_called(person):
    utilities = {"u": {"level": 1, "prior": 1, "likelihood": {"a": 0.5, "b": 0.5}}}
    beliefs = {"utilities": utilities, "panel": {person: {"observed": {"a": False, "b": False}}}}
    goals = {"g": {"expr": "x", "sense": "max", "beliefs": beliefs}}
    check_round_trip(aspira.load({"variables": ["x"], "goals": goals}), "csv")


def test_a_coefficient_s_row_is_no_header(monkeypatch):
    monkeypatch.setattr(layout, "WIDEST", 0)
    goals = {"comparison": {"expr": "2 pick", "sense": "max"}}
    check_round_trip(aspira.load({"variables": ["pick"], "goals": goals}), "csv")
