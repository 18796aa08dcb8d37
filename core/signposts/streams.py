"""Works out when people pass one arrow, from when they pass the arrows that lead to it.

It is a model of the rehearsal that is cheap enough to be asked for every change that is tried.
Queues take no room in it, so a change matters only to what lies ahead. It is harder on cars than
the rehearsal is, so that the search leaves them time in hand.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple, Optional

import numpy as np

from ..model import CAR, WALK, Floats
from ..street.junctions import crossing_share
from ..street.lanes import SINGLE_FILE_M
from ..street.streets import DUST
from .ground import CARS_WORTH_A_LANE
from .links import Links

HALT_S = 3.0
"""What each car loses by halting where two roads of cars join."""
HALTING_HEADWAYS = 7 / 6
"""The time between cars that have had to queue. SUMO's pass every 7 s, and others every 6."""
CROSSING_S = 2.5
"""What cars lose to each walker who crosses their path, unless another is crossing already."""
SMALL_CROWD = 30
"""So few walkers do not queue for a road, even if a lane is taken from them."""


class Stream(NamedTuple):
    """People as they come to the end of an arrow."""

    times_s: Floats
    """Of each car, or each small group on foot, in rising order. It is never changed."""
    people: float
    last_s: float
    gap_s: float = 0.0
    """No two of `times_s` are closer than this."""
    lost: float = 0.0
    """People whom the water catches, or who have no lane."""
    behind_s: float = -math.inf
    """The `soft_last_s` of how far they are behind the water, if the goal is the margin."""
    felt_s: float = 0.0
    """Person-seconds, as `preferences` has them, with an allowance for each sign."""
    lanes: int = 1


Streams = list[Optional[Stream]]


@dataclass(frozen=True)
class Outlook:
    """What the estimate assumes. The search varies it, as no one setting suits every town."""

    softness_s: float
    """People who are this much earlier than the last count 1/e as much."""
    caution_s: float = 0.0
    """How much sooner than it does the water is taken to come."""


def soft_last_s(times_s: Floats, people: float, softness_s: float) -> float:
    """Return a time a little after the last of rising `times_s`, which `people` share evenly.

    Unlike the last time itself, it also shows progress that has not yet reached the very last.
    """
    last_s = float(times_s[-1])
    weight = float(np.exp((times_s - last_s) / softness_s).sum()) * people / len(times_s)
    return last_s + softness_s * math.log(weight)


class Flows:
    """The stream along every vertex's arrow, for each mode of the network.

    Here a `mode` is the network's, which may be a slow one, and a `kind` is whose arrows it
    follows: `WALK` or `CAR`.
    """

    def __init__(
        self, links: Links, arrows: list[list[int]], outlook: Outlook, *, safest: bool
    ) -> None:
        ground, modes = links.ground, range(links.ground.network.mode_count)
        self.links, self.arrows, self.outlook, self._safest = links, arrows, outlook, safest
        self.feeders: list[list[list[int]]] = [
            [[] for _ in range(ground.safety + 1)] for _ in arrows
        ]
        """[kind][vertex]: the vertices whose arrows lead to it."""
        self.starting: list[Streams] = [[None] * ground.safety for _ in modes]
        self.streams: list[Streams] = [[None] * ground.safety for _ in modes]
        self._on_foot = [self.streams[mode] for mode in modes if mode != CAR]
        self._places, self._streets = ground.scene.places, ground.streets
        self._counting = np.arange(float(ground.people.sum()))
        self._crossing: dict[tuple[int, int, int, int], float] = {}
        for kind, of_kind in enumerate(arrows):
            for vertex, arrow in enumerate(of_kind):
                if arrow >= 0:
                    self.feeders[kind][links.target[arrow]].append(vertex)

    def has_walkers(self, vertex: int) -> bool:
        """Whether anyone follows a vertex's arrow on foot, at any pace."""
        return any(streams[vertex] for streams in self._on_foot)

    def stream_from(self, mode: int, vertex: int) -> Stream | None:
        """Return the stream along a vertex's arrow. Those that feed it must be up to date."""
        kind, streams = CAR if mode == CAR else WALK, self.streams[mode]
        parts = [part for feeder in self.feeders[kind][vertex] if (part := streams[feeder])]
        roads_in, own = len(parts), self.starting[mode][vertex]
        if own:
            parts.append(own)
        elif not parts:
            return None
        times_s, people, _, kept_gap_s, lost, behind_s, felt_s, lanes = (
            parts[0] if len(parts) == 1 else self._joined(parts)
        )
        links, arrow, count = self.links, self.arrows[kind][vertex], len(times_s)
        time_s, gap_s = links.time_s[mode][arrow], 0.0
        if arrow >= links.first_site:
            gap_s = links.door_s[arrow - links.first_site] * people / count
        elif mode == CAR:
            lanes = self._lanes(arrow, count)
            if not lanes:
                lost, lanes = people, 1
            gap_s = HALTING_HEADWAYS * self._streets.headway_s / links.flow_factor[arrow >> 1]
            if roads_in > 1:
                # Roads take turns, so a wide road ahead does not help those from a narrow one.
                turns = sum([len(part.times_s) / min(lanes, part.lanes) for part in parts])
                gap_s *= turns / count
                time_s += HALT_S
            else:
                gap_s /= lanes
        elif people > SMALL_CROWD * links.flow_factor[arrow >> 1]:
            gap_s = self._seconds_per_walker(arrow) * people / count

        if gap_s > kept_gap_s and count > 1:
            times_s, kept_gap_s = self._queued(times_s, gap_s), gap_s
        # Nobody crosses anyone by going into a site.
        if mode == CAR and roads_in and max(arrow, self.arrows[WALK][vertex]) < links.first_site:
            times_s = self._after_giving_way(vertex, times_s, gap_s)
        times_s = times_s + time_s
        last_s, flood_s = times_s.item(-1), links.flood_s[arrow]
        if last_s > (dry_until_s := flood_s - self.outlook.caution_s):
            caught = (count - int(times_s.searchsorted(dry_until_s))) * people / count
            # The fraction shows the way to saving the last of them.
            lost = max(lost, caught - 1 / (2 + (last_s - dry_until_s) / self.outlook.softness_s))
        if self._safest and flood_s < math.inf:
            behind_s = max(
                behind_s, soft_last_s(times_s, people, self.outlook.softness_s) - flood_s
            )
        felt_s += people * links.felt_s[kind][arrow] + links.sign_s[kind][arrow]
        return Stream(times_s, people, last_s, kept_gap_s, lost, behind_s, felt_s, lanes)

    def _joined(self, parts: list[Stream]) -> Stream:
        times, people, _, _, lost, behind, felt, _ = zip(*parts)
        times_s, behind_s = np.concatenate(times), max(behind)
        times_s.sort()
        if behind_s > -math.inf:
            softness_s = self.outlook.softness_s
            weight = sum([math.exp((each_s - behind_s) / softness_s) for each_s in behind])
            behind_s += softness_s * math.log(weight)
        return Stream(times_s, sum(people), 0.0, 0.0, sum(lost), behind_s, sum(felt))

    def _queued(self, times_s: Floats, gap_s: float) -> Floats:
        """Return when each passes a place that lets one through every `gap_s`."""
        turns_s = self._counting[: len(times_s)] * gap_s
        queued_s: Floats = np.maximum.accumulate(times_s - turns_s) + turns_s
        return queued_s

    def _lanes(self, arc: int, cars: int) -> int:
        links, road = self.links, arc >> 1
        lanes = links.lane_room[0][road]
        if lanes != links.lane_room[1][road]:
            for each in arc, arc ^ 1:
                vertex = links.origin[WALK][each]
                if self.arrows[WALK][vertex] == each and self.has_walkers(vertex):
                    lanes = links.lane_room[1][road]
        return min(lanes, math.ceil(cars / CARS_WORTH_A_LANE)) if lanes > 1 else lanes

    def _seconds_per_walker(self, arc: int) -> float:
        links, road, width_m = self.links, arc >> 1, self.links.width_m[arc >> 1]
        for each in arc, arc ^ 1:
            vertex = links.origin[CAR][each]
            if self.arrows[CAR][vertex] == each and (driven := self.streams[CAR][vertex]):
                width_m -= min(driven.lanes, links.lane_room[1][road]) * self._streets.lane_width_m
                width_m = max(width_m, min(links.width_m[road], SINGLE_FILE_M))
        return 1 / (width_m * self._streets.walkers_per_m_s * links.flow_factor[road])

    def _after_giving_way(self, vertex: int, cars_s: Floats, gap_s: float) -> Floats:
        """Return when cars leave a junction: they queue by a clock that stops for walkers."""
        come, gone = [], []
        for walk_from in self.feeders[WALK][vertex]:
            for streams in self._on_foot:
                walkers = streams[walk_from]
                if not walkers or walkers.last_s < cars_s[0]:
                    continue
                if crossed := self._cars_crossed(vertex, walk_from):
                    group = walkers.people / len(walkers.times_s)
                    come.append(walkers.times_s)
                    gone.append(walkers.times_s + CROSSING_S * group * crossed / len(cars_s))
        if not come:
            return cars_s
        come_s, gone_s = come[0], gone[0]
        if len(come) > 1:
            # Which end belongs to which beginning does not change the time that they cover.
            come_s, gone_s = np.sort(np.concatenate(come)), np.sort(np.concatenate(gone))
        # Both are indexed by how many groups have come: how long it has stopped, and where last.
        stopped_s, stop_s = np.zeros((2, len(come_s) + 1))
        np.minimum(gone_s[:-1], come_s[1:], out=gone_s[:-1])
        (gone_s - come_s).cumsum(out=stopped_s[1:])
        np.subtract(come_s, stopped_s[:-1], out=stop_s[1:])
        before = come_s.searchsorted(cars_s)
        go_s = self._queued(np.maximum(cars_s - stopped_s[before], stop_s[before]), gap_s)
        passed_s: Floats = go_s + stopped_s[stop_s[1:].searchsorted(go_s + DUST)]
        return passed_s

    def _cars_crossed(self, vertex: int, walk_from: int) -> float:
        """Return how many of the cars at a junction the walkers from one road would hold."""
        (walk, drive), cars = self.arrows, 0.0
        for car_from in self.feeders[CAR][vertex]:
            if driven := self.streams[CAR][car_from]:
                ways = drive[car_from], drive[vertex], walk[walk_from], walk[vertex]
                if ways not in self._crossing:
                    self._crossing[ways] = crossing_share(self._places, ways[:2], ways[2:])
                cars += len(driven.times_s) * self._crossing[ways]
        return cars
