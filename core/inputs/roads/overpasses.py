"""Keeps an overpass apart from the road below, where a survey has cut both at the crossing."""

from __future__ import annotations

import numpy as np
import pandas as pd
import shapely

from ...model import Ints
from ..town import Geometries

ASIDE_M = np.array([0.08, 0.06])
"""A tenth of a metre: too far for two points to be taken as one, and too little to matter."""
POINT_DECIMALS = 2


def part_overpasses(lines: Geometries, level: Ints) -> Geometries:
    """Return `lines`, moved a little aside wherever one level passes through a point of another.

    A road that ends at the point, such as a ramp coming down, stays joined.
    """
    xy, line = shapely.get_coordinates(lines, return_index=True)
    is_end = (np.diff(line, prepend=-1) != 0) | (np.diff(line, append=-1) != 0)
    points = pd.DataFrame(xy.round(POINT_DECIMALS), columns=["x", "y"])
    points = points.assign(level=level[line], ways_on=np.where(is_end, 1, 2))
    passes = points.groupby(["x", "y", "level"])["ways_on"].transform("sum") >= 2
    passing_level = points["level"].where(passes)
    lowest = passing_level.groupby([points["x"], points["y"]]).transform("min")
    floors_above = (passing_level - lowest).fillna(0).to_numpy()
    moved = xy + floors_above[:, None] * ASIDE_M
    return np.asarray(shapely.set_coordinates(lines.copy(), moved))
