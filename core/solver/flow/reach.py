"""Where and when each mode can usefully be, with road widths ignored.

Nobody changes mode, so each mode has its own copy of every vertex, called a place. Places are
numbered mode by mode: `mode * vertex_count + vertex`.
"""

from __future__ import annotations

import heapq
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...model import CAR, CLOSED, FORWARD, NEVER, Bools, Ints, Network
from ...shares import share_number


@dataclass(frozen=True, eq=False)
class Links:
    """The open shares of the roads, as arcs between places. Arrays are indexed [link]."""

    share: Ints
    """As numbered by `core.shares`."""
    tail: Ints
    head: Ints
    transit: Ints
    last_entry: Ints

    def where(self, keep: Bools) -> Links:
        """Return the links for which `keep` is true."""
        columns = (self.share, self.tail, self.head, self.transit, self.last_entry)
        return Links(*(column[keep] for column in columns))


@dataclass(frozen=True, eq=False)
class TerminalArcs:
    """Where sources or sites meet the roads: one row per terminal and open mode.

    The arcs of sources are called start arcs, and those of sites end arcs.
    """

    terminal: Ints
    """The number of the source or site."""
    mode: Ints
    place: Ints
    steps: Ints
    """From setting out until `place`, or from `place` until safety."""


class Reach:
    """The links and terminal arcs that a best plan may need, and how soon each place is reached."""

    def __init__(self, network: Network) -> None:
        self.network = network
        sources, sites = network.sources, network.sites
        self.place_count = network.mode_count * network.vertex_count
        dry = np.full(network.vertex_count, NEVER) if network.last_dry is None else network.last_dry
        self.last_dry = np.tile(dry, network.mode_count)
        last = sites.last_arrival
        self.last_arrival = np.full(len(sites.capacity), NEVER) if last is None else last
        self.starts = self._arcs(sources.vertex, sources.start, sources.people, sources.car_limit)
        self.ends = self._arcs(sites.vertex, sites.access, sites.capacity, sites.parking)
        self.connect(self._open_links())

    def connect(self, links: Links) -> None:
        """Keep those of `links` that lie on a way from a start arc to an end arc."""
        pairs = np.column_stack((self.starts.place, self.starts.steps))
        points, inverse = np.unique(pairs, axis=0, return_inverse=True)
        self.start_points: tuple[Ints, Ints, Ints] = points[:, 0], points[:, 1], inverse.ravel()
        """The start arcs' distinct places and steps, in order, and which pair each arc has."""
        self.links = self._without_dead_ends(links)
        self.earliest = _earliest_arrivals(
            self.links.tail,
            self.links.head,
            self.links.transit,
            self.links.last_entry,
            self.last_dry,
            self.starts.place,
            self.starts.steps,
        )
        self.links = self.links.where(self.earliest[self.links.tail] < NEVER)
        self.to_safety = self.steps_to(self.ends.place, self.ends.steps)
        self.links = self.links.where(self.to_safety[self.links.head] < NEVER)

    @cached_property
    def last_change(self) -> int | None:
        """A step after which nothing closes or narrows any more; None if nothing ever does."""
        narrow = self.network.roads.narrow_from
        limits = [self.last_dry, self.last_arrival, self.links.last_entry]
        steps = np.concatenate(limits if narrow is None else [*limits, narrow])
        steps = steps[steps < NEVER // 2]
        if not len(steps):
            return None
        longest = max(self.links.transit.max(initial=0), self.ends.steps.max(initial=0))
        return int(max(steps.max(), 0) + longest)

    @property
    def place_mode(self) -> Ints:
        """The mode of each place."""
        modes = self.network.mode_count
        return np.repeat(np.arange(modes), self.place_count // modes)

    @property
    def timeless(self) -> bool:
        """Whether nothing ever closes or narrows."""
        return self.last_change is None

    @property
    def direct(self) -> Bools:
        """Whether each link lies on a shortest way to safety."""
        links = self.links
        direct: Bools = self.to_safety[links.tail] >= self.to_safety[links.head] + links.transit
        return direct

    @cached_property
    def soonest_arrival(self) -> Ints:
        """A step before which no one from each source is safe; `NEVER` if no one ever is."""
        starts = self.starts
        in_time = starts.steps <= self.latest(NEVER // 4)[starts.place]
        steps = np.full(len(self.network.sources.people), NEVER)
        arrival = starts.steps + self.to_safety[starts.place]
        np.minimum.at(steps, starts.terminal[in_time], arrival[in_time])
        return steps

    @cached_property
    def steps_to_each_end(self) -> list[Ints]:
        """[end arc][place]: as `steps_to`."""
        ends = self.ends
        return [self.steps_to(ends.place[[e]], ends.steps[[e]]) for e in range(len(ends.mode))]

    def steps_to(self, places: Ints, steps: Ints) -> Ints:
        """Return each place's free-flow steps to the nearest of `places`, closures ignored."""
        links = self.links
        return distances(links.head, links.tail, links.transit, self.place_count, places, steps)

    def latest(self, horizon: int) -> Ints:
        """Return the last step at each place from which safety is reached by `horizon`."""
        if self.timeless:
            return horizon - self.to_safety
        links, ends = self.links, self.ends
        leave = np.minimum(self.last_arrival[ends.terminal], horizon) - ends.steps
        return _latest_departures(links, self.last_dry, ends.place, leave)

    def latest_to(self, end: int) -> Ints:
        """Return the last step at each place from which one end arc is reached; -1 for none."""
        ends = self.ends
        leave = self.last_arrival[ends.terminal[[end]]] - ends.steps[end]
        return _latest_departures(self.links, self.last_dry, ends.place[[end]], leave)

    def _arcs(
        self, vertex: Ints, steps: Ints, size: np.ndarray, cars: np.ndarray | None
    ) -> TerminalArcs:
        usable = (steps != CLOSED) & (size > 0)[:, None]
        if cars is not None:
            usable[:, CAR] &= cars > 0
        terminal, mode = np.nonzero(usable)
        place = mode * self.network.vertex_count + vertex[terminal, mode]
        return TerminalArcs(terminal, mode, place, steps[terminal, mode])

    def _open_links(self) -> Links:
        roads = self.network.roads
        usable = (roads.transit != CLOSED) & ((roads.width > 0) & (roads.tail != roads.head))[
            :, None, None
        ]
        if roads.last_entry is not None:
            usable &= roads.last_entry >= 0
        road, mode, direction = np.nonzero(usable)
        offset, forward = mode * self.network.vertex_count, direction == FORWARD
        return Links(
            share=share_number(self.network, road, mode, direction),
            tail=offset + np.where(forward, roads.tail[road], roads.head[road]),
            head=offset + np.where(forward, roads.head[road], roads.tail[road]),
            transit=roads.transit[usable],
            last_entry=(
                np.full(len(road), NEVER) if roads.last_entry is None else roads.last_entry[usable]
            ),
        )

    def _without_dead_ends(self, links: Links) -> Links:
        """Drop links into a place with no site from which the only way on is straight back."""
        has_site = np.zeros(self.place_count, dtype=bool)
        has_site[self.ends.place] = True
        while True:
            ways_on = np.bincount(links.tail, minlength=self.place_count)
            only_way = np.full(self.place_count, -1)
            only_way[links.tail] = links.head
            turns_back = (ways_on[links.head] == 1) & (only_way[links.head] == links.tail)
            useless = turns_back & ~has_site[links.head]
            if not useless.any():
                return links
            links = links.where(~useless)


def free_flow_steps(network: Network) -> Ints:
    """Return [mode, vertex]: steps to the nearest site on empty roads, or `NEVER`.

    Args:
        network: The problem. Its sources are ignored.
    """
    count, modes = network.vertex_count, network.mode_count
    everywhere = network.with_sources(
        vertex=np.repeat(np.arange(count), modes).reshape(count, modes),
        people=np.ones(count),
        start=np.zeros((count, modes), dtype=np.int64),
        car_limit=None,
        district=None,
    )
    return Reach(everywhere).to_safety.reshape(modes, count)


def group_by(keys: Ints, count: int) -> tuple[Ints, Ints]:
    """Return `order` and `first`, so that key k owns `order[first[k]:first[k + 1]]`."""
    order = np.argsort(keys, kind="stable")
    return order, np.searchsorted(keys[order], np.arange(count + 1))


def distances(
    tail: Ints, head: Ints, length: np.ndarray, count: int, seeds: Ints, start: np.ndarray
) -> np.ndarray:
    """Return each of `count` nodes' least distance from `seeds`, or `NEVER`."""
    return _earliest_arrivals(
        tail, head, length, np.full(len(tail), NEVER), np.full(count, NEVER), seeds, start
    )


def _earliest_arrivals(
    tail: Ints,
    head: Ints,
    transit: np.ndarray,
    last_entry: Ints,
    last: Ints,
    seeds: Ints,
    steps: Ints,
) -> np.ndarray:
    """Dijkstra's earliest arrival. SciPy's cannot close an arc or a place at a given step."""
    order, first = group_by(tail, len(last))
    arcs = list(zip(head[order].tolist(), transit[order].tolist(), last_entry[order].tolist()))
    bounds, limit, best = first.tolist(), last.tolist(), [NEVER] * len(last)
    queue = sorted(zip(steps.tolist(), seeds.tolist()))
    while queue:
        step, place = heapq.heappop(queue)
        if step >= best[place] or step > limit[place]:
            continue
        best[place] = step
        for to, length, closes in arcs[bounds[place] : bounds[place + 1]]:
            if step <= closes and step + length < best[to]:
                heapq.heappush(queue, (step + length, to))
    return np.array(best, dtype=transit.dtype)


def _latest_departures(links: Links, last: Ints, seeds: Ints, steps: Ints) -> Ints:
    """Dijkstra's latest departure; -1 where it is too late from the start."""
    order, first = group_by(links.head, len(last))
    columns = (links.tail, links.transit, links.last_entry)
    arcs = list(zip(*(column[order].tolist() for column in columns)))
    bounds, limit, best = first.tolist(), last.tolist(), [-1] * len(last)
    queue = sorted(zip((-np.minimum(steps, last[seeds])).tolist(), seeds.tolist()))
    while queue:
        negated, place = heapq.heappop(queue)
        if -negated <= best[place]:
            continue
        best[place] = -negated
        for to, length, closes in arcs[bounds[place] : bounds[place + 1]]:
            step = min(-negated - length, closes, limit[to])
            if step > best[to]:
                heapq.heappush(queue, (-step, to))
    return np.array(best, dtype=np.int64)
