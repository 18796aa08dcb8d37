"""Joins vertices that are too close for SUMO to fit a junction on each and a car between them."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import shapely

from ...model import Floats
from ..parties import Way
from .traffic import Traffic

SHORTEST_ROAD_M = 10.0
WIDEST_JUNCTION_M = 20.0
"""Keeps a row of short roads from becoming one long junction."""


@dataclass(frozen=True, eq=False)
class Junctions:
    """The roads that anyone uses, and the junctions between them."""

    xy: dict[int, Floats]
    """Each junction's place, by the number of one of its vertices."""
    ends: dict[int, tuple[int, int]]
    """Each road's two junctions. A road that lies inside a junction is not among them."""

    def outside(self, way: Way) -> Way:
        """Return a way without the roads that lie inside junctions."""
        return tuple(arc for arc in way if arc // 2 in self.ends)

    def start_of(self, arc: int) -> int:
        """Return the junction at which an arc starts."""
        return self.ends[arc // 2][arc % 2]


def join_junctions(traffic: Traffic) -> Junctions:
    """Shrink the shortest roads to nothing, one by one."""
    roads = sorted({arc // 2 for each in traffic.travellers for arc in each.way})
    ends = {road: (int(traffic.ends[road, 0]), int(traffic.ends[road, 1])) for road in roads}
    length_m = dict(zip(roads, shapely.length(traffic.lines[roads]).tolist()))
    place: dict[int, Floats] = {}
    long_roads: dict[int, set[int]] = defaultdict(set)
    for road in roads:
        for vertex, xy in zip(ends[road], shapely.get_coordinates(traffic.lines[road])[[0, -1]]):
            place[vertex] = xy
            if length_m[road] >= SHORTEST_ROAD_M:
                long_roads[vertex].add(road)

    junction = {vertex: vertex for vertex in place}
    members = {vertex: [vertex] for vertex in place}
    for road in sorted(roads, key=length_m.__getitem__):
        if length_m[road] >= SHORTEST_ROAD_M:
            break
        kept, gone = (junction[vertex] for vertex in ends[road])
        # A long road between the two would vanish with the short one.
        if kept == gone or long_roads[kept] & long_roads[gone]:
            continue
        points = np.array([place[vertex] for vertex in members[kept] + members[gone]])
        if np.hypot(*np.ptp(points, axis=0)) <= WIDEST_JUNCTION_M:
            junction.update(dict.fromkeys(members[gone], kept))
            members[kept] += members.pop(gone)
            long_roads[kept] |= long_roads.pop(gone)

    joined = {road: (junction[tail], junction[head]) for road, (tail, head) in ends.items()}
    return Junctions(
        xy={one: np.mean([place[each] for each in all_], axis=0) for one, all_ in members.items()},
        ends={road: pair for road, pair in joined.items() if pair[0] != pair[1]},
    )
