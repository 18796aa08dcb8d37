"""How many times longer a way takes than it would on level, firm ground: its effort."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import shapely

from ...inputs.notes import Notes
from ...inputs.terrain import greatest_at
from ...inputs.town import Geometries, Town
from ...model import CAR, WALK, Floats
from ..topology.attach import RoadAccess
from ..topology.graph import Graph, subdivide
from .doubts import STEEPEST_GRADE, note_doubts
from .profile import NOISE_M, PART_M, Parts, road_profile

TOBLER_RATE, TOBLER_BEST_GRADE = 3.5, -0.05
"""Tobler's speed is proportional to exp(-3.5 |grade + 0.05|)."""
CABINET_GRADE, CABINET_EFFORT = 0.05, 0.70 / 0.44
"""The Cabinet Office is reported to slow walkers from 0.70 to 0.44 m/s on such a grade or more."""


@dataclass(frozen=True, eq=False)
class Effort:
    """The effort on the roads; 1 where they are level and firm."""

    road: Floats
    """[link, mode, direction]"""
    to_end: Floats
    """[home, mode, end]: of the part from where a home joins its link to the tail, and the head."""


def slope_effort(grade: Floats, law: str) -> Floats:
    """Return the effort of walking up each `grade`, or down if negative. It is never under 1."""
    if law == "none":
        return np.ones(grade.shape)
    if law == "cabinet-office":
        # Whether the figure is also meant downhill is not reported, so it is taken to be.
        return np.where(np.abs(grade).round(4) >= CABINET_GRADE, CABINET_EFFORT, 1.0)
    walkable = np.clip(grade, -STEEPEST_GRADE, STEEPEST_GRADE)
    beyond_level = np.abs(walkable - TOBLER_BEST_GRADE) - abs(TOBLER_BEST_GRADE)
    # What is steeper still is climbed at the same rate, as if by zigzags.
    zigzags = np.maximum(np.abs(grade) / STEEPEST_GRADE, 1)
    return np.asarray(np.exp(TOBLER_RATE * np.maximum(beyond_level, 0)) * zigzags)


def road_effort(town: Town, graph: Graph, homes: RoadAccess, law: str, notes: Notes) -> Effort:
    """Return the effort on `graph`. Slopes slow walkers, and soft ground slows cars too."""
    road, to_end = np.ones((len(graph.lines), 2, 2)), np.ones((*homes.link.shape, 2))
    if town.elevation is None and town.soft_ground is None:
        return Effort(road, to_end)
    parts = Parts.of(graph)
    effort = np.ones((len(parts.link), 2, 2))
    effort[parts.on_ground] = _softness(town, parts.middle[parts.on_ground])[:, None, None]
    if town.elevation is not None:
        profile = road_profile(parts, town.elevation)
        note_doubts(town, graph, parts, profile, notes)
        effort[:, WALK] *= slope_effort(np.column_stack([profile.grade, -profile.grade]), law)
    # A time that was measured on a road already holds its slope and its surface.
    for mode, pace in ((WALK, "walk_pace"), (CAR, "car_pace")):
        effort[~np.isnan(graph.column(pace))[parts.link], mode] = 1

    # With all links laid end to end, the metres that effort adds are a running total.
    along_m = np.concatenate([[0], np.cumsum(parts.length_m)])
    tail_m = along_m[np.searchsorted(parts.link, np.arange(len(graph.lines)))]
    head_m = np.append(tail_m[1:], along_m[-1])

    def mean(mode: int, direction: int, from_m: Floats, to_m: Floats) -> Floats:
        added_m = np.append(0, np.cumsum((effort[:, mode, direction] - 1) * parts.length_m))
        between_m = np.interp(to_m, along_m, added_m) - np.interp(from_m, along_m, added_m)
        return np.asarray(1 + np.maximum(between_m, 0) / np.maximum(to_m - from_m, 1e-6))

    for mode in (WALK, CAR):
        link = homes.link[:, mode]
        home_m = tail_m[link] + homes.offset[:, mode]
        road[:, mode] = np.column_stack([mean(mode, way, tail_m, head_m) for way in (0, 1)])
        to_end[:, mode, 0] = mean(mode, 1, tail_m[link], home_m)
        to_end[:, mode, 1] = mean(mode, 0, home_m, head_m[link])
    return Effort(road, to_end)


def level_walk_m(
    town: Town, graph: Graph, points: Geometries, access: RoadAccess, law: str, *, to_road: bool
) -> Floats:
    """Return `access.distance` as the metres of level, firm ground that take as long to walk."""
    metres = access.distance.copy()
    if town.elevation is None and town.soft_ground is None:
        return metres
    place, mode = np.nonzero((access.link >= 0) & (metres > 0.01))
    length_m = metres[place, mode]
    start = shapely.get_coordinates(
        graph.points(access.link[place, mode], access.offset[place, mode])
    )
    # The walk to a large site ends at its edge, short of its point.
    step = shapely.get_coordinates(points[place]) - start
    step *= (length_m / np.maximum(np.hypot(*step.T), length_m))[:, None]
    if town.soft_ground is not None:
        walk, begin_m, size_m = subdivide(length_m, PART_M)
        middle = start[walk] + step[walk] * ((begin_m + size_m / 2) / length_m[walk])[:, None]
        metres[place, mode] += np.bincount(walk, size_m * (_softness(town, middle) - 1), len(place))
    if town.elevation is not None:
        road_m, place_m = np.split(town.elevation.height_m(np.vstack([start, start + step])), 2)
        rise_m = np.nan_to_num(road_m - place_m if to_road else place_m - road_m)
        rise_m[np.abs(rise_m) <= NOISE_M] = 0
        metres[place, mode] *= slope_effort(rise_m / length_m, law)
    return metres


def _softness(town: Town, xy: Floats) -> Floats:
    """Return the effort of the softest ground at each point."""
    if town.soft_ground is None:
        return np.ones(len(xy))
    polygons, factor = town.soft_ground.geometry.to_numpy(), town.soft_ground["factor"].to_numpy()
    return np.maximum(greatest_at(xy, polygons, 1 / factor), 1)
