"""The part of a script that SUMO can play. It knows nothing of the water or of full sites."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from pyproj import CRS

from ...inputs.town import Geometries
from ...model import CAR, Floats, Ints
from ..parties import NO_SITE, Way
from ..script import Script


class Traveller(NamedTuple):
    """One car, or one group on foot."""

    mode: int
    people: int
    way: Way
    join_s: float
    """When it reaches its first road."""
    leave_s: float
    """From its last road to the door of its site."""
    site: int
    speed_factor: float = 1.0
    entry_s: float = 0.0
    """How long each of its people holds up the door."""
    climb_s: float = 0.0
    """From the door to safety."""


@dataclass(frozen=True, eq=False)
class Traffic:
    """Roads, lanes and travellers. The arrays are those of `Streets` and `Lanes`."""

    ends: Ints
    lines: Geometries
    seconds: Floats
    lanes: Ints
    walk_width_m: Floats
    travellers: Counter[Traveller]
    """How many there are of each."""
    headway_s: float
    walkers_per_m_s: float
    crs: CRS | None = None

    @property
    def people(self) -> int:
        """Everyone who sets out."""
        return sum(each.people * count for each, count in self.travellers.items())

    @property
    def cars(self) -> int:
        """How many cars set out."""
        return sum(count for each, count in self.travellers.items() if each.mode == CAR)

    def free_s(self, traveller: Traveller) -> float:
        """Return a traveller's time on the roads if they were empty."""
        roads, directions = np.divmod(np.array(traveller.way, dtype=np.int64), 2)
        seconds = float(self.seconds[roads, traveller.mode, directions].sum())
        return seconds / traveller.speed_factor


def traffic_of(script: Script, crs: CRS | None = None) -> Traffic:
    """Return what SUMO plays of a script. `crs` is that of its coordinates."""
    streets, parties, sites = script.streets, script.parties, script.streets.sites
    factor = np.where(parties.mode == CAR, 1.0, parties.speed_factor)
    join_s = parties.depart_s + parties.access_s / factor
    travellers: Counter[Traveller] = Counter()
    for row, (mode, site) in enumerate(zip(parties.mode.tolist(), parties.site.tolist())):
        people, pace = int(parties.people[row]), float(factor[row])
        traveller = Traveller(mode, people, parties.way[row], float(join_s[row]), 0.0, site, pace)
        if site != NO_SITE:
            traveller = traveller._replace(
                leave_s=float(sites.access_s[site, mode]) / pace,
                entry_s=1 / float(sites.entry_per_s[site]),
                climb_s=float(sites.climb_s[site]),
            )
        travellers[traveller] += 1
    return Traffic(
        ends=streets.ends,
        lines=streets.lines,
        seconds=streets.seconds,
        lanes=script.lanes.count,
        walk_width_m=script.lanes.walk_width_m,
        travellers=travellers,
        headway_s=streets.headway_s,
        walkers_per_m_s=streets.walkers_per_m_s,
        crs=crs,
    )
