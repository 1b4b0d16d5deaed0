"""A program as an LP or MPS file for any solver."""

from __future__ import annotations

import re
import tempfile
import unicodedata
from collections.abc import Iterable
from pathlib import Path

import highspy
import numpy as np

from aspira.study import limits
from optimize import SolverError
from optimize.model import Linear, Program

# Readers take these for sections or, by their first letters, for numbers.
_RESERVED = re.compile(
    r"[0-9.].*|e[0-9].*|e|inf.*|nan.*|(min|max)(imi[sz]e|imum)?|st|s\.t\.?|st\.|subject|such|to|that|bounds?|free"
    r"|gen(erals?)?|int(egers?)?|bin(ary|aries)?|semis?|sos[12]?|end|obj|name|objsense|rows|columns|rhs|ranges?"
    r"|endata|marker|rhs_v|qsection|qmatrix|quadobj|qcmatrix|csection|sets|indicators",
    re.IGNORECASE,
)
_LONGEST = 100


def portable(names: Iterable[str]) -> list[str]:
    """Unique names that both formats take. One that is valid already stays as it is."""
    given = list(names)
    wanted = [_valid(name) for name in given]
    owner: dict[str, int] = {}
    for i, name in enumerate(given):
        if name == wanted[i]:
            owner.setdefault(name, i)
    counts: dict[str, int] = {}
    for i, stem in enumerate(wanted):
        while owner.setdefault(wanted[i], i) != i:
            counts[stem] = counts.get(stem, 1) + 1
            wanted[i] = f"{stem}_{counts[stem]}"
    return wanted


def _valid(name: str) -> str:
    bare = "".join(c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
    bare = re.sub(r"[^A-Za-z0-9_.]", lambda c: f"u{ord(c[0]):04x}" if c[0].isalnum() else "_", bare)[
        :_LONGEST
    ]
    return f"_{bare}" if not bare or _RESERVED.fullmatch(bare) else bare


def write_program(program: Program, objective: Linear, maximise: bool, notes: list[str], to: str) -> bytes:
    model, added = program.model, program.rows
    lower, upper, integer = program.bounds()
    columns = [*model.names, *(column.name for column in program.columns)]
    rows = [*model.row_names, *(row.name for row in added)]
    cost = np.zeros(len(columns))
    cost[objective.index] = objective.value

    lp = highspy.HighsLp()
    lp.model_name_ = "aspira"
    lp.num_col_, lp.num_row_ = len(columns), len(rows)
    lp.sense_ = highspy.ObjSense.kMaximize if maximise else highspy.ObjSense.kMinimize
    lp.col_cost_, lp.offset_, lp.col_lower_, lp.col_upper_ = cost, objective.constant, lower, upper
    lp.row_lower_ = np.append(model.row_lower, [row.lower for row in added])
    lp.row_upper_ = np.append(model.row_upper, [row.upper for row in added])
    matrix = lp.a_matrix_
    matrix.format_, matrix.num_col_, matrix.num_row_ = highspy.MatrixFormat.kRowwise, len(columns), len(rows)
    ends = len(model.index) + np.cumsum([len(row.index) for row in added], dtype=np.int32)
    matrix.start_ = np.append(model.start, ends)
    matrix.index_ = np.concatenate([model.index, *(row.index for row in added)])
    matrix.value_ = np.concatenate([model.value, *(row.value for row in added)])
    if integer.any():
        kinds = highspy.HighsVarType
        lp.integrality_ = [kinds.kInteger if whole else kinds.kContinuous for whole in integer]
    lp.col_names_, lp.row_names_ = portable(columns), portable(rows)
    for kind, old, new in (("Column", columns, lp.col_names_), ("Row", rows, lp.row_names_)):
        notes = notes + [f"{kind} {b} is {a!a}"[:250] for a, b in zip(old, new, strict=True) if a != b]

    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("small_matrix_value", limits.SMALLEST)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"program.{to}")
        if highspy.HighsStatus.kError in (highs.passModel(lp), highs.writeModel(str(path))):
            raise SolverError("HiGHS cannot write this program. Try rescaling the model.")
        body = path.read_bytes()
    mark = "\\" if to == "lp" else "*"
    return "".join(f"{mark} {note}\n" for note in notes).encode() + body
