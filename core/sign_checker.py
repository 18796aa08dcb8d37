"""The part of `checker` that is about the rule `signposts`: arrows and districts."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from .model import CAR, CLOSED, WALK, Network, Plan


def sign_faults(network: Network, plan: Plan) -> Iterator[str]:
    """Yield each way in which a plan of sound routes could not be followed from signs alone."""
    yield from _forks(network, plan)
    yield from _mixed_districts(network, plan)


def _forks(network: Network, plan: Plan) -> Iterator[str]:
    """Going into a site is a way on too, so with no fork each street is in one catchment."""
    ends = np.column_stack([network.roads.tail, network.roads.head])
    way_on: dict[tuple[bool, int], tuple[int, ...]] = {}
    for route in plan.routes:
        vertices = ends[route.roads, route.directions].tolist()
        vertices.append(int(network.sites.vertex[route.site, route.mode]))
        ways = [*zip(route.roads.tolist(), route.directions.tolist()), (route.site,)]
        for vertex, way in zip(vertices, ways):
            if way_on.setdefault((route.mode == CAR, vertex), way) != way:
                yield f"vertex {vertex} has two ways on for one mode"


def _mixed_districts(network: Network, plan: Plan) -> Iterator[str]:
    """Where anyone drives who could walk, only those may walk who have no car or no way for it."""
    sources = network.sources
    count = len(sources.people)
    district = np.arange(count) if sources.district is None else sources.district
    moving = np.zeros((count, 2))
    for route in plan.routes:
        moving[route.source, CAR if route.mode == CAR else WALK] += route.people
    can_walk = np.delete(sources.start != CLOSED, CAR, axis=1).any(axis=1)
    told_to_drive = np.isin(district, district[can_walk & (moving[:, CAR] > 0)])
    with_car = sources.people if sources.car_limit is None else np.floor(sources.car_limit + 1e-6)
    has_way = np.isin(sources.vertex[:, CAR], list(_vertices_with_car_way(network, plan)))
    could_drive = with_car * (has_way & (sources.start[:, CAR] != CLOSED))
    disobey = told_to_drive & (moving[:, WALK] > np.maximum(sources.people - could_drive, 0) + 1e-6)
    for number in np.unique(district[disobey]).tolist():
        yield f"district {number} is told both to walk and to drive"


def _vertices_with_car_way(network: Network, plan: Plan) -> set[int]:
    """Return those from which roads with room for a lane lead to a site that cars use."""
    roads = network.roads
    has_lane = roads.width / network.lane_width + 1e-6 >= 1
    usable = (roads.transit[:, CAR] != CLOSED) & has_lane[:, None]
    ends = np.column_stack([roads.tail, roads.head])
    coming_from = defaultdict(list)
    for start, end in zip(ends[usable].tolist(), ends[:, ::-1][usable].tolist()):
        coming_from[end].append(start)
    edge = [int(network.sites.vertex[r.site, CAR]) for r in plan.routes if r.mode == CAR]
    found: set[int] = set()
    while edge:
        if (vertex := edge.pop()) not in found:
            found.add(vertex)
            edge += coming_from[vertex]
    return found
