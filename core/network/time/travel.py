"""Exact travel times on empty roads."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra

from ...model import Bools, Floats, Ints
from ...scenario import Settings
from ..topology.graph import Graph, first_of_each


@dataclass(frozen=True, eq=False)
class QuickestWays:
    """The quickest ways to safety."""

    time_s: Floats
    """[vertex], and 0 at the end for safety itself."""
    arc: Ints
    """[vertex]: the first arc of its way, or -1."""
    usable: Bools
    """[arc]: those that it could choose from."""

    def outwards(self) -> Ints:
        """Return the vertices that have a way, each after the next vertex on it."""
        order = np.argsort(self.time_s, kind="stable")
        return order[self.arc[order] >= 0]


@dataclass(frozen=True, eq=False)
class Arcs:
    """One mode's arcs: each road forward and backward, then one from each site to safety."""

    origin: Ints
    target: Ints
    time_s: Floats
    """`inf` if closed."""
    safety: int
    """The number of the extra vertex."""
    site_count: int

    @classmethod
    def of(cls, graph: Graph, road_s: Floats, site_vertex: Ints, site_s: Floats) -> Arcs:
        """Join `road_s[road, direction]` and `site_s[site]`."""
        safety = len(graph.xy)
        origin = np.concatenate([graph.ends.ravel(), site_vertex])
        target = np.concatenate([graph.ends[:, ::-1].ravel(), np.full(len(site_s), safety)])
        return cls(origin, target, np.concatenate([road_s.ravel(), site_s]), safety, len(site_s))

    def by_road_and_site(self, values: Ints) -> tuple[Ints, Ints]:
        """Return a value per arc as two arrays, [road, direction] and [site]."""
        first_site = len(values) - self.site_count
        return values[:first_site].reshape(-1, 2), values[first_site:]

    def quickest_ways(self, sites: Bools, roads: Bools | None = None) -> QuickestWays:
        """Return the quickest ways to any of `sites`, on all roads or `roads[road, direction]`."""
        usable = np.isfinite(self.time_s)
        first_site = len(usable) - self.site_count
        usable[first_site:] &= sites
        if roads is not None:
            usable[:first_site] &= roads.ravel()
        size, arc = self.safety + 1, np.flatnonzero(usable)
        pair = self.origin[arc] * size + self.target[arc]
        quickest = first_of_each(pair, self.time_s[arc])
        arc, pair = arc[quickest], pair[quickest]
        # SciPy may take an arc of no time for no arc.
        weight = np.maximum(self.time_s[arc], 1e-9)
        ends = (self.target[arc].astype(np.int32), self.origin[arc].astype(np.int32))
        matrix = csr_matrix((weight, ends), shape=(size, size))
        time_s, following = dijkstra(matrix, indices=self.safety, return_predecessors=True)
        first = np.full(size, -1)
        reached = np.flatnonzero(following >= 0)
        first[reached] = arc[np.searchsorted(pair, reached * size + following[reached])]
        return QuickestWays(time_s, first, usable)

    def outward_s(self, ways: QuickestWays) -> Floats:
        """Return the times of `ways` if each two-way road took as long as its way back."""
        first_site = len(self.time_s) - self.site_count
        road_s = self.time_s[:first_site].reshape(-1, 2)
        back_s = np.where(np.isfinite(road_s).all(axis=1, keepdims=True), road_s[:, ::-1], road_s)
        if (back_s == road_s).all():
            return ways.time_s
        turned = replace(self, time_s=np.append(back_s.ravel(), self.time_s[first_site:]))
        return turned.quickest_ways(ways.usable[first_site:], ways.usable[:first_site]).time_s


def road_seconds(graph: Graph, settings: Settings) -> Floats:
    """Return [road, mode, direction]: the time to pass each road, or `inf`."""
    walk, car = graph.column("walk_pace"), graph.column("car_pace")
    walk = np.where(np.isnan(walk), 1 / settings.walk_speed, walk)
    car = np.where(np.isnan(car), 1 / np.fmin(graph.column("speed_limit"), settings.car_speed), car)
    seconds = np.column_stack([walk, car]) * graph.length[:, None]
    return np.where(graph.open_to(), seconds[:, :, None], np.inf)


def roomy_sites(capacity: Floats, usable: Bools) -> Bools:
    """Return where people go when the nearest site is full: the unlimited or the largest sites."""
    room = np.where(usable, capacity, 0)
    if np.isinf(room).any():
        return np.isinf(room)
    largest = np.sort(room)[::-1]
    enough = largest[np.cumsum(largest) >= largest.sum() / 2]
    return np.asarray(usable & (room >= enough.max(initial=0)))
