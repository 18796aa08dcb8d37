"""Counts people straight from the population's shapes.

It shares no code with `homes.py`, on purpose: `results/tally.py` holds the two against each other,
and a fault in either then shows.
"""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
import shapely

from ...inputs.town import Geometries, Town
from ...model import Bools, Floats

ON_EDGE_M = 0.01
"""A point this near to an area is in it, since reprojection can move it just off the edge."""


def people_beyond(town: Town, area: Any) -> Floats:
    """Return how many of each row of the population live outside `area`, if there is one.

    A polygon's people are spread over its buildings, if it has any, or else evenly. People with no
    location are not known to be outside.
    """
    shapes = town.population.geometry.to_numpy()
    share = np.zeros(len(shapes))
    if area is None:
        return share
    pieces = shapely.get_parts(area)
    spread = shapely.area(shapes) > 0

    xy, row = shapely.get_coordinates(np.where(spread, None, shapes), return_index=True)
    dots = pd.DataFrame({"row": row, "weight": 1.0, "out": _misses(shapely.points(xy), pieces)})
    if town.buildings is not None:
        houses = town.buildings.geometry.to_numpy()
        house, row = shapely.STRtree(np.where(spread, shapes, None)).query(houses, "intersects")
        weight = town.buildings["weight"].to_numpy()[house]
        housed = {"row": row, "weight": weight, "out": _misses(houses, pieces)[house]}
        dots = pd.concat([dots, pd.DataFrame(housed)])
        spread[row] = False
    sums = dots.assign(out=dots["out"] * dots["weight"]).groupby("row").sum()
    share[sums.index] = sums["out"] / sums["weight"]

    share[spread] = _share_of_area_beyond(shapes[spread], pieces)
    return np.asarray(town.population["people"].to_numpy() * share)


def _misses(points: Geometries, pieces: Geometries) -> Bools:
    tree = shapely.STRtree(points)
    missed = np.ones(len(points), dtype=bool)
    missed[tree.query(pieces, "intersects")[1]] = False
    near = np.unique(tree.query(pieces, "dwithin", distance=ON_EDGE_M)[1])
    near = near[missed[near]]
    specks = shapely.buffer(points[near], ON_EDGE_M, quad_segs=1)
    missed[near[shapely.STRtree(specks).query(pieces, "intersects")[1]]] = False
    return missed


def _share_of_area_beyond(polygons: Geometries, pieces: Geometries) -> Floats:
    """Cut each piece out of the polygons that it meets, and measure what is left."""
    rest, tree = polygons.copy(), shapely.STRtree(polygons)
    rest[tree.query(pieces, "covers")[1]] = shapely.Polygon()
    piece, polygon = tree.query(pieces, "intersects")
    for at, met in pd.Series(piece).groupby(polygon):
        if not rest[at].is_empty:
            rest[at] = _areas_of(rest[at]).difference(shapely.multipolygons(pieces[met]))
    return np.asarray(shapely.area(rest) / shapely.area(polygons))


def _areas_of(shape: Any) -> Any:
    """Leave out the stray lines and points that a repaired polygon may have."""
    return shape.buffer(0) if shape.geom_type == "GeometryCollection" else shape
