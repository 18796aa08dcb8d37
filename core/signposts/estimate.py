"""What signs would cost on the street, kept up to date as they are changed and changed back."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from ..model import CAR, WALK
from .arrivals import Arrivals
from .costs import (
    DRIVING_AREA,
    EVERY_DISTRICT_DRIVING,
    EVERYONE_DRIVING,
    FELT_TIME,
    IN_HAND,
    LOST_PERSON,
    NOT_IN_HAND,
    TIME_IF_SAFEST,
    Costs,
)
from .preferences import areas_of
from .signs import Signs
from .streams import SMALL_CROWD, Flows, Outlook

Turns = dict[tuple[int, int], int]
"""New arrows, by mode and vertex."""

WORK_PER_TOTAL = 4
"""Adding up the sites costs about as much as working out so many streams."""


class Estimate(Flows):
    """Signs and their `cost_s`. After a `change`, either `undo` it or make the next."""

    def __init__(self, costs: Costs, signs: Signs, outlook: Outlook) -> None:
        super().__init__(costs.links, signs.arrows.tolist(), outlook, safest=costs.safest)
        self.costs, self.safety = costs, costs.ground.safety
        self.driving: set[int] = set(np.flatnonzero(signs.drives).tolist())
        self.work = 0
        """How many streams have been worked out."""
        self.arrivals = self._arrivals_before = Arrivals.of_nobody(costs, outlook.softness_s)
        self._journal: list[tuple[list[Any], int, Any]] = []
        self._turned: Turns = {}
        self._told: list[int] = []
        self._districts_s = self._cost_of_districts_s()
        for mode, vertex in costs.homes:
            self._set_out(mode, vertex)
        self._refresh(costs.homes)
        self.cost_s = self._total_s()
        self._before_s = self.cost_s, self._districts_s

    def signs(self) -> Signs:
        """Return a copy of the signs as they stand."""
        drives = np.isin(np.arange(self.costs.ground.district_count), list(self.driving))
        return Signs(np.array(self.arrows, np.int64), drives)

    def change(self, arrows: Turns, districts: Iterable[int] = ()) -> None:
        """Turn arrows, by mode and vertex, and give districts the other instruction."""
        self._journal, self._before_s = [], (self.cost_s, self._districts_s)
        self._arrivals_before, self.arrivals = self.arrivals, self.arrivals.copy()
        self._turned, self._told, stale = {}, list(districts), []
        for (kind, vertex), arrow in arrows.items():
            old = self._turned[kind, vertex] = self.arrows[kind][vertex]
            self._turn(kind, vertex, arrow)
            for mode in range(len(self.streams)):
                if (mode == CAR) == (kind == CAR):
                    stale += [(mode, vertex), (mode, self.links.target[old])]
                    if old >= self.links.first_site:
                        self.arrivals.enter(mode, old - self.links.first_site, None)
        if self._told:
            self.driving.symmetric_difference_update(self._told)
            self._districts_s = self._cost_of_districts_s()
            for district in self._told:
                for mode, vertex in self.costs.starts[district]:
                    self._set_out(mode, vertex)
                    stale.append((mode, vertex))
        self._refresh(stale)
        self.cost_s = self._total_s()

    def is_sound(self, turns: Turns) -> bool:
        """Whether the arrows would still lead everyone to a site, and not round in a circle."""
        for kind in {kind for kind, _ in turns}:
            sound = {self.safety}
            for vertex in [vertex for each, vertex in turns if each == kind]:
                passed = set()
                while vertex not in sound:
                    if vertex in passed:
                        return False
                    passed.add(vertex)
                    vertex = self.links.target[turns.get((kind, vertex), self.arrows[kind][vertex])]
                sound |= passed
        return True

    def undo(self) -> None:
        """Take back the last change."""
        for values, index, old in reversed(self._journal):
            values[index] = old
        for (kind, vertex), arrow in self._turned.items():
            self._turn(kind, vertex, arrow)
        self.driving.symmetric_difference_update(self._told)
        self.cost_s, self._districts_s = self._before_s
        self.arrivals = self._arrivals_before

    def _turn(self, kind: int, vertex: int, arrow: int) -> None:
        target, feeders = self.links.target, self.feeders[kind]
        feeders[target[self.arrows[kind][vertex]]].remove(vertex)
        feeders[target[arrow]].append(vertex)
        self.arrows[kind][vertex] = arrow

    def _set_out(self, mode: int, vertex: int) -> None:
        self._journal.append((self.starting[mode], vertex, self.starting[mode][vertex]))
        self.starting[mode][vertex] = self.costs.starting(mode, vertex, self.driving)

    def _refresh(self, stale: Iterable[tuple[int, int]]) -> None:
        """Work out anew what lies ahead of these modes and vertices, and what that crosses."""
        by_mode: list[list[int]] = [[] for _ in self.streams]
        for mode, vertex in stale:
            by_mode[mode].append(vertex)
        driven, walked = self.streams[CAR], self.streams[WALK]
        for mode, vertices in enumerate(by_mode):
            if mode != CAR:
                by_mode[CAR] += [v for v in self._refresh_ahead(mode, vertices) if driven[v]]
        begun = len(self._journal)
        self._refresh_ahead(CAR, by_mode[CAR])
        crowds = [
            vertex
            for _, vertex, old in self._journal[begun:]
            if (crowd := walked[vertex]) and crowd.people > SMALL_CROWD
            if (old and old.lanes) != ((new := driven[vertex]) and new.lanes)
            or (CAR, vertex) in self._turned
        ]
        self._refresh_ahead(WALK, crowds)

    def _refresh_ahead(self, mode: int, vertices: list[int]) -> set[int]:
        arrows, target, streams = self.arrows[mode == CAR], self.links.target, self.streams[mode]
        seen, stretches = {self.safety}, []
        for vertex in vertices:
            stretches.append(stretch := list[int]())
            while vertex not in seen:
                seen.add(vertex)
                stretch.append(vertex)
                vertex = target[arrows[vertex]]
        # Each stretch ends on an earlier one, so the last goes first.
        for stretch in reversed(stretches):
            for vertex in stretch:
                self._journal.append((streams, vertex, streams[vertex]))
                streams[vertex] = self.stream_from(mode, vertex)
            if stretch and (site := arrows[stretch[-1]] - self.links.first_site) >= 0:
                self.arrivals.enter(mode, site, streams[stretch[-1]])
        self.work += len(seen)
        seen.remove(self.safety)
        return seen

    def _cost_of_districts_s(self) -> float:
        costs = self.costs
        share = EVERY_DISTRICT_DRIVING * len(self.driving) / max(len(costs.beside), 1)
        share += DRIVING_AREA * max(areas_of(self.driving, costs.beside).values(), default=0)
        share -= LOST_PERSON * sum(costs.stuck_on_foot[district] for district in self.driving)
        return share * costs.scale_s

    def _total_s(self) -> float:
        costs, arrivals = self.costs, self.arrivals
        self.work += WORK_PER_TOTAL
        goal_s = arrivals.soft_last_s()
        goal_s += NOT_IN_HAND * max(arrivals.soft_last_s(of_cars=True) - (1 - IN_HAND) * goal_s, 0)
        if costs.safest and (behind_s := arrivals.soft_behind_s()) > -math.inf:
            goal_s = TIME_IF_SAFEST * goal_s + behind_s
        riders = arrivals.cars * costs.ground.settings.people_per_car
        share = (
            LOST_PERSON * float(arrivals.lost().sum()) + EVERYONE_DRIVING * riders / costs.people
        )
        felt_s = FELT_TIME * arrivals.felt_s / costs.people
        return goal_s + share * costs.scale_s + felt_s + self._districts_s
