"""Traffic for SUMO, drawn as journeys between points. Cars go 3 m/s and walkers 1 m/s."""

from collections import Counter

import numpy as np
import shapely
from mixed_evacuation.core.model import CAR, WALK
from mixed_evacuation.core.street.sumo.traffic import Traffic, Traveller

WEST, EAST, NORTH, SOUTH, MIDDLE = (-150, 0), (150, 0), (0, 150), (0, -150), (0, 0)


def cars(count, *points, start_s=0.0, every_s=0.0):
    return [(CAR, points, start_s + number * every_s) for number in range(count)]


def walkers(count, *points, start_s=0.0, every_s=0.0):
    return [(WALK, points, start_s + number * every_s) for number in range(count)]


def sketch(journeys, *, headway_s=6.0, car_speed=3.0, lanes=1, walk_width_m=2.0, crs=None):
    """Return traffic with a straight road between each two points that follow one another."""
    vertices, arcs, roads, travellers = {}, {}, [], Counter()
    for mode, points, start_s in journeys:
        for tail, head in zip(points, points[1:]):
            if (tail, head) not in arcs:
                arcs[tail, head], arcs[head, tail] = 2 * len(roads), 2 * len(roads) + 1
                roads.append((tail, head))
        way = tuple(arcs[pair] for pair in zip(points, points[1:]))
        travellers[Traveller(mode, 2 if mode == CAR else 1, way, start_s, 0.0, 0)] += 1
    lines = shapely.linestrings(roads)
    pace = np.array([[1.0, 1.0], [1 / car_speed, 1 / car_speed]])
    return Traffic(
        ends=np.array([[vertices.setdefault(at, len(vertices)) for at in road] for road in roads]),
        lines=lines,
        seconds=shapely.length(lines)[:, None, None] * pace,
        lanes=np.full((len(roads), 2), lanes),
        walk_width_m=np.full(len(roads), walk_width_m),
        travellers=travellers,
        headway_s=headway_s,
        walkers_per_m_s=1.2,
        crs=crs,
    )
