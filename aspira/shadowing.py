"""Says so when a user's own `optimize.py` or `elicit.py` hides one of Aspira's packages."""

from importlib.util import find_spec
from pathlib import Path


def check() -> None:
    """Raises `ImportError` naming the file. It is only looked for, and so never run."""
    for name in ("elicit", "optimize"):
        try:
            spec = find_spec(name)
        except ValueError:  # Something without a spec, such as a mock, was put in `sys.modules` on purpose.
            continue
        # A folder without `__init__.py` has no origin, and gives way to a real package.
        if spec is None or spec.origin is None:
            continue
        found = Path(spec.origin)
        if found.parent.resolve() != (Path(__file__).parents[1] / name).resolve():
            theirs = found.parent if found.stem == "__init__" else found
            raise ImportError(
                f"{theirs} hides Aspira's own package {name!r}. Rename it, and start Python again.", name=name
            )
