"""Which roads fallen buildings block, by the formulas of Tokyo's damage estimate of 2022."""

from __future__ import annotations

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import connected_components

from ..model import Bools, Floats, Ints
from .streets import Streets

BLOCKAGE = ((3.5, 0.9009, 19.845), (5.5, 0.3514, 13.189), (13.0, 0.2229, -1.5026))
"""Under each width in metres, a × D + b percent of the stretches are blocked, where D is the
percentage of buildings that fall. Wider roads are never blocked."""


def blocking_chance(width_m: Floats, collapsed_share: float) -> Floats:
    """Return the chance that a stretch is blocked. If nothing falls, nothing is."""
    percent = np.select(
        [width_m < under_m for under_m, _, _ in BLOCKAGE],
        [a * 100 * collapsed_share + b for _, a, b in BLOCKAGE],
    )
    return np.asarray(np.clip(percent / 100, 0, 1) * (collapsed_share > 0))


def stretches(streets: Streets) -> Ints:
    """Return a number for each road, shared by those between the same two junctions."""
    ends, count = streets.ends.ravel(), len(streets.ends)
    passing = np.flatnonzero(np.bincount(ends)[ends] == 2)
    one, other = (passing[np.argsort(ends[passing], kind="stable")] // 2).reshape(-1, 2).T
    joins = csr_matrix((np.ones(len(one)), (one, other)), shape=(count, count))
    return np.asarray(connected_components(joins, directed=False)[1], dtype=np.int64)


class Rubble:
    """Draws blocked roads. A stretch has one chance, that of its narrowest part, however it is cut.

    Args:
        streets: The roads.
        bridges: [road]: those that have no buildings beside them.
        collapsed_share: Of the buildings, with half of those that are half collapsed.
    """

    def __init__(self, streets: Streets, bridges: Bools, collapsed_share: float) -> None:
        self._road_count = len(bridges)
        self._roads = np.flatnonzero(~bridges & (streets.width_m > 0))
        self._stretch = np.unique(stretches(streets)[self._roads], return_inverse=True)[1]
        self._length_m = streets.length_m[self._roads]
        width_m = np.full(self._stretch.max(initial=-1) + 1, np.inf)
        np.minimum.at(width_m, self._stretch, streets.width_m[self._roads])
        self._chance = blocking_chance(width_m, collapsed_share)

    def draw(self, dice: np.random.Generator) -> Bools:
        """Return [road]: where the rubble lies, which is on one road of each blocked stretch."""
        is_blocked = dice.random(len(self._chance)) < self._chance
        # The greatest of these falls to each road in proportion to its length.
        lot = self._length_m / dice.exponential(size=len(self._roads))
        order = np.lexsort((-lot, self._stretch))
        firsts = order[np.unique(self._stretch[order], return_index=True)[1]]
        blocked = np.zeros(self._road_count, dtype=bool)
        blocked[self._roads[firsts[is_blocked]]] = True
        return blocked
