"""What the estimate charges for, and the parts of it that do not depend on the signs."""

from __future__ import annotations

import numpy as np

from ..model import WALK
from .ground import Ground
from .preferences import neighbours
from .signs import NO_WAY
from .streams import Links

# Each cost is a share of the evacuation's time.
LOST_PERSON = 3.0
EVERYONE_DRIVING = 0.08
EVERY_DISTRICT_DRIVING = 0.04
DRIVING_AREA = 0.002
SIGN = 0.00005
FELT_TIME = 0.05
"""For the mean time as people feel it, beside that of the last."""
TIME_IF_SAFEST = 0.1
"""For the time of the last, when the goal is the margin."""


class Costs:
    """A town's people, sites and districts as plain lists.

    Args:
        ground: The town.
        scale_s: About how long its evacuation takes.
        safest: Whether the goal is the margin to the water, and not the time.
    """

    def __init__(self, ground: Ground, scale_s: float, *, safest: bool) -> None:
        self.ground, self.scale_s, self.safest = ground, scale_s, safest
        self.people = max(int(ground.people.sum()), 1)
        self.links = Links(ground, SIGN * scale_s * self.people / FELT_TIME)
        self.beside = neighbours(ground)
        sites, table = ground.streets.sites, ground.mapped.sources
        self.capacity: list[float] = sites.capacity.tolist()
        self.seats: list[float] = (sites.parking * ground.settings.people_per_car).tolist()
        access_s = table[["walk_access_s", "car_access_s"]].to_numpy(float)
        walk, ride = (ground.travellers(np.full(ground.district_count, d)) for d in (False, True))
        stuck = (walk - ride)[:, WALK] * ~ground.has_way_on_foot
        self.stuck_on_foot: list[float] = np.bincount(ground.district, stuck).tolist()
        self.homes: dict[tuple[int, int], list[tuple[int, float, int, int]]] = {}
        """By mode and vertex: a district, when they come, and how many if it walks or drives."""
        self.starts: list[list[tuple[int, int]]] = [[] for _ in range(ground.district_count)]
        """By district: the modes and vertices whose people depend on whether it drives."""
        for source, kind in np.argwhere(walk + ride > 0).tolist():
            vertex, district = int(ground.vertex[source, kind]), int(ground.district[source])
            if ground.nearest[kind, vertex] != NO_WAY:
                key = int(ground.modes[source, kind]), vertex
                counts = int(walk[source, kind]), int(ride[source, kind])
                home = district, float(access_s[source, kind]), *counts
                self.homes.setdefault(key, []).append(home)
                if counts[0] != counts[1] and key not in self.starts[district]:
                    self.starts[district].append(key)
