"""Finds where people and sites join the roads."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import shapely

from ...inputs.town import Geometries
from ...model import CAR, WALK, Bools, Floats, Ints
from .graph import OBLIQUE, Graph, first_of_each

DETOUR_M = 25.0
"""A bridge, tunnel, motorway or island is joined only if it is this much nearer than any street."""
TO_CAR_M = 50.0
"""A place has car access if a road for cars is at most this much farther than the nearest path."""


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
    graph: Graph, points: Geometries, reach_m: float, avoid: Bools, needs_car: Bools | None = None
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
        street, street_m = _nearest(graph, graph.takes(mode) & ~second_best, nudged, reach_m)
        other, other_m = _nearest(graph, graph.takes(mode) & second_best, nudged, reach_m)
        link[:, mode] = np.where(other_m + DETOUR_M < street_m, other, street)
        found = link[:, mode] >= 0
        lines = graph.lines[link[found, mode]]
        offset[found, mode] = shapely.line_locate_point(lines, points[found])
        distance[found, mode] = shapely.distance(lines, points[found])
    no_car = distance[:, CAR] > distance[:, WALK] + TO_CAR_M
    if needs_car is not None:
        no_car &= ~needs_car
    link[no_car, CAR], distance[no_car, CAR] = -1, np.inf
    return RoadAccess(link, offset, distance)


def _nearest(graph: Graph, links: Bools, points: Geometries, reach_m: float) -> tuple[Ints, Floats]:
    link, distance = np.full(len(points), -1), np.full(len(points), np.inf)
    if links.any() and len(points):
        tree = shapely.STRtree(graph.lines[links])
        (point, hit), metres = tree.query_nearest(points, reach_m + 0.01, return_distance=True)
        best = first_of_each(point, hit)
        link[point[best]], distance[point[best]] = np.flatnonzero(links)[hit[best]], metres[best]
    return link, distance
