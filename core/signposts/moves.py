"""Small changes to the signs, aimed mostly at those who are last or are lost."""

from __future__ import annotations

import math
from collections.abc import Collection
from random import Random

import numpy as np

from ..model import CAR, WALK, Floats, Stop
from .detours import Detours
from .estimate import Estimate, Turns
from .narrow_roads import clear_walkers, districts_in_the_way, room_for_cars
from .signs import NO_WAY

MOVES_ON_A_WAY = 4
WORK_PER_MOVE = 2
"""Choosing a move costs about as much as working out so many streams."""


class Mover:
    """Changes an estimate's signs at random.

    Args:
        estimate: Is changed in place.
        cost_s: [mode, arrow]: guides the longer detours.
        chance: The only source of randomness.
        kept: Districts whose instruction is not to change, besides those that the planner fixed.
    """

    def __init__(
        self, estimate: Estimate, cost_s: Floats, chance: Random, *, kept: Collection[int] = ()
    ) -> None:
        self.estimate, self._chance = estimate, chance
        self._ground, self._links = estimate.costs.ground, estimate.links
        self._detours = Detours(estimate, cost_s, chance)
        self._moves, self._picked, self._too_late_s = 0, (WALK, list[int]()), math.inf
        self._free = [
            district
            for district, starts in enumerate(estimate.costs.starts)
            if starts and district not in self._ground.told and district not in kept
        ]

    def anneal(self, work: int, first_heat_s: float, last_heat_s: float, stop: Stop) -> None:
        """Keep every move that helps, and one that costs about the heat now and then."""
        estimate, end = self.estimate, self.estimate.work + work
        while estimate.work < end and not stop():
            heat_s = last_heat_s * (first_heat_s / last_heat_s) ** ((end - estimate.work) / work)
            allowed_s = estimate.cost_s - heat_s * math.log(1 - self._chance.random())
            if self.move() and not estimate.cost_s <= allowed_s:
                estimate.undo()

    def straighten(self, stop: Stop) -> None:
        """Turn back to the obvious way each arrow that gains nothing by differing from it."""
        estimate = self.estimate
        for kind, arrows in enumerate(estimate.signs().arrows):
            nearest = self._ground.nearest[kind]
            differing = np.flatnonzero(arrows != nearest)
            for vertex in differing[np.argsort(self._ground.depth(nearest)[differing])].tolist():
                turns, before_s = {(kind, vertex): int(nearest[vertex])}, estimate.cost_s
                if estimate.streams[kind][vertex] and not stop() and estimate.is_sound(turns):
                    estimate.change(turns)
                    if not estimate.cost_s <= before_s:
                        estimate.undo()

    def spare_cars(self, stop: Stop) -> None:
        """Tell each district to walk that gains nothing by driving."""
        estimate = self.estimate
        for district in self._free:
            if district in estimate.driving and not stop():
                before_s = estimate.cost_s
                estimate.change({}, [district])
                if not estimate.cost_s <= before_s:
                    estimate.undo()

    def move(self) -> bool:
        """Make one change, and return whether one was found."""
        estimate, chance = self.estimate, self._chance
        estimate.work += WORK_PER_MOVE
        if self._moves % MOVES_ON_A_WAY == 0:
            self._picked = self._pick_way()
        self._moves += 1
        mode, way = self._picked
        if not way:
            return False
        draw = chance.random()
        if mode == CAR and draw > 0.7 and (root := estimate.streams[CAR][way[0]]) and root.lost:
            in_the_way = districts_in_the_way(estimate, way[-1:]).intersection(self._free)
            if in_the_way:
                return self._tell(sorted(in_the_way))
        if draw < 0.05 and self._free:
            return self._tell_districts(mode, way)
        kind, vertex = CAR if mode == CAR else WALK, chance.choice(way)
        if kind == CAR and draw < 0.3:  # move the walkers who are in these cars' way
            kind, vertex = WALK, chance.choice([vertex, *self._upstream(WALK, vertex)])
        ways = self._turn, self._detours.to_site_nearby, self._detours.to_spare_room
        turns = chance.choices(ways, (0.6, 0.2, 0.2))[0](kind, vertex)
        if not turns or not estimate.is_sound(turns) or self._is_too_far(kind, vertex, turns):
            return False
        if kind == CAR:
            turns = clear_walkers(estimate, chance, turns, [vertex])
        estimate.change(turns)
        return True

    def _pick_way(self) -> tuple[int, list[int]]:
        """Return a mode, and the vertices from a site back to where some of its people start."""
        estimate, chance = self.estimate, self._chance
        arrivals, safest = estimate.arrivals, estimate.costs.safest
        if not arrivals.people.any():
            return WALK, []
        lost, draw = arrivals.lost(), chance.random()
        time_is_all = not lost.any() and not safest
        last_s = float(arrivals.last_s.max())
        self._too_late_s = last_s + estimate.outlook.softness_s if time_is_all else math.inf
        if draw < 0.5 and lost.any():
            column, weights = "lost", lost
        elif draw < 0.9:
            column = "behind_s" if safest else "last_s"
            weights = arrivals.urgency(by_margin=safest, of_cars=chance.random() < 0.4) ** 0.5
        else:
            column, weights = "people", arrivals.people
        running = weights.cumsum()
        picked = int(running.searchsorted(running[-1] * (1 - chance.random())))
        mode, site = divmod(picked, weights.shape[1])
        vertex = self._links.origin[mode == CAR][self._links.first_site + site]
        column = column if chance.random() < 0.6 else "people"
        return mode, [vertex, *self._upstream(mode, vertex, column)]

    def _upstream(self, mode: int, vertex: int, column: str = "people") -> list[int]:
        """Go against the arrows, at each junction towards more of the streams' `column`."""
        streams, feeders = self.estimate.streams[mode], self.estimate.feeders[mode == CAR]
        softness_s, way = self.estimate.outlook.softness_s, list[int]()
        while parts := [(each, stream) for each in feeders[vertex] if (stream := streams[each])]:
            vertex = parts[0][0]
            if len(parts) > 1:
                weights = [getattr(stream, column) for _, stream in parts]
                if column.endswith("_s"):
                    latest_s = max(weights)
                    weights = [math.exp((each - latest_s) / softness_s) for each in weights]
                if not sum(weights) > 0:
                    weights = [stream.people for _, stream in parts]
                vertex = self._chance.choices(parts, weights)[0][0]
            way.append(vertex)
        return way

    def _tell_districts(self, mode: int, way: list[int]) -> bool:
        """Give the other instruction to a district on the way, or to any, or to two neighbours."""
        chance, costs = self._chance, self.estimate.costs
        near = [home[0] for vertex in way for home in costs.homes.get((mode, vertex), ())]
        near = near[-3:] if chance.random() < 0.5 else near
        districts = [chance.choice(near if near and chance.random() < 0.7 else self._free)]
        if chance.random() < 0.3:
            districts.append(chance.choice(costs.beside[districts[0]] or self._free))
        return self._tell(sorted(set(districts).intersection(self._free)))

    def _tell(self, districts: list[int]) -> bool:
        estimate = self.estimate
        to_walk = estimate.driving.intersection(districts)
        if not districts or any(estimate.costs.on_foot_s[d] > self._too_late_s for d in to_walk):
            return False
        estimate.change(*room_for_cars(estimate, self._chance, districts, self._free))
        return True

    def _turn(self, kind: int, vertex: int) -> Turns:
        """Turn an arrow, and those that then point straight back at it."""
        arrows, links, turns = self.estimate.arrows[kind], self._links, {}
        came_by = NO_WAY
        while True:
            options = [a for a in links.options[kind][vertex] if a not in (arrows[vertex], came_by)]
            if not options or (kind, vertex) in turns:
                return {}
            arrow = turns[kind, vertex] = self._chance.choice(options)
            vertex, came_by = links.target[arrow], arrow ^ 1
            if arrow >= links.first_site or arrows[vertex] != came_by:
                return turns

    def _is_too_far(self, kind: int, vertex: int, turns: Turns) -> bool:
        """Whether those at `vertex` would be last by far. This is much cheaper than a change."""
        arrows, links = self.estimate.arrows[kind], self._links
        stream, time_s = self.estimate.streams[kind][vertex], links.time_s[kind]
        if not stream:
            return False
        safe_s = stream.last_s - time_s[arrows[vertex]]
        while vertex != self._ground.safety:
            arrow = turns.get((kind, vertex), arrows[vertex])
            safe_s, vertex = safe_s + time_s[arrow], links.target[arrow]
        return safe_s > self._too_late_s
