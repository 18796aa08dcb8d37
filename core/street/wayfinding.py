"""The shortest way to the nearest site, for those who have no plan or whose plan has failed."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cached_property
from heapq import heappop, heappush

import numpy as np

from ..model import CAR, WALK, Bools
from ..network.time.travel import Arcs, QuickestWays
from .parties import Way
from .streets import Streets

NARROWEST_FOR_CARS_M = 2.0
"""Nobody chooses to drive into a road narrower than a car and its mirrors."""


class Wayfinder:
    """The roads as people of one mode know them."""

    def __init__(self, streets: Streets, mode: int) -> None:
        sites, seconds = streets.sites, streets.seconds[:, mode]
        if mode == CAR:
            seconds = np.where(streets.width_m[:, None] < NARROWEST_FOR_CARS_M, np.inf, seconds)
        column = mode if mode < sites.vertex.shape[1] else WALK
        safety, self._first_site = len(streets.xy), seconds.size
        self._arcs = Arcs(
            origin=np.concatenate([streets.ends.ravel(), sites.vertex[:, column]]),
            target=np.concatenate([streets.ends[:, ::-1].ravel(), [safety] * len(sites.vertex)]),
            time_s=np.concatenate([seconds.ravel(), sites.access_s[:, column]]),
            safety=safety,
            site_count=len(sites.vertex),
        )
        self._open = sites.capacity > 0

    def nearest(self, vertex: int) -> tuple[Way, int] | None:
        """Return the way to the nearest open site, and that site, or `None` if there is none."""
        onward, target, way = self._onward, self._target, []
        while 0 <= onward[vertex] < self._first_site:
            way.append(onward[vertex])
            vertex = target[onward[vertex]]
        return None if onward[vertex] < 0 else (tuple(way), onward[vertex] - self._first_site)

    def least_times_s(self, sites: Bools | None = None) -> list[float]:
        """Return each vertex's time to the nearest of `sites`, by default of all that are open."""
        return (
            self._to_any_s
            if sites is None
            else list(self._arcs.quickest_ways(sites).time_s.tolist())
        )

    def detour(
        self,
        start: int,
        blocked: frozenset[int],
        has_room: Callable[[int], bool],
        least_s: list[float],
    ) -> tuple[tuple[Way, int] | None, int]:
        """Like `nearest`, but avoiding roads and full sites. Also return the vertices searched.

        This is A*: `least_s` must not be more than any vertex's true time.
        """
        leaving, target, safety = self._leaving, self._target, self._arcs.safety
        queue = [(least_s[start], 0.0, start, -1, -1)]
        came_by: dict[int, tuple[int, int]] = {}
        while queue and queue[0][0] < math.inf:
            _, so_far_s, vertex, arc, before = heappop(queue)
            if vertex in came_by:
                continue
            came_by[vertex] = arc, before
            if vertex == safety:
                way = []
                while before != start:
                    step, before = came_by[before]
                    way.append(step)
                return (tuple(way[::-1]), arc - self._first_site), len(came_by)
            for arc, arc_s in leaving[vertex]:
                onto = target[arc]
                if has_room(arc - self._first_site) if onto == safety else arc >> 1 not in blocked:
                    then_s = so_far_s + arc_s
                    heappush(queue, (then_s + least_s[onto], then_s, onto, arc, vertex))
        return None, len(came_by)

    @cached_property
    def _tree(self) -> QuickestWays:
        return self._arcs.quickest_ways(self._open)

    @cached_property
    def _to_any_s(self) -> list[float]:
        return list(self._tree.time_s.tolist())

    @cached_property
    def _onward(self) -> list[int]:
        return list(self._tree.arc.tolist())

    @cached_property
    def _target(self) -> list[int]:
        return list(self._arcs.target.tolist())

    @cached_property
    def _leaving(self) -> list[list[tuple[int, float]]]:
        arcs = self._arcs
        leaving: list[list[tuple[int, float]]] = [[] for _ in range(arcs.safety)]
        for arc, (origin, time_s) in enumerate(zip(arcs.origin.tolist(), arcs.time_s.tolist())):
            if time_s < math.inf:
                leaving[origin].append((arc, time_s))
        return leaving
