"""Finds where people and sites join the roads."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely

from ...inputs.town import Geometries
from ...model import CAR, WALK, Bools, Floats, Ints
from .graph import OBLIQUE, Graph, first_of_each, segments

DETOUR_M = 25.0
"""A bridge, tunnel, motorway or island is joined only if it is this much nearer than any street."""
TO_CAR_M = 50.0
"""A place has car access if a road for cars is at most this much farther than the nearest path."""
Barrier = Callable[[Geometries, Geometries], Floats]
"""Takes places and a road for each. Returns how much farther the road counts as, or `inf`."""


@dataclass(frozen=True, eq=False)
class RoadAccess:
    """Where homes or sites join the roads. Arrays are indexed [home or site, mode]."""

    link: Ints
    """-1 if the mode has no road within reach."""
    offset: Floats
    """Metres from the link's tail."""
    distance: Floats
    """The straight walk between the place and the road; `inf` if there is none."""

    def take(self, rows: Bools) -> RoadAccess:
        """Return the access of some of the homes or sites."""
        return RoadAccess(self.link[rows], self.offset[rows], self.distance[rows])


def attach(
    graph: Graph,
    points: Geometries,
    reach_m: float,
    avoid: Bools,
    needs_car: Bools | None = None,
    *,
    barrier: Barrier | None = None,
) -> RoadAccess:
    """Join each point to the nearest road of each mode within `reach_m`.

    `avoid[link, mode]` marks further roads to treat like bridges. People who `needs_car` are
    brought to one however much nearer a footpath is.
    """
    raised = graph.column("bridge") | graph.column("tunnel") | ~graph.column("walk")
    # A point midway between two roads must go the same way in every CRS.
    nudged = shapely.transform(points, lambda xy: xy + 0.001 * OBLIQUE)
    link = np.full((len(points), 2), -1)
    offset, distance = np.zeros(link.shape), np.full(link.shape, np.inf)
    for mode in (WALK, CAR):
        second_best = raised | avoid[:, mode]
        street = _nearest(graph, graph.takes(mode) & ~second_best, nudged, reach_m, barrier)
        beats_m = street.counts_m - DETOUR_M
        other = _nearest(graph, graph.takes(mode) & second_best, nudged, reach_m, barrier, beats_m)
        takes_other = other.counts_m + DETOUR_M < street.counts_m
        link[:, mode] = np.where(takes_other, other.link, street.link)
        found = link[:, mode] >= 0
        lines = graph.lines[link[found, mode]]
        part = np.where(takes_other, other.part, street.part)[found]
        whole = shapely.is_missing(part)
        foot = shapely.get_point(shapely.shortest_line(part, points[found]), 0)
        offset[found, mode] = shapely.line_locate_point(lines, np.where(whole, points[found], foot))
        distance[found, mode] = shapely.distance(np.where(whole, lines, part), points[found])
    no_car = distance[:, CAR] > distance[:, WALK] + TO_CAR_M
    if needs_car is not None:
        no_car &= ~needs_car
    link[no_car, CAR], distance[no_car, CAR] = -1, np.inf
    return RoadAccess(link, offset, distance)


class _Nearest(NamedTuple):
    """[point]: its link or -1, how far that counts as, and the part to join if not just any."""

    link: Ints
    counts_m: Floats
    part: Geometries


def _nearest(
    graph: Graph,
    links: Bools,
    points: Geometries,
    reach_m: float,
    barrier: Barrier | None,
    wanted_within_m: Floats | float = np.inf,
) -> _Nearest:
    """Find each point's road. One that is not `wanted_within_m` is spared the `barrier`."""
    link, counts_m = np.full(len(points), -1), np.full(len(points), np.inf)
    part = np.full(len(points), None, dtype=object)
    if not links.any() or not len(points):
        return _Nearest(link, counts_m, part)
    tree = shapely.STRtree(graph.lines[links])
    (point, hit), metres = tree.query_nearest(points, reach_m + 0.01, return_distance=True)
    best = first_of_each(point, hit)
    point = point[best]
    link[point], counts_m[point] = np.flatnonzero(links)[hit[best]], metres[best]
    if barrier is None:
        return _Nearest(link, counts_m, part)
    point = point[(counts_m <= wanted_within_m + 0.01)[point]]
    added_m = barrier(points[point], graph.lines[link[point]])
    counts_m[point] += added_m
    barred = point[added_m > 0]
    if len(barred):
        # By segments, since one winding road may be on both banks.
        ends, owner = segments(graph.lines[links])
        parts = shapely.STRtree(shapely.linestrings(ends))
        hit, counts_m[barred] = _on_own_side(
            parts, points[barred], counts_m[barred] + 0.01, reach_m, barrier
        )
        link[barred] = np.where(hit >= 0, np.flatnonzero(links)[owner[hit]], -1)
        part[barred] = parts.geometries[hit]
    return _Nearest(link, counts_m, part)


def _on_own_side(
    roads: shapely.STRtree, points: Geometries, most_m: Floats, reach_m: float, barrier: Barrier
) -> tuple[Ints, Floats]:
    """Return the road that counts as nearest with the `barrier`, or -1, and how far it counts."""
    road, distance = np.full(len(points), -1), np.full(len(points), np.inf)
    # In widening circles, since a town has hundreds of roads within reach of each home.
    for radius_m in (reach_m + 0.01) / np.array([8, 4, 2, 1]):
        waiting = np.flatnonzero(distance > radius_m / 2)
        within_m = np.minimum(most_m[waiting], radius_m)
        point, hit = roads.query(points[waiting], predicate="dwithin", distance=within_m)
        pair = points[waiting[point]], roads.geometries[hit]
        metres = shapely.distance(*pair) + barrier(*pair)
        best = first_of_each(point, metres, hit)
        best = best[np.isfinite(metres[best])]
        road[waiting[point[best]]], distance[waiting[point[best]]] = hit[best], metres[best]
    return road, distance
