import pytest

from optimize import ProblemError, Solver
from optimize.solvers.backends import BACKENDS, open_backend

pytest.register_assert_rewrite("tests.optimize.cases", "tests.optimize.direct")


@pytest.fixture(scope="session", params=[*BACKENDS, "cbc"])
def solver(request):
    try:
        open_backend(request.param)
    except ProblemError:
        pytest.skip(f"{request.param} is not installed")
    return Solver(request.param)
