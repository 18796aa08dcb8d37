"""The ways on which a `Timetable` sends people: the shortest, or those that stay open longest."""

from __future__ import annotations

import heapq
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ...model import NEVER, Bools, Ints
from ..flow.reach import distances, group_by

if TYPE_CHECKING:
    from .greedy import Timetable

NEGLIGIBLE = 1e-9
"""Fewer people than this are rounding error."""
MOST_CELLS = 200_000_000
"""The timetable stops growing at this many links times steps."""
_LEAST_RATE = 1e-6
"""A link that takes fewer people per step than this is closed."""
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


class Ways:
    """One way on from each place. `step` holds its next link or, as a negative number, `~end`."""

    def __init__(
        self, timetable: Timetable, step: list[int], distance: np.ndarray, *, shun_narrow: bool
    ) -> None:
        self.timetable, links = timetable, timetable.reach.links
        self.distance = distance
        """[place]: about how many steps its way takes; `NEVER` if it has none."""
        count = max(len(links.tail), 1)
        patient = max(_LONGEST_QUEUE, _FEW_CELLS // count)
        self.longest_queue = patient if shun_narrow else MOST_CELLS // count
        self._step, self._head = step, links.head.tolist()
        self._closes = np.minimum(links.last_entry, timetable.reach.last_dry[links.tail])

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


class ShortestWays(Ways):
    """The shortest ways to the `open_ends`, over the links that have any width."""

    def __init__(self, timetable: Timetable, open_ends: Bools, *, shun_narrow: bool) -> None:
        reach = timetable.reach
        links, ends = reach.links, reach.ends
        length = links.transit + _LEAST_LENGTH
        if shun_narrow:
            length = length + 1 / np.maximum(timetable.rate, NEGLIGIBLE)
        link, end = np.flatnonzero(timetable.rate > _LEAST_RATE), np.flatnonzero(open_ends)
        tail, head, length = links.tail[link], links.head[link], length[link]
        distance = distances(
            head, tail, length, reach.place_count, ends.place[end], ends.steps[end]
        )
        onward = (distance[tail] == distance[head] + length) & (distance[tail] < NEVER)
        end = end[distance[ends.place[end]] == ends.steps[end]]
        # Writing in reverse lets the first of several equally short ways win.
        step = np.zeros(reach.place_count, dtype=np.int64)
        step[tail[onward][::-1]] = link[onward][::-1]
        step[ends.place[end][::-1]] = ~end[::-1]
        super().__init__(timetable, step.tolist(), distance, shun_narrow=shun_narrow)


class LatestWays(Ways):
    """The ways to the `open_ends` that can be set off on latest, which go round the water.

    Where nothing closes they are the shortest.
    """

    def __init__(self, timetable: Timetable, open_ends: Bools) -> None:
        reach = timetable.reach
        links, ends = reach.links, reach.ends
        link, end = np.flatnonzero(timetable.rate > _LEAST_RATE), np.flatnonzero(open_ends)
        order, first = group_by(links.head[link], reach.place_count)
        link, bounds = link[order], first.tolist()
        closes = np.minimum(links.last_entry, reach.last_dry[links.tail])
        columns = (link, links.tail[link], links.transit[link], closes[link])
        arcs = list(zip(*(column.tolist() for column in columns)))
        leave = np.minimum(reach.last_arrival[ends.terminal], timetable.horizon) - ends.steps
        leave = np.minimum(leave, reach.last_dry[ends.place])
        columns = (-leave[end], ends.steps[end], ends.place[end], ~end)
        queue = sorted(zip(*(column.tolist() for column in columns)))
        step, distance = [0] * reach.place_count, [NEVER] * reach.place_count
        while queue and queue[0][0] <= 0:  # Dijkstra's search, the latest departure first
            negated, steps, place, onward = heapq.heappop(queue)
            if distance[place] < NEVER:
                continue
            step[place], distance[place] = onward, steps
            for number, tail, transit, last in arcs[bounds[place] : bounds[place + 1]]:
                if distance[tail] == NEVER:
                    entry = (max(negated + transit, -last), steps + transit, tail, number)
                    heapq.heappush(queue, entry)
        super().__init__(timetable, step, np.array(distance), shun_narrow=True)
