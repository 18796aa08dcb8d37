"""Tells which bands of a raster hold the water, and reads them as depths in metres."""

from __future__ import annotations

import enum
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from pyproj import CRS

from ...language import tr
from ..caveat import EVERYONE, Remedy
from ..errors import InputError
from ..scenario import HazardInput, Input, WaveInput
from ..scenario.field_names import fold
from .arrival_times import check_times
from .formats.bands import Band, choose_band, list_bands
from .formats.raster import Grid, read_bands
from .notes import Notes, examples
from .water_units import (
    DEPTH_UNITS_M,
    TIME_UNITS_S,
    WATER_LEVEL,
    check_depths,
    choose_unit,
    note_water_level,
    stated_unit,
)

LATEST_START_S = 3600
"""A series that starts later than this after its reference date does not count from the quake."""


class Kind(enum.Enum):
    """What a band holds."""

    ARRIVAL = enum.auto()
    DEPTH = enum.auto()
    LEVEL = enum.auto()
    GROUND = enum.auto()
    OTHER = enum.auto()
    UNKNOWN = enum.auto()


_KINDS = (
    (
        Kind.OTHER,
        r"veloc|speed|moment|flux|流速|^h?[uv]$|duration|継続|time.*(max|peak)|t_?max|最.*時間",
    ),
    (Kind.ARRIVAL, r"arriv|到達|travel[\s_]?time"),
    (Kind.GROUND, r"bathy|sea[\s_]floor|still[\s_]water"),
    (Kind.DEPTH, r"depth|水深|inundation|^h_?(max)?$"),
    (Kind.LEVEL, WATER_LEVEL.pattern),
    (Kind.GROUND, r"topo|ground|terrain|altitude|(bed|land)[\s_]|標高|地盤|^(elevation|dem|zb)$"),
)
"""The first pattern that is found in a band's description, or else in its name, decides."""


def kind_of(band: Band) -> Kind:
    """Return what a band holds, going by its description, its name and its unit."""
    is_time = band.unit.partition(" since ")[0] in TIME_UNITS_S
    for text in (band.meaning, fold(band.name)):
        for kind, pattern in _KINDS:
            if re.search(pattern, text) and (not is_time or kind in (Kind.OTHER, Kind.ARRIVAL)):
                return kind
    return Kind.ARRIVAL if is_time else Kind.UNKNOWN


def deepest_water(spec: HazardInput, crs: CRS, area: Any, notes: Notes) -> Grid:
    """Return the greatest depth of each cell, over all times and all variables of depth."""
    water, ground = depth_bands(list_bands(spec.path, spec, notes.layer), spec, notes)
    grid = deepest(read_water(water, ground, spec, crs, area, notes))
    if len(water) > 1:
        message = tr("The deepest water of its {count} bands was used.", count=len(water))
        understood = all(band.time is not None or kind_of(band) is Kind.DEPTH for band in water)
        notes.add("layer_guessed" if understood else "bands_unnamed", message)
    if not spec.unit and _stated_m(water[0]) is None:
        check_depths(np.fmax.reduce(grid.values, axis=None, initial=0), notes)
    return grid


def depth_bands(bands: list[Band], spec: Input, notes: Notes) -> tuple[list[Band], Band | None]:
    """Return the bands of water and, if they are levels, the band of the ground under them."""
    of = {kind: [band for band in bands if kind_of(band) is kind] for kind in Kind}
    names = {band.name for band in bands}
    depths, levels, grounds = of[Kind.DEPTH], of[Kind.LEVEL], of[Kind.GROUND]
    if any(band.time is not None for band in levels):
        # Ocean models call the sea bed "depth". Beside a moving surface, a still one may be that.
        depths = [band for band in depths if band.time is not None or "max" in fold(band.name)]
    ground = None
    if depths:
        water = depths
    elif levels and len(names) == 1:
        water = levels
        note_water_level(levels[0].name, notes)
    elif levels and len(grounds) == 1 and _counts_upwards(grounds[0]) is not None:
        water, ground = levels, grounds[0]
    elif (
        len(of[Kind.UNKNOWN]) == len(bands)
        and (len(names) == 1 or _are_numbered(names))
        or len(names) == 1
        and spec.layer
    ):
        water = bands
    elif len(names) == 1:
        raise InputError(
            tr(
                "{layer}: “{name}” does not look like the depth of the water. Choose another "
                "raster, or set “layer” to that name if it is.",
                layer=notes.layer,
                name=bands[0].name or bands[0].unit,
            )
        )
    else:
        raise choose_band(notes.layer, bands)
    used = {band.name for band in water} | ({ground.name} if ground else set())
    if ground is not None:
        message = tr(
            "The depth was taken as {level} above the ground, “{ground}”. Both must count from "
            "the same datum.",
            level=examples(band.name for band in water),
            ground=ground.name,
        )
        notes.add("level_above_ground", message)
    if names - used:
        message = tr(
            "Of its variables, {used} was read and {unused} was not. “layer” chooses another.",
            used=examples(sorted(used)),
            unused=examples(sorted(names - used), 12),
        )
        notes.add("field_unused" if of[Kind.UNKNOWN] else "layer_guessed", message)
    return water, ground


def read_water(
    water: list[Band], ground: Band | None, spec: Input, crs: CRS, area: Any, notes: Notes
) -> Iterator[Grid]:
    """Yield the depths of each band in metres."""
    chosen = spec.unit if isinstance(spec, HazardInput) else None
    stated = {_stated_m(band) for band in water}
    unit_m = {size: choose_unit(chosen, size, DEPTH_UNITS_M, notes) or 1.0 for size in stated}
    first, ground_m = None, 0.0
    if ground is not None:
        first = next(read_bands([ground], spec, crs, area, notes.layer))
        sign = 1 if _counts_upwards(ground) else -1
        ground_m = first.values * sign * (_stated_m(ground) or 1.0)
    for grid, band in zip(read_bands(water, spec, crs, area, notes.layer), water):
        first = first or grid
        require_same_cells(grid, first, notes.layer)
        # In double precision, so that 30 cm does not fall short of 0.3 m.
        depth_m = grid.values.astype(float) * unit_m[_stated_m(band)] - ground_m
        yield replace(grid, values=depth_m.astype(np.float32))


def deepest(grids: Iterator[Grid]) -> Grid:
    """Return the greatest value of each cell."""
    found = next(grids)
    for grid in grids:
        found = replace(found, values=np.fmax(found.values, grid.values))
    return found


def require_same_cells(grid: Grid, first: Grid, layer: str) -> None:
    """Refuse variables that cannot be laid over each other."""
    if not grid.has_cells_of(first):
        raise InputError(
            tr("{layer}: Its variables have different grids. Choose one with “layer”.", layer=layer)
        )


def band_times_s(bands: list[Band], spec: WaveInput, notes: Notes) -> list[float]:
    """Return the seconds from the earthquake to each band of a series in the order of time."""
    unit, _, date = bands[0].time_unit.partition(" since ")
    stated = TIME_UNITS_S.get(unit)
    if unit and stated is None and not spec.unit:
        raise InputError(
            tr(
                "{layer}: The unit of its times, “{unit}”, is unknown. Set “unit”.",
                layer=notes.layer,
                unit=unit,
            )
        )
    unit_s = choose_unit(spec.unit, stated, TIME_UNITS_S, notes)
    times_s = np.array([band.time for band in bands], dtype=float) * (unit_s or 1.0)
    if date and times_s[0] > LATEST_START_S:
        times_s -= times_s[0]
        message = tr(
            "Its times count from {date}, long before its first band, so that band was taken as "
            "the moment of the earthquake.",
            date=date,
        )
        remedy = Remedy(tr("If it is not, give the file times that count from the earthquake."))
        notes.caveat("wave_origin", message, EVERYONE, remedy=remedy)
    elif date:
        message = tr("{date} was taken as the moment of the earthquake.", date=date)
        notes.add("wave_origin", message)
    check_times(times_s, notes, unit_known=unit_s is not None)
    return [max(time_s, 0.0) for time_s in times_s.round(3).tolist()]


def _stated_m(band: Band) -> float | None:
    return stated_unit(band.unit or band.name, DEPTH_UNITS_M)


def _are_numbered(names: set[str]) -> bool:
    """Return whether names differ only in a number, as `Band1` and `Band2` do."""
    return len({re.sub(r"\d+", "", name) for name in names}) == 1


def _counts_upwards(ground: Band) -> bool | None:
    """Return whether the ground is a height, or None for a sea bed, which is written both ways."""
    if ground.positive:
        return ground.positive == "up"
    if "sea_floor_depth" in ground.meaning:
        return False
    return None if re.search("bathy|floor|depth", f"{fold(ground.name)} {ground.meaning}") else True
