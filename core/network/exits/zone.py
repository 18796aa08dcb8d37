"""Widens the hazard to the land that is no refuge either: rivers, slivers and small holes."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from ...inputs.formats.shapes import LINE, POLYGON, merged, simple_parts
from ...inputs.town import Geometries, Town
from ..topology.graph import segments

NARROWEST_DRY_LAND_M = 200
"""A narrower gap in the hazard is taken for a river or a sliver, and filled in `danger`."""
NARROWEST_OPEN_LAND_M = 500
"""The same for `confined`."""
SURROUNDINGS_M = 3000
"""Hazard farther than this from the roads' extent is cut off, since widening it is slow."""


@dataclass(frozen=True, eq=False)
class Zone:
    """The land that is no refuge, as multipolygons prepared for quick tests."""

    danger: Any
    """The hazard with its narrow gaps and small holes filled. No exit is inside it."""
    confined: Any
    """The same with wider gaps filled too, which may be estuaries and harbours."""


def find_zone(town: Town, min_dry_area_m2: float) -> Zone | None:
    """Return the zone around the town's roads, if it has a hazard."""
    if town.hazard is None:
        return None
    around = shapely.box(*town.roads.total_bounds + SURROUNDINGS_M * np.array([-1, -1, 1, 1]))
    hazard = town.hazard if around.covers(town.hazard) else merged([town.hazard & around])
    # Growing each part a little first swallows the fine detail that makes a wide buffer slow.
    grown = merged(shapely.buffer(shapely.get_parts(hazard), 10, quad_segs=2)).simplify(0.5)
    radius = NARROWEST_DRY_LAND_M / 2
    grown = grown.buffer(radius - 10, quad_segs=6)
    closed = merged([hazard, grown.buffer(-radius - 2, quad_segs=6)])
    danger = merged([_filled(part, min_dry_area_m2) for part in closed.geoms])
    wide = NARROWEST_OPEN_LAND_M / 2
    confined = grown.buffer(wide - radius, quad_segs=6).buffer(-wide - 5, quad_segs=6)
    shapely.prepare([danger, confined])
    return Zone(danger, confined)


def outline(area: Any) -> Geometries:
    """Return the boundary of an area as single segments, which index well."""
    rings = simple_parts(shapely.boundary(simple_parts(np.array([area]), POLYGON)[0]), LINE)[0]
    return np.asarray(shapely.linestrings(segments(rings)[0]))


def _filled(polygon: Any, least_hole_m2: float) -> Any:
    holes = [hole for hole in polygon.interiors if shapely.Polygon(hole).area >= least_hole_m2]
    return shapely.Polygon(polygon.exterior, holes)
