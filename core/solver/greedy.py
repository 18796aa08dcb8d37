"""A quick valid plan: nearest first, each source queues for the shortest way to a free site."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from ..model import NEVER, Bools, Floats, Ints, Route
from .choices import Choices, Gates
from .flows import Flow

_DUST = 1e-9
_MOST_CELLS = 200_000_000
"""The timetable stops growing at this many links times steps; unused rows take no memory."""


@dataclass(frozen=True, eq=False)
class Way:
    """A path from a start door to an end door, travelled without stopping."""

    start: int
    end: int
    links: Ints
    offsets: Ints
    """Steps from setting off until each link is entered."""
    duration: int
    first: int
    last: int
    """The first and last steps at which it may be set off on."""


class Timetable:
    """What is still free of each link at each step, and of each source, door and site."""

    def __init__(
        self, choices: Choices, x: Floats, *, horizon: int = NEVER, after: Flow | None = None
    ) -> None:
        def capacity(gates: Gates) -> Floats:
            return self._usable(gates.rate * x[gates.variable])

        self.choices, self.reach = choices, choices.reach
        self.whole = choices.whole_routes or choices.exact_gates
        self.x, self.horizon = x, horizon
        self.rate = capacity(choices.links)
        self.left = self._usable(self.reach.network.sources.people.copy())
        self.starts, self.ends = capacity(choices.starts), capacity(choices.ends)
        self.room = capacity(choices.room)
        self.routes: list[Route] = []
        self._used = np.zeros((len(self.rate), 64 if after is None else after.graph.horizon + 64))
        self._touched = np.zeros(len(self.rate), dtype=bool)
        if after is not None:
            graph, people = after.graph, after.people(after.graph.moves)
            busy = people > 0
            self._used[graph.link[busy], graph.enter[busy]] = people[busy]
            self._touched[graph.link[busy]] = True
            self.left -= after.people(graph.supplies)
            self.starts -= after.people(graph.starts)
            self.ends -= after.people(graph.ends)
            self.room -= after.people(graph.rooms)

    def send_everyone(self, *, shun_narrow: bool = True, least: float = _DUST) -> None:
        """Send each source with more than `least` people left, until no site fills any more."""
        starts, ends = self.reach.starts, self.reach.ends
        was_open = np.zeros(len(ends.mode), dtype=bool)
        while True:
            is_open = np.minimum(self.ends, self.room[ends.terminal]) > _DUST
            doors = np.flatnonzero((self.left[starts.terminal] > least) & (self.starts > _DUST))
            if not len(doors) or np.array_equal(is_open, was_open):
                return
            was_open, tree = is_open, Tree(self, is_open, shun_narrow=shun_narrow)
            distance = starts.steps[doors] + tree.distance[starts.place[doors]]
            by_source: dict[int, list[int]] = {}
            for door in doors[np.argsort(distance, kind="stable")][: np.isfinite(distance).sum()]:
                by_source.setdefault(int(starts.terminal[door]), []).append(int(door))
            for own in by_source.values():
                offers = [(way, self.offer(way)) for way in map(tree.way, own)]
                offers.sort(key=lambda o: o[0].first + len(o[1]) + o[0].duration)
                for way, people in offers:
                    self.book(way, people)

    def wanted(self, way: Way) -> float:
        """Return how many people the source, the doors and the site leave for `way`."""
        source, site = self.reach.starts.terminal[way.start], self.reach.ends.terminal[way.end]
        limits = self.left[source], self.starts[way.start], self.ends[way.end], self.room[site]
        return float(min(limits))

    def offer(self, way: Way) -> Floats:
        """Return how many could set off at each step from `way.first`, until none are left."""
        wanted, span = self.wanted(way), 32
        if wanted <= _DUST or way.last < way.first:
            return np.zeros(0)
        if not len(way.links):
            return np.array([wanted])
        while True:
            span = min(span, way.last - way.first + 1)
            if not self._grow(way.first + span + way.duration):
                return np.zeros(0)
            steps = way.offsets[:, None] + np.arange(way.first, way.first + span)
            rows = way.links[:, None]
            free = (self._capacity(rows, steps) - self._used[rows, steps]).min(axis=0)
            free = self._usable(np.where(free > _DUST, free, 0))
            enough = int(np.searchsorted(np.cumsum(free), wanted - _DUST))
            if enough < span or way.first + span > way.last:
                return (
                    np.trim_zeros(free[: enough + 1], "b") if enough == span else free[: enough + 1]
                )
            span *= 4

    def book(self, way: Way, offer: Floats) -> None:
        """Send as many of an `offer` as are still wanted."""
        people = np.diff(np.minimum(np.cumsum(offer), self.wanted(way)), prepend=0)
        going = np.flatnonzero(people > _DUST)
        if not len(going):
            return
        starts, ends, share = self.reach.starts, self.reach.ends, self.reach.links.share[way.links]
        source, site = int(starts.terminal[way.start]), int(ends.terminal[way.end])
        people, going = people[going], going + way.first
        enter = going[:, None] + way.offsets
        self._used[way.links, enter] += people[:, None]
        self._touched[way.links] = True
        sent = people.sum()
        self.left[source] -= sent
        self.starts[way.start] -= sent
        self.ends[way.end] -= sent
        self.room[site] -= sent
        mode, roads, directions = int(starts.mode[way.start]), share // 4, share % 2
        self.routes += [
            Route(source, site, mode, count, roads, directions, steps, step + way.duration)
            for count, steps, step in zip(people.tolist(), enter, going.tolist())
        ]

    def choices_made(self) -> Floats:
        """Return `x` with any gates that must be filled exactly set to what went through them."""
        if not self.choices.exact_gates:
            return self.x
        made = self.x.copy()
        for gates, left in ((self.choices.starts, self.starts), (self.choices.ends, self.ends)):
            made[gates.variable] -= np.round(left)
        return made

    def _usable(self, people: Floats) -> Floats:
        return np.floor(people + 1e-7) if self.whole else people

    def _capacity(self, links: Ints, steps: Ints) -> Floats:
        gates = self.choices.moves(links, steps)
        return gates.rate * self.x[gates.variable]

    def _grow(self, steps: int) -> bool:
        links, have = self._used.shape
        if steps > have:
            if 2 * steps * links > _MOST_CELLS:
                return False
            grown = np.zeros((links, 2 * steps))
            grown[self._touched, :have] = self._used[self._touched]
            self._used = grown
        return True


class Tree:
    """The shortest ways to some end doors, over the links that have any width."""

    def __init__(self, table: Timetable, doors: Bools, *, shun_narrow: bool) -> None:
        self.table, reach = table, table.reach
        links, ends, goal = reach.links, reach.ends, reach.place_count
        length = links.transit + 1e-3
        if shun_narrow:
            length = length + 1 / np.maximum(table.rate, _DUST)
        usable = np.flatnonzero(np.append(table.rate > 1e-6, doors))
        tail = np.append(links.tail, ends.place)[usable]
        head = np.append(links.head, np.full(len(doors), goal))[usable]
        length = np.append(length, ends.steps + 1e-3)[usable]
        by_length = np.argsort(length, kind="stable")
        key, shortest = np.unique((tail * (goal + 1) + head)[by_length], return_index=True)
        arcs = by_length[shortest]
        backwards = sparse.csr_matrix((length[arcs], (head[arcs], tail[arcs])), (goal + 1,) * 2)
        self.distance, following = dijkstra(backwards, indices=goal, return_predecessors=True)
        found = np.flatnonzero(following >= 0)
        step = np.full(goal + 1, -1)
        step[found] = usable[arcs[np.searchsorted(key, found * (goal + 1) + following[found])]]
        self._step, self._following = step.tolist(), following.tolist()
        self._closes = np.minimum(links.last_entry, reach.last_dry[links.tail])

    def way(self, start: int) -> Way:
        """Return the way from a start door, which must have one."""
        reach = self.table.reach
        place, steps = int(reach.starts.place[start]), []
        while place != reach.place_count:
            steps.append(self._step[place])
            place = self._following[place]
        end, links = steps.pop() - len(reach.links.tail), np.array(steps, dtype=np.int64)
        transit = reach.links.transit[links]
        offsets, travel = np.cumsum(transit) - transit, int(transit.sum())
        duration = travel + int(reach.ends.steps[end])
        closes = min(reach.last_arrival[reach.ends.terminal[end]], self.table.horizon)
        last = min(closes - duration, reach.last_dry[reach.ends.place[end]] - travel)
        last = int((self._closes[links] - offsets).min(initial=last))
        return Way(start, end, links, offsets, duration, int(reach.starts.steps[start]), last)
