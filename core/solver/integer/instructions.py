"""A quick plan with one mode and one site per district, and no integer programme.

Given a horizon, the districts choose in turn, the farthest first. Each walks to the nearest site
that all its people reach in time behind those who have chosen, and drives only if there is none.
The horizon is then narrowed down to the least at which that saves as many.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

import numpy as np

from ...model import CAR, NEVER, Floats, Route, Stop
from ...shares import share_number
from ..flow.choices import Choices
from ..flow.reach import Reach, group_by
from ..search.bounds import free_flow_bound
from ..search.draft import PlanDraft
from ..search.greedy import Timetable
from ..search.ways import NEGLIGIBLE, LatestWays, ShortestWays, Ways
from .variants import districts_of

_TRIES_PER_MODE = 4
"""How many sites a district tries in each mode before it settles for the best of them."""
_SAME_PEOPLE = 1e-6
"""Numbers saved that differ by less are equal."""
_IDLE_WISH = 1e-12
"""The claim of a link that nobody used. It counts only on a road that nobody used."""


class Instructions:
    """Chooses an end arc, which is a mode and a site, for every district."""

    def __init__(self, reach: Reach) -> None:
        to_end = reach.steps_to_each_end
        self.reach, self.choices = reach, Choices(reach).share_widths()
        starts, ends, district = reach.starts, reach.ends, districts_of(reach.network)
        count = int(district.max(initial=0)) + 1
        owner, self._people = district[starts.terminal], reach.network.sources.people
        self.reachable = np.zeros((count, len(to_end)))
        """[district, end arc]: how many could get there on empty roads."""
        self.farthest = np.zeros((count, len(to_end)), dtype=np.int64)
        """[district, end arc]: the steps that the last of them would need, at the least."""
        for end, steps in enumerate(to_end):
            able = steps[starts.place] < NEVER
            if not reach.timeless:
                able &= starts.steps <= reach.latest_to(end)[starts.place]
            people = np.minimum(self._people[starts.terminal], self.choices.starts.rate)
            self.reachable[:, end] = np.bincount(owner, people * able, count)
            arrival = starts.steps + steps[starts.place]
            np.maximum.at(self.farthest[:, end], owner[able], arrival[able])
        # The nearest of a district go first, as they would on the street.
        near = np.argsort(starts.steps + reach.to_safety[starts.place], kind="stable")
        order, first = group_by(owner[near], count)
        self._arcs = np.split(near[order], first[1:-1])
        walk = np.where((self.reachable > 0) & (ends.mode != CAR), self.farthest, NEVER)
        self._turns = np.argsort(-walk.min(axis=1, initial=NEVER), kind="stable").tolist()

    def promising(self, horizon: int | None, stop: Stop) -> list[list[Route]]:
        """Return the choices that end soonest, the best first, each as routes.

        These are no plans: every link is given its whole road. Dividing the roads by rule of thumb
        loses a tenth of the time or more, so that is left to the search for widths.
        """
        whole_roads = self.choices.high
        last = NEVER if horizon is None else horizon
        found = [PlanDraft(whole_roads, extra=self._send_all(whole_roads, last))]
        low = free_flow_bound(self.reach, found[0].saved, slack=_SAME_PEOPLE)
        while horizon is None and low < found[0].steps and not stop():
            middle = (low + found[0].steps) // 2
            draft = PlanDraft(whole_roads, extra=self._send_all(whole_roads, middle))
            if draft.saved >= found[0].saved - _SAME_PEOPLE:
                found.insert(0, draft)
            else:
                low = middle + 1
        return [list(draft.extra) for draft in found if draft.extra]

    def first_plan(self, horizon: int | None) -> list[Route]:
        """Return valid routes, in which only those drive who must.

        A first pass, in which every link has its whole road, shows how to divide the roads.
        """
        horizon = NEVER if horizon is None else horizon
        choices = self.choices
        wish = np.sqrt(self._traffic(self._send_all(choices.high, horizon)) / choices.q)
        x = choices.from_widths(choices.fill(wish + _IDLE_WISH))
        return self._send_all(x, horizon)

    def _traffic(self, routes: Sequence[Route]) -> Floats:
        network = self.reach.network
        people = np.zeros(network.roads.transit.size)
        for route in routes:
            people[share_number(network, route.roads, route.mode, route.directions)] += route.people
        return people[self.reach.links.share]

    def _send_all(self, x: Floats, horizon: int) -> list[Route]:
        table, reach = Timetable(self.choices, x, horizon=horizon), self.reach

        @cache
        def ways_to(end: int, *, latest: bool) -> Ways:
            only = np.arange(len(reach.ends.mode)) == end
            return (
                LatestWays(table, only) if latest else ShortestWays(table, only, shun_narrow=True)
            )

        def send(district: int, end: int) -> float:
            """Book the shortest ways, then for those left the latest. Return how many go."""
            before, arcs = len(table.routes), self._arcs[district]
            arcs = arcs[reach.starts.mode[arcs] == reach.ends.mode[end]]
            for latest in (False, True):
                for arc in arcs[table.left[reach.starts.terminal[arcs]] > NEGLIGIBLE].tolist():
                    ways = ways_to(end, latest=latest)
                    if ways.distance[reach.starts.place[arc]] < NEVER:
                        way = ways.way(arc)
                        table.book(way, table.offer(way, ways.longest_queue))
            return sum(route.people for route in table.routes[before:])

        for district in self._turns:
            most, chosen = 0.0, None
            for end, hope in self._options(table, district):
                if hope > most + _SAME_PEOPLE:
                    with table.on_trial():
                        saved = send(district, end)
                    if saved > most + _SAME_PEOPLE:
                        most, chosen = saved, end
            if chosen is not None:
                send(district, chosen)
        return table.routes

    def _options(self, table: Timetable, district: int) -> list[tuple[int, float]]:
        """Return the end arcs to try, in order, each with the most that it could save."""
        ends, farthest = self.reach.ends, self.farthest[district]
        room = np.minimum(table.ends, table.room[ends.terminal])
        hope = np.minimum(self.reachable[district], room)
        late, by_car = farthest > table.horizon, ends.mode == CAR
        ranked = np.lexsort((farthest, late, -hope))
        tried = np.concatenate([ranked[by_car[ranked] == car][:_TRIES_PER_MODE] for car in (0, 1)])
        tried = tried[np.argsort(late[tried], kind="stable")]
        return list(zip(tried.tolist(), hope[tried].tolist()))
