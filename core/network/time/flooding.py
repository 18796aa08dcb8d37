"""When the water reaches each part of the network, and the last step before it does."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely

from ...inputs.town import Geometries, Wave
from ...model import NEVER, Floats, Ints
from ..topology.attach import RoadAccess
from ..topology.graph import Graph, subdivide

PATH_PART_M = 20.0
"""The walk to a road is checked against the wave in parts of about this length."""
EPSILON = 1e-6
"""In steps: floating-point error must not move a time across a step."""


@dataclass(frozen=True, eq=False)
class Floods:
    """When the water reaches each thing, in seconds from the earthquake, or `inf` for never."""

    vertex: Floats
    link: Floats
    """When any part of it floods."""
    site: Floats
    """When the site, or any part of the way to it from the road, floods."""
    site_itself: Floats
    home: Floats
    path_home: Ints
    """The walks from homes to roads are cut into parts. For each part that floods: its home."""
    path_mode: Ints
    path_end_m: Floats
    """How far from the home the part ends."""
    path: Floats

    def with_longer_walks(self, true_m: Floats, level_m: Floats) -> Floods:
        """Return the same for walks [home, mode] that take as long as `level_m` on the level.

        All of the delay is taken to come at the start, which is on the safe side.
        """
        walk = self.path_home, self.path_mode
        return replace(self, path_end_m=self.path_end_m + (level_m[walk] - true_m[walk]))

    def latest_start_s(self, walk_speed: float, mode_count: int) -> Floats:
        """Return [home, mode]: the time before which one must leave to get to the road dry."""
        latest = np.repeat(self.home[:, None], mode_count, axis=1)
        leave_by_s = self.path - self.path_end_m / walk_speed
        np.minimum.at(latest, (self.path_home, self.path_mode), leave_by_s)
        return latest


def find_floods(
    wave: Wave,
    graph: Graph,
    homes: tuple[Geometries, RoadAccess],
    sites: tuple[Geometries, RoadAccess],
) -> Floods:
    """Look the wave up along every road, and along every walk to or from one."""
    owner, _, _, time_s = _along_paths(wave, graph, *sites)
    itself = wave.arrival_s(sites[0])
    site = itself.copy()
    np.minimum.at(site, owner, time_s)
    vertex = wave.arrival_s(shapely.points(graph.xy))
    paths = _along_paths(wave, graph, *homes)
    return Floods(
        vertex, wave.arrival_s(graph.lines), site, itself, wave.arrival_s(homes[0]), *paths
    )


def _along_paths(
    wave: Wave, graph: Graph, points: Geometries, access: RoadAccess
) -> tuple[Ints, Ints, Floats, Floats]:
    """Return the point, mode, far end and flood time of each part of a walk that floods."""
    owner, mode = np.nonzero((access.link >= 0) & (access.distance > 0.01))
    start = shapely.get_coordinates(points[owner])
    on_road = graph.points(access.link[owner, mode], access.offset[owner, mode])
    step = shapely.get_coordinates(on_road) - start
    length = np.hypot(*step.T)
    path, begin_m, size_m = subdivide(length, PATH_PART_M)
    share = np.column_stack([begin_m, begin_m + size_m]) / length[path, None]
    parts = shapely.linestrings(start[path, None] + share[:, :, None] * step[path, None])
    time_s = wave.arrival_s(parts)
    wet = np.isfinite(time_s)
    return owner[path[wet]], mode[path[wet]], (begin_m + size_m)[wet], time_s[wet]


def last_step_before(time_s: Any, step_s: float) -> Ints:
    """Return the last step strictly before a time from setting out, or `NEVER` for `inf`."""
    return np.asarray(np.clip(np.ceil(time_s / step_s - EPSILON) - 1, -1, NEVER), dtype=np.int64)
