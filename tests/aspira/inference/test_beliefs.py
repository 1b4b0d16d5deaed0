import pytest

from aspira import StudyError
from aspira.inference import infer
from aspira.study import BeliefsSpec

PATH = "goals.sales.beliefs"


def inferred(utilities, **keys):
    utilities = {name: {"level": 1, **answers} for name, answers in utilities.items()}
    return infer(BeliefsSpec.model_validate({"utilities": utilities, **keys}), PATH)


def faults(utilities, **keys):
    with pytest.raises(StudyError) as caught:
        inferred(utilities, **keys)
    return {fault.path.removeprefix(f"{PATH}."): fault.problem for fault in caught.value.faults}


def test_evidence_with_dependent_factors():
    found = inferred(
        {
            "grow": {"prior": "60%", "likelihood": {"orders": 0.8, "rival": 0.3, "rival|orders": 0.2}},
            "save": {"prior": 0.4, "likelihood": {"orders": 0.1, "rival": 0.9, "rival | orders": 0.9}},
        },
        observed={"orders": True, "rival": False},
    )
    assert found.names == ("grow", "save")
    assert found.posterior == pytest.approx([0.384 / 0.388, 0.004 / 0.388])
    assert found.given["grow"]["orders, rival"] == pytest.approx(0.096 / 0.132)
    assert found.warnings == []


def test_every_missing_answer_is_listed():
    found = faults(
        {"grow": {"likelihood": {"a": None, "b | a": None}}, "save": {"prior": 0.4}},
        panel={"sales": {"utilities": {"save": {"likelihood": {"a": None}}}}},
        dependence="independent",
    )
    assert list(found) == [
        "utilities.grow.prior",
        "utilities.grow.likelihood.a",
        "panel.sales.utilities.save.likelihood.a",
    ]
    assert all("still lacks answers" in problem for problem in found.values())


def test_a_lone_utility_needs_no_prior():
    assert inferred({"grow": {}}).posterior.tolist() == [1]


def test_a_panel_supplies_answers_and_inherits_the_confidence():
    def says(p):
        return {"grow": {"prior": p, "likelihood": {"a": p}}, "save": {"prior": 1 - p}}

    found = inferred(
        {"grow": {"likelihood": {"a": None}}, "save": {"likelihood": {"a": 0.5}}},
        panel={"sales": {"utilities": says(0.9), "confidence": 15}, "finance": {"utilities": says(0.5)}},
        confidence=5,
    )
    assert found.score == pytest.approx([0.8 * 0.8, 0.2 * 0.5])


def test_errors_and_warnings_have_study_paths():
    panel = {"sales": {"utilities": {"grow": {"prior": 0.1}}}}
    found = faults({"grow": {"prior": 0.5}, "save": {"prior": 0.5}}, panel=panel)
    assert found == {"panel.sales.utilities": "The priors sum to 0.6, not 1."}
    warnings = inferred({"grow": {"prior": 0.99}}, scale="percent").warnings
    assert [(w.code, w.path) for w in warnings] == [
        ("prior-rescaled", f"{PATH}.utilities"),
        ("zero-score", PATH),
    ]
