"""Sums up the people who follow one arrow, from those who follow the arrows that lead to it.

It is a rough model of the rehearsal, cheap enough to be asked for every change that is tried. In
place of the last person's time it keeps a `weight`, the sum of exp(time / softness) over everyone,
which also shows progress that has not yet reached the very last.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple, Optional

import numpy as np

from ..model import CAR, WALK
from ..street.junctions import crossing_share
from .ground import CARS_WORTH_A_LANE, Ground
from .preferences import felt_seconds

SPREAD = 1.5
"""A stream is taken to begin this many standard deviations before its mean time, and end after."""
LARGEST_POWER = 600.0
"""Keeps `exp` within floating point."""
MERGE_S = 3.0
"""What each car loses where two roads of cars join."""
CARRIED_ON = 0.25
"""The share of the time lost to crossing walkers that delays even a stream with room to spare."""


class Stream(NamedTuple):
    """People as they come to the end of an arrow. Their sums of times leave out the queues."""

    people: float
    sum_s: float
    sum_of_squares: float
    first_s: float
    last_s: float
    weight: float
    risk: float
    """As `weight`, but of the time by which they are behind the water where it is nearest."""
    lost: float
    """People whom the water catches, or who have no lane."""
    felt_s: float
    """Person-seconds, as `preferences` has them, with an allowance for each sign."""
    cars: float
    lanes: float


Streams = list[Optional[Stream]]


@dataclass(frozen=True)
class Outlook:
    """What the estimate assumes. The search varies it, as no one setting suits every town."""

    softness_s: float
    """People who are this much earlier than the last count 1/e as much."""
    crossing_s: float = 6.0
    """What a queue of cars is charged for each walker who crosses it: more than the 2 s or so that
    it loses, since crossings are what makes a plan's time uncertain."""
    caution_s: float = 0.0
    """How much sooner than it does the water is taken to come."""


class Links:
    """A ground's arrows as plain lists, which Python reads faster than arrays."""

    def __init__(self, ground: Ground, sign_s: float) -> None:
        streets, sites = ground.streets, ground.streets.sites
        self.ground, self.first_site = ground, ground.first_site
        self.target: list[int] = ground.target.tolist()
        self.origin: list[list[int]] = ground.origin.tolist()
        self.time_s: list[list[float]] = [
            np.append(
                streets.seconds[:, mode].ravel(),
                sites.access_s[:, min(mode, sites.access_s.shape[1] - 1)] + sites.climb_s,
            ).tolist()
            for mode in range(ground.network.mode_count)
        ]
        self.felt_s: list[list[float]] = felt_seconds(ground).tolist()
        differs = np.take_along_axis(ground.obvious, ground.origin, 1) != range(len(self.target))
        self.sign_s: list[list[float]] = (differs * sign_s).tolist()
        # A street that cars follow is made one-way, which is as much trouble as a sign in ten.
        two_way = np.repeat(np.isfinite(streets.seconds[:, CAR]).all(axis=1), 2)
        for arc in np.flatnonzero(two_way).tolist():
            self.sign_s[CAR][arc] += sign_s / 10
        shut_s = np.repeat(np.minimum(streets.flood_s, streets.closes_s), 2)
        self.flood_s: list[float] = np.append(shut_s, sites.flood_s).tolist()
        factor = np.where(np.isfinite(streets.narrows_s), streets.narrow_factor, 1)
        self.flow_factor: list[float] = np.maximum(factor, 1e-3).tolist()
        self.width_m: list[float] = streets.width_m.tolist()
        self.lane_room: list[list[int]] = ground.lane_room.tolist()
        self.door_s: list[float] = (1 / sites.entry_per_s).tolist()
        self.late_s = [0.0] * len(self.door_s)
        """By site: how much later than estimated its last car has come in rehearsals."""
        self.options: list[list[list[int]]] = [[[] for _ in range(ground.safety)] for _ in range(2)]
        for mode, arcs in enumerate(ground.arcs):
            has_way = np.append(ground.nearest[mode] >= 0, True)
            for arrow in np.flatnonzero(np.isfinite(arcs.time_s) & has_way[arcs.target]).tolist():
                self.options[mode][self.origin[mode][arrow]].append(arrow)


class Flows:
    """The stream along every vertex's arrow, for each mode of the network."""

    def __init__(self, links: Links, arrows: list[list[int]], outlook: Outlook) -> None:
        ground, modes = links.ground, range(links.ground.network.mode_count)
        self.links, self.arrows, self.outlook = links, arrows, outlook
        self.feeders: list[list[list[int]]] = [
            [[] for _ in range(ground.safety + 1)] for _ in arrows
        ]
        """[mode][vertex]: the vertices whose arrows lead to it."""
        self.starting: list[Streams] = [[None] * ground.safety for _ in modes]
        self.streams: list[Streams] = [[None] * ground.safety for _ in modes]
        self._on_foot = [self.streams[mode] for mode in modes if mode != CAR]
        self._places, self._streets = ground.scene.places, ground.streets
        for mode, of_mode in enumerate(arrows):
            for vertex, arrow in enumerate(of_mode):
                if arrow >= 0:
                    self.feeders[mode][links.target[arrow]].append(vertex)

    def is_walked(self, arc: int) -> bool:
        """Whether anyone walks on an arc's road, either way."""
        for each in arc, arc ^ 1:
            vertex = self.links.origin[WALK][each]
            if self.arrows[WALK][vertex] == each:
                return any(streams[vertex] for streams in self._on_foot)
        return False

    def stream_from(self, mode: int, vertex: int) -> Stream | None:
        """Return the stream along a vertex's arrow. Those that feed it must be up to date."""
        kind, streams = CAR if mode == CAR else WALK, self.streams[mode]
        parts = [part for feeder in self.feeders[kind][vertex] if (part := streams[feeder])]
        roads_in, own = len(parts), self.starting[mode][vertex]
        if own:
            parts.append(own)
        elif not parts:
            return None
        people, sum_s, squares, first_s, last_s, weight, risk, lost, felt_s, cars, _ = parts[0]
        for part in parts[1:]:
            people, sum_s, squares = people + part[0], sum_s + part[1], squares + part[2]
            first_s, last_s = min(first_s, part[3]), max(last_s, part[4])
            weight, risk, lost = weight + part[5], risk + part[6], lost + part[7]
            felt_s, cars = felt_s + part[8], cars + part[9]

        links, arrow, softness_s = self.links, self.arrows[kind][vertex], self.outlook.softness_s
        time_s, mean_s, lanes = links.time_s[mode][arrow], sum_s / people, 1
        spread_s = SPREAD * abs(squares / people - mean_s * mean_s) ** 0.5
        begin_s = mean_s - spread_s if mean_s - spread_s > first_s else first_s
        if arrow >= links.first_site:
            busy_s = people * links.door_s[arrow - links.first_site]
            time_s += links.late_s[arrow - links.first_site] * (mode == CAR)
        elif mode == CAR:
            lanes = links.lane_room[self.is_walked(arrow)][arrow >> 1]
            if not lanes:
                lost, lanes = people, 1
            elif lanes > 1:
                lanes = min(lanes, math.ceil(cars / CARS_WORTH_A_LANE))
            turns = sum([part[9] / min(lanes, part[10]) for part in parts]) if lanes > 1 else cars
            busy_s = turns * self._streets.headway_s / links.flow_factor[arrow >> 1]
            if roads_in and self.feeders[WALK][vertex]:
                end_s = max(begin_s + busy_s, mean_s + spread_s)
                held_s = self._held_s(vertex, begin_s, end_s) / people
                busy_s += held_s
                time_s += CARRIED_ON * held_s * min(busy_s / (end_s - begin_s), 1)
            time_s += MERGE_S * (roads_in > 1)
        else:
            busy_s = people * self._seconds_per_walker(arrow)

        if busy_s > spread_s and busy_s > 0:
            end_s = begin_s + busy_s
            share = softness_s / busy_s * (1 - math.exp(-busy_s / softness_s))
            queued = people * share * math.exp(min(end_s / softness_s, LARGEST_POWER))
            weight, last_s = max(weight, queued), max(last_s, end_s)
            mean_s = max(mean_s, begin_s + busy_s / 2)
        weight *= math.exp(min(time_s / softness_s, LARGEST_POWER))
        flood_s = links.flood_s[arrow]
        if flood_s < math.inf:
            risk = max(risk, weight * math.exp(min(-flood_s / softness_s, LARGEST_POWER)))
            dry_until_s = flood_s - time_s - self.outlook.caution_s
            if last_s > dry_until_s:
                lost = max(lost, _later_than(dry_until_s, people, first_s, mean_s, last_s))
        return Stream(
            people,
            sum_s + people * time_s,
            squares + time_s * (2 * sum_s + people * time_s),
            first_s + time_s,
            last_s + time_s,
            weight,
            risk,
            lost,
            felt_s + people * links.felt_s[kind][arrow] + links.sign_s[kind][arrow],
            cars,
            lanes,
        )

    def _seconds_per_walker(self, arc: int) -> float:
        links, road, width_m = self.links, arc >> 1, self.links.width_m[arc >> 1]
        for each in arc, arc ^ 1:
            vertex = links.origin[CAR][each]
            if self.arrows[CAR][vertex] == each and (driven := self.streams[CAR][vertex]):
                width_m -= min(driven.lanes, links.lane_room[1][road]) * self._streets.lane_width_m
        width_m = max(width_m, min(links.width_m[road], 1))
        return 1 / (width_m * self._streets.walkers_per_m_s * links.flow_factor[road])

    def _held_s(self, vertex: int, begin_s: float, end_s: float) -> float:
        """Return the person-seconds for which walkers hold the cars that pass in this time."""
        walk_arrows, car_arrows = self.arrows
        walk_out, held_s = walk_arrows[vertex], 0.0
        if walk_out >= self.links.first_site:
            return 0.0
        for walk_from in self.feeders[WALK][vertex]:
            walkers = self.streams[WALK][walk_from]
            if not walkers:
                continue
            mean_s = walkers[1] / walkers[0]
            spread_s = SPREAD * abs(walkers[2] / walkers[0] - mean_s * mean_s) ** 0.5 + 1
            overlap_s = min(end_s, mean_s + spread_s) - max(begin_s, mean_s - spread_s)
            if overlap_s <= 0:
                continue
            meeting = walkers[0] * overlap_s / (2 * spread_s)
            for car_from in self.feeders[CAR][vertex]:
                if driven := self.streams[CAR][car_from]:
                    share = crossing_share(
                        self._places,
                        (car_arrows[car_from], car_arrows[vertex]),
                        (walk_arrows[walk_from], walk_out),
                    )
                    held_s += driven[0] * min(share * meeting * self.outlook.crossing_s, overlap_s)
        return held_s


def _later_than(
    time_s: float, people: float, first_s: float, mean_s: float, last_s: float
) -> float:
    """Return how many come after `time_s`, which the last does, by a curve that has this mean."""
    if time_s <= first_s:
        return people
    power = (last_s - first_s) / max(mean_s - first_s, 1e-6) - 1
    return 1 + (people - 1) * float(((last_s - time_s) / (last_s - first_s)) ** max(power, 0.1))
