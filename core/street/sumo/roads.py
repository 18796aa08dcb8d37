"""Writes the roads as the plain files from which SUMO's netconvert builds its network.

Each road is two edges, one for each direction. Lane 0 of each is a footway and the plan's lanes
follow. Walkers keep to the same side as the cars, and have priority on every crossing.
"""

from __future__ import annotations

import warnings
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path

import numpy as np
import shapely

from ...model import CAR, WALK, Floats
from .junctions import Junctions
from .markup import element, write_document, write_options
from .traffic import Traffic

NETWORK = "plan.net.xml"
BUILD_OPTIONS = "plan.netccfg"
LANE_M, FOOTWAY_M, CROSSING_M, CORNER_M = 3.0, 2.0, 2.0, 1.5
"""These only shape the junctions. They limit no flow."""
SIGHT_M = 50.0
"""Drivers see this far into a junction, so they do not brake for an empty one."""


@dataclass(frozen=True)
class RoadRules:
    """How people behave where they meet."""

    keep_left: bool = True
    take_turns: bool = True
    """Cars go first come, first served. Otherwise the busier road has the right of way, which
    starves side streets for minutes on end."""


def edge_name(arc: int) -> str:
    """Return an arc's name: its `road` in the result, with a minus against the line."""
    return f"{'-' if arc % 2 else ''}{arc // 2}"


def write_roads(folder: Path, traffic: Traffic, junctions: Junctions, rules: RoadRules) -> None:
    """Write the files that `netconvert -c plan.netccfg` reads."""
    cars: Counter[int] = Counter()
    turns: set[tuple[int, int]] = set()
    walked_through: set[int] = set()
    for traveller, count in traffic.travellers.items():
        way = junctions.outside(traveller.way)
        if traveller.mode == CAR:
            cars.update(dict.fromkeys(way, count))
            turns.update(zip(way, way[1:]))
        else:
            walked_through.update(map(junctions.start_of, way[1:]))

    origin = np.floor(np.min(list(junctions.xy.values()), axis=0))
    stops = _where_cars_meet(junctions, turns) if rules.take_turns else set()
    write_document(folder / "plan.nod.xml", "nodes", _nodes(traffic, junctions, origin, stops))
    write_document(folder / "plan.edg.xml", "edges", _edges(traffic, junctions, origin, cars))
    links = [
        *_connections(traffic, cars, turns),
        *_crossings(junctions, cars, walked_through),
    ]
    write_document(folder / "plan.con.xml", "connections", links)
    options = {
        "node-files": "plan.nod.xml",
        "edge-files": "plan.edg.xml",
        "connection-files": "plan.con.xml",
        "output-file": NETWORK,
        "xml-validation": "never",
        "lefthand": rules.keep_left,
        "walkingareas": True,
        # By default two footways stay apart at a junction if they meet again close by.
        "walkingareas.join-dist": 0,
        "no-turnarounds": True,
        "offset.disable-normalization": True,
        "default.junctions.radius": CORNER_M,
        # The scenario's speed is a mean over the journey, corners included.
        "junctions.limit-turn-speed": -1,
        "precision": 3,
    }
    write_options(folder / BUILD_OPTIONS, options)


def _where_cars_meet(junctions: Junctions, turns: set[tuple[int, int]]) -> set[int]:
    """Return the junctions that cars enter from two roads, other than to pass one another."""
    at: dict[int, list[tuple[int, int]]] = defaultdict(list)
    for before, after in turns:
        at[junctions.start_of(after)].append((before, after))
    return {
        junction
        for junction, its_turns in at.items()
        for (before, after), other in combinations(its_turns, 2)
        if before != other[0] and other != (after ^ 1, before ^ 1)
    }


def _nodes(
    traffic: Traffic, junctions: Junctions, origin: Floats, stops: set[int]
) -> Iterator[str]:
    if traffic.crs is not None:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # That a PROJ string says less than WKT.
            projection = traffic.crs.to_proj4().replace(" +type=crs", "")
        far = np.max(list(junctions.xy.values()), axis=0)
        yield element(
            "location",
            {
                "netOffset": _numbers(-origin),
                "convBoundary": _numbers(np.concatenate([0 * origin, far - origin])),
                "origBoundary": _numbers(np.concatenate([origin, far])),
                "projParameter": projection,
            },
        )
    for name, xy in junctions.xy.items():
        x, y = (xy - origin).tolist()
        kind = "allway_stop" if name in stops else "priority"
        yield element("node", {"id": name, "x": x, "y": y, "type": kind})


def _edges(
    traffic: Traffic, junctions: Junctions, origin: Floats, cars: Counter[int]
) -> Iterator[str]:
    for road in junctions.ends:
        line = traffic.lines[road]
        points = shapely.get_coordinates(line) - origin
        for direction in (0, 1):
            arc = 2 * road + direction
            lanes = int(traffic.lanes[road, direction]) if cars[arc] else 0
            speeds = (line.length / traffic.seconds[road, :, direction]).tolist()
            # Walkers who cross over pass along footways that are on nobody's way.
            footway = {"allow": "pedestrian", "width": FOOTWAY_M, "speed": speeds[WALK] or 1.0}
            lane = {"allow": "passenger", "width": LANE_M, "speed": speeds[CAR]}
            values = {
                "id": edge_name(arc),
                "from": junctions.start_of(arc),
                "to": junctions.start_of(arc ^ 1),
                "numLanes": 1 + lanes,
                "priority": cars[arc],
                "shape": " ".join(map(_numbers, points[::-1] if direction else points)),
            }
            parts = enumerate([footway, *[lane] * lanes])
            yield element("edge", values, *(element("lane", {"index": i, **p}) for i, p in parts))


def _connections(
    traffic: Traffic, cars: Counter[int], turns: set[tuple[int, int]]
) -> Iterator[str]:
    """Let every lane lead on, so that no car must change lanes on a short road."""
    lanes = traffic.lanes.ravel().tolist()
    for before, after in sorted(turns):
        for lane in range(1, max(lanes[before], lanes[after]) + 1):
            values = {
                "from": edge_name(before),
                "to": edge_name(after),
                "fromLane": min(lane, lanes[before]),
                "toLane": min(lane, lanes[after]),
                "visibility": SIGHT_M,
            }
            yield element("connection", values)
    for last in sorted(set(cars) - {before for before, _ in turns}):
        yield element("connection", {"from": edge_name(last)})


def _crossings(junctions: Junctions, cars: Counter[int], walked_through: set[int]) -> Iterator[str]:
    for road, ends in junctions.ends.items():
        driven = " ".join(edge_name(arc) for arc in (2 * road, 2 * road + 1) if cars[arc])
        for junction in ends:
            if driven and junction in walked_through:
                values = {"node": junction, "edges": driven, "priority": True, "width": CROSSING_M}
                yield element("crossing", values)


def _numbers(values: Floats) -> str:
    return ",".join(f"{value:.2f}" for value in values.tolist())
