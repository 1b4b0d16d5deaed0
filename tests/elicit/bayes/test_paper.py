"""The example of Abbasian, Mahdavi-Amiri and Fazlollahtabar (2018), without its rounding."""

import pytest

from elicit import BeliefError, infer
from elicit.levels import percent_single

KEYS = ["x1", "x2", "x3", "x2 | x1", "x3 | x1", "x3 | x2", "x3 | x1, x2"]
GOALS = [
    {
        "u11": (0.7, [0.2, 0.1, 0.3, 0.5, 0.45, 0.3, 0.1]),
        "u12": (0.02, [0.4, 0.6, None, 0.7, None, None, None]),
        "u13": (0.28, [0.1, 0.6, 0.3, 0.35, 0.24, 0.02, 0.77]),
    },
    {
        "u21": (0.5, [None, 0.6, 0.2, None, None, 0.6, None]),
        "u22": (0.5, [None, 0.3, 0.6, None, None, 0.6, None]),
    },
    {
        "u31": (0.4, [0.4, None, 0.2, None, 0.8, None, None]),
        "u32": (0.6, [0.2, 0.5, 0.1, 0.43, 0.3, 0.32, 0.65]),
    },
]


def goal(index, **options):
    rows = GOALS[index]
    likelihood = {
        name: {key: p for key, p in zip(KEYS, values, strict=True) if p is not None}
        for name, (_, values) in rows.items()
    }
    return infer({name: prior for name, (prior, _) in rows.items()}, likelihood, **options)


@pytest.mark.parametrize(
    ("index", "dependence", "scores", "target"),
    [
        (0, "independent", [0.42, 0.02, 0.28], 72),
        (1, "independent", [0.4, 0.45], 85),
        (2, "independent", [0.24, 0.48], 72),
        (0, "dependent", [0.161, 0.0056, 0.027426], 19.4026),
        (1, "dependent", [0.18, 0.09], 27),
        (2, "dependent", [0.128, 0.21714], 34.514),
    ],
)
def test_scores_and_targets(index, dependence, scores, target):
    found = goal(index, dependence=dependence)
    assert found.score == pytest.approx(scores)
    assert found.posterior == pytest.approx([100 * score / target for score in scores])
    assert percent_single(found.score) == pytest.approx(target)


def test_tables():
    assert goal(0, dependence="independent").given["u11"] == pytest.approx(
        {"x1": 0.14 / 0.176, "x2": 0.07 / 0.25, "x3": 0.21 / 0.294}
    )
    given = goal(0).given
    assert given["u11"]["x1, x2"] == pytest.approx(0.07 / (0.07 + 0.0056 + 0.0098))
    assert given["u12"]["x1, x2, x3"] == 0


def test_five_utilities_are_incoherent():
    warnings = [w for index in range(3) for w in goal(index).warnings]
    assert [(w.code, w.path.split(".")[1]) for w in warnings] == [
        ("incoherent", name) for name in ("u11", "u13", "u21", "u31", "u32")
    ]
    assert "P(x2) = 0.6, P(x3) = 0.2 and P(x3 | x2) = 0.6" in warnings[2].message
    assert "P(x3) = 0.36" in warnings[2].message


def test_incoherence_is_an_error_only_if_the_joint_is_needed():
    assert goal(1, observed={"x2": True, "x3": True}).posterior == pytest.approx([2 / 3, 1 / 3])
    assert goal(1, observed={"x2": False}).posterior == pytest.approx([4 / 11, 7 / 11])
    with pytest.raises(BeliefError, match=r"utilities.u21.likelihood: .*incoherent.*P\(x3\) = 0.36"):
        goal(1, observed={"x2": True, "x3": False})
