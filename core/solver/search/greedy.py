"""A quick valid plan: nearest first, each source queues for the shortest way to a free site.

It needs only NumPy, so it is ready before OR-Tools has loaded. Sources are sent one at a time,
since each queues behind those before it.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from ...model import NEVER, Floats, Ints, Route
from ...shares import share_parts
from ..flow.choices import WHOLE_TOLERANCE, Choices, Gates
from ..flow.flows import Flow
from .ways import MOST_CELLS, NEGLIGIBLE, LatestWays, ShortestWays, Way, Ways

_LOOK_AHEAD = 32
"""How many steps ahead to look for room on a way at first."""


class Timetable:
    """What is still free of each link at each step, and of each source, terminal arc and site."""

    def __init__(
        self, choices: Choices, x: Floats, *, horizon: int = NEVER, after: Flow | None = None
    ) -> None:
        def capacity(gates: Gates) -> Floats:
            return self._usable(gates.rate * x[gates.variable])

        self.choices, self.reach = choices, choices.reach
        self.whole = choices.whole_routes or choices.exact_gates
        self.x, self.horizon = x, horizon
        self.rate = capacity(choices.links)
        self._steady = choices.turns is None and self.reach.network.roads.narrow_from is None
        self.left = self._usable(self.reach.network.sources.people.copy())
        self.starts, self.ends = capacity(choices.starts), capacity(choices.ends)
        self.room = capacity(choices.room)
        self.routes: list[Route] = []
        self._booked: list[tuple[Ints, Ints, Floats]] | None = None
        """During a trial, the links and steps that were booked, and what they held before."""
        starts = self.reach.starts
        self._soonest = (starts.steps + self.reach.to_safety[starts.place]).tolist()
        self._used = np.zeros((len(self.rate), 0 if after is None else after.graph.horizon + 64))
        self._touched = np.zeros(len(self.rate), dtype=bool)
        self._grow(
            max((steps for steps in self._soonest if steps < NEVER), default=0) + _LOOK_AHEAD
        )
        if after is not None:
            graph, people = after.graph, after.people(after.graph.moves)
            busy = people > 0
            self._used[graph.link[busy], graph.enter[busy]] = people[busy]
            self._touched[graph.link[busy]] = True
            self.left -= after.people(graph.supplies)
            self.starts -= after.people(graph.starts)
            self.ends -= after.people(graph.ends)
            self.room -= after.people(graph.rooms)

    def send_everyone(self, *, shun_narrow: bool = True, latest: bool = False) -> None:
        """Send each source with people left, until no site fills any more.

        They take the shortest ways, or with `latest` those that stay open longest.
        """
        starts, ends = self.reach.starts, self.reach.ends
        was_open = np.zeros(len(ends.mode), dtype=bool)
        while True:
            is_open = np.minimum(self.ends, self.room[ends.terminal]) > NEGLIGIBLE
            arcs = np.flatnonzero(
                (self.left[starts.terminal] > NEGLIGIBLE) & (self.starts > NEGLIGIBLE)
            )
            if not len(arcs) or np.array_equal(is_open, was_open):
                return
            was_open = is_open
            ways: Ways = (
                LatestWays(self, is_open)
                if latest
                else ShortestWays(self, is_open, shun_narrow=shun_narrow)
            )
            distance = starts.steps[arcs] + ways.distance[starts.place[arcs]]
            by_source: dict[int, list[int]] = {}
            for arc in arcs[np.argsort(distance, kind="stable")][: (distance < NEVER).sum()]:
                by_source.setdefault(int(starts.terminal[arc]), []).append(int(arc))
            for source, own in by_source.items():
                self._send(source, own, ways)

    def _send(self, source: int, arcs: list[int], ways: Ways) -> None:
        """Send a source by those of its start `arcs` whose queue ends first."""
        offers: list[tuple[int, Way, Floats]] = []
        enough = NEVER
        for arc in arcs:
            if self._soonest[arc] < enough:
                way = ways.way(arc)
                people = self.offer(way, ways.longest_queue)
                offers.append((way.first + len(people) - 1 + way.duration, way, people))
                if min(people.sum(), self.wanted(way)) >= self.left[source] - NEGLIGIBLE:
                    enough = min(enough, offers[-1][0])
        for _, way, people in sorted(offers, key=lambda offer: offer[0]):
            self.book(way, people)

    def wanted(self, way: Way) -> float:
        """Return how many people the source, the terminal arcs and the site leave for `way`."""
        source, site = self.reach.starts.terminal[way.start], self.reach.ends.terminal[way.end]
        limits = self.left[source], self.starts[way.start], self.ends[way.end], self.room[site]
        return float(min(limits))

    def offer(self, way: Way, longest_queue: int) -> Floats:
        """Return how many could set off at each step from `way.first`, until none are left."""
        wanted, span = self.wanted(way), _LOOK_AHEAD
        if wanted <= NEGLIGIBLE or way.last < way.first:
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
            free = self._usable(np.where(free > NEGLIGIBLE, free, 0))
            enough = int(free.cumsum().searchsorted(wanted - NEGLIGIBLE))
            if enough < span:
                return free[: enough + 1]
            left = wanted - free.sum()
            if way.first + span > way.last or self._is_endless(way, span, left, longest_queue):
                return np.trim_zeros(free, "b")
            span *= 4

    def _is_endless(self, way: Way, span: int, left: float, longest: int) -> bool:
        """Whether, after `span` steps, `left` people would queue for more than `longest`."""
        turns = self.choices.turns
        settled = max(self.reach.last_change or 0, 0 if turns is None else turns.shape[1])
        if way.first + span <= settled:
            return False
        rate = self._usable(self._capacity(way.links, way.first + span + way.offsets)).min()
        return bool(left > rate * longest)

    def book(self, way: Way, offer: Floats) -> None:
        """Send as many of an `offer` as are still wanted."""
        people = np.minimum(offer.cumsum(), self.wanted(way))
        people[1:] = people[1:] - people[:-1]
        (going,) = (people > NEGLIGIBLE).nonzero()
        if not len(going):
            return
        starts, ends, share = self.reach.starts, self.reach.ends, self.reach.links.share[way.links]
        source, site = int(starts.terminal[way.start]), int(ends.terminal[way.end])
        people, going = people[going], going + way.first
        enter = going[:, None] + way.offsets
        if self._booked is not None:
            self._booked.append((way.links, enter, self._used[way.links, enter]))
        self._used[way.links, enter] += people[:, None]
        self._touched[way.links] = True
        sent = people.sum()
        self.left[source] -= sent
        self.starts[way.start] -= sent
        self.ends[way.end] -= sent
        self.room[site] -= sent
        mode = int(starts.mode[way.start])
        roads, _, directions = share_parts(self.reach.network, share)
        self.routes += [
            Route(source, site, mode, count, roads, directions, steps, step + way.duration)
            for count, steps, step in zip(people.tolist(), enter, going.tolist())
        ]

    @contextmanager
    def on_trial(self) -> Iterator[None]:
        """Take back, afterwards, whatever is booked meanwhile."""
        before = self.left.copy(), self.starts.copy(), self.ends.copy(), self.room.copy()
        count, self._booked = len(self.routes), []
        yield
        for links, enter, used in reversed(self._booked):
            self._used[links, enter] = used
        self.left, self.starts, self.ends, self.room = before
        self._booked = None
        del self.routes[count:]

    def choices_made(self) -> Floats:
        """Return `x` with any gates that must be filled exactly set to what went through them."""
        if not self.choices.exact_gates:
            return self.x
        made = self.x.copy()
        for gates, left in ((self.choices.starts, self.starts), (self.choices.ends, self.ends)):
            made[gates.variable] -= np.round(left)
        return made

    def _usable(self, people: Floats) -> Floats:
        return np.floor(people + WHOLE_TOLERANCE) if self.whole else people

    def _capacity(self, links: Ints, steps: Ints) -> Floats:
        if self._steady:
            return self.rate[links]
        gates = self.choices.moves(links, steps)
        return gates.rate * self.x[gates.variable]

    def _grow(self, steps: int) -> bool:
        links, have = self._used.shape
        if steps > have:
            steps = max(steps + _LOOK_AHEAD, 2 * have)
            if steps * links > MOST_CELLS:
                return False
            grown = np.zeros((links, steps))
            grown[self._touched, :have] = self._used[self._touched]
            self._used = grown
        return True
