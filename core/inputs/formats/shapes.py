"""Takes geometries apart and repairs them."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from ....language import tr
from ...model import Ints
from ..town import Geometries
from .layer import Layer

POINT, LINE, POLYGON = 0, 1, 2
_FIRST_MULTI_TYPE = 4
"""Shapely numbers multi-part geometries and collections from here up."""
_GRID_M = 0.001
"""Overlapping polygons are merged on a grid this fine, which keeps the result valid."""


def simple_parts(geometry: Geometries, dimension: int) -> tuple[Geometries, Ints]:
    """Return the single points, lines or polygons in `geometry`, and whose part each is."""
    owner = np.arange(len(geometry))
    while (shapely.get_type_id(geometry) >= _FIRST_MULTI_TYPE).any():
        geometry, index = shapely.get_parts(geometry, return_index=True)
        owner = owner[index]
    keep = (shapely.get_dimensions(geometry) == dimension) & ~shapely.is_empty(geometry)
    return geometry[keep], owner[keep]


def valid_polygons(layer: Layer) -> Layer:
    """Return `layer` with its invalid polygons repaired. One with no area becomes a point."""
    polygon = layer.located() & (shapely.get_dimensions(layer.geometry) == POLYGON)
    invalid = polygon & ~shapely.is_valid(layer.geometry)
    geometry = layer.geometry.copy()
    for row in np.flatnonzero(invalid):
        # Part by part, because repairing them together makes a hole where they overlap.
        whole = merged(geometry[row : row + 1])
        first_point = shapely.Point(shapely.get_coordinates(geometry[row])[0])
        geometry[row] = first_point if whole.is_empty else whole
    layer = replace(layer, geometry=geometry)
    message = tr("Invalid polygons repaired: {count}.", count=invalid.sum())
    layer.note("invalid_polygon", message, invalid)
    return layer


def merged(shapes: Any) -> Any:
    """Return the polygons in `shapes` as one valid multipolygon."""
    parts = simple_parts(np.asarray(shapes, dtype=object), POLYGON)[0]
    # Buffering and reprojecting can leave flaws that make an overlay fail.
    parts = simple_parts(shapely.make_valid(parts), POLYGON)[0]
    try:
        whole = shapely.union_all(parts)
    except shapely.errors.GEOSException:
        whole = None
    if not shapely.is_valid(whole):
        whole = shapely.union_all(parts, grid_size=_GRID_M)
    return shapely.MultiPolygon(list(simple_parts(np.array([whole]), POLYGON)[0]))


def centres(geometry: Geometries) -> Geometries:
    """Return each geometry's centroid, or a point on it where the centroid is not."""
    centre: Geometries = shapely.centroid(geometry)
    outside = ~shapely.intersects(geometry, centre)
    centre[outside] = shapely.point_on_surface(geometry[outside])
    return centre
