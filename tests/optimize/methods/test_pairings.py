"""The table of pairings in the docs is true."""

from pathlib import Path

import pytest

import optimize as op
from optimize.goals import Aspiration
from optimize.methods import METHODS

ASPIRATIONS = {
    "none": None,
    "target": op.Target(6, 4),
    "levels": op.Levels([op.Target(6, 4), op.Target(9, 4)]),
    "interval": op.Interval(6, 8, tolerance=4),
    "expected": op.Expected([6, 8], [0.5, 0.5], 4),
    "preference": op.Preference([(0, 1), (6, 0), (10, 1)]),
    "wish": op.Wish("at least", 6, tolerance=4),
}


def table():
    page = (Path(__file__).parents[3] / "docs" / "methods.md").read_text(encoding="utf-8")
    section = page.split("# Pairings\n")[1].split("\n#")[0]
    lines = [line.strip("|").split("|") for line in section.splitlines() if line.startswith("|")]
    header, _, *rows = ([cell.strip(" `") for cell in line] for line in lines)
    return {(row[0], method): cell for row in rows for method, cell in zip(header[1:], row[1:], strict=True)}


def test_the_table_has_every_pairing():
    kinds = {"none", *(kind.key for kind in Aspiration.__subclasses__())}
    assert set(ASPIRATIONS) == kinds, "Give each kind of aspiration an example in this file."
    pairings = {(key, method) for key in ASPIRATIONS for method in METHODS}
    assert set(table()) == pairings, "Add the new column or row to the table of pairings in docs/methods.md."


@pytest.mark.parametrize(("key", "method"), table())
def test_a_pairing_is_solved_or_refused_with_a_reason(key, method):
    model = op.Model.build({"x": op.Variable(0, 5)})
    problem = op.Problem(model, {"g": op.Goal({"x": 1}, "max", ASPIRATIONS[key])})
    cell = table()[key, method]
    if cell.startswith("yes"):
        solution = problem.solve(method)
        assert (solution.status, solution.plan, solution.efficient) == ("optimal", {"x": 5}, True)
    else:
        assert cell.startswith("no")
        with pytest.raises(
            op.ProblemError, match=rf"goals\.g: The {method} method does not take `{key}`: \w+"
        ):
            problem.solve(method)
