"""A plan's routes as columns, with their exact times and their margins to the water."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..model import CAR, CLOSED, FORWARD, WALK, Bools, Floats, Ints
from ..network.demand.classes import SLOW_WALKER
from ..scenario import Settings
from ..text.wording import EXACT_DECIMALS
from .case import Case
from .columns import column, least, total

DUST = 1e-6
"""Fewer people than this are floating-point error."""


def _joined(arrays: Iterable[Ints]) -> Ints:
    return np.concatenate([np.zeros(0, np.int64), *arrays]).astype(np.int64, copy=False)


class _Lateness(NamedTuple):
    """Seconds behind the plan's whole steps, and never ahead: two by leg, then two by route."""

    entering: Floats
    leaving: Floats
    off_the_roads: Floats
    at_site: Floats


class Journeys:
    """One row per route; the `leg_` columns have one row per road of each route."""

    def __init__(self, case: Case, settings: Settings) -> None:
        self.case, self.mapped, self.network = case, case.mapped, case.mapped.network
        self.settings = settings
        routes, step_s = case.plan.routes, self.network.step_s
        heads = [(r.source, r.site, r.mode, r.arrive, len(r.roads)) for r in routes]
        columns = np.array(heads, np.int64).reshape(-1, 5).T
        self.source, self.site, self.mode, self.arrive, self.legs = columns
        self.people = np.array([r.people for r in routes], np.float64)
        self.planned_s: Floats = self.arrive.astype(np.float64) * step_s
        """When each route ends in whole time steps. Report `arrive_s` instead."""
        self.leg_route = np.repeat(np.arange(len(routes)), self.legs)
        self.leg_road = _joined(r.roads for r in routes)
        self.leg_direction = _joined(r.directions for r in routes)
        self.leg_enter = _joined(r.enter for r in routes)
        self.leg_mode, self.leg_people = self.mode[self.leg_route], self.people[self.leg_route]
        transit = self.network.roads.transit[self.leg_road, self.leg_mode, self.leg_direction]
        self.leg_leave = self.leg_enter + transit
        sources = self.network.sources
        walks = np.delete(sources.start != CLOSED, CAR, axis=1).any(axis=1)
        self.source_home = np.where(walks, sources.vertex[:, WALK], sources.vertex[:, CAR])
        self.home = self.source_home[self.source]

    def by_mode(self, group: Ints, count: int) -> tuple[Floats, Floats]:
        """Return each group's walkers and car users."""
        by_car = self.mode == CAR
        return total(group, self.people * ~by_car, count), total(group, self.people * by_car, count)

    @cached_property
    def is_slow(self) -> Bools:
        """Whether each route carries slow walkers, on foot or by car."""
        return np.asarray((self.mapped.sources["class"] == SLOW_WALKER).to_numpy()[self.source])

    @cached_property
    def left(self) -> Floats:
        """The people of each source who are on no route."""
        people = self.network.sources.people
        left = people - total(self.source, self.people, len(people))
        return np.where((left > DUST) & (self.case.stranded > 0), left, 0.0)

    @cached_property
    def arrive_s(self) -> Floats:
        """When each route ends: as planned, or later if its length does not allow that."""
        return self.planned_s + self._lateness_s.at_site

    @property
    def last_arrival_s(self) -> float:
        """When the last is safe, which rounding to time steps can leave after the plan's end."""
        return round(float(self.arrive_s.max(initial=0)), 6)

    @cached_property
    def _lateness_s(self) -> _Lateness:
        """Replay every route at the exact times of its roads.

        People keep each of the plan's waits in full, and never leave a vertex before the plan does.
        """
        network, step_s = self.network, self.network.step_s
        join_s, _, leave_s = self.free_flow_parts_s
        exact_s = self.mapped.road_s[self.leg_road, self.leg_mode, self.leg_direction]
        lost_s = exact_s - (self.leg_leave - self.leg_enter) * step_s
        late_s = np.maximum(join_s - network.sources.start[self.source, self.mode] * step_s, 0)
        entering, leaving = np.zeros((2, len(lost_s)))
        first_leg = np.cumsum(self.legs) - self.legs
        for position in range(self.legs.max(initial=0)):
            going = np.flatnonzero(self.legs > position)
            leg = first_leg[going] + position
            entering[leg] = late_s[going]
            leaving[leg] = late_s[going] = np.maximum(late_s[going] + lost_s[leg], 0)
        climb_s = network.sites.access[self.site, self.mode] * step_s
        at_site = np.maximum(late_s + leave_s - climb_s, 0)
        return _Lateness(*(s.round(EXACT_DECIMALS) for s in (entering, leaving, late_s, at_site)))

    @cached_property
    def margin_s(self) -> Floats:
        """The least time by which each route is ahead of the water or the deadline, or inf."""
        mapped, network, step_s = self.mapped, self.network, self.network.step_s
        late_s = self._lateness_s
        vertex_flood = column(mapped.vertices, "flood_s")
        forward = self.leg_direction == FORWARD
        roads = network.roads
        leg_from = np.where(forward, roads.tail[self.leg_road], roads.head[self.leg_road])
        on_the_way = np.minimum(
            vertex_flood[leg_from] - (self.leg_enter * step_s + late_s.entering),
            column(mapped.roads, "flood_s")[self.leg_road]
            - (self.leg_leave * step_s + late_s.leaving),
        )
        last_step = self.arrive - network.sites.access[self.site, self.mode]
        off_the_roads_s = last_step * step_s + late_s.off_the_roads
        deadline_s = np.inf if self.settings.deadline_s is None else self.settings.deadline_s
        margins = (
            least(self.leg_route, on_the_way, len(self.people)),
            mapped.source_times_s("latest")[self.source, self.mode],
            vertex_flood[network.sites.vertex[self.site, self.mode]] - off_the_roads_s,
            np.minimum(column(mapped.sites, "flood_s")[self.site], deadline_s) - self.arrive_s,
        )
        return np.asarray(np.fmin.reduce(margins) - self.settings.delay_s).round(EXACT_DECIMALS)

    @property
    def least_margin_s(self) -> float:
        """The narrowest margin of anyone who is saved, or inf."""
        return float(self.margin_s.min(initial=np.inf))

    @cached_property
    def free_flow_s(self) -> Floats:
        """Each route's time on empty roads, without rounding to steps."""
        return np.asarray(self.free_flow_parts_s.sum(axis=0))

    @cached_property
    def free_flow_parts_s(self) -> Floats:
        """[3, route]: the times from the door to the roads, on them, and from them to safety."""
        mapped = self.mapped
        leg_s = mapped.road_s[self.leg_road, self.leg_mode, self.leg_direction]
        on_roads = total(self.leg_route, leg_s, len(self.people))
        access_s = mapped.source_times_s("access")[self.source, self.mode]
        return np.stack([access_s, on_roads, mapped.site_access_s[self.site, self.mode]])

    def curve(self) -> dict[str, list[float]]:
        """Return the people who are safe by each step."""
        steps = self.case.plan.steps + 1
        walk, car = (np.cumsum(each) for each in self.by_mode(self.arrive, steps))
        time_s = np.arange(steps) * float(self.network.step_s)
        columns = {"time_s": time_s, "safe": walk + car, "by_walk": walk, "by_car": car}
        return {name: values.round(6).tolist() for name, values in columns.items()}
