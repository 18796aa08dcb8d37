"""The town as it is whatever the plan: true lengths and times, the sites, and the water."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import shapely

from ..inputs.town import Geometries
from ..model import CAR, Floats, Ints
from ..network.mapped import MappedNetwork
from ..scenario import Settings

BEARING_OVER_M = 5.0
"""A road's direction at a junction is taken over this length, which ignores digitising kinks."""
DUST = 1e-6
"""Less than this of a person is floating-point error."""


@dataclass(frozen=True, eq=False)
class Refuges:
    """The sites, in the rows of the network. Counts are whole, or `inf`."""

    vertex: Ints
    """[site, mode]: where each mode leaves the roads."""
    access_s: Floats
    """[site, mode]: from there to the door, or `inf` if the site refuses the mode."""
    capacity: Floats
    """In people; 0 if the site is closed."""
    parking: Floats
    """In cars."""
    flood_s: Floats
    entry_per_s: Floats
    """How many people the door or the stairs let in each second."""
    climb_s: Floats
    """From the door to safety."""


@dataclass(frozen=True, eq=False)
class Streets:
    """The roads, in the rows of the network. Times count from setting out, and `inf` is never.

    Mode `CAR` drives and every other mode is on foot. A deadline is water that comes everywhere.
    """

    xy: Floats
    """[vertex, 2], in metres."""
    ends: Ints
    """[road, 2]: tail and head. So `ends.ravel()[arc]` is where an arc starts."""
    lines: Geometries
    """From tail to head."""
    bearing: Floats
    """[road, 2]: the direction in which it leaves each end, in radians anticlockwise from east."""
    length_m: Floats
    width_m: Floats
    """0 if everyone knows it to be closed."""
    seconds: Floats
    """[road, mode, direction]: to pass it when it is empty, or `inf` if that is not allowed."""
    flood_s: Floats
    """When the water reaches any part of it."""
    closes_s: Floats
    """When a what-if closes it."""
    narrows_s: Floats
    """When a what-if leaves it only `narrow_factor` of what it could carry."""
    narrow_factor: Floats
    sites: Refuges
    headway_s: float
    """The least time between two cars in one lane."""
    walkers_per_m_s: float
    lane_width_m: float
    people_per_car: float

    @property
    def usable_until_s(self) -> Floats:
        """When the water or a what-if shuts each road, whichever is first."""
        return np.minimum(self.flood_s, self.closes_s)


def streets_of(mapped: MappedNetwork, settings: Settings) -> Streets:
    """Return the streets of a network that was built with `settings`."""
    roads, table = mapped.network.roads, mapped.roads
    lines = table.geometry.to_numpy()
    factor = roads.narrow_factor
    return Streets(
        xy=shapely.get_coordinates(mapped.vertices.geometry),
        ends=np.column_stack([roads.tail, roads.head]),
        lines=lines,
        bearing=bearings(lines),
        length_m=table["length_m"].to_numpy(float),
        width_m=roads.width,
        seconds=np.where((roads.width > 0)[:, None, None], mapped.road_s, np.inf),
        flood_s=from_setting_out(table["flood_s"].to_numpy(float), settings),
        closes_s=table["closes_s"].to_numpy(float),
        narrows_s=table["narrows_s"].to_numpy(float),
        narrow_factor=np.ones(len(table)) if factor is None else factor,
        sites=_refuges(mapped, settings),
        headway_s=3600 / settings.cars_per_lane_h,
        walkers_per_m_s=settings.walkers_per_m_s,
        lane_width_m=settings.lane_width_m,
        people_per_car=settings.people_per_car,
    )


def bearings(lines: Geometries) -> Floats:
    """Return `Streets.bearing`."""
    length_m = shapely.length(lines)
    near_m = np.minimum(BEARING_OVER_M, length_m / 3)
    start, after_start, end, before_end = (
        shapely.get_coordinates(shapely.line_interpolate_point(lines, along_m))
        for along_m in (0 * near_m, near_m, length_m, length_m - near_m)
    )
    away = np.stack([after_start - start, before_end - end], axis=1)
    return np.asarray(np.arctan2(away[..., 1], away[..., 0]))


def from_setting_out(flood_s: Floats, settings: Settings) -> Floats:
    """Return times from the earthquake on the street's clock, none later than the deadline."""
    deadline_s = np.inf if settings.deadline_s is None else settings.deadline_s
    # Whoever is safe on the stroke of the deadline has met it.
    return np.asarray(np.minimum(flood_s, deadline_s + DUST) - settings.delay_s)


def _refuges(mapped: MappedNetwork, settings: Settings) -> Refuges:
    sites, table = mapped.network.sites, mapped.sites
    count = len(table)
    capacity = np.floor(sites.capacity + DUST)
    if sites.last_arrival is not None:
        capacity = np.where(sites.last_arrival < 0, 0.0, capacity)
    parking = np.full(count, np.inf) if sites.parking is None else sites.parking
    parking = np.floor(parking / settings.people_per_car + DUST)
    climb_s = table["climb_s"].to_numpy(float)
    access_s = mapped.site_access_s - climb_s[:, None]
    access_s[parking == 0, CAR] = np.inf
    return Refuges(
        vertex=sites.vertex,
        access_s=access_s,
        capacity=capacity,
        parking=parking,
        flood_s=from_setting_out(table["flood_s"].to_numpy(float), settings),
        entry_per_s=table["entry_per_s"].to_numpy(float),
        climb_s=climb_s,
    )
