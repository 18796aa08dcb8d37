"""Reads the height of the ground, from one file or a folder of tiles."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from pyproj import CRS

from ...language import tr
from ..caveat import EVERYONE, Remedy
from ..errors import InputError
from ..scenario import ElevationInput
from .formats.bands import list_bands, opened
from .formats.crs import reproject_box, resolve_crs
from .formats.files import layer_name
from .formats.gsi_elevation import DEGREES, GSI_SUFFIXES, read_gsi_tiles
from .formats.raster import Grid, far_away, is_raster, read_grid
from .notes import Notes
from .terrain import TiledElevation

FOOT_M = 0.3048
DEGREE_M = 111_000
"""Roughly; it only ranks tiles by the size of their cells."""
FINEST_CELL_M = 3.0
"""A survey with cells far finer than this is thinned out, since roads are not drawn so exactly."""
PICTURE_BANDS = 3
"""A raster with this many bands of bytes holds colours."""
_OTHER_RASTERS = (".hgt", ".dem", ".bt", ".dt1", ".dt2")
_FEET = ("ft", "foot", "feet")


def read_elevation(spec: ElevationInput, crs: CRS, area: Any, notes: Notes) -> TiledElevation:
    """Return the heights within the box `area`, the finest tiles first."""
    notes = notes.about(layer_name(spec))
    found: list[Grid | None] = []
    units = set()
    for path in _files(spec.path):
        if path.suffix.lower() in GSI_SUFFIXES:
            found += read_gsi_tiles(path, reproject_box(area, crs, CRS(DEGREES)), notes.layer)
        else:
            grid, unit = _read_raster(path, spec, crs, area, notes)
            found.append(grid)
            units.add(unit)
    if not found:
        raise InputError(
            tr(
                "{layer}: It holds no heights. Choose a raster, GSI's elevation tiles (数値標高"
                "モデル) as downloaded, or a folder of either. Unpack any other zip file.",
                layer=notes.layer,
            )
        )
    tiles = [tile for tile in found if tile is not None]
    if not tiles:
        raise far_away(notes.layer)
    if spec.unit is None:
        _note_units(units, notes)
    return TiledElevation(tuple(sorted(tiles, key=lambda t: round(_cell_m(t), 1))), crs.to_wkt())


def _files(path: Path) -> list[Path]:
    if not path.is_dir():
        return [path]
    return [
        file
        for file in sorted(path.rglob("*"))
        if (is_raster(file) or file.suffix.lower() in (*GSI_SUFFIXES, *_OTHER_RASTERS))
        and file.is_file()
        and not file.name.startswith(".")
        # An ArcInfo grid is a folder of such files, and is opened by its header.
        and (file.suffix.lower() != ".adf" or file.stem.lower() == "hdr")
    ]


def _read_raster(
    path: Path, spec: ElevationInput, crs: CRS, area: Any, notes: Notes
) -> tuple[Grid | None, str]:
    """Return a raster in metres, or `None` if it is elsewhere, and what it says of its unit."""
    name = notes.layer if path == spec.path else f"{notes.layer}/{path.name}"
    with opened(list_bands(path, spec, name)[0].source, name) as raster:
        declared = CRS(raster.crs.to_wkt()) if raster.crs else None
        band_unit = raster.units[0] or ""
        is_picture = raster.count >= PICTURE_BANDS and raster.dtypes[0] == "uint8"
        bounds = raster.bounds
    if is_picture:
        raise InputError(
            tr(
                "{layer}: It is a picture, whose cells hold colours. Choose a raster of heights.",
                layer=name,
            )
        )
    if path != spec.path and _misses(bounds, resolve_crs(name, declared, spec.crs), area, crs):
        return None, "m"
    grid = _thinned(read_grid(path, spec, crs, area, notes.about(name)))
    unit = spec.unit or _stated_unit(band_unit, declared or CRS(grid.crs))
    return (replace(grid, values=grid.values * FOOT_M) if unit == "ft" else grid), unit


def _misses(bounds: Any, own: CRS, area: Any, crs: CRS) -> bool:
    west, south, east, north = reproject_box(area, crs, own)
    xs, ys = sorted(bounds[::2]), sorted(bounds[1::2])
    # A box across longitude 180 has its east before its west.
    beside = (west >= xs[1], east <= xs[0])
    return (any(beside) if west < east else all(beside)) or south >= ys[1] or north <= ys[0]


def _stated_unit(band_unit: str, crs: CRS) -> str:
    """Return `m`, `ft`, or `doubtful` if heights have no unit and the map is in feet."""
    upward = [axis.unit_name for axis in crs.axis_info if axis.direction == "up"]
    if stated := (band_unit or "".join(upward)).lower():
        return "ft" if any(word in stated for word in _FEET) else "m"
    return "doubtful" if "foot" in crs.axis_info[0].unit_name.lower() else "m"


def _note_units(units: set[str], notes: Notes) -> None:
    if "ft" in units:
        notes.add("elevation_in_feet", tr("It states that its heights are in feet."))
    if "doubtful" in units:
        message = tr(
            "Its coordinates are in feet, and its heights state no unit. They were taken as metres."
        )
        notes.caveat("elevation_unit", message, EVERYONE, remedy=feet_remedy())


def feet_remedy() -> Remedy:
    """Return what to do about heights that may be in feet."""
    return Remedy(
        tr("Say which unit the heights are in (“unit”)."),
        tr("They are in feet"),
        {"elevation.unit": "ft"},
    )


def _cell_m(grid: Grid) -> float:
    crs = CRS(grid.crs)
    unit_m = DEGREE_M if crs.is_geographic else crs.axis_info[0].unit_conversion_factor
    return float(np.hypot(grid.transform[3], grid.transform[4]) * unit_m)


def _thinned(grid: Grid) -> Grid:
    """Keep the middle cell of each block, whose side is odd so that it has one."""
    half = int((FINEST_CELL_M / _cell_m(grid) - 0.99) // 2)
    if half < 1 or min(grid.values.shape) <= half:
        return grid
    side = 2 * half + 1
    a, b, west, d, e, north = grid.transform
    transform = (a * side, b * side, west, d * side, e * side, north)
    return replace(grid, values=grid.values[half::side, half::side].copy(), transform=transform)
