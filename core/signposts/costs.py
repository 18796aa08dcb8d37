"""What the estimate charges for, and the parts of it that do not depend on the signs."""

from __future__ import annotations

import math

import numpy as np

from ..model import CAR, WALK, Bools, Floats
from ..street.gathering import group_size
from .ground import Ground
from .links import Links
from .preferences import neighbours
from .signs import NO_WAY
from .streams import Stream

# Each cost is a share of the evacuation's time.
LOST_PERSON = 3.0
EVERYONE_DRIVING = 0.08
EVERY_DISTRICT_DRIVING = 0.04
DRIVING_AREA = 0.002
SIGN = 0.00005
FELT_TIME = 0.05
"""For the mean time as people feel it, beside that of the last."""
IN_HAND, NOT_IN_HAND = 0.12, 0.2
"""Cars keep their time less well than walkers, so they should be this much earlier than the last.
Each second by which they are not is charged at the second figure."""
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
        self.has_limits = bool(np.isfinite([sites.capacity, sites.parking]).any())
        self._group = group_size(ground.mapped)
        self._starting: dict[tuple[int, int, frozenset[int]], Stream | None] = {}
        access_s = table[["walk_access_s", "car_access_s"]].to_numpy(float)
        walk, ride = (ground.travellers(np.full(ground.district_count, d)) for d in (False, True))
        stuck = (walk - ride)[:, WALK] * ~ground.has_way_on_foot
        self.stuck_on_foot: list[float] = np.bincount(
            ground.district, stuck, ground.district_count
        ).tolist()
        self.on_foot_s = _least_on_foot_s(ground, (walk - ride)[:, WALK] > 0, access_s[:, WALK])
        """By district: no arrows get it to safety sooner than this, if it is told to walk."""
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
        self._districts = {key: frozenset(h[0] for h in homes) for key, homes in self.homes.items()}

    def starting(self, mode: int, vertex: int, driving: set[int]) -> Stream | None:
        """Return those who join the roads at a vertex, if the districts in `driving` drive."""
        key = mode, vertex, self._districts[mode, vertex] & driving
        if key not in self._starting:
            times_s: list[float] = []
            for district, time_s, if_walking, if_driving in self.homes[mode, vertex]:
                times_s += [time_s] * (if_driving if district in driving else if_walking)
            together = self.ground.settings.people_per_car if mode == CAR else self._group
            people, stream = len(times_s), None
            if people:
                # Each car or group waits for its last.
                times_s.sort(reverse=True)
                parties = range(min(math.ceil(people / together), people))
                lasts_s = [times_s[people * party // len(parties)] for party in reversed(parties)]
                stream = Stream(np.array(lasts_s), people, times_s[0])
            self._starting[key] = stream
        return self._starting[key]


def _least_on_foot_s(ground: Ground, might_ride: Bools, access_s: Floats) -> list[float]:
    arcs, least_s = ground.arcs[WALK], np.zeros(ground.district_count)
    onward_s = arcs.quickest_ways(np.ones(arcs.site_count, bool)).time_s[ground.vertex[:, WALK]]
    np.maximum.at(least_s, ground.district[might_ride], (access_s + onward_s)[might_ride])
    return list(least_s.tolist())
