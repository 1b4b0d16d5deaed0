import copy
import json
import math
import pickle

import jsonschema
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from aspira import StudyError
from aspira.study import SidesSpec, build_study, compile_study, limits, schema

EVERY_FORM = {
    "$schema": "study.schema.json",
    "format": 1,
    "name": 2027,
    "description": "Illustrative.",
    "variables": {
        "x": {"max": 400, "type": "integer", "label": "Chairs", "unit": "pieces"},
        "y": None,
        "free one": {"min": None},
        "b": {"type": "binary"},
    },
    "constraints": {
        "hours": "x + 2 y <= 30",
        "timber": {"expr": {"x": 4, "free one": 9}, "min": 10, "max": 120},
        "shifted": {"expr": "y + 1", "max": 5},
        "worded": {"expr": "1 <= x - b <= 5", "label": "Range"},
    },
    "goals": {
        "sales": {
            "expr": "3 x + 4*y + 1",
            "sense": "max",
            "weight": {"under": 2},
            "beliefs": {
                "factors": {"a": "Orders rise", "b": None},
                "utilities": {
                    "grow": {"level": 90, "prior": "57%", "likelihood": {"a": 0.8, "c|b ,a": 0.2, "b": None}},
                    "save": {"expr": {"y": 1}, "sense": "min", "prior": None, "likelihood": None},
                },
                "observed": {"a": True, "c": "no"},
                "credible": "80%",
                "panel": {"finance": {"confidence": 5, "utilities": {"grow": {"prior": 1}}}, "sales": None},
            },
        },
        "blank": {
            "expr": "y",
            "sense": "max",
            "beliefs": {"scale": "range", "factors": ["p", "q"], "utilities": {"u": None, "v": {}}},
        },
        "cost": {
            "expr": {"x": 2},
            "constant": 7,
            "sense": "min",
            "target": 30,
            "tolerance": 4,
            "priority": 1,
        },
        "some": {"expr": "x", "sense": "exact", "levels": [40, {"value": 60, "tolerance": {"over": 4}}]},
        "span": {"expr": "x", "sense": "max", "interval": [5, 10], "alpha": 1, "weight": 3},
        "curve": {"expr": "x", "sense": "min", "preference": [[0, 1], [1, 0]]},
        "words": {"expr": "x", "sense": "min", "wish": {"say": "around", "value": [1, 3]}},
        "word": {"expr": "x", "sense": "min", "wish": {"say": "at most", "value": 3, "importance": "low"}},
    },
    "method": {"name": "extended", "lambda": 0.25},
    "solver": "highs",
    "efficient": False,
    "draws": 1e3,
}
BELIEFS = "goals.sales.beliefs"
GROW = f"{BELIEFS}.utilities.grow"


def changed(path, value):
    document = node = copy.deepcopy(EVERY_FORM)
    *steps, last = path.split(".")
    for step in steps:
        node = node[step]
    node[last] = value
    return document


def test_short_forms_are_normalised():
    study = build_study(EVERY_FORM)
    beliefs = study.goals["sales"].beliefs
    grow = beliefs.utilities["grow"]
    assert grow.prior == 0.57
    assert grow.likelihood == {"a": 0.8, "c | a, b": 0.2, "b": None}
    assert grow.conditionals == {("a", ()): 0.8, ("c", ("a", "b")): 0.2}
    assert (beliefs.factor_names, beliefs.dependent) == (("a", "b", "c"), True)
    assert beliefs.observed == {"a": True, "c": False}
    assert study.goals["sales"].weight == SidesSpec(under=2)
    assert [level.value for level in study.goals["some"].levels] == [40, 60]
    assert (study.name, study.method.lambda_, study.solver.name, study.draws) == ("2027", 0.25, "highs", 1000)


def test_what_is_unstated_is_none():
    goal = build_study(EVERY_FORM).goals["blank"]
    beliefs = goal.beliefs
    unstated = [goal.weight, beliefs.confidence, beliefs.observed, beliefs.dependence]
    assert [*unstated, beliefs.utilities["u"].prior] == [None] * 5
    assert not beliefs.dependent


def test_compiles_to_the_stated_numbers():
    compiled = compile_study(build_study(EVERY_FORM))
    model = compiled.model
    matrix = np.zeros((4, 4))
    matrix[model.row_of, model.index] = model.value
    assert matrix.tolist() == [[1, 2, 0, 0], [4, 0, 9, 0], [0, 1, 0, 0], [1, 0, 0, -1]]
    assert model.row_lower.tolist() == [-math.inf, 10, -math.inf, 1]
    assert model.row_upper.tolist() == [30, 120, 4, 5]
    assert model.lower.tolist() == [0, 0, -math.inf, 0]
    assert model.upper.tolist() == [400, math.inf, math.inf, 1]
    assert model.integer.tolist() == [True, False, False, True]
    assert (compiled.goals["sales"].constant, compiled.goals["cost"].constant) == (1, 7)
    assert compiled.utilities["sales"]["save"].terms == {"y": 1}


def test_survives_json_and_pickle():
    study = build_study(changed("variables.x.max", math.inf))
    assert study.variables["x"].max is None
    assert build_study(json.loads(json.dumps(study.to_dict(), allow_nan=False))) == study
    assert pickle.loads(pickle.dumps(study)) == study
    assert study != build_study(EVERY_FORM)


def test_revising_checks_again_and_recompiles_only_when_needed():
    study = build_study(EVERY_FORM)
    revised = study.revised(method="conic", seed=np.int64(3))
    assert (revised.method.name, revised.seed, study.method.name) == ("conic", 3, "extended")
    assert compile_study(revised) is compile_study(study)
    assert compile_study(study.revised(constraints={})).model.row_names == ()
    assert compile_study(study.model_copy(update={"constraints": {}})).model.row_names == ()
    with pytest.raises(StudyError, match="no variable 'q'"):
        study.revised(constraints={"c": "q <= 1"})


def test_the_schema_takes_every_form_and_refuses_mistakes():
    jsonschema.Draft202012Validator.check_schema(schema())
    validator = jsonschema.Draft202012Validator(schema())
    for document in (
        EVERY_FORM,
        build_study(EVERY_FORM).to_dict(),
        changed("method", "conic"),
        changed("solver", {"time_limit": 5, "gap": "1%"}),
        changed("variables", ["x", "y"]),
    ):
        validator.validate(document)
    for path, value in [
        ("goals.cost.targte", 1),
        (f"{GROW}.prior", 1.2),
        ("method", "best"),
        ("goals.cost.tolerance", -1),
        ("goals.cost.priority", 0),
        ("variables.x.max", ["many"]),
    ]:
        assert not validator.is_valid(changed(path, value)), path


@pytest.mark.parametrize(
    ("path", "value", "says"),
    [
        ("goal", {}, "Did you mean 'goals'?"),
        ("goals", {}, "at least 1"),
        ("format", 3, "Upgrade"),
        ("draws", 2.5, "2.5 is not a whole number"),
        ("draws", limits.DRAWS + 1, "at most 100000"),
        ("method", "chebychev", "Did you mean 'chebyshev'?"),
        ("method.beta", 0.5, "option of the conic method"),
        ("method.lamda", 0.5, "Did you mean 'lambda'?"),
        ("model", "plant.mps", "has not been supplied"),
        ("variables", ["x", "x"], "'x' is listed 2 times"),
        ("variables.x", {"min": 5, "max": 2}, "min 5 is above the max 2"),
        ("variables.x", {"max": -1}, "Unless stated, min is 0"),
        ("variables.x.max", math.nan, "NaN"),
        ("variables.x.min", math.inf, "inf"),
        ("variables.x.max", "1,000", "'1,000' is not a number"),
        ("constraints", ["x <= 1"], "is not a mapping"),
        ("constraints.hours", "x * y <= 3", "not linear"),
        ("constraints.hours", "5 <= x <= 3", "min 5 is above the max 3"),
        ("constraints.timber", {"expr": {"x": 1}}, "no limit"),
        ("constraints.timber.expr", {"xx": 1}, "Did you mean 'x'?"),
        ("constraints.timber.expr.x", 1e15, "larger units"),
        ("constraints.shifted.expr", "x <= 3", "comparison is out of place"),
        ("goals.cost.targte", 1, "Did you mean 'target'?"),
        ("goals.cost.target", True, "true is not a number"),
        ("goals.cost.target", math.nan, "NaN is not a finite number"),
        ("goals.cost.target", 10**5000, "over 40 digits"),
        ("goals.cost.sense", "minimize", "Did you mean 'min'?"),
        ("goals.cost", {"expr": "x"}, "no sense"),
        ("goals.cost", {"sense": "min"}, "no expr"),
        ("goals.cost", {"row": "r", "sense": "min"}, "needs an imported model"),
        ("goals.cost.row", "r", "both an expr and the row"),
        ("goals.cost.expr", "12", "names no variable"),
        ("goals.cost.levels", [1], "target and levels"),
        ("goals.cost.alpha", 1, "needs an interval"),
        ("goals.cost.weight", -1, "at least 0"),
        ("goals.cost.weight", {"undr": 1}, "Did you mean 'under'?"),
        ("goals.cost.tolerance", {"under": 0}, "tolerance of 0"),
        ("goals.some.levels", ["many"], "'many' is not a number"),
        ("goals.span.interval", [10, 5], "10 is above 5"),
        ("goals.span.interval", [10], "not a pair"),
        ("goals.curve.preference", [[1, 0], [1, 1]], "rising value"),
        ("goals.words.tolerance", 2, "inside the wish"),
        ("goals.words.wish.say", "arround", "Did you mean 'around'?"),
        (f"{GROW}.prior", 60, "60 is not a probability"),
        (f"{GROW}.prior", "120%", "'120%' is not a probability"),
        (f"{GROW}.prior", math.nan, "NaN is not a probability"),
        (f"{GROW}.prior", True, "true is not a number"),
        (f"{GROW}.likelihood.a", -0.1, "-0.1 is not a probability"),
        (f"{GROW}.likelihood.c | a, b", 0.3, "same likelihood"),
        (f"{GROW}.likelihood.a | a", 0.3, "names a factor twice"),
        (f"{GROW}.likelihood.a, b", 0.3, "neither a factor nor a conditional"),
        (GROW, {"prior": 0.5}, "needs a level or an expr"),
        (f"{GROW}.expr", "yy", "no variable 'yy'"),
        (f"{BELIEFS}.observed.aa", True, "Did you mean 'a'?"),
        (f"{BELIEFS}.observed.a", 1, "not true or false"),
        (f"{BELIEFS}.panel.finance.utilities.gro", {}, "Did you mean 'grow'?"),
        (f"{BELIEFS}.factors", list("abcdefghijklm"), "13 dependent factors, and the limit is 12"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_input_names_the_place_the_value_and_the_remedy(path, value, says):
    with pytest.raises(StudyError) as caught:
        build_study(changed(path, value))
    (fault,) = caught.value.faults
    assert fault.path.startswith(path)
    assert says in str(fault)
    assert fault.remedy


@pytest.mark.parametrize("name", ["", "a\x1b[2J", "x" * 256, "\ud800"], ids=ascii)
@pytest.mark.parametrize("parent", ["variables", f"{GROW}.likelihood"])
def test_bad_names_are_refused_in_printable_words(parent, name):
    with pytest.raises(StudyError) as caught:
        build_study(changed(f"{parent}.{name}", None))
    assert str(caught.value).isprintable()


def test_many_faults_are_cut_short():
    with pytest.raises(StudyError) as caught:
        build_study(changed("variables", {f"v{i}": 3 for i in range(100)}))
    assert "80 more faults" in str(caught.value.faults[-1])


def _paths(node, prefix=""):
    for key, value in node.items():
        yield prefix + key
        if isinstance(value, dict):
            yield from _paths(value, f"{prefix}{key}.")


JUNK = st.recursive(
    st.none() | st.booleans() | st.floats() | st.integers() | st.text(max_size=4),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(
            st.sampled_from(["x", "expr", "value", "min", "under", "name", 1]), inner, max_size=2
        )
    ),
    max_leaves=4,
)


@settings(derandomize=True, deadline=None, max_examples=400)
@given(st.sampled_from([path for path in _paths(EVERY_FORM) if "$" not in path]), JUNK)
def test_any_value_anywhere_is_refused_or_round_trips(path, value):
    try:
        study = build_study(changed(path, value))
    except StudyError:
        return
    assert build_study(json.loads(json.dumps(study.to_dict(), allow_nan=False))) == study
