"""Looks up the ground: how high it is, how much it slows people, and where it is water."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import shapely
from pyproj import CRS, Transformer

from ..model import Floats
from .formats.raster import Grid
from .town import Geometries


@dataclass(frozen=True, eq=False)
class TiledElevation:
    """Heights in metres. Where tiles overlap, the first that has data counts."""

    tiles: tuple[Grid, ...]
    working_crs: str

    def height_m(self, xy: Floats) -> Floats:
        """Return the height at each of the coordinates `xy[point, 2]`, or NaN."""
        height = np.full(len(xy), np.nan)
        in_crs: dict[str, Floats] = {}
        for tile in self.tiles:
            if tile.crs not in in_crs:
                to_tile = Transformer.from_crs(CRS(self.working_crs), CRS(tile.crs), always_xy=True)
                in_crs[tile.crs] = np.column_stack(to_tile.transform(*xy.T))
            wanted = np.flatnonzero(np.isnan(height))
            row, column = tile.cell(in_crs[tile.crs][wanted])
            rows, columns = tile.values.shape
            inside = (row >= 0) & (row <= rows) & (column >= 0) & (column <= columns)
            height[wanted[inside]] = _between_cells(tile, row[inside], column[inside])
        return height


def _between_cells(tile: Grid, row: Floats, column: Floats) -> Floats:
    """Interpolate between the four nearest centres; beside a gap, take the cell's own value."""
    last_row, last_column = np.array(tile.values.shape) - 1
    top = np.clip(np.floor(row - 0.5), 0, max(last_row - 1, 0)).astype(np.int64)
    left = np.clip(np.floor(column - 0.5), 0, max(last_column - 1, 0)).astype(np.int64)
    bottom, right = np.minimum(top + 1, last_row), np.minimum(left + 1, last_column)
    down, across, values = row - 0.5 - top, column - 0.5 - left, tile.values
    upper = values[top, left] + across * (values[top, right] - values[top, left])
    lower = values[bottom, left] + across * (values[bottom, right] - values[bottom, left])
    smooth = upper + down * (lower - upper)
    own = values[np.minimum(row, last_row).astype(int), np.minimum(column, last_column).astype(int)]
    return np.asarray(np.where(np.isnan(smooth), own, smooth))


def greatest_at(xy: Floats, polygons: Geometries, values: Floats) -> Floats:
    """Return the greatest of the `values` of the polygons over each point, or `-inf`."""
    found = np.full(len(xy), -np.inf)
    polygon, point = shapely.STRtree(shapely.points(xy)).query(polygons, predicate="intersects")
    np.maximum.at(found, point, values[polygon])
    return found
