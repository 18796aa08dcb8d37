"""Reads the area that floods."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
import shapely
from geopandas import GeoDataFrame
from pyproj import CRS

from ...language import tr
from ..errors import InputError
from ..model import Bools, Floats
from ..scenario import HazardInput
from .depths import read_depths
from .formats.files import layer_name
from .formats.mesh import is_mesh, mesh_grid
from .formats.raster import Grid, far_away, is_raster
from .formats.shapes import POLYGON, merged, simple_parts
from .notes import Notes
from .town import Geometries
from .water_layers import open_water, without_safe_zones
from .water_rasters import deepest_water

DEPTH_CLASSES_M = (0.0, 0.3, 1.0, 2.0, 3.0, 5.0, 10.0)
"""The least depth of each class in which the hazard is drawn."""
MOST_CLASSES = 15
"""A layer with more different depths than this is grouped into `DEPTH_CLASSES_M`."""
LEAST_DRY_SHARE = 0.01
"""A raster writes dry land as a value if at least this share of its values are 0 or less."""
SLIVER_M = 0.5
"""Gaps up to twice this wide are flaws of drawing: whoever stands in one is in the hazard."""
_EVERYWHERE_M = 1e6
"""The land beyond a raster's edge is marked as unknown out to this distance."""


class Hazard(NamedTuple):
    """The area that floods, its depth classes, and the land of which the layer says nothing."""

    area: Any
    depths: GeoDataFrame
    unknown: Any = None


def read_hazard(spec: HazardInput | None, crs: CRS, area: Any, notes: Notes) -> Hazard:
    """Return the hazard around the box `area`."""
    if spec is None:
        return Hazard(None, GeoDataFrame({"depth_m": np.empty(0)}, geometry=[], crs=crs))
    notes = notes.about(layer_name(spec))
    if is_raster(spec.path):
        return _from_raster(spec, crs, area, notes)
    layer = without_safe_zones(open_water(spec, "hazard", crs, area, notes), spec)
    depth, deepest = read_depths(layer, spec)
    # A class stays in if any of it may be deep enough, and so does one that cannot be read.
    shallow = (deepest <= 0) | (deepest < (spec.min_depth_m or 0))
    message = tr("Features left out as dry or too shallow: {count}.", count=shallow.sum())
    layer.notes.add("shallow", message, shallow.sum())
    if shallow.all():
        raise _nothing_floods(layer.notes.layer)
    if is_mesh(layer):
        # A wet cell of unknown depth is drawn in the first class.
        depth = np.where(shallow, np.nan, np.fmax(depth, 0))
        grid = mesh_grid(layer, depth, area, keep=np.fmax)
        return _from_cells(grid, ~np.isnan(grid.values), crs, notes)
    parts, owner = simple_parts(layer.geometry, POLYGON)
    keep = ~shallow[owner] & shapely.intersects(parts, shapely.box(*area))
    if not keep.any():
        raise far_away(layer.notes.layer)
    depths = _by_class(parts[keep], depth[owner[keep]], crs)
    whole = merged(depths.geometry.to_numpy())
    sealed = whole.buffer(SLIVER_M, join_style="mitre").buffer(-SLIVER_M, join_style="mitre")
    return Hazard(merged([whole, sealed]), depths)


def _by_class(polygons: Geometries, depth_m: Floats, crs: CRS) -> GeoDataFrame:
    """Dissolve polygons by depth, for a prefecture's map may have one for every 10 m cell."""
    if len(np.unique(depth_m)) > MOST_CLASSES:
        rounded = np.take(DEPTH_CLASSES_M, np.digitize(depth_m, DEPTH_CLASSES_M[1:]))
        depth_m = np.where(np.isnan(depth_m), np.nan, rounded)
    classes, member = np.unique(depth_m, return_inverse=True)
    dissolved = np.array([merged(polygons[member == i]) for i in range(len(classes))])
    parts, owner = simple_parts(dissolved, POLYGON)
    return GeoDataFrame({"depth_m": classes[owner]}, geometry=parts, crs=crs)


def _from_cells(grid: Grid, wet: Bools, crs: CRS, notes: Notes) -> Hazard:
    if not wet.any():
        raise _nothing_floods(notes.layer)
    classes = np.digitize(grid.values, np.array(DEPTH_CLASSES_M, dtype=np.float32)) - 1
    outlines = [grid.polygons(wet & (classes == i), crs) for i in range(len(DEPTH_CLASSES_M))]
    depth = np.repeat(DEPTH_CLASSES_M, [len(found) for found in outlines])
    depths = GeoDataFrame({"depth_m": depth}, geometry=np.concatenate(outlines), crs=crs)
    return Hazard(merged(grid.polygons(wet, crs)), depths)


def _from_raster(spec: HazardInput, crs: CRS, area: Any, notes: Notes) -> Hazard:
    grid = deepest_water(spec, crs, area, notes)
    wet = (grid.values > 0) & (grid.values >= np.float32(spec.min_depth_m or 0))
    hazard = _from_cells(grid, wet, crs, notes)
    # A raster that writes dry land as a value means "not modelled" by no data; one that does not
    # means "dry" by it, and only what lies beyond its edge is unknown.
    known = ~np.isnan(grid.values)
    if (known & (grid.values <= 0)).sum() < LEAST_DRY_SHARE * known.sum():
        known[:] = True
    outside = shapely.box(*area).buffer(_EVERYWHERE_M, join_style="mitre")
    unknown = outside.difference(merged(grid.polygons(known, crs)))
    return hazard._replace(unknown=unknown)


def _nothing_floods(layer: str) -> InputError:
    return InputError(
        tr("{layer}: Nothing in it floods. Check the layer and “min_depth_m”.", layer=layer)
    )
