import math
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from aspira import StudyError
from aspira.study.compile.expressions import parse_comparison, parse_expression

NAMES = {"x", "y", "z"}


@pytest.mark.parametrize(
    ("text", "terms", "constant"),
    [
        ("2x + 3 y - 4*z", {"x": 2, "y": 3, "z": -4}, 0),
        ("x/4 + y*2", {"x": 0.25, "y": 2}, 0),
        ("2e3 x + 1.5E-1y + .5", {"x": 2000, "y": 0.15}, 0.5),
        ("2(x - (y - 1)) - x", {"x": 1, "y": -2}, 2),
        ("(1 + 2)x - -y", {"x": 3, "y": 1}, 0),
        ("1/2 x", {"x": 0.5}, 0),
        ("−2 × x – y\u00a0+\n1", {"x": -2, "y": -1}, 1),
    ],
)
def test_forms(text, terms, constant):
    expression = parse_expression(text, NAMES)
    assert (expression.terms, expression.constant) == (terms, constant)


@pytest.mark.parametrize("name", ["Größe", "椅子", "मेज़", "x_1", "plant.a", "x[1,2]", "e3", "inf", "nan"])
def test_names(name):
    assert parse_expression(f"2 {name}", {name}).terms == {name: 2}


@pytest.mark.parametrize(("text", "names"), [("2e3 + x", {"x", "e3"}), ("2e+3f", {"e", "f"})])
def test_an_exponent_that_may_be_a_variable_is_not_guessed(text, names):
    with pytest.raises(StudyError, match=r"2\*e"):
        parse_expression(text, names)


@pytest.mark.parametrize(
    ("text", "terms", "lower", "upper"),
    [
        ("x + 1 <= 2 y + 5", {"x": 1, "y": -2}, -math.inf, 4),
        ("3 ≥ x", {"x": -1}, -3, math.inf),
        ("x == 2", {"x": 1}, 2, 2),
        ("x = 2", {"x": 1}, 2, 2),
        ("1 ≤ x + y - 1 ≤ 5", {"x": 1, "y": 1}, 2, 6),
        ("5 >= x >= -1", {"x": 1}, -1, 5),
    ],
)
def test_comparisons(text, terms, lower, upper):
    row = parse_comparison(text, NAMES)
    assert (row.terms, row.lower, row.upper) == (terms, lower, upper)


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("x * y <= 1", "product of variables is not linear, at character 3"),
        ("2 x y <= 1", "not linear, at character 5"),
        ("(x + 1)(y + 1) <= 1", "not linear"),
        ("x^2 <= 1", "power is not linear"),
        ("x**2 <= 1", "power is not linear"),
        ("1/x <= 1", "Division by a variable"),
        ("x/(2 - 2) <= 1", "division by zero"),
        ("x < 1", "write <="),
        ("x != 1", "'!=' cannot be used"),
        ("x <= 1,000", "no separators"),
        ("x <= 1 000", "sign is missing"),
        ("x(2) <= 1", "sign is missing"),
        ("x + <= 1", "missing, at character 5"),
        ("x + y", "limit is missing"),
        ("1 <= 2", "No variable"),
        ("x <= y <= z", "not a range"),
        ("1 <= x >= 0", "not a range"),
        ("1 <= x <= 2 <= 3", "too many"),
        ("(x <= 1", "not closed"),
        ("x) <= 1", "closes nothing"),
        ("xx <= 1", "Did you mean 'x'"),
        ("abs(x) <= 1", "Functions are not linear"),
        ("__import__('os') <= 1", "no variable '__import__'"),
        ("1e999 x <= 1", "too large"),
        ("1e200 * 1e200 * 0 * x <= 1", "too large"),
        pytest.param("(" * 10_000 + "x", "nest more than 50", id="deep"),
    ],
)
def test_refusals(text, says):
    with pytest.raises(StudyError) as caught:
        parse_comparison(text, NAMES)
    assert says in str(caught.value)


def test_a_name_that_text_cannot_hold_points_to_the_mapping():
    with pytest.raises(StudyError, match="as a mapping"):
        parse_expression("2 oak chairs", {"oak chairs"})


def test_long_expressions_do_not_recurse():
    names = {f"x{i}": i for i in range(20_000)}
    text = "-" * 5000 + " + ".join(f"{i} {name}" for name, i in names.items())
    assert parse_expression(text, names).terms == names


POINT = {"x": Fraction(3, 7), "y": Fraction(-11, 5), "z": Fraction(13)}
NUMBERS = st.integers(1, 9)


def _grown(inner):
    """Pairs of a text and its exact value at `POINT`."""
    return st.one_of(
        st.builds(lambda a, b: (f"{a[0]} + {b[0]}", a[1] + b[1]), inner, inner),
        st.builds(lambda a, b: (f"{a[0]}-({b[0]})", a[1] - b[1]), inner, inner),
        st.builds(lambda a, k: (f"-{k}({a[0]})", -k * a[1]), inner, NUMBERS),
        st.builds(lambda a, k, m: (f"({a[0]})/{k}*{m}", a[1] / k * m), inner, NUMBERS, NUMBERS),
    )


LEAVES = st.one_of(
    NUMBERS.map(lambda k: (str(k), Fraction(k))),
    st.builds(
        lambda k, gap, v: (f"{k}{gap}{v}", k * POINT[v]),
        NUMBERS,
        st.sampled_from(["", " ", "*"]),
        st.sampled_from("xyz"),
    ),
)


@settings(derandomize=True, deadline=None, max_examples=200)
@given(st.recursive(LEAVES, _grown, max_leaves=8))
def test_agrees_with_exact_arithmetic(case):
    text, expected = case
    expression = parse_expression(text, NAMES)
    value = expression.constant + sum(c * POINT[name] for name, c in expression.terms.items())
    assert value == pytest.approx(float(expected), abs=1e-7)


@settings(derandomize=True, deadline=None, max_examples=300)
@given(st.text("xy12e.+-*/()<>= ,−²", max_size=12))
def test_any_text_gives_finite_numbers_or_a_study_error(text):
    try:
        row = parse_comparison(text + " <= 1", NAMES)
    except StudyError:
        return
    assert all(map(math.isfinite, [*row.terms.values(), row.upper]))
