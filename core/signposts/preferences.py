"""What people would do anyway, and what a town can name. It decides only between near equals."""

from __future__ import annotations

import numpy as np
import shapely

from ..model import CAR, WALK, Floats
from .ground import Ground

NARROW_M, NARROW_EXTRA = 4.0, 0.5
"""A road of no width would feel this much longer than one of `NARROW_M` or more."""
TOWARDS_WATER_EXTRA = 1.0
"""How much longer a road feels that leads into deeper water, or to where it comes sooner."""
NEIGHBOURS_M = 50.0
"""Districts that come this near to each other can be announced as one area."""


def felt_seconds(ground: Ground) -> Floats:
    """Return [mode, arrow]: how long it feels to follow it."""
    streets = ground.streets
    narrowness = np.maximum(1 - streets.width_m / NARROW_M, 0)
    depth_m, flood_s = _depths_m(ground), ground.mapped.vertices["flood_s"].to_numpy(float)
    start, end = streets.ends, streets.ends[:, ::-1]
    towards_water = (depth_m[end] > depth_m[start]) | (flood_s[end] < flood_s[start])
    factor = np.ones(len(ground.target))
    extra = NARROW_EXTRA * narrowness[:, None] + TOWARDS_WATER_EXTRA * towards_water
    factor[: ground.first_site] += extra.ravel()
    return np.stack([ground.arcs[mode].time_s * factor for mode in (WALK, CAR)])


def neighbours(ground: Ground) -> list[list[int]]:
    """Return, for each district, those that adjoin it."""
    shapes = ground.mapped.districts.geometry.to_numpy()[: ground.district_count]
    beside: list[list[int]] = [[] for _ in range(ground.district_count)]
    pairs = shapely.STRtree(shapes).query(shapely.buffer(shapes, NEIGHBOURS_M), "intersects")
    for one, other in sorted(map(tuple, pairs.T.tolist())):
        if one != other:
            beside[one].append(other)
    return beside


def areas_of(driving: set[int], beside: list[list[int]]) -> dict[int, int]:
    """Return, for each of the `driving` districts, the number of its connected area, from 1."""
    area, number = dict[int, int](), 0
    for first in sorted(driving):
        edge = [first]
        number += first not in area
        while edge:
            if (district := edge.pop()) in driving and district not in area:
                area[district] = number
                edge += beside[district]
    return area


def _depths_m(ground: Ground) -> Floats:
    hazard, points = ground.mapped.hazard, ground.mapped.vertices.geometry.to_numpy()
    depth_m = np.zeros(len(points))
    if len(hazard):
        area, vertex = shapely.STRtree(points).query(hazard.geometry.to_numpy(), "intersects")
        np.maximum.at(depth_m, vertex, np.nan_to_num(hazard["depth_m"].to_numpy(float))[area])
    return depth_m
