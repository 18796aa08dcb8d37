"""Reads when the water comes."""

from __future__ import annotations

import re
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
from .formats.files import layer_name
from .formats.layer import among, each
from .formats.numbers import BLANKS, SECONDS, parse_count, parse_seconds
from .formats.raster import NO_DATA_UP_TO, Grid, is_raster, read_grid
from .formats.vector import open_layer
from .hazard import polygon_layer
from .notes import Notes, examples
from .town import Wave

BEFORE_ANY_WAVE_S = 30
"""Water in a depth raster this early is the sea or a river."""
LEAST_DEPTH_M = 1e-6
"""Keeps dry land, whose depth is 0, from flooding when the flood depth is set to 0."""
LONG_INTERVAL_S = 60
"""Depth rasters further apart earn a warning, since the water comes at some time between two."""
SUSPICIOUSLY_SOON_S = 120
"""If even the last arrival is this early, the times are probably minutes."""


def read_wave(spec: WaveInput, crs: CRS, area: Any, depth_m: float, notes: Notes) -> Wave:
    """Return the times at which each place around the box `area` floods."""
    notes = notes.about(layer_name(spec))
    if spec.path.is_dir():
        return RasterWave(_from_depths(spec, crs, area, depth_m, notes), crs.to_wkt())
    if is_raster(spec.path):
        return RasterWave(_from_arrivals(spec, crs, area, notes), crs.to_wkt())
    layer = polygon_layer(open_layer(spec, "wave", crs, notes))
    field = layer.field(spec.time, "wave.time")
    if field is None:
        raise layer.error(
            tr(
                "Choose the field of arrival times (“time”) from: {fields}.",
                fields=examples(layer.fields, 40) or "-",
            )
        )
    unit = spec.unit or ("min" if re.search(r"(^|_)min(utes)?$|分\)?$", fold(field)) else "s")
    words = layer.words(field)
    times = each(lambda word: parse_seconds(word, SECONDS[unit]), words, float)
    blank = among(words, BLANKS) | (each(parse_count, words, float) <= NO_DATA_UP_TO)
    layer.refuse(field, np.isnan(times) & (~blank | blank.all()))
    message = tr(
        "Polygons with no arrival time, taken as never flooded: {count}.", count=sum(blank)
    )
    layer.note("wave_time_blank", message, blank)
    _check_unit(times[~blank].max(), spec, notes)
    return PolygonWave(layer.geometry[~blank], times[~blank])


def _check_unit(latest_s: float, spec: WaveInput, notes: Notes) -> None:
    if latest_s <= SUSPICIOUSLY_SOON_S and spec.unit is None:
        message = tr(
            "Its last arrival is only {seconds} s after the earthquake. If its times are in "
            "minutes, set “unit” to min.",
            seconds=amount(latest_s),
        )
        notes.add("wave_unit", message)


def _from_arrivals(spec: WaveInput, crs: CRS, area: Any, notes: Notes) -> Grid:
    grid = read_grid(spec.path, spec, crs, area, notes)
    times = np.where(grid.values >= 0, grid.values * SECONDS[spec.unit or "s"], np.inf)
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
    _check_unit(times[timed].max(), spec, notes)
    return replace(grid, values=times)


def _from_depths(spec: WaveInput, crs: CRS, area: Any, depth_m: float, notes: Notes) -> Grid:
    frames = _frames(spec, notes.layer)
    first = read_grid(frames[0][1], spec, crs, area, notes)
    threshold = np.full(first.values.shape, max(depth_m, LEAST_DEPTH_M), dtype=np.float32)
    if frames[0][0] <= BEFORE_ANY_WAVE_S and len(frames) > 1:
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
    for time_s, path in frames:
        grid = read_grid(path, spec, crs, area, notes)
        if grid.values.shape != times.shape or not np.allclose(
            grid.transform, first.transform, rtol=1e-9, atol=0
        ):
            raise InputError(
                tr(
                    "{layer}: {file} has other cells than {first}. Give all the same grid.",
                    layer=notes.layer,
                    file=path.name,
                    first=frames[0][1].name,
                )
            )
        times[np.isinf(times) & (grid.values >= threshold)] = time_s
    interval = np.diff([0, *(time_s for time_s, _ in frames)]).max()
    if interval > LONG_INTERVAL_S:
        message = tr(
            "Its rasters are up to {seconds} s apart, so the water may come that much earlier.",
            seconds=amount(interval),
        )
        notes.add("wave_interval", message)
    _check_unit(frames[-1][0], spec, notes)
    return replace(first, values=times)


def _frames(spec: WaveInput, layer: str) -> list[tuple[float, Path]]:
    """Return the rasters of a folder in the order of the times that they are named by."""
    paths = [p for p in sorted(spec.path.iterdir()) if is_raster(p) and not p.name.startswith(".")]
    found = [re.findall(r"(\d+(?:\.\d+)?)_?(min|分|秒|s)?", fold(path.stem)) for path in paths]
    # In names like "case3_0120", the time is the one number that differs from file to file.
    varying = [numbers for numbers in zip(*found) if len(set(numbers)) > 1 or len(found[0]) == 1]
    if len(varying) != 1 or len(set(map(len, found))) != 1:
        raise InputError(
            tr(
                "{layer}: The folder must hold only depth rasters named by the seconds since the "
                "earthquake, such as 600.tif. It holds: {files}.",
                layer=layer,
                files=examples(p.name for _, p in sorted(zip(map(len, found), paths))) or "-",
            )
        )
    times = (float(number) * SECONDS[unit or spec.unit or "s"] for number, unit in varying[0])
    return sorted(zip(times, paths))
