"""Reads when the water comes."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from pyproj import CRS
from scipy import ndimage

from ...language import tr
from ..errors import InputError
from ..scenario import WaveInput
from ..scenario.field_names import fold
from ..text.wording import amount
from .arrival import PolygonWave, RasterWave
from .arrival_times import check_times, read_times
from .formats.bands import Band, choose_band, list_bands
from .formats.files import layer_name
from .formats.mesh import is_mesh, mesh_grid
from .formats.numbers import SECONDS
from .formats.raster import Grid, is_raster, read_bands
from .notes import Notes, examples
from .town import Wave
from .water_layers import open_water
from .water_rasters import (
    Kind,
    band_times_s,
    deepest,
    depth_bands,
    kind_of,
    read_water,
    require_same_cells,
)
from .water_units import TIME_UNITS_S, choose_unit, stated_unit

BEFORE_ANY_WAVE_S = 30
"""Water in a depth raster this early is the sea or a river."""
LEAST_DEPTH_M = 1e-6
"""Keeps dry land, whose depth is 0, from flooding when the flood depth is set to 0."""
LONG_INTERVAL_S = 60
"""Depth rasters further apart earn a warning, since the water comes at some time between two."""


def read_wave(spec: WaveInput, crs: CRS, area: Any, depth_m: float, notes: Notes) -> Wave:
    """Return the times at which each place around the box `area` floods."""
    notes = notes.about(layer_name(spec))
    if spec.path.is_dir():
        return RasterWave(_from_folder(spec, crs, area, depth_m, notes), crs.to_wkt())
    if is_raster(spec.path):
        return RasterWave(_from_file(spec, crs, area, depth_m, notes), crs.to_wkt())
    layer = open_water(spec, "wave", crs, area, notes)
    times_s = read_times(layer, spec, depth_m)
    if is_mesh(layer):
        grid = mesh_grid(layer, times_s, area, keep=np.fmin)
        never = np.isnan(grid.values)
        return RasterWave(replace(grid, values=np.where(never, np.inf, grid.values)), crs.to_wkt())
    floods = ~np.isnan(times_s)
    return PolygonWave(layer.geometry[floods], times_s[floods])


def _from_file(spec: WaveInput, crs: CRS, area: Any, depth_m: float, notes: Notes) -> Grid:
    """Read a file's arrival times if it has them, or else its depths as time passes."""
    bands = list_bands(spec.path, spec, notes.layer)
    arrivals = [band for band in bands if kind_of(band) is Kind.ARRIVAL]
    if not arrivals and len(bands) == 1:
        if kind_of(bands[0]) is not Kind.UNKNOWN:
            raise InputError(
                tr(
                    "{layer}: “{name}” holds no times. Choose a raster of arrival times, or one "
                    "with a band of depths for each time.",
                    layer=notes.layer,
                    name=bands[0].name or bands[0].unit,
                )
            )
        arrivals = bands
    if arrivals:
        if len(bands) > 1:
            names = examples(band.name or band.number for band in arrivals)
            message = tr("The earliest time in {names} was used.", names=names)
            notes.add("layer_guessed", message)
        grids = [_from_arrivals(band, spec, crs, area, notes) for band in arrivals]
        for grid in grids:
            require_same_cells(grid, grids[0], notes.layer)
        return replace(grids[0], values=np.min([grid.values for grid in grids], axis=0))
    series = [band for band in bands if band.time is not None]
    if not series:
        raise choose_band(notes.layer, bands)
    untimed_ground = [band for band in bands if band.time is None and kind_of(band) is Kind.GROUND]
    water, ground = depth_bands(series + untimed_ground, spec, notes)
    water.sort(key=lambda band: band.time or 0)
    times_s = band_times_s(water, spec, notes)
    grids_m = read_water(water, ground, spec, crs, area, notes)
    return _first_wetting(times_s, grids_m, depth_m, notes)


def _from_arrivals(band: Band, spec: WaveInput, crs: CRS, area: Any, notes: Notes) -> Grid:
    grid = next(read_bands([band], spec, crs, area, notes.layer))
    stated = stated_unit(band.unit.partition(" since ")[0] or band.name, TIME_UNITS_S)
    unit_s = choose_unit(spec.unit, stated, TIME_UNITS_S, notes)
    times = np.where(grid.values >= 0, grid.values * (unit_s or 1.0), np.inf)
    zero = times == 0
    timed = np.isfinite(times) & ~zero
    if not timed.any():
        raise InputError(
            tr("{layer}: It has no arrival times above 0. Check the file.", layer=notes.layer)
        )
    if zero.any() and np.isinf(times).any():
        # Dry land has its own code here, so 0 is the sea and the rivers.
        nearest = ndimage.distance_transform_edt(
            ~timed, return_distances=False, return_indices=True
        )
        times = np.where(zero, times[tuple(nearest)], times)
        message = tr(
            "Cells with time 0, taken as sea or river that floods with its nearest bank: {count}.",
            count=zero.sum(),
        )
    else:
        times[zero] = np.inf
        message = tr("Cells with time 0, taken as never flooded: {count}.", count=zero.sum())
    notes.add("wave_zero", message, zero.sum())
    check_times(times[timed], notes, unit_known=unit_s is not None)
    return replace(grid, values=times)


def _from_folder(spec: WaveInput, crs: CRS, area: Any, depth_m: float, notes: Notes) -> Grid:
    frames = _frames(spec, notes)

    def grids() -> Iterator[Grid]:
        first = None
        for _, path in frames:
            # What holds for one file holds for all, so only the first one's notes are kept.
            name = f"{notes.layer}/{path.name}"
            own_notes = notes.about(name) if first is None else Notes(name)
            water, ground = depth_bands(list_bands(path, spec, name), spec, own_notes)
            grid = deepest(read_water(water, ground, spec, crs, area, own_notes))
            first = first or grid
            if not grid.has_cells_of(first):
                raise InputError(
                    tr(
                        "{layer}: {file} has other cells than {first}. Give all the same grid.",
                        layer=notes.layer,
                        file=path.name,
                        first=frames[0][1].name,
                    )
                )
            yield grid

    return _first_wetting([time_s for time_s, _ in frames], grids(), depth_m, notes)


def _first_wetting(
    times_s: list[float], grids: Iterator[Grid], depth_m: float, notes: Notes
) -> Grid:
    """Return when each cell is first `depth_m` deep, from grids of depths in the order of time."""
    first = next(grids)
    threshold = np.full(first.values.shape, max(depth_m, LEAST_DEPTH_M), dtype=np.float32)
    if times_s[0] <= BEFORE_ANY_WAVE_S and len(times_s) > 1:
        standing = first.values >= threshold
        threshold[standing] += first.values[standing]
        message = tr(
            "Cells that are wet from the start, taken as sea or river that floods when it has "
            "risen by {depth} m: {count}.",
            depth=amount(depth_m),
            count=standing.sum(),
        )
        notes.add("standing_water", message, standing.sum())
    times = np.full(first.values.shape, np.inf)
    for grid, time_s in zip(itertools.chain([first], grids), times_s):
        times[np.isinf(times) & (grid.values >= threshold)] = time_s
    interval = np.diff([0, *times_s]).max()
    if interval > LONG_INTERVAL_S:
        message = tr(
            "Its rasters are up to {seconds} s apart, so the water may come that much earlier.",
            seconds=amount(interval),
        )
        notes.add("wave_interval", message)
    return replace(first, values=times)


def _frames(spec: WaveInput, notes: Notes) -> list[tuple[float, Path]]:
    """Return the rasters of a folder in the order of the times that they are named by."""
    paths = [p for p in sorted(spec.path.iterdir()) if is_raster(p) and not p.name.startswith(".")]
    found = [
        re.findall(r"(\d+(?:\.\d+)?)_?(min|分|秒|時間|s|h(?![a-z]))?", fold(path.stem))
        for path in paths
    ]
    # In names like "case3_0120", the time is the one number that differs from file to file.
    varying = [numbers for numbers in zip(*found) if len(set(numbers)) > 1 or len(found[0]) == 1]
    if len(varying) != 1 or len(set(map(len, found))) != 1:
        raise InputError(
            tr(
                "{layer}: The folder must hold only depth rasters named by the seconds since the "
                "earthquake, such as 600.tif. It holds: {files}.",
                layer=notes.layer,
                files=examples(p.name for _, p in sorted(zip(map(len, found), paths))) or "-",
            )
        )
    times = [float(number) * SECONDS[unit or spec.unit or "s"] for number, unit in varying[0]]
    unit_known = bool(spec.unit) or all(unit for _, unit in varying[0])
    check_times(np.array(times), notes, unit_known=unit_known)
    return sorted(zip(times, paths))
