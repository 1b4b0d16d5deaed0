"""Every method is registered, describes itself, and can be checked by the shared tests."""

import pkgutil
from importlib import import_module

import pytest

from optimize import Solver, methods
from optimize.methods import METHODS, Method
from tests.optimize.cases import CHECKED, declared_stages, draw_case, for_random_cases, has_shared_prices
from tests.optimize.oracle import WRITTEN_OUT, Oracle

RELEASED = [
    "weighted",
    "lexicographic",
    "chebyshev",
    "extended",
    "conic",
    "reference",
    "fuzzy",
    "fuzzy-maxmin",
]


def test_every_method_in_the_folder_is_registered():
    for module in pkgutil.iter_modules(methods.__path__, "optimize.methods."):
        for one in vars(import_module(module.name)).values():
            if isinstance(one, type) and issubclass(one, Method) and "name" in vars(one):
                remedy = f"Import {one.__name__} in optimize/methods/__init__.py, with a name of its own."
                assert METHODS.get(one.name) is one, remedy


@pytest.mark.parametrize("name", METHODS)
def test_a_method_describes_itself_and_has_defaults(name):
    assert getattr(METHODS[name](), "summary", ""), "Give the class a `summary`, which reports print."


@pytest.mark.parametrize("name", METHODS)
def test_the_oracle_can_check_a_method(name):
    assert name in CHECKED, (
        f"The {name} method has its own `curves_for`. In tests/optimize/oracle.py, add its prices to "
        "Oracle.charge, its stages to Oracle.combine, and its name to WRITTEN_OUT."
    )


@pytest.mark.parametrize("name", [*filter(has_shared_prices, WRITTEN_OUT)])
def test_checking_from_declared_stages_agrees_with_the_written_oracle(name):
    def check(rng):
        case = draw_case(rng, name)
        written, declared = Oracle(case), Oracle(case, declared_stages(case))
        best = written.best()
        assert declared.best() == best
        assert best is None or declared.reported(best) == written.reported(best)

    for_random_cases(Solver(), 12, check)


@pytest.mark.parametrize(
    ("trait", "having"),
    [
        ("follows_priorities", {"lexicographic", "extended"}),
        ("expects_priorities", {"lexicographic"}),
        ("uses_memberships", {"fuzzy", "fuzzy-maxmin"}),
        ("needs_positive_weights", {"conic"}),
        ("uses_weights", {*RELEASED} - {"fuzzy-maxmin"}),
        ("has_alpha", {"weighted", "lexicographic", "chebyshev", "extended"}),
    ],
)
def test_traits_are_as_the_manual_says(trait, having):
    assert {name for name in RELEASED if getattr(METHODS[name], trait)} == having


def test_options_are_a_method_s_fields():
    names = ("weighted", "extended", "conic", "reference")
    assert [METHODS[name].options() for name in names] == [(), ("lambda_",), ("beta",), ("stages",)]
