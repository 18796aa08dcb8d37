"""A quick valid plan: nearest first, each source queues for the shortest way to a free site.

It needs only NumPy, so it is ready before OR-Tools has loaded. Sources are sent one at a time,
since each queues behind those before it.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...model import NEVER, Bools, Floats, Ints, Route
from ...shares import share_parts
from ..flow.choices import WHOLE_TOLERANCE, Choices, Gates
from ..flow.flows import Flow
from ..flow.reach import distances

_NEGLIGIBLE = 1e-9
"""Fewer people than this are rounding error."""
_LOOK_AHEAD = 32
"""How many steps ahead to look for room on a way at first."""
_MOST_CELLS = 200_000_000
"""The timetable stops growing at this many links times steps."""
_LONGEST_QUEUE = 2_000
"""In steps. A draft shuns a way so thin that one source alone would need longer, if the timetable
for that would also have more than `_FEW_CELLS`."""
_FEW_CELLS = 4_000_000
_LEAST_LENGTH = 1e-3
"""Steps added to every link, so that no shortest way can circle along roads that take no time."""


@dataclass(frozen=True, eq=False)
class Way:
    """A path from a start arc to an end arc, travelled without stopping."""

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

    def send_everyone(self, *, shun_narrow: bool = True) -> None:
        """Send each source with people left, until no site fills any more."""
        starts, ends = self.reach.starts, self.reach.ends
        was_open = np.zeros(len(ends.mode), dtype=bool)
        while True:
            is_open = np.minimum(self.ends, self.room[ends.terminal]) > _NEGLIGIBLE
            arcs = np.flatnonzero(
                (self.left[starts.terminal] > _NEGLIGIBLE) & (self.starts > _NEGLIGIBLE)
            )
            if not len(arcs) or np.array_equal(is_open, was_open):
                return
            was_open, shortest = is_open, ShortestWays(self, is_open, shun_narrow=shun_narrow)
            distance = starts.steps[arcs] + shortest.distance[starts.place[arcs]]
            by_source: dict[int, list[int]] = {}
            for arc in arcs[np.argsort(distance, kind="stable")][: (distance < NEVER).sum()]:
                by_source.setdefault(int(starts.terminal[arc]), []).append(int(arc))
            for source, own in by_source.items():
                self._send(source, own, shortest)

    def _send(self, source: int, arcs: list[int], shortest: ShortestWays) -> None:
        """Send a source by those of its start `arcs` whose queue ends first."""
        offers: list[tuple[int, Way, Floats]] = []
        enough = NEVER
        for arc in arcs:
            if self._soonest[arc] < enough:
                way = shortest.way(arc)
                people = self.offer(way, shortest.longest_queue)
                offers.append((way.first + len(people) - 1 + way.duration, way, people))
                if min(people.sum(), self.wanted(way)) >= self.left[source] - _NEGLIGIBLE:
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
        if wanted <= _NEGLIGIBLE or way.last < way.first:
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
            free = self._usable(np.where(free > _NEGLIGIBLE, free, 0))
            enough = int(free.cumsum().searchsorted(wanted - _NEGLIGIBLE))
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
        (going,) = (people > _NEGLIGIBLE).nonzero()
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
        mode = int(starts.mode[way.start])
        roads, _, directions = share_parts(self.reach.network, share)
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
            if steps * links > _MOST_CELLS:
                return False
            grown = np.zeros((links, steps))
            grown[self._touched, :have] = self._used[self._touched]
            self._used = grown
        return True


class ShortestWays:
    """The shortest ways to the `open_ends`, over the links that have any width."""

    def __init__(self, timetable: Timetable, open_ends: Bools, *, shun_narrow: bool) -> None:
        self.timetable, reach = timetable, timetable.reach
        links, ends = reach.links, reach.ends
        length = links.transit + _LEAST_LENGTH
        count = max(len(length), 1)
        self.longest_queue = _MOST_CELLS // count
        if shun_narrow:
            self.longest_queue = max(_LONGEST_QUEUE, _FEW_CELLS // count)
            length = length + 1 / np.maximum(timetable.rate, _NEGLIGIBLE)
        link, end = np.flatnonzero(timetable.rate > 1e-6), np.flatnonzero(open_ends)
        tail, head, length = links.tail[link], links.head[link], length[link]
        self.distance = distance = distances(
            head, tail, length, reach.place_count, ends.place[end], ends.steps[end]
        )
        onward = (distance[tail] == distance[head] + length) & (distance[tail] < NEVER)
        end = end[distance[ends.place[end]] == ends.steps[end]]
        # Each place holds its next link or, as a negative number, `~end`. Writing in reverse lets
        # the first of several equally short ways win.
        step = np.zeros(reach.place_count, dtype=np.int64)
        step[tail[onward][::-1]] = link[onward][::-1]
        step[ends.place[end][::-1]] = ~end[::-1]
        self._step, self._head = step.tolist(), links.head.tolist()
        self._closes = np.minimum(links.last_entry, reach.last_dry[links.tail])

    def way(self, start: int) -> Way:
        """Return the way from a start arc, which must have one."""
        reach = self.timetable.reach
        step, steps = self._step[reach.starts.place[start]], []
        while step >= 0:
            steps.append(step)
            step = self._step[self._head[step]]
        end, links = ~step, np.array(steps, dtype=np.int64)
        transit = reach.links.transit[links]
        offsets, travel = transit.cumsum() - transit, int(transit.sum())
        duration = travel + int(reach.ends.steps[end])
        closes = min(reach.last_arrival[reach.ends.terminal[end]], self.timetable.horizon)
        last = min(closes - duration, reach.last_dry[reach.ends.place[end]] - travel)
        last = int((self._closes[links] - offsets).min(initial=last))
        return Way(start, end, links, offsets, duration, int(reach.starts.steps[start]), last)
