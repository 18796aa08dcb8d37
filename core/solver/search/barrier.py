"""A point well inside a linear programme and near its optimum, by a primal-dual barrier method.

A simplex solver ends in a corner, where every constraint that it did not know of is likely to be
broken. Nothing is proven from these points; they are only tried. The interior-point solvers that
come with SciPy and OR-Tools cannot weight the barrier or stop at its centre.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import scipy

from ...model import Floats, Stop
from ..flow.expansion import spans
from ..linear import Programme, StoppedError, dual_bound

CLOSER = 5.0
"""Each centre gives up this many times less than the one before."""
_MOST_STEPS = 80
"""Newton steps after which the method gives up, and the search takes a corner instead."""
_OFF_CENTRE = 0.3
"""Near enough: `slack * price` misses the weights by this share of their sum."""
_TO_BOUNDARY = 0.95
"""A step goes at most this share of the way to a limit, so every slack stays positive."""
_CORRECTIONS = 2
"""Gondzio's corrections per step. They reuse its factorisation, so they are cheap."""
_REGULARISATION = 1e-11
"""The diagonal is raised by this share, because balance rows can be redundant."""


@dataclass(frozen=True, eq=False)
class Weights:
    """How much it is worth to stay clear of each limit. The gain given up is about their sum."""

    low: Floats
    high: Floats
    rows: Floats


class Centre(NamedTuple):
    """A point inside a programme, and a bound that no solution exceeds."""

    values: Floats
    bound: float


class _Step(NamedTuple):
    values: Floats
    duals: Floats
    prices: Floats
    length: float
    dual_length: float


def centres(
    programme: Programme, weights: Weights, guess: Floats, *, error: float, stop: Stop
) -> Iterator[Centre]:
    """Yield about the maximum of the gain plus the weighted logarithms of every slack.

    Each further point has the weights and the `error` divided by `CLOSER`, and so lies nearer to
    the optimum. Its bound comes from its duals by weak duality, and holds however rough they are.

    Every limit must be finite, and `guess` strictly between those that differ. A row must be an
    equation or have no lower limit. A point may break the rows by `error` in all. The points end
    when the method fails, as it will at once if nothing is feasible.
    """
    barrier = _Barrier(programme, weights, guess)
    for _ in range(_MOST_STEPS):
        if stop():
            raise StoppedError
        try:
            with np.errstate(over="raise", divide="raise", invalid="raise"):
                barrier.advance()
        except (FloatingPointError, RuntimeError, ValueError):  # a singular or empty matrix
            return
        if barrier.is_centred(error):
            yield barrier.solution()
            barrier.weight, error = barrier.weight / CLOSER, error / CLOSER


class _Barrier:
    """The programme as `matrix @ z = right`, with a column for the slack of each inequality.

    `slack` holds z itself and then, for the programme's own columns, the room above it. `price`
    holds the dual of each, and at the centre `slack * price = weight`.
    """

    def __init__(self, programme: Programme, weights: Weights, guess: Floats) -> None:
        self.programme = programme
        self.free = free = np.flatnonzero(programme.high > programme.low)
        rows = programme.rows[:, free]
        binding = np.isfinite(programme.row_high) & (np.diff(rows.indptr) > 0)
        self.kept = kept = np.flatnonzero(binding)
        rows, loose = rows[kept], np.flatnonzero((programme.row_low < programme.row_high)[kept])
        spare = scipy.sparse.identity(len(kept), format="csc")[:, loose]
        self.matrix = scipy.sparse.hstack((rows, spare), format="csr")
        self.transposed = self.matrix.T.tocsr()
        self.right = (programme.row_high - programme.rows @ programme.low)[kept]
        self.gain = np.append(programme.gain[free], np.zeros(len(loose)))
        self.size, self.equations = len(self.gain), _NormalEquations(self.matrix)
        self.weight = np.concatenate(
            (weights.low[free], weights.rows[kept][loose], weights.high[free])
        )

        # The start need not keep to the rows, but no slack or price may be far below the others.
        start = (guess - programme.low)[free]
        unused = np.maximum(self.right - rows @ start, abs(rows) @ start / 4)[loose]
        self.slack = np.concatenate((start, unused, (programme.high - guess)[free]))
        self.duals = np.zeros(len(kept))
        largest = abs(self.transposed).max(axis=1).toarray().ravel()
        self.price = 3 * self.weight / self.slack + np.append(
            0.03 * largest + np.maximum(-self.gain, 0), np.maximum(programme.gain[free], 0)
        )
        self.price += np.mean(self.price * self.slack) / self.slack

    def is_centred(self, error: float) -> bool:
        broken = np.abs(self._broken()).sum()
        off_centre = np.abs(self.slack * self.price - self.weight).sum() / self.weight.sum()
        return bool(broken < error and off_centre < _OFF_CENTRE)

    def solution(self) -> Centre:
        values, duals = self.programme.low.copy(), np.zeros(len(self.programme.row_high))
        values[self.free] += self.slack[: len(self.free)]
        duals[self.kept] = self.duals
        return Centre(values, dual_bound(self.programme, duals))

    def advance(self) -> None:
        """Take one Newton step, with Mehrotra's second-order term and Gondzio's corrections."""
        slack, price, matrix = self.slack, self.price, self.matrix
        ease = 1 / self._per_column(price / slack, 1)
        self.equations.factorise(ease)
        broken = self._broken()
        unpaid = self.gain - self.transposed @ self.duals + self._per_column(price, -1)

        def towards(change: Floats) -> _Step:
            pull = unpaid + self._per_column(change / slack, -1)
            duals = self.equations.solve(matrix @ (ease * pull) - broken)
            moved = ease * (pull - self.transposed @ duals)
            values = np.append(moved, -moved[: len(self.free)])
            prices = (change - price * values) / slack
            return _Step(values, duals, prices, _longest(slack, values), _longest(price, prices))

        def products(step: _Step, length: float, dual_length: float) -> Floats:
            return np.asarray((slack + length * step.values) * (price + dual_length * step.prices))

        now = slack * price
        step, aim = towards(self.weight - now), self.weight
        if now.sum() > 1.5 * aim.sum():
            progress = products(step, step.length, step.dual_length).sum() / now.sum()
            aim = np.maximum(aim, progress**2 * now.mean() * 0.7)
        change = aim - now - step.values * step.prices * step.length * step.dual_length
        step = towards(change)
        for _ in range(_CORRECTIONS):
            lengths = step.length, step.dual_length
            if min(lengths) > 0.9:
                break
            hoped = products(step, *(min(1, 1.5 * length + 0.2) for length in lengths))
            change = change + np.maximum(0.3 * aim - hoped, 0)
            better = towards(change)
            if better.length + better.dual_length < sum(lengths) + 0.02:
                break
            step = better
        self.slack = slack + step.length * step.values
        self.price = price + step.dual_length * step.prices
        self.duals += step.dual_length * step.duals

    def _broken(self) -> Floats:
        return np.asarray(self.right - self.matrix @ self.slack[: self.size])

    def _per_column(self, terms: Floats, sign: int) -> Floats:
        total = terms[: self.size].copy()
        total[: len(self.free)] += sign * terms[self.size :]
        return total


class _NormalEquations:
    """Solves `matrix @ diag(ease) @ matrix.T @ x = right`, for one `ease` after another.

    The pattern of that product never changes, so it is found and ordered only once.
    """

    def __init__(self, matrix: scipy.sparse.csr_matrix) -> None:
        size, columns = matrix.shape[0], matrix.tocsc()
        columns.sort_indices()
        row = columns.indices.astype(np.int64)
        column = np.repeat(np.arange(matrix.shape[1]), np.diff(columns.indptr))
        # Each two entries of a column add a term to one cell of the product's upper triangle.
        lower, upper = spans(columns.indptr[column], np.arange(len(row)))
        cells, cell = np.unique(row[lower] * size + row[upper], return_inverse=True)
        terms = columns.data[lower] * columns.data[upper]
        terms[lower == upper] *= 1 + _REGULARISATION
        first_term = np.searchsorted(column[lower], np.arange(matrix.shape[1] + 1))
        self._terms = scipy.sparse.csc_matrix(
            (terms, cell, first_term), shape=(len(cells), matrix.shape[1])
        )
        first_cell = np.searchsorted(cells, np.arange(size + 1) * size)
        self._upper = scipy.sparse.csc_matrix(
            (np.zeros(len(cells)), cells % size, first_cell), shape=(size, size)
        )
        self._factors: Any = None

    def factorise(self, ease: Floats) -> None:
        import qdldl

        self._upper.data = self._terms @ ease
        if self._factors is None:
            self._factors = qdldl.Solver(self._upper, upper=True)
        else:
            self._factors.update(self._upper, upper=True)

    def solve(self, right: Floats) -> Floats:
        solution: Floats = self._factors.solve(right)
        if not np.isfinite(solution).all():
            raise FloatingPointError
        return solution


def _longest(values: Floats, change: Floats) -> float:
    return _TO_BOUNDARY / float((-change / values).max(initial=_TO_BOUNDARY))
