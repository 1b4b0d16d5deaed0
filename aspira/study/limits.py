"""The largest study that Aspira takes. Anything past these is refused before work is spent on it."""

from aspira.study.errors import StudyError

BYTES = 200_000_000
"""Of a study or a model file, after decompression."""
VARIABLES = 2_000_000
CONSTRAINTS = 2_000_000
NONZEROS = 20_000_000
GOALS = 1_000
TABLES = 200
CELLS = 5_000_000
"""That one file or table may fill."""
COMBINATIONS = 20_000_000
"""Of rows that one `for` may go through, with those of the loops around it."""
STEPS = 500_000_000
"""Values that a study's expressions may work out in all, which takes some seconds."""
SOLVER_RANGE = 1_000_000
"""Cells of one range or array in a Solver workbook."""
SOLVER_STEPS = 20_000_000
"""Cells and coefficients that following a Solver workbook's formulas may go through."""
UTILITIES = 200
"""Of one goal."""
LEVELS = 1_000
"""Levels, or points of a preference curve, of one goal."""
QUANTILES = 101
"""That one person states for one goal."""
FACTORS = 200
"""Of one goal."""
DEPENDENT_FACTORS = 12
"""Of one goal. The joint distribution has 2 to this power outcomes."""
PEOPLE = 5_000
OTHER_COLUMNS = 1_000
"""In a survey, those that name no question."""
DRAWS = 100_000
COMPARISONS = 200
CHOICES = 20_000
NESTING = 50
"""Of mappings and lists in a file, and of brackets in an expression."""
ALIASED = 1_000_000
"""Values that YAML aliases may add to a document, counting ten characters of text as one."""
NAME_LENGTH = 255
TEXT_LENGTH = 20_000
MAGNITUDE = 1e15
"""Coefficients, levels and weights stay below this, the largest matrix entry that HiGHS takes."""
SMALLEST = 1e-12
"""HiGHS drops a coefficient of this size or less, and can be set to keep none that is smaller."""
NO_BOUND = 1e20
"""A bound this large is no bound, as in MPS files."""


def check(path: str, count: int, limit: int, things: str) -> None:
    if count > limit:
        raise StudyError.at(
            path, f"There are {count:,} {things}, and the limit is {limit:,}.", f"Use fewer {things}."
        )
