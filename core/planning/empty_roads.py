"""Walks on empty roads: who gets to which site in time, and how fast one must walk to do so.

Times count from setting out, as in `street.Streets`.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra

from ..model import WALK, Floats, Ints
from ..street import Streets

LEAST_TIME_S = 1e-9
"""SciPy may take an arc of no time for no arc."""


@dataclass(frozen=True, eq=False)
class Walks:
    """The quickest walk from every vertex to the nearest of some sites. Arrays are by vertex."""

    time_s: Floats
    """Until they are safe, the climb included; `inf` if there is no way."""
    onward: Ints
    """The next vertex. The last entry stands for safety, and leads to itself."""
    shut_s: Floats
    """By when one must have got to `onward`, before the water or a closure."""
    climb_s: Floats
    """The part of the time to `onward` that is spent on a site's stairs."""

    def latest_start_s(self) -> Floats:
        """Return the time before which one must leave each vertex to stay dry all the way."""
        end_by_s, onward = self.shut_s + self.time_s[self.onward], self.onward
        while (onward != onward[onward]).any():  # Each round doubles the stretch looked at.
            end_by_s, onward = np.minimum(end_by_s, end_by_s[onward]), onward[onward]
        return np.where(np.isfinite(self.time_s), end_by_s - np.nan_to_num(self.time_s), -np.inf)


class Footways:
    """The streets as one kind of walker finds them."""

    def __init__(self, streets: Streets, mode: int = WALK) -> None:
        self._streets, self._mode = streets, mode
        seconds = streets.seconds[:, mode]
        road, direction = np.nonzero(np.isfinite(seconds))
        self._origin = streets.ends[road, direction]
        self._target = streets.ends[road, 1 - direction]
        self._time_s = seconds[road, direction]
        self._shut_s = streets.usable_until_s[road]

    def walks_to(self, goals: Ints) -> Walks:
        """Return the walks to the nearest of the sites `goals`."""
        sites, safety = self._streets.sites, len(self._streets.xy)
        goals = goals[np.isfinite(sites.access_s[goals, self._mode])]
        last_s = sites.access_s[goals, self._mode] + sites.climb_s[goals]
        origin = np.concatenate([self._origin, sites.vertex[goals, self._mode]])
        target = np.concatenate([self._target, np.full(len(goals), safety)])
        time_s = np.concatenate([self._time_s, last_s])
        shut_s = np.concatenate([self._shut_s, sites.flood_s[goals]])
        climb_s = np.concatenate([np.zeros(len(self._shut_s)), sites.climb_s[goals]])

        size = safety + 1
        order = np.argsort(time_s, kind="stable")
        pairs, first = np.unique((origin * size + target)[order], return_index=True)
        arc = order[first]  # The quickest between each two vertices.
        ends = target[arc].astype(np.int32), origin[arc].astype(np.int32)
        backwards = csr_matrix((np.maximum(time_s[arc], LEAST_TIME_S), ends), shape=(size, size))
        total_s, onward = dijkstra(backwards, indices=safety, return_predecessors=True)

        leads = np.flatnonzero(onward >= 0)
        taken = arc[np.searchsorted(pairs, leads * size + onward[leads])]
        first_shut_s, first_climb_s = np.full(size, np.inf), np.zeros(size)
        first_shut_s[leads], first_climb_s[leads] = shut_s[taken], climb_s[taken]
        onward = np.where(onward >= 0, onward, safety).astype(np.int64)
        return Walks(total_s, onward, first_shut_s, first_climb_s)

    def least_speed_factor(self, goals: Ints) -> Floats:
        """Return, by road, the least multiple of the usual speed that stays ahead of the water.

        It is for someone in the middle of the road who takes the quickest way to `goals` from its
        better end. It is `inf` if no speed is enough, and 0 if the water is never in the way.
        The climb at a site takes the same time at any speed.
        """
        streets, walks = self._streets, self.walks_to(goals)
        here = streets.ends[:, ::-1].copy()  # [road, direction]: the end that it leads to.
        walked_s = streets.seconds[:, self._mode] / 2
        has_way = np.isfinite(walked_s + walks.time_s[here])
        walked_s, left_s = np.where(has_way, walked_s, 0), np.nan_to_num(walks.time_s, posinf=0)
        factor = _pace(walked_s, streets.usable_until_s[:, None])
        while (here != walks.onward[here]).any():
            walked_s = walked_s + left_s[here] - left_s[walks.onward[here]]
            climb_s = walks.climb_s[here]
            factor = np.maximum(factor, _pace(walked_s - climb_s, walks.shut_s[here] - climb_s))
            here = walks.onward[here]
        return np.asarray(np.where(has_way, factor, np.inf).min(axis=1))


def _pace(needed_s: Floats, in_hand_s: Floats) -> Floats:
    return np.where(in_hand_s > 0, needed_s / np.maximum(in_hand_s, LEAST_TIME_S), np.inf)
