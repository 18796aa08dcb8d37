"""Writes the travellers as SUMO's routes, and the options with which SUMO plays them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely

from ...model import CAR, WALK
from ..parties import Way
from .junctions import Junctions
from .markup import element, write_document, write_options
from .roads import NETWORK, edge_name
from .traffic import Traffic, Traveller

OPTIONS = "plan.sumocfg"
ROUTES = "plan.rou.xml"
CAR_M, GAP_M = 4.5, 2.5
"""A car's length, and the gap that it leaves in a standing queue."""
QUICKEST_REACTION_S = 0.5
WALKER_M = 0.01
"""Walkers take no room, because full-size ones wedge for good at sharp corners."""
NARROWEST_FOOTWAY_M = 0.1
BLOCKER_S = 30
"""A car that has stood in a junction this long is driven round."""


class Mover(NamedTuple):
    """One car or one walker. Its name in SUMO is its place in the list."""

    traveller: Traveller
    people: int
    depart_s: float
    way: Way
    """Without the roads inside junctions. If that leaves none, SUMO is not asked."""


def list_movers(traffic: Traffic, junctions: Junctions) -> list[Mover]:
    """Return them in order of departure. Walkers step onto a road no faster than it can take."""
    movers = []
    free_from_s: dict[int, float] = defaultdict(float)
    for traveller, count in sorted(traffic.travellers.items(), key=lambda each: each[0].join_s):
        way = junctions.outside(traveller.way)
        if traveller.mode == CAR or not way:
            movers += [Mover(traveller, traveller.people, traveller.join_s, way)] * count
            continue
        road = traveller.way[0] // 2
        width_m = max(float(traffic.walk_width_m[road]), NARROWEST_FOOTWAY_M)
        for _ in range(count * traveller.people):
            depart_s = max(traveller.join_s, free_from_s[road])
            free_from_s[road] = depart_s + 1 / (width_m * traffic.walkers_per_m_s)
            movers.append(Mover(traveller, 1, depart_s, way))
    return sorted(movers, key=lambda mover: mover.depart_s)


def write_trips(folder: Path, traffic: Traffic, movers: list[Mover]) -> None:
    """Write the routes and `plan.sumocfg`."""
    car = _car_type(traffic)
    types = [element("vType", car), element("vType", _walker_type(traffic))]
    write_document(folder / ROUTES, "routes", [*types, *_trips(movers)])
    options = {
        "net-file": NETWORK,
        "route-files": ROUTES,
        "tripinfo-output": "plan.tripinfo.xml",
        "xml-validation": "never",
        # A driver cannot react within less than a step.
        "step-length": 1 if float(str(car["tau"])) >= 1 else QUICKEST_REACTION_S,
        # By default SUMO lifts a car that is stuck, or has collided, and sets it down further on.
        "time-to-teleport": -1,
        "collision.action": "none",
        "ignore-junction-blocker": BLOCKER_S,
        "pedestrian.striping.dawdling": 0,
        # Walkers who meet head on pass through one another at once.
        "pedestrian.striping.jamtime": 1,
        "pedestrian.striping.jamtime.crossing": 1,
        "pedestrian.striping.jamfactor": 1,
    }
    write_options(folder / OPTIONS, options)


def _car_type(traffic: Traffic) -> dict[str, object]:
    """Return a car whose headway, at the speed of most roads, is the scenario's.

    SUMO's headway is the reaction time `tau` plus the time to drive a car's length and gap.
    """
    speeds = _speeds(traffic, CAR)
    speed = float(np.median(speeds))
    tau_s = max(traffic.headway_s - (CAR_M + GAP_M) / speed, QUICKEST_REACTION_S)
    # Slow, dense traffic needs shorter cars than there are.
    scale = max((traffic.headway_s - tau_s) * speed / (CAR_M + GAP_M), 0.1)
    return {
        "id": "car",
        "vClass": "passenger",
        "length": CAR_M * scale,
        "minGap": GAP_M * scale,
        "tau": tau_s,
        "maxSpeed": max(speeds),
        "sigma": 0,
        "speedDev": 0,
        "color": "blue",
    }


def _walker_type(traffic: Traffic) -> dict[str, object]:
    return {
        "id": "walker",
        "vClass": "pedestrian",
        "length": WALKER_M,
        "width": WALKER_M,
        "minGap": 0,
        "desiredMaxSpeed": max(_speeds(traffic, WALK)),
        "speedDev": 0,
        "color": "red",
    }


def _speeds(traffic: Traffic, mode: int) -> list[float]:
    """Return the speed on each arc that a mode uses, or any speed if it uses none."""
    arcs = {arc for each in traffic.travellers if each.mode == mode for arc in each.way}
    roads, directions = np.divmod(np.array(sorted(arcs), dtype=np.int64), 2)
    length_m, seconds = (
        shapely.length(traffic.lines[roads]),
        traffic.seconds[roads, mode, directions],
    )
    return (length_m[seconds > 0] / seconds[seconds > 0]).tolist() or [1.0]


def _trips(movers: list[Mover]) -> Iterator[str]:
    routes = dict.fromkeys(mover.way for mover in movers if mover.way)
    names = {way: f"way{number}" for number, way in enumerate(routes)}
    for way, name in names.items():
        yield element("route", {"id": name, "edges": " ".join(map(edge_name, way))})
    for number, (traveller, people, depart_s, way) in enumerate(movers):
        if not way:
            continue
        values: dict[str, object] = {"id": number, "depart": depart_s, "departPos": 0}
        if traveller.mode == CAR:
            start = {"departLane": "free", "departSpeed": "max", "personNumber": people}
            yield element("vehicle", {**values, "type": "car", "route": names[way], **start})
        else:
            walk = element("walk", {"route": names[way], "arrivalPos": "max"})
            values |= {"type": "walker", "speedFactor": traveller.speed_factor}
            yield element("person", values, walk)
