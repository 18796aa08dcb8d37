"""Reads the part of a raster that matters, in its own CRS."""

from __future__ import annotations

import math
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
import shapely
from numpy.typing import NDArray
from pyproj import CRS
from rasterio.errors import RasterioError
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
from .crs import check_coordinates, reproject, reproject_box, resolve_crs
from .files import require, unreadable

RASTER_SUFFIXES = (".tif", ".tiff", ".asc", ".img", ".vrt", ".nc", ".grd", ".flt", ".bil", ".adf")
READ_WHOLE_CELLS = 4_000_000
"""Of a raster with more cells, only the part around the town is read."""
NO_DATA_UP_TO = -999
NO_DATA_FROM = 1e19
"""Files often mark "no data" with -9999 or the largest float, without declaring it."""


@dataclass(frozen=True, eq=False)
class Grid:
    """The first band of a raster, with NaN for no data."""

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
    """Return a raster; of a large one, only the part within the box `area` (in `crs`)."""
    require(spec)
    name = notes.layer if path == spec.path else f"{notes.layer}/{path.name}"
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # a missing CRS gets our own message
            with rasterio.open(path) as raster:
                own = resolve_crs(name, raster.crs.to_wkt() if raster.crs else None, spec.crs)
                check_coordinates(name, own, raster.bounds)
                window = _window(raster, reproject_box(area, crs, own), name)
                check_size(name, tr("cells"), window.width * window.height, MAX_RASTER_CELLS)
                if raster.count > 1 and path == spec.path:
                    notes.add("first_band", tr("Only the first of its bands was read."))
                band = raster.read(1, window=window, masked=True, out_dtype="float32")
                values = band.filled(np.nan) * raster.scales[0] + raster.offsets[0]
                values[~(np.abs(values) < NO_DATA_FROM) | (values <= NO_DATA_UP_TO)] = np.nan
                transform = tuple(raster.window_transform(window))[:6]
                return Grid(values, transform, own.to_wkt(), values.shape != raster.shape)
    except (RasterioError, OSError, IndexError) as error:
        raise unreadable(name, error) from error


def far_away(layer: str) -> InputError:
    """Return the error for a layer that is somewhere else than the roads."""
    return InputError(
        tr(
            "{layer} does not overlap the roads. Check that both are of the same town and that "
            "each has its true coordinate system (CRS).",
            layer=layer,
        )
    )


def _window(raster: Any, box: tuple[float, ...], name: str) -> Any:
    corners = np.array([(x, y) for x in box[::2] for y in box[1::2]])
    rows, columns = Grid(np.empty(0), tuple(raster.transform)[:6], "").cell(corners)
    if not np.isfinite(rows + columns).all():
        raise far_away(name)
    top, left = max(math.floor(rows.min()), 0), max(math.floor(columns.min()), 0)
    bottom = min(math.ceil(rows.max()), raster.height)
    right = min(math.ceil(columns.max()), raster.width)
    if top >= bottom or left >= right:
        raise far_away(name)
    if raster.width * raster.height <= READ_WHOLE_CELLS:
        return Window(0, 0, raster.width, raster.height)
    return Window(left, top, right - left, bottom - top)
