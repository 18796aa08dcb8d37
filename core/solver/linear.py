"""Linear and integer programmes in matrix form, solved by OR-Tools (GLOP and SCIP)."""

from __future__ import annotations

import threading
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy

from ...language import tr
from ..errors import SolverError
from ..model import Bools, Floats, Stop, never

# GLOP now and then calls its answer imprecise. The last settings take it all the same, which is
# safe because bounds are recomputed from the duals and every plan is a checked flow.
# GLOP's other simplex settings are no faster on these programmes.
_GLOP_SETTINGS = (
    "",
    "use_preprocessing:false",
    "use_preprocessing:false use_scaling:false use_dual_simplex:true",
    "use_preprocessing:false change_status_to_imprecise:false",
)
SCIP_LIMIT_S = 30.0
"""How long a call of SCIP may take unless its `limits` say otherwise. OR-Tools cannot interrupt
SCIP, so after a stop it is left to run out in its thread, and nobody waits for it."""
_POLL_S = 0.1
"""How often `stop` is asked while OR-Tools runs."""


class StoppedError(Exception):
    """The stop callable said so in the middle of a step."""


@dataclass(frozen=True, eq=False)
class Programme:
    """Maximise `gain @ x` subject to `row_low <= rows @ x <= row_high`, `low <= x <= high`."""

    gain: Floats
    low: Floats
    high: Floats
    rows: scipy.sparse.csr_matrix
    row_low: Floats
    row_high: Floats
    whole: Bools | None = None


@dataclass(frozen=True, eq=False)
class Solution:
    """Values, if any were found, and a bound that no solution exceeds (`-inf`: there is none)."""

    x: Floats | None
    bound: float
    duals: Floats | None = None


def maximise(programme: Programme, *, stop: Stop = never, limits: str = "") -> Solution:
    """Solve `programme`. `limits` are SCIP's settings, under which the bound may stay loose."""
    if not len(programme.gain):
        feasible = np.all(programme.row_low <= 0) and np.all(programme.row_high >= 0)
        return (
            Solution(np.zeros(0), 0.0, np.zeros(len(programme.row_low)))
            if feasible
            else _INFEASIBLE
        )
    model = _ortools().ModelBuilderHelper()
    model.fill_model_from_sparse_data(
        programme.low,
        programme.high,
        programme.gain,
        programme.row_low,
        programme.row_high,
        programme.rows,
    )
    model.set_maximize(True)
    if programme.whole is not None and programme.whole.any():
        for index in np.flatnonzero(programme.whole).tolist():
            model.set_var_integrality(index, True)
        return _solve_whole(model, programme.whole, stop, limits)
    statuses = []
    for settings in _GLOP_SETTINGS:
        solver = _run("glop", settings, model, stop)
        statuses.append(solver.status())
        if statuses[-1] == _ortools().SolveStatus.OPTIMAL:
            duals = solver.dual_values()
            return Solution(solver.variable_values(), dual_bound(programme, duals), duals)
        if statuses.count(_ortools().SolveStatus.INFEASIBLE) == 2:
            return _INFEASIBLE
    raise SolverError(tr("The linear programme could not be solved."), details=str(statuses))


_INFEASIBLE = Solution(None, -np.inf)


def _ortools() -> Any:
    """Return OR-Tools' model helper, whose type stubs misdescribe arrays."""
    from ortools.linear_solver.python import model_builder_helper

    return model_builder_helper


def _solve_whole(model: Any, whole: Bools, stop: Stop, limits: str) -> Solution:
    settings = f"limits/gap = 0\nnumerics/feastol = 1e-8\nlimits/time = {SCIP_LIMIT_S}\n{limits}"
    solver, statuses = _run("scip", settings, model, stop), _ortools().SolveStatus
    # Otherwise these would pass for a search that found nothing, in every call.
    if solver.status() in (statuses.INVALID_SOLVER_PARAMETERS, statuses.SOLVER_TYPE_UNAVAILABLE):
        raise SolverError(
            tr("OR-Tools lacks SCIP, or SCIP rejects a setting. Install the packages again."),
            details=f"{solver.status()}: {solver.status_string()}\n{settings}",
        )
    if solver.status() == statuses.INFEASIBLE:
        return _INFEASIBLE
    if not solver.has_solution():
        return Solution(None, np.inf)
    x = solver.variable_values()
    return Solution(np.where(whole, np.round(x), x), solver.best_objective_bound())


def _run(name: str, settings: str, model: Any, stop: Stop) -> Any:
    solver = _ortools().ModelSolverHelper(name)
    solver.set_solver_specific_parameters(settings)
    # Not a daemon: Python must not unload the library under a search that was left running.
    thread = threading.Thread(target=solver.solve, args=(model,))
    thread.start()
    thread.join(_POLL_S)
    stopped = False
    try:
        while thread.is_alive() and not stopped:
            stopped = stop()
            thread.join(_POLL_S)
    finally:
        if thread.is_alive():
            solver.interrupt_solve()
            thread.join(_POLL_S)
    if stopped:
        raise StoppedError
    return solver


def dual_bound(programme: Programme, duals: Floats) -> float:
    """Bound the optimum by weak duality, which holds however imprecise the duals are."""
    side = np.where(duals > 0, programme.row_high, programme.row_low)
    usable = np.isfinite(side)
    duals = np.where(usable, duals, 0.0)
    reduced = programme.gain - programme.rows.T @ duals
    best = np.where(reduced > 0, programme.high, programme.low)
    return float(duals[usable] @ side[usable] + reduced[reduced != 0] @ best[reduced != 0])


class Rows:
    """Collects the rows of a programme a block at a time."""

    def __init__(self) -> None:
        self.count = 0
        self._terms: list[list[np.ndarray]] = [[np.zeros(0, int), np.zeros(0, int), np.zeros(0)]]
        self._low: list[Floats] = [np.zeros(0)]
        self._high: list[Floats] = [np.zeros(0)]

    def add(self, high: Floats, low: Floats | float = -np.inf) -> np.ndarray:
        """Add a row for each entry of `high`, and return their numbers."""
        self._high.append(np.asarray(high, dtype=float))
        self._low.append(np.broadcast_to(low, len(high)))
        self.count += len(high)
        return np.arange(self.count - len(high), self.count)

    def put(
        self, row: np.ndarray | int, column: np.ndarray | int, value: np.ndarray | float
    ) -> None:
        """Add terms; the three arguments are broadcast together, and repeats add up."""
        self._terms.append([part.ravel() for part in np.broadcast_arrays(row, column, value)])

    def build(self, column_count: int) -> tuple[scipy.sparse.csr_matrix, Floats, Floats]:
        """Return the matrix and the rows' lower and upper limits."""
        row, column, value = (np.concatenate(part) for part in zip(*self._terms))
        matrix = scipy.sparse.csr_matrix((value, (row, column)), shape=(self.count, column_count))
        matrix.eliminate_zeros()
        return matrix, np.concatenate(self._low), np.concatenate(self._high)
