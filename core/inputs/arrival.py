"""Looks up when the water first reaches any part of a point or a line, and outlines it."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from pyproj import CRS

from ..model import Bools, Floats, Ints
from .formats.crs import reproject
from .formats.raster import FULL_TURN, Grid
from .town import Geometries

MOST_DRAWN_CELLS = 500_000
"""A finer raster is outlined in blocks of cells, or a noisy one would give a polygon for each."""


@dataclass(frozen=True, eq=False)
class PolygonWave:
    """Polygons with an arrival time each; where they overlap, the earliest counts."""

    polygons: Geometries
    times_s: Floats

    def arrival_s(self, geometries: Geometries) -> Floats:
        """Return the first time at which any part of each point or line is flooded."""
        polygon, hit = shapely.STRtree(geometries).query(self.polygons, predicate="intersects")
        first = np.full(len(geometries), np.inf)
        np.minimum.at(first, hit, self.times_s[polygon])
        return first

    def outlines(self, box: Any, every_s: float) -> tuple[Geometries, Floats]:
        """Return the areas that flood in `box`, and their times rounded down to `every_s`."""
        near = shapely.intersects(self.polygons, box)
        return self.polygons[near], self.times_s[near] // every_s * every_s


@dataclass(frozen=True, eq=False)
class RasterWave:
    """A grid of arrival times, with `inf` where the water never comes."""

    grid: Grid
    working_crs: str

    def arrival_s(self, geometries: Geometries) -> Floats:
        """Return the first time at which any cell under each point or line is flooded."""
        cells, owner = self._cells(geometries)
        first = np.full(len(geometries), np.inf)
        np.minimum.at(first, owner, self._at(cells))
        # A segment enters another cell only where it crosses a grid line: look at both sides.
        inner = np.flatnonzero(owner[1:] == owner[:-1])
        start, step = cells[inner], cells[inner + 1] - cells[inner]
        for axis, size in enumerate(self.grid.values.shape):
            ends = np.sort([start[:, axis], start[:, axis] + step[:, axis]], axis=0)
            low, high = np.floor(np.clip(ends, -1, size)).astype(np.int64)
            count = high - low
            segment = np.repeat(np.arange(len(inner)), count)
            line = np.arange(len(segment)) - np.repeat(np.cumsum(count) - count - low - 1, count)
            along = (line - start[segment, axis]) / step[segment, axis]
            crossing = start[segment] + along[:, None] * step[segment]
            for side in (-0.5, 0.5):
                crossing[:, axis] = line + side
                np.minimum.at(first, owner[inner[segment]], self._at(crossing))
        return first

    def outlines(self, box: Any, every_s: float) -> tuple[Geometries, Floats]:
        """Return the areas that flood in `box`, and their times rounded down to `every_s`."""
        grid = self._coarse_part(box)
        floods = np.isfinite(grid.values)
        slices = np.where(floods, grid.values, 0) // every_s
        found = np.unique(slices[floods])
        areas = [grid.polygons(floods & (slices == at), CRS(self.working_crs)) for at in found]
        times_s = np.repeat(found.astype(float) * every_s, [len(each) for each in areas])
        return np.concatenate([np.empty(0, dtype=object), *areas]), times_s

    def _coarse_part(self, box: Any) -> Grid:
        """Return the cells around `box`, in blocks that each flood with their earliest cell."""
        cells, shape = self._cells(np.array([box]))[0], self.grid.values.shape
        top, left = np.clip(np.floor(cells.min(axis=0)), 0, shape).astype(int)
        bottom, right = np.clip(np.ceil(cells.max(axis=0)), 0, shape).astype(int)
        values = self.grid.values[top:bottom, left:right]
        side = max(math.ceil(math.sqrt(values.size / MOST_DRAWN_CELLS)), 1)
        for axis, size in enumerate(values.shape):
            values = np.fmin.reduceat(values, np.arange(0, size, side), axis=axis)
        a, b, _, d, e, _ = self.grid.transform
        x, y = self.grid.position(top, left)[0]
        return Grid(values, (a * side, b * side, x, d * side, e * side, y), self.grid.crs)

    def leaves(self, geometries: Geometries) -> Bools:
        """Return which points or lines reach beyond the raster."""
        cells, owner = self._cells(geometries)
        return np.isin(np.arange(len(geometries)), owner[~self._inside(cells)])

    def _cells(self, geometries: Geometries) -> tuple[Floats, Ints]:
        own = reproject(geometries, CRS(self.working_crs), CRS(self.grid.crs))
        points, owner = shapely.get_coordinates(own, return_index=True)
        if CRS(self.grid.crs).is_geographic:
            # The grid may run on past longitude 180, where the points start again from -180.
            middle = self.grid.position(0, self.grid.values.shape[1] / 2)[0, 0]
            points[:, 0] += FULL_TURN * np.round((middle - points[:, 0]) / FULL_TURN)
        return np.column_stack(self.grid.cell(points)), owner

    def _inside(self, cells: Floats) -> Bools:
        return np.asarray(((cells >= 0) & (cells < self.grid.values.shape)).all(axis=1))

    def _at(self, cells: Floats) -> Floats:
        inside = self._inside(cells)
        times = np.full(len(cells), np.inf)
        times[inside] = self.grid.values[tuple(cells[inside].astype(np.int64).T)]
        return times
