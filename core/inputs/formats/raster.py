"""Reads the part of a raster that matters, in its own CRS."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from pyproj import CRS
from rasterio.features import shapes
from rasterio.transform import Affine
from rasterio.windows import Window

from ....language import tr
from ...errors import InputError
from ...model import Bools, Floats
from ...scenario import Input
from ..limits import MAX_RASTER_CELLS, check_size
from ..notes import Notes
from ..town import Geometries
from .bands import Band, choose_band, list_bands, opened
from .crs import WGS84, check_coordinates, reproject, reproject_box, resolve_crs

RASTER_SUFFIXES = (
    *(".tif", ".tiff", ".asc", ".img", ".vrt", ".grd", ".flt", ".bil", ".adf"),
    *(".nc", ".nc4"),
)
FULL_TURN = 360
READ_WHOLE_CELLS = 4_000_000
"""Of a raster with more cells, only the part around the town is read."""
NO_DATA_UP_TO = -999
NO_DATA_FROM = 1e19
"""Files often mark "no data" with -9999 or the largest float, without declaring it."""


@dataclass(frozen=True, eq=False)
class Grid:
    """One band of a raster, with NaN for no data."""

    values: NDArray[Any]
    transform: tuple[float, ...]
    crs: str
    clipped: bool = False

    def position(self, rows: Any, columns: Any) -> Floats:
        """Return the coordinates of cell corners."""
        a, b, c, d, e, f = self.transform
        return np.column_stack([a * columns + b * rows + c, d * columns + e * rows + f])

    def cell(self, points: Floats) -> tuple[Floats, Floats]:
        """Return the fractional rows and columns of coordinates."""
        a, b, c, d, e, f = tuple(~Affine(*self.transform))[:6]
        x, y = points.T
        return d * x + e * y + f, a * x + b * y + c

    def has_cells_of(self, other: Grid) -> bool:
        """Return whether both grids have the same cells in the same places."""
        return self.values.shape == other.values.shape and bool(
            np.allclose(self.transform, other.transform, rtol=1e-9, atol=0)
        )

    def polygons(self, cells: Bools, crs: CRS) -> Geometries:
        """Return the outlines of the cells that are true."""
        found = shapes(cells.astype(np.uint8), mask=cells, transform=Affine(*self.transform))
        outlines = np.array([shapely.geometry.shape(shape) for shape, _ in found], dtype=object)
        if CRS(self.crs) != crs:
            # Straight edges bend in another CRS.
            outlines = shapely.segmentize(outlines, 20 * math.hypot(*self.transform[:2]))
        return np.asarray(shapely.make_valid(reproject(outlines, CRS(self.crs), crs)))


def is_raster(path: Path) -> bool:
    """Return whether `path` is named as a raster."""
    return path.suffix.lower() in RASTER_SUFFIXES


def read_grid(path: Path, spec: Input, crs: CRS, area: Any, notes: Notes) -> Grid:
    """Return a raster's first band, or the one that `spec.layer` chooses. See `read_bands`."""
    bands = list_bands(path, spec, notes.layer)
    if len({band.source for band in bands}) > 1:
        raise choose_band(notes.layer, bands)
    if len(bands) > 1:
        notes.add("first_band", tr("Only the first of its bands was read."))
    return next(read_bands(bands[:1], spec, crs, area, notes.layer))


def read_bands(bands: list[Band], spec: Input, crs: CRS, area: Any, layer: str) -> Iterator[Grid]:
    """Yield each band in turn; of a large raster, only the part in the box `area` (in `crs`)."""
    for source, together in itertools.groupby(bands, key=lambda band: band.source):
        with opened(source, layer) as raster:
            own = resolve_crs(layer, _declared_crs(raster), spec.crs)
            check_coordinates(layer, own, raster.bounds)
            windows, turns = _windows(raster, reproject_box(area, crs, own), own, layer)
            cells = sum(window.width * window.height for window in windows)
            check_size(layer, tr("cells"), cells, MAX_RASTER_CELLS)
            a, b, c, d, e, f = tuple(raster.window_transform(windows[0]))[:6]
            transform = (a, b, c - turns * FULL_TURN, d, e, f)
            clipped = cells != raster.width * raster.height
            for band in together:
                values = np.hstack([_values(raster, band.number, window) for window in windows])
                yield Grid(values, transform, own.to_wkt(), clipped)


def far_away(layer: str) -> InputError:
    """Return the error for a layer that is somewhere else than the roads."""
    return InputError(
        tr(
            "{layer} does not overlap the roads. Check that both are of the same town and that "
            "each has its true coordinate system (CRS).",
            layer=layer,
        )
    )


def _declared_crs(raster: Any) -> Any:
    if raster.crs:
        return raster.crs.to_wkt()
    # A NetCDF file usually says no more than that its axes are longitude and latitude.
    units = {value for tag, value in raster.tags().items() if tag.endswith("#units")}
    placed = not raster.transform.is_identity
    return WGS84 if placed and {"degrees_east", "degrees_north"} <= units else None


def _values(raster: Any, number: int, window: Any) -> NDArray[Any]:
    stored = np.full((window.height, window.width), np.nan, dtype=np.float32)
    inside = raster.read(number, window=window, masked=True, out_dtype="float32")
    stored[:, : inside.shape[1]] = inside.filled(np.nan)
    values: NDArray[Any] = stored * raster.scales[number - 1] + raster.offsets[number - 1]
    values[~(np.abs(values) < NO_DATA_FROM) | (values <= NO_DATA_UP_TO)] = np.nan
    return values


def _windows(raster: Any, box: tuple[float, ...], own: CRS, layer: str) -> tuple[list[Any], int]:
    """Return the parts to read from west to east, and the turns by which the first is off.

    Longitudes repeat with every turn of the globe. A raster may count them from 0 to 360, and a
    town on longitude 180 lies at both ends of a raster of the world.
    """
    west, south, east, north = box
    if own.is_geographic and east < west:
        east += FULL_TURN
    found = {}
    for turns in (1, 0, -1) if own.is_geographic else (0,):
        shift = turns * FULL_TURN
        window = _window(raster, (west + shift, south, east + shift, north))
        if window is not None:
            found[turns] = window
    if not found:
        raise far_away(layer)
    windows = list(found.values())
    if len(windows) > 1:
        # Some rasters repeat their first column at the end, and some stop short of it.
        repeated = raster.width - round(FULL_TURN / raster.res[0])
        first = windows[0]
        width = max(first.width - repeated, 0)
        windows[0] = Window(first.col_off, first.row_off, width, first.height)
    elif raster.width * raster.height <= READ_WHOLE_CELLS:
        windows = [Window(0, 0, raster.width, raster.height)]
    return windows, next(iter(found))


def _window(raster: Any, box: tuple[float, ...]) -> Any:
    corners = np.array([(x, y) for x in box[::2] for y in box[1::2]])
    rows, columns = Grid(np.empty(0), tuple(raster.transform)[:6], "").cell(corners)
    if not np.isfinite(rows + columns).all():
        return None
    top, left = max(math.floor(rows.min()), 0), max(math.floor(columns.min()), 0)
    bottom = min(math.ceil(rows.max()), raster.height)
    right = min(math.ceil(columns.max()), raster.width)
    return Window(left, top, right - left, bottom - top) if top < bottom and left < right else None
