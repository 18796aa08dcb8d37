"""A point well inside a linear programme and near its optimum, by a primal-dual barrier method.

A simplex solver ends in a corner, where every constraint that it did not know of is likely to be
broken. Nothing is proven from these points; they are only tried. The interior-point solvers that
come with SciPy and OR-Tools cannot weight the barrier or stop at its centre.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import scipy

from ...model import Floats, Stop
from ..linear import Programme, StoppedError

_MOST_STEPS = 40
"""Newton steps after which the method gives up, and the search takes a corner instead."""
_OFF_CENTRE = 0.3
"""Near enough: `slack * price` misses the weights by this share of their sum."""
_TO_BOUNDARY = 0.95
"""A step goes at most this share of the way to a limit, so every slack stays positive."""
_CORRECTIONS = 2
"""Gondzio's corrections per step. They reuse its factorisation, so they are cheap."""


@dataclass(frozen=True, eq=False)
class Weights:
    """How much it is worth to stay clear of each limit. The gain given up is about their sum."""

    low: Floats
    high: Floats
    rows: Floats


class _Step(NamedTuple):
    values: Floats
    duals: Floats
    prices: Floats
    length: float
    dual_length: float


def centre(
    programme: Programme, weights: Weights, guess: Floats, *, error: float, stop: Stop
) -> Floats | None:
    """Return about the maximum of the gain plus the weighted logarithms of every slack.

    Every bound must be finite, and `guess` strictly between those that differ. A row must be an
    equation or have no lower limit. The answer may break the rows by `error` in all. None means
    that the method failed, as it will if nothing is feasible.
    """
    barrier = _Barrier(programme, weights, guess)
    for _ in range(_MOST_STEPS):
        if stop():
            raise StoppedError
        try:
            with np.errstate(over="raise", divide="raise", invalid="raise"):
                barrier.advance()
        except (FloatingPointError, RuntimeError):  # the latter: a singular matrix
            break
        if barrier.is_centred(error):
            return barrier.solution()
    return None


class _Barrier:
    """The programme as `matrix @ z = right`, with a column for the slack of each inequality.

    `slack` holds z itself and then, for the programme's own columns, the room above it. `price`
    holds the dual of each, and at the centre `slack * price = weight`.
    """

    def __init__(self, programme: Programme, weights: Weights, guess: Floats) -> None:
        self.low = programme.low
        self.free = free = np.flatnonzero(programme.high > programme.low)
        rows = programme.rows[:, free]
        kept = np.flatnonzero(np.isfinite(programme.row_high) & (np.diff(rows.indptr) > 0))
        rows, loose = rows[kept], np.flatnonzero((programme.row_low < programme.row_high)[kept])
        spare = scipy.sparse.identity(len(kept), format="csc")[:, loose]
        self.matrix = scipy.sparse.hstack((rows, spare), format="csr")
        self.transposed = self.matrix.T.tocsr()
        self.right = (programme.row_high - programme.rows @ programme.low)[kept]
        self.gain = np.append(programme.gain[free], np.zeros(len(loose)))
        self.size, self.ordered = len(self.gain), False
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

    def solution(self) -> Floats:
        values = self.low.copy()
        values[self.free] += self.slack[: len(self.free)]
        return values

    def advance(self) -> None:
        """Take one Newton step, with Mehrotra's second-order term and Gondzio's corrections."""
        slack, price, matrix = self.slack, self.price, self.matrix
        ease = 1 / self._per_column(price / slack, 1)
        factors = self._factorise(ease)
        broken = self._broken()
        unpaid = self.gain - self.transposed @ self.duals + self._per_column(price, -1)

        def towards(change: Floats) -> _Step:
            pull = unpaid + self._per_column(change / slack, -1)
            duals = factors.solve(matrix @ (ease * pull) - broken)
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
        if not self.ordered:
            self._reorder(np.argsort(factors.perm_c))

    def _broken(self) -> Floats:
        return np.asarray(self.right - self.matrix @ self.slack[: self.size])

    def _per_column(self, terms: Floats, sign: int) -> Floats:
        total = terms[: self.size].copy()
        total[: len(self.free)] += sign * terms[self.size :]
        return total

    def _factorise(self, ease: Floats) -> Any:
        scaled = self.matrix.copy()
        scaled.data *= ease[scaled.indices]
        normal = scaled @ self.transposed
        normal.setdiag(normal.diagonal() * (1 + 1e-11))  # balance rows can be redundant
        # The matrix is positive definite and its factors are too sparse for dense blocks to pay.
        return scipy.sparse.linalg.splu(
            normal.T,
            permc_spec="NATURAL" if self.ordered else "MMD_AT_PLUS_A",
            diag_pivot_thresh=0,
            relax=1,
            panel_size=1,
            options={"SymmetricMode": True},
        )

    def _reorder(self, order: np.ndarray) -> None:
        """Put the rows in the order that SuperLU chose, so that it need not choose again."""
        self.matrix, self.right, self.duals = (
            self.matrix[order],
            self.right[order],
            self.duals[order],
        )
        self.transposed, self.ordered = self.matrix.T.tocsr(), True


def _longest(values: Floats, change: Floats) -> float:
    return _TO_BOUNDARY / float((-change / values).max(initial=_TO_BOUNDARY))
