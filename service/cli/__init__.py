"""The `aspira` command."""

import gc
import os
import signal

from service.ops.imports import prefer_own_packages

__all__ = ["main"]


def main() -> None:
    """Run the command line and exit: 0 with a plan, 1 without, 2 for bad input."""
    # Python's own handler would wait for the solver to return, and then print a traceback.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    # The matrices are small, so NumPy's threads spend longer waiting for each other than they save.
    os.environ.setdefault("OMP_NUM_THREADS", "1")

    prefer_own_packages()

    # Imported here so that Ctrl-C is quiet during the imports too. What they make lives until exit,
    # so searching it for garbage would only slow a short run.
    gc.disable()
    from service.cli.app import run

    gc.freeze()
    gc.enable()
    try:
        run()
    finally:
        gc.freeze()
