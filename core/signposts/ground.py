"""What signs can do in one town: the ways on from each junction, and who may walk or drive."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..model import CAR, CLOSED, WALK, Bools, Floats, Ints
from ..network.mapped import MappedNetwork
from ..network.time.travel import Arcs
from ..scenario import Settings
from ..street import Scene, streets_of
from ..street.lanes import SINGLE_FILE_M
from ..street.streets import DUST
from .signs import NO_WAY, Fixed, Signs

CARS_WORTH_A_LANE = 40
"""A road gets a further lane only for each so many cars, since it is taken from the walkers."""


class Ground:
    """A town made ready for signs. Nothing here changes during a search.

    Args:
        mapped: A network of whole people, in districts.
        settings: Those with which it was built.
        fixed: What the planner has decided.
    """

    def __init__(
        self, mapped: MappedNetwork, settings: Settings, fixed: Fixed | None = None
    ) -> None:
        self.mapped, self.network, self.settings = mapped, mapped.network, settings
        self.fixed = fixed or Fixed()
        self.streets = streets_of(mapped, settings)
        self.scene = Scene(self.streets)
        self.safety = self.network.vertex_count
        """The vertex to which going into a site leads."""
        self.first_site = 2 * len(self.streets.width_m)
        """The arrow into site 0."""
        roads_s = np.repeat(self.streets.usable_until_s, 2)
        self.usable_until_s = np.append(roads_s, self.streets.sites.flood_s)
        """[arrow]: by when one must have come to its end."""
        self._measure_lanes()
        self._sort_people()
        self.arcs = [self._open_arcs(mode) for mode in (WALK, CAR)]
        """[mode]: every possible arrow. One that may not be used takes for ever."""
        self.origin = np.stack([arcs.origin for arcs in self.arcs])
        self.target = self.arcs[WALK].target
        self.obvious = np.stack([self.quickest_arrows(mode) for mode in (WALK, CAR)])
        """[mode, vertex]: the way to the nearest site, which people take if no sign says else."""
        self._keep_fixed()
        self.nearest = np.stack([self.quickest_arrows(mode) for mode in (WALK, CAR)])
        """The same, where the planner's choices allow."""
        has_way = self.nearest[[WALK, CAR], self.vertex] != NO_WAY
        self.may_ride: Ints = self._with_car * has_way[:, CAR]
        self.has_way_on_foot = has_way[:, WALK]

    def quickest_arrows(
        self, mode: int, *, cost_s: Floats | None = None, site: int | None = None
    ) -> Ints:
        """Return [vertex]: the cheapest way to any site, or to one. `cost_s` is by arrow."""
        arcs = self.arcs[mode]
        if cost_s is not None:
            arcs = replace(arcs, time_s=np.where(np.isfinite(arcs.time_s), cost_s, np.inf))
        sites = np.arange(arcs.site_count)
        return arcs.quickest_ways(sites >= 0 if site is None else sites == site).arc[:-1]

    def travellers(self, drives: Bools) -> Ints:
        """Return [source, mode]: how many walk and how many ride if these districts drive."""
        riders = self.may_ride * (drives[self.district] | ~self.can_walk)
        return np.column_stack([(self.people - riders) * self.can_walk, riders])

    def depth(self, arrows: Ints) -> Ints:
        """Return [vertex]: how many of one mode's `arrows` lead from it to safety."""
        has_way = np.append(arrows != NO_WAY, False)
        ahead = np.where(has_way, self.target[np.append(arrows, 0)], self.safety)
        depth = has_way.astype(np.int64)
        for _ in range(self.safety.bit_length()):
            depth, ahead = depth + depth[ahead], ahead[ahead]
        return np.asarray(depth[:-1])

    def loads(self, signs: Signs) -> Floats:
        """Return [mode, arrow]: how many people follow it."""
        travellers, loads = self.travellers(signs.drives), []
        for mode, arrows in enumerate(signs.arrows):
            homes = np.bincount(self.vertex[:, mode], travellers[:, mode], self.safety + 1)
            loads.append(self.passing(arrows, homes))
        return np.stack(loads)

    def passing(self, arrows: Ints, homes: Floats | Ints) -> Floats:
        """Return [arrow]: how many follow it, if `homes[vertex]` set out by one mode's `arrows`."""
        loads, here, depth = np.zeros(len(self.target)), homes.astype(float), self.depth(arrows)
        for level in range(depth.max(initial=0), 0, -1):
            vertices = np.flatnonzero(depth == level)
            loads[arrows[vertices]] = here[vertices]
            np.add.at(here, self.target[arrows[vertices]], here[vertices])
        return loads

    def by_road(self, values: Floats) -> Floats:
        """Return a value for each arrow as one for each road, both directions together."""
        return np.asarray(values[: self.first_site].reshape(-1, 2).sum(axis=1))

    def _measure_lanes(self) -> None:
        """Find how many lanes each road has room for, with and without walkers."""
        left_m = np.stack([self.streets.width_m, self.streets.width_m - SINGLE_FILE_M])
        lanes = np.floor(left_m / self.network.lane_width + DUST).astype(np.int64)
        self.lane_room: Ints = np.maximum(lanes, 0)
        """[whether anyone walks there, road]"""

    def _sort_people(self) -> None:
        sources, rows = self.network.sources, np.arange(len(self.network.sources.people))
        self.people = np.round(sources.people).astype(np.int64)
        self.district = rows if sources.district is None else sources.district
        self.district_count = int(self.district.max(initial=-1)) + 1
        on_foot = (sources.start != CLOSED) & (np.arange(self.network.mode_count) != CAR)
        self.can_walk = on_foot.any(axis=1)
        self.modes = np.column_stack([on_foot.argmax(axis=1), np.full(len(rows), CAR)])
        """[source, mode]: the network's mode in which they go, which on foot may be a slow one."""
        self.vertex = sources.vertex[rows[:, None], self.modes]
        limit = self.people if sources.car_limit is None else np.floor(sources.car_limit + DUST)
        may_ride = np.minimum(limit, self.people) * (sources.start[:, CAR] != CLOSED)
        self._with_car: Ints = may_ride.astype(np.int64)

    def _open_arcs(self, mode: int) -> Arcs:
        network, streets, sites = self.network, self.streets, self.streets.sites
        wide_enough = self.lane_room[0] > 0 if mode == CAR else streets.width_m > 0
        is_open = (network.roads.transit[:, mode] != CLOSED) & wide_enough[:, None]
        admits = (sites.capacity > 0) & (network.sites.access[:, mode] != CLOSED)
        road_s = np.where(is_open, streets.seconds[:, mode], np.inf)
        site_s = np.where(admits, sites.access_s[:, mode] + sites.climb_s, np.inf)
        return Arcs(
            origin=np.concatenate([streets.ends.ravel(), sites.vertex[:, mode]]),
            target=np.append(streets.ends[:, ::-1].ravel(), np.full(len(site_s), self.safety)),
            time_s=np.concatenate([road_s.ravel(), site_s]),
            safety=self.safety,
            site_count=len(site_s),
        )

    def _keep_fixed(self) -> None:
        """Close every other way on from the vertices whose arrows the planner's choices settle."""
        self.told = {**dict.fromkeys(self.fixed.sites, False), **self.fixed.drives}
        """By district: whether it drives, where that is not the search's to choose."""
        for (mode, vertex), arrow in self.fixed.arrows.items():
            self._leave_only(mode, [vertex], [arrow])
        for district, site in sorted(self.fixed.sites.items()):
            mode = CAR if self.told[district] else WALK
            arrows, way = self.quickest_arrows(mode, site=site), {}
            for vertex in self.vertex[self.district == district, mode].tolist():
                while vertex != self.safety and vertex not in way and arrows[vertex] != NO_WAY:
                    way[vertex] = int(arrows[vertex])
                    vertex = int(self.target[way[vertex]])
            self._leave_only(mode, list(way), list(way.values()))

    def _leave_only(self, mode: int, vertices: list[int], arrows: list[int]) -> None:
        shut = np.isin(self.origin[mode], vertices)
        shut[arrows] = False
        self.arcs[mode].time_s[shut] = np.inf
