"""A key that is added to the study fails here until every export keeps it."""

from typing import get_args

import pytest
from pydantic import BaseModel

import aspira
from aspira.io import loads
from aspira.study import Study

FORMATS = ["yaml", "json", "csv", "xlsx"]
# Exports write other files out, so that these have nothing to name.
NEVER_WRITTEN = {("Study", "model"), ("GoalSpec", "row")}
NEVER_WRITTEN |= {("TableSpec", key) for key in ("file", "sheet", "decimal", "dates")}
NEVER_WRITTEN |= {("ModelFileSpec", "file"), ("ModelFileSpec", "sheet")}
# It has only one value.
NEVER_WRITTEN |= {("SharedBeliefsSpec", "scale")}

SIDES = {"under": 2, "over": 3}
ANSWERS = {"grow": {"prior": 0.3, "likelihood": {"orders": 0.6}}, "save": {"prior": 0.7}}
BELIEFS = {
    "factors": {"orders": "Orders rise"},
    "utilities": {
        "grow": {"level": 9, "label": "Growth", "prior": 0.6, "likelihood": {"orders": 0.8}},
        "save": {"level": 3, "prior": 0.4, "likelihood": {"orders": 0.1}},
    },
    "observed": {"orders": True},
    "panel": {
        "Bo": {"confidence": 5, "utilities": ANSWERS, "observed": {"orders": False}},
        "Ann": {"utilities": {"grow": {"prior": 0.9}, "save": {"prior": 0.1}}},
    },
    "ask_unobserved": True,
    "pooling": "log",
    "credible": 0.8,
    "confidence": 12,
}
X, Y = ({"expr": {name: 1}, "sense": "max"} for name in "xy")
SOLVABLE = {
    "variables": {"x": {"min": 1, "max": 9, "type": "integer", "label": "Chairs", "unit": "pieces"}, "y": {}},
    "constraints": {"room": {"expr": {"x": 1, "y": 2}, "min": 2, "max": 12, "label": "Floor", "unit": "m2"}},
    "goals": {"sales": X | {"beliefs": BELIEFS}, "stock": Y | {"target": 5}},
    "draws": 30,
    "seed": 2**63 + 1,
    "comparisons": 4,
    "choices": [
        {"options": [{"sales": 9, "stock": 1.5}, {"sales": 2, "stock": 5}], "pick": pick, "person": person}
        for pick, person in [(0, "Bo"), (1, "Ann"), ("equal", "Bo")]
    ],
}
OTHER_BELIEFS = {
    "utilities": {"lean": {"expr": "x + y", "sense": "min"}},
    "dependence": "dependent",
    "scale": "range",
    "choice": "multi",
    "pooling": "hierarchical",
}
OTHER_GOALS = {
    "a": X | {"label": "A", "unit": "kg", "constant": 2, "weight": SIDES, "priority": 2, "tolerance": 1},
    "b": X | {"give": "2.5%", "levels": [4, {"value": 6, "tolerance": SIDES}]},
    "c": X | {"give": 0.25, "interval": [1, 2], "alpha": 0.5},
    "d": X | {"preference": [[1, 1], [2, 0]]},
    "e": X | {"wish": {"say": "around", "value": [1, 2], "importance": "high", "tolerance": 2}},
    "f": X | {"beliefs": OTHER_BELIEFS},
}
SETTINGS = {
    "name": "Spring",
    "description": "A plan",
    "occasions": "seasons",
    "normalize": "range",
    "ranges": "auto",
    "regret": "exact",
    "explain": "none",
    "interview_choices": "ignored",
    "efficient": False,
    "solver": {"name": "cbc", "time_limit": 5, "gap": 0.01},
}
AWKWARD = [
    "Total",
    "007",
    "=1+1",
    "N/A",
    "TRUE",
    "wahr",
    "1,5",
    "31.01.2026",
    "2026-01-31",
    "// x",
    "Rows of",
]
AWKWARD += ["#REF!", 'a "b" ,c', " x ", "$ -", "12345678901234567891", "Average", "5 PLN", "a;=b"]
INDEXED = {
    "format": 2,
    "tables": {
        "model": {
            "columns": ["Name", "Relation", "Target", "2026", "Total", "on"],
            "rows": [
                [text, text + "\n" * (k % 2), k + 0.125, None, k, k > 3] for k, text in enumerate(AWKWARD)
            ],
            "label": "Relation",
        },
        "months": {"columns": ["month"], "rows": [["Jan"], ["Feb"]]},
        "need": {
            "columns": ["a;b", "m", "n"],
            "rows": [["007", "Jan", 1.234]],
            "key": ["a;b", "m"],
            "default": 0,
        },
        "pairs": {"columns": ["Table", "Key"], "rows": [[1.234, 2]], "key": ["Table", "Key"]},
    },
    "parameters": {"seed": 40, "share": 0.125, "first_month": "Jan", "code": "007"},
    "variables": {
        "make": {
            "for": "p in model, m in months",
            "min": "-share",
            "max": 'p["Target"] + 2',
            "type": "integer",
        },
        "spare": {"min": None, "max": "seed", "label": "Spare", "unit": "kg"},
    },
    "constraints": {
        "enough": {"for": "p in model, m in months", "expr": "(make[p, m]) >= need[p, m].n", "label": "Need"},
        "room": {
            "for": "m in months",
            "expr": "sum(make[p, m] for p in model)",
            "min": 1,
            "max": "seed",
            "unit": "m",
        },
        "method": {"expr": {"spare": 1}, "min": -3},
    },
    "limits": {"room[Feb]": {"min": None, "max": 7.5}, "method": {"min": -2}},
    "goals": {
        "made": {
            "expr": "sum(make[p, m] for p in model for m in months if m != first_month)",
            "sense": "max",
        },
        "left": {"expr": "spare", "sense": "min", "constant": 2, "target": 1},
    },
}
SHARED = BELIEFS | {
    "utilities": {"grow": {"label": "Growth", "prior": 0.6, "likelihood": {"orders": 0.8}}, "save": {}},
    "dependence": "independent",
    "choice": "interval",
    "pooling": "joint",
}
GROUP = {
    "variables": ["x", "y"],
    "beliefs": SHARED,
    "goals": {
        "sales": X | {"by_stance": {"grow": 9, "save": 3}},
        "stock": Y | {"by_stance": {"grow": 1.125, "save": -2}, "alpha": 1},
        "cost": Y | {"quantiles": {"2.125%": 1, "50%": 2, 0.975: 4}},
        "waste": X | {"quantiles": "ask"},
    },
    "people": {
        "finance": {"importance": {"sales": 100, "cost": 0}, "quantiles": {"waste": {"0%": 1, "100%": 2}}},
        "legal": {},
    },
    "fairness": "minimax",
}
DOCUMENTS = [
    GROUP,
    INDEXED,
    SOLVABLE | {"format": 2, "normalize": "none"},
    SOLVABLE,
    {"variables": ["x", "y"], "goals": OTHER_GOALS, "method": {"name": "conic", "beta": 0.5}},
    SOLVABLE | SETTINGS | {"method": {"name": "reference", "stages": 2}},
    SOLVABLE | {"method": {"name": "extended", "lambda": 0.25}},
]


def declared(kind):
    """Every key of every part that a type can hold."""
    if isinstance(kind, type) and issubclass(kind, BaseModel):
        inner = (declared(field.annotation) for field in kind.model_fields.values())
        return {(kind.__name__, key) for key in kind.model_fields}.union(*inner)
    return set().union(*map(declared, get_args(kind)))


def stated(value):
    """The keys whose loss would show, since they differ from their defaults."""
    if isinstance(value, BaseModel):
        fields = type(value).model_fields
        own = {key for key, held in value if held != fields[key].get_default(call_default_factory=True)}
        return {(type(value).__name__, key) for key in own} | stated(dict(value))
    items = value.values() if isinstance(value, dict) else value if isinstance(value, tuple) else ()
    return set().union(*map(stated, items))


@pytest.mark.parametrize("to", FORMATS)
def test_no_key_is_dropped(to):
    kept = set()
    for study in map(aspira.load, DOCUMENTS):
        back = loads(aspira.export(study, to), name=f"plan.{to}")
        assert back.model_dump() == study.model_dump()
        kept |= stated(back)
    assert declared(Study) - kept == NEVER_WRITTEN


@pytest.mark.parametrize("to", FORMATS)
def test_a_panel_with_draws_and_choices_gives_the_same_result(to):
    study = aspira.load(SOLVABLE)
    before, after = (aspira.solve(each) for each in (study, loads(aspira.export(study, to))))
    assert (before.robustness.draws, before.learned.choices) == (30, 3)
    assert after.model_dump() == before.model_dump()


@pytest.mark.parametrize("to", FORMATS)
def test_a_default_of_format_2_is_not_spelt_out(to):
    study = aspira.load({"format": 2, "variables": {"x": {"max": 1}}, "goals": {"a": X}})
    back = loads(aspira.export(study, to))
    assert back.revised(goals={"a": X, "b": X}).normalize == study.revised(goals={"a": X, "b": X}).normalize
    assert "normalize" not in back.to_dict()


@pytest.mark.parametrize("to", FORMATS)
@pytest.mark.parametrize("parts", ["parts.csv", "[{part: 010, stock: 1200.5}, {part: 10, stock: 3}]"])
def test_a_file_and_short_forms_are_written_out_with_their_keys(parts, to):
    text = f"""
    tables: {{parts: {parts}, sizes: [1.10, 1.1, 007]}}
    variables: {{buy: {{for: "p in parts, s in sizes", max: p.stock}}}}
    goals: {{most: {{expr: "sum(buy[p, s] for p in parts for s in sizes)", sense: max}}}}
    """
    study = loads(text, tables={"parts.csv": b"Part;Stock\n010;1.200,5\n10;3\n"})
    plan = aspira.solve(loads(aspira.export(study, to))).plan
    assert plan == {
        f"buy[{p},{s}]": x for p, x in (("010", 1200.5), ("10", 3)) for s in ("1.10", "1.1", "007")
    }
