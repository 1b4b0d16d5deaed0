"""Solve every model that Solver saved in a folder's workbooks, and compare each with its saved plan.

    .venv/bin/python benchmarks/solver_workbooks.py FOLDER [--quiet] [--no-copies]

The saved plan is whatever the variables' cells hold, and counts only if it meets the constraints. Each new
plan is also written into a copy, which must then be read with that plan as its saved one.
"""

from __future__ import annotations

import argparse
import time
from collections import Counter
from pathlib import Path

import numpy as np

import aspira
from aspira.io.solver.book import Book, read_book
from aspira.io.solver.reader import read_solver_model
from aspira.study import ImportedModel, build_study, limits

TOLERANCE = 1e-6
"""Solver's own default precision."""


def saved_objective(book: Book, sheet: str, imported: ImportedModel) -> float | None:
    """`None` if the saved plan breaks a constraint."""
    model, cells = imported.model, {at.name(sheet): value for at, value in book.values.items()}
    plan = {name: value if isinstance(value := cells.get(name), float) else 0.0 for name in model.names}
    point = np.array(list(plan.values()))
    if (abs(point) >= limits.NO_BOUND).any():
        return None
    used = np.bincount(model.row_of, model.value * point[model.index], len(model.row_names))
    for lower, value, upper in ((model.lower, point, model.upper), (model.row_lower, used, model.row_upper)):
        if (np.maximum(lower - value, value - upper) > TOLERANCE * np.maximum(1, abs(value))).any():
            return None
    if (abs(point - point.round())[model.integer] > TOLERANCE).any():
        return None
    return imported.objective.constant + sum(v * plan[name] for name, v in imported.objective.terms.items())


def outcome(name: str, data: bytes, book: Book, sheet: str, copies: bool) -> tuple[str, str]:
    try:
        imported = read_solver_model(name, data, sheet)
        study = build_study({"format": 2, "solver": {"time_limit": 60}, **imported.study}, imported=imported)
        result = aspira.solve(study)
    except aspira.StudyError as error:
        return "refused", error.faults[0].problem.rpartition("cannot be used. ")[2]
    saved = saved_objective(book, sheet, imported)
    if result.plan is None:
        missed = result.status == "infeasible" and saved is not None
        return "WORSE" if missed else result.status, ""
    value = result.goals["objective"].value
    room = TOLERANCE * max(1, abs(value))
    if copies:
        copy = aspira.write_back(study, result)
        again = saved_objective(read_book(copy), sheet, imported)
        if again is None or abs(again - value) > room:
            return "WRONG COPY", f"{value:.10g}, and {again} in the copy"
        read_solver_model(name, copy, sheet)
    if saved is None:
        return "solved, with no feasible saved plan", f"{value:.10g}"
    target = study.goals["objective"].target
    gain = {"max": value - saved, "min": saved - value}.get(imported.sense)
    gain = abs(saved - target) - abs(value - target) if gain is None else gain
    return (
        "beaten" if gain > room else "reached" if gain >= -room else "WORSE",
        f"{value:.10g}, saved {saved:.10g}",
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--quiet", action="store_true", help="print only each workbook's counts")
    parser.add_argument("--no-copies", action="store_true", help="do not write the plans back")
    options, everything = parser.parse_args(), Counter()
    for path in sorted(options.folder.glob("*.xls[xm]")):
        data, counts, start = path.read_bytes(), Counter(), time.process_time()
        book = read_book(data)
        for sheet in book.model_sheets():
            kind, detail = outcome(path.name, data, book, sheet, not options.no_copies)
            counts[kind] += 1
            if not options.quiet:
                print(f"  {sheet}: {kind}: {detail}", flush=True)
        print(f"{path.name}: {dict(counts)} in {time.process_time() - start:.1f} s", flush=True)
        everything += counts
    print(f"{everything.total()} models: {dict(everything)}")


if __name__ == "__main__":
    main()
