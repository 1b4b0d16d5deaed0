"""Keeps every test away from the settings and the data folder of whoever runs it, and the run short."""

import gc
import os

import pytest

# With every library and test loaded, collecting garbage as often as usual takes a sixth of the time.
gc.set_threshold(50_000, 10, 20)
# The samplers' models take longer to optimise fully than to run.
os.environ.setdefault("NUMBA_OPT", "1")


def pytest_collection_finish():
    gc.freeze()


@pytest.fixture(autouse=True, scope="session")
def _own_environment(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        for name in list(os.environ):
            if name.startswith("ASPIRA_") or name in ("FORCE_COLOR", "NO_COLOR", "TTY_COMPATIBLE"):
                patch.delenv(name)
        patch.setenv("ASPIRA_DATA_DIR", str(tmp_path_factory.mktemp("data")))
        patch.setenv("COLUMNS", "100")
        yield
