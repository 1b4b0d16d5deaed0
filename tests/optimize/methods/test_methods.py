"""Every method against enumeration, and against the same program written straight into HiGHS."""

from dataclasses import replace
from itertools import pairwise

import pytest

from tests.optimize import cases, direct
from tests.optimize.cases import CHECKED, CRISP, draw_case, for_random_cases, solve, verify
from tests.optimize.oracle import SIGN, Case


@pytest.mark.parametrize("method", CHECKED)
def test_integer_programs_agree_with_enumeration(method, solver):
    def check(rng):
        case, efficient = draw_case(rng, method), rng.random() < 0.7
        verify(case, solve(case, solver, efficient=efficient), restored=efficient)

    for_random_cases(solver, 24, check)


@pytest.mark.parametrize("method", CHECKED)
def test_continuous_and_mixed_programs_agree_with_the_printed_models(method, solver):
    def check(rng):
        case, integers = draw_case(rng, method), rng.choice([(), (0,)])
        direct.verify(case, integers, solve(case, solver, integers))

    for_random_cases(solver, 12, check)


def test_earlier_solves_do_not_change_an_answer(solver):
    def check(rng):
        case = draw_case(rng, "conic")
        problem = cases.problem(case, solver)
        for method in rng.choices(CRISP, k=4):
            turn = replace(case, method=method, normalize=rng.choice(["none", "target", "range"]))
            verify(turn, problem.solve(method, normalize=turn.normalize))

    for_random_cases(solver, 8, check)


@pytest.mark.parametrize("stages", [2, 4])
def test_ecc_is_the_printed_mixture_of_points(stages, solver):
    def check(rng):
        drawn = draw_case(rng, "conic")
        case = Case(drawn.boxes, drawn.rows, [], "reference", {"stages": stages})
        sheet, unwanted, wanted = direct.Sheet(case), [], []
        for aim in drawn.aims:
            centre = aim.constant + rng.randint(-5, 5)
            near, far = sorted(rng.sample(range(1, 9), 2))
            points = [(-60, 6 * far + 5), (-10, near), (0, 0), (10, far), (60, 9 * far)]
            assert all(b[1] - a[1] < 0 for a, b in pairwise(points[:3]))
            sense = rng.choice(list(SIGN))
            data = tuple((centre + x, y) for x, y in points)
            case.aims.append(replace(aim, sense=sense, kind="preference", data=data, tolerances=()))
            mix = [sheet.new() for _ in points]
            sheet.add(sheet.total(mix) == 1)
            reached = sheet.total(x * share for (x, _), share in zip(data, mix, strict=True))
            sheet.add(sheet.dot(aim.coefs) + aim.constant == reached)
            terms = [aim.weight * y * share for (_, y), share in zip(points, mix, strict=True)]
            bad, good = (terms[:2], terms[3:])[:: SIGN[sense]]
            unwanted.append(sheet.total(bad))
            wanted.append(-1 * sheet.total(good))
        parts = (
            [unwanted, wanted] if stages == 4 else [[a + b for a, b in zip(unwanted, wanted, strict=True)]]
        )
        best = sheet.minimise(*(form(part) for part in parts for form in (sheet.largest, sheet.total)))
        assert list(solve(case, solver, ()).achievement) == pytest.approx(best, abs=1e-5)

    for_random_cases(solver, 12, check)
