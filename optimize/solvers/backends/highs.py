"""HiGHS in process. PuLP builds the first program; later ones change only what differs in it."""

from __future__ import annotations

import time
from typing import Any

import highspy
import numpy as np

from optimize.compat import pass_to_highs
from optimize.interrupt import deferring, deferring_interrupt, interrupted
from optimize.model import FEASIBILITY_TOLERANCE, INF, Flags, Indices, Reals, in_bulk
from optimize.solvers.backends.base import Backend, BackendRequest, BackendResult, BackendStatus
from optimize.solvers.backends.build import build, dense_cost, row_bounds
from optimize.solvers.backends.highs_scaling import in_larger_units

_STATUSES: dict[str, BackendStatus] = {
    "kOptimal": "optimal",
    "kInfeasible": "infeasible",
    "kUnbounded": "undecided",
    "kUnboundedOrInfeasible": "undecided",
    "kTimeLimit": "stopped",
    "kInterrupt": "stopped",
}
_SEARCH = {
    "mip_heuristic_run_feasibility_jump": (True, False),
    "mip_heuristic_run_rins": (True, False),
    "mip_heuristic_run_rens": (True, False),
    "mip_heuristic_run_root_reduced_cost": (True, False),
    "mip_allow_restart": (True, False),
    "mip_allow_cut_separation_at_nodes": (True, False),
    "mip_pscost_minreliable": (8, 0),
    "mip_pool_soft_limit": (10_000, 1),
}
"""Each option by default, and in a plain search."""
TIGHT_TOLERANCE = 1e-9
"""Well inside what the checks allow: for the proof of optimality, and for the rows in a second opinion."""
_ROUNDING = 2e-15  # Its numbers never pass through text.
_LONG = 20_000
"""A linear program with fewer coefficients ends in about a second, so Ctrl-C can wait for it."""


def run_without_workers(highs: Any) -> None:
    """Solve without worker threads, which spin while they wait and so take a core for nothing.

    Each thread has one pool of workers, sized at its first solve, and HiGHS refuses to run with another size.
    So a pool that the caller's own solves have made is used as it is.
    """
    highs.setOptionValue("threads", max(1, highs.getThreadSchedulerNumThreads()))
    highs.run()


def _run_until_stopped(highs: Any, request: BackendRequest, *, whole: bool) -> None:
    """Python handles a signal only while it runs, which during a solve is in a callback."""

    def check(event: Any) -> None:
        state = event.data_out
        asked = whole and request.poll and request.poll(state.mip_primal_bound, state.mip_dual_bound)
        event.interrupt(bool(asked) or (request.heeds_stop and interrupted()))

    events = highs.cbMipInterrupt if whole else highs.cbSimplexInterrupt
    with deferring_interrupt():
        if whole or deferring():
            events.subscribe(check)
        try:
            run_without_workers(highs)
        finally:
            events.clear()


class Highs(Backend):
    """HiGHS in this process. It keeps the model between requests, so each starts warm."""

    rounding = _ROUNDING

    def __init__(self) -> None:
        self.highs: Any = None
        self._held: BackendRequest | None = None

    def run(self, request: BackendRequest) -> BackendResult:
        began = time.monotonic()
        highs = self.load(request)
        whole, units = bool(request.integer.any()), np.ones(len(request.lower))
        if whole and not request.careful:
            highs, units = in_larger_units(request, highs)
        seconds = request.seconds - (time.monotonic() - began)
        if seconds <= 0:
            return BackendResult("stopped")
        if request.careful or whole:
            highs.clearSolver()
        plain = request.plain and not request.careful
        options = {
            # The clock of the simplex method runs on from one solve to the next; that of the search does not.
            "time_limit": seconds + (0.0 if whole else highs.getRunTime()),
            "presolve": "choose" if request.presolve and not request.careful else "off",
            "primal_feasibility_tolerance": TIGHT_TOLERANCE if request.careful else FEASIBILITY_TOLERANCE,
            "dual_feasibility_tolerance": TIGHT_TOLERANCE,
            "mip_feasibility_tolerance": FEASIBILITY_TOLERANCE,
            "mip_rel_gap": request.gap,
            "mip_abs_gap": max(TIGHT_TOLERANCE, request.slack),
            **{option: values[plain] for option, values in _SEARCH.items()},
        }
        for option, value in options.items():
            highs.setOptionValue(option, value)
        if whole and request.start is not None and not request.careful:
            count = len(request.start)
            highs.setSolution(count, np.arange(count, dtype=np.int32), request.start / units[:count])
        if whole or len(request.model.value) >= _LONG:
            _run_until_stopped(highs, request, whole=whole)
        else:
            run_without_workers(highs)
        status = _STATUSES.get(highs.getModelStatus().name, "failed")
        solution = highs.getSolution()
        if status not in ("optimal", "stopped"):
            return BackendResult(status)
        point = np.array(solution.col_value) * units if solution.value_valid else None
        info = highs.getInfo()
        if whole:
            bound = info.mip_dual_bound if info.valid else -INF
        else:
            bound = info.objective_function_value if status == "optimal" else -INF
        return BackendResult(status, point, bound, max(0, info.simplex_iteration_count))

    def duals(self) -> Reals | None:
        solution = self.highs and self.highs.getSolution()
        return np.array(solution.row_dual) if solution and solution.dual_valid else None

    def load(self, request: BackendRequest) -> Any:
        """Make HiGHS hold the request."""
        held = self._held
        if held is None or held.model.value is not request.model.value:
            with in_bulk():
                self.highs = pass_to_highs(build(request, bare=True)[0])
            columns = np.arange(len(request.lower), dtype=np.int32)
            self.highs.changeColsBounds(len(columns), columns, request.lower, request.upper)
            lower, upper = row_bounds(request)
            self.highs.changeRowsBounds(len(lower), np.arange(len(lower), dtype=np.int32), lower, upper)
        else:
            self._change(held, request)
        self._held = request
        return self.highs

    def _change(self, old: BackendRequest, new: BackendRequest) -> None:
        highs, base = self.highs, len(new.model.row_names)
        pairs = enumerate(zip(old.rows, new.rows, strict=False))
        same = next((i for i, (a, b) in pairs if a is not b), min(len(old.rows), len(new.rows)))
        if same < len(old.rows):
            highs.deleteRows(len(old.rows) - same, np.arange(same, len(old.rows), dtype=np.int32) + base)
        before, after = len(old.lower), len(new.lower)
        kept = min(before, after)
        if after < before:
            highs.deleteCols(before - after, np.arange(after, before, dtype=np.int32))
        elif after > before:
            highs.addVars(after - before, new.lower[before:], new.upper[before:])

        j = _where((old.lower[:kept] != new.lower[:kept]) | (old.upper[:kept] != new.upper[:kept]))
        if len(j):
            highs.changeColsBounds(len(j), j, new.lower[j], new.upper[j])
        j = _where(np.append(old.integer[:kept], np.zeros(after - kept, bool)) != new.integer)
        if len(j):
            kinds = highspy.HighsVarType
            highs.changeColsIntegrality(
                len(j), j, np.where(new.integer[j], kinds.kInteger, kinds.kContinuous)
            )
        cost = dense_cost(new)
        j = _where(np.append(dense_cost(old)[:kept], np.zeros(after - kept)) != cost)
        if len(j):
            highs.changeColsCost(len(j), j, cost[j])
        i = _where(
            (old.model.row_lower != new.model.row_lower) | (old.model.row_upper != new.model.row_upper)
        )
        if len(i):
            highs.changeRowsBounds(len(i), i, new.model.row_lower[i], new.model.row_upper[i])
        if rows := new.rows[same:]:
            start = np.cumsum([0, *(len(row.index) for row in rows)], dtype=np.int32)
            highs.addRows(
                len(rows),
                np.array([row.lower for row in rows]),
                np.array([row.upper for row in rows]),
                start[-1],
                start[:-1],
                np.concatenate([row.index for row in rows]),
                np.concatenate([row.value for row in rows]),
            )
        if (highs.getNumRow(), highs.getNumCol()) != (base + len(new.rows), after):
            self._held = None
            raise RuntimeError("HiGHS refused a row, whose numbers may be too large")


def _where(flags: Flags) -> Indices:
    return np.flatnonzero(flags).astype(np.int32)
