"""Walkers: they pass one another, slow down in a crowd, and queue where the way is too narrow."""

from __future__ import annotations

import math
from collections import deque

from ..model import WALK
from .arriving import Doors
from .junctions import CROWD, Turn
from .scene import Day, blame_of
from .traveller import AT_SITE, Traveller

# Weidmann's relation between the density of a crowd and its speed.
FREE_SPEED, SHAPE_PER_M2, JAM_PER_M2, WEIDMANN_PER_M_S = 1.34, 1.913, 5.4, 1.2
UNHINDERED_PER_M2 = 0.5
"""Below this density the relation takes less than 3 % off anyone's speed."""
BUSIEST_PER_M2 = 1.75
"""The density of the greatest flow. A denser crowd is a queue, and is played as one."""


class Footway:
    """The walkers' part of a road, in one direction."""

    __slots__ = (
        *("arc", "end", "length_m", "area_m2", "each_s", "flood_s", "shut_s", "narrows_s"),
        *("opposite", "people", "free_s", "waiting", "is_called", "blame", "own_blame", "turns"),
    )

    def __init__(self, day: Day, arc: int) -> None:
        scene, road = day.scene, arc >> 1
        per_s = day.walk_width_m[road] * scene.streets.walkers_per_m_s
        self.arc, self.end, self.length_m = arc, scene.arc_end[arc], scene.length_m[road]
        # A flow other than Weidmann's is taken to mean that each person needs more or less room.
        self.area_m2 = max(self.length_m * per_s / WEIDMANN_PER_M_S, 1e-9)
        self.each_s = 1 / per_s
        self.flood_s, self.shut_s = scene.flood_s[road], day.shut_s[WALK][road]
        self.narrows_s = scene.narrows_s[road]
        self.opposite: Footway | None = None
        self.people = 0
        self.free_s = -math.inf  # when the next may enter
        self.waiting: deque[tuple[Traveller, Turn]] = deque()  # to enter
        self.is_called = False  # whether the first of them has an event booked
        self.blame = self.own_blame = blame_of(scene.arc_end[arc ^ 1], CROWD)
        self.turns: dict[int, Turn] = {}  # by `2 * next arc + side`


class Walking:
    """Moves everyone who is on foot."""

    def __init__(self, day: Day, doors: Doors) -> None:
        self._day, self._doors, self._book = day, doors, day.calendar.book
        self._footways: dict[int, Footway] = {}

    def reach(self, who: Traveller, now_s: float) -> None:
        """A group comes to a vertex, from its home or along a road."""
        here, arc = who.road, who.way[who.passed]
        if arc == AT_SITE:
            self._finish(who, now_s)
            return
        turn = here and here.turns.get(2 * arc + who.side) or self._new_turn(who, arc)
        onto = turn.onto
        if now_s >= onto.shut_s:
            who.known_blocked |= {arc >> 1}
            self._look_elsewhere(who, now_s)
        elif onto.waiting or now_s < onto.free_s or onto.people >= JAM_PER_M2 * onto.area_m2:
            who.reached_s = now_s
            onto.waiting.append((who, turn))
            self._call(onto, now_s)
        else:
            self._enter(who, turn, now_s)

    def _finish(self, who: Traveller, now_s: float) -> None:
        self._leave(who, now_s)
        if not self._doors.admit(who, now_s):
            self._look_elsewhere(who, now_s)

    def _look_elsewhere(self, who: Traveller, now_s: float) -> None:
        if self._doors.redirect(who):
            self._book(now_s, self.reach, who)
        else:
            self._leave(who, now_s)
            who.gave_up = True

    def _call(self, footway: Footway, now_s: float) -> None:
        """Book the entry of the first who is waiting, if there is room."""
        if not footway.is_called and footway.people < JAM_PER_M2 * footway.area_m2:
            footway.is_called = True
            self._book(max(now_s, footway.free_s), self._let_in, footway)

    def _let_in(self, footway: Footway, now_s: float) -> None:
        if now_s >= footway.shut_s:
            self._turn_back(footway, now_s)
            return
        who, turn = footway.waiting.popleft()
        # Those who had to wait for room were held by whatever holds the people ahead.
        blame = footway.blame if now_s > footway.free_s else footway.own_blame
        self._day.delay_s[blame] += (now_s - who.reached_s) * who.people
        if who.road is not None:
            who.road.blame = blame
        self._enter(who, turn, now_s)
        footway.is_called = False
        if footway.waiting:
            self._call(footway, now_s)

    def _turn_back(self, footway: Footway, now_s: float) -> None:
        """The road was shut while they queued for it."""
        for who, _ in footway.waiting:
            self._day.delay_s[footway.own_blame] += (now_s - who.reached_s) * who.people
            self._book(now_s, self.reach, who)
        footway.waiting.clear()

    def _enter(self, who: Traveller, turn: Turn, now_s: float) -> None:
        day, onto, people = self._day, turn.onto, who.people
        self._leave(who, now_s)
        each_s, others = onto.each_s, onto.people
        if now_s >= onto.narrows_s:
            each_s /= day.scene.narrow_factor[onto.arc >> 1]
        if people > 1 and (people - 1) * each_s > who.tail_s:
            who.tail_s = (people - 1) * each_s
        if onto.opposite is not None and onto.opposite.people:
            # Opposing streams divide the width by their numbers.
            each_s *= 1 + onto.opposite.people / (others + people)
            others += onto.opposite.people
        walk_s = day.scene.arc_s[who.mode][onto.arc] / who.speed_factor
        if others > UNHINDERED_PER_M2 * onto.area_m2 and day.conflicts:
            crowded_s = onto.length_m / crowd_speed(others / onto.area_m2)
            if crowded_s > walk_s:
                day.delay_s[onto.own_blame] += (crowded_s - walk_s) * people
                walk_s = crowded_s
        turn.passed_s = now_s + who.tail_s
        onto.free_s = now_s + people * each_s
        onto.people += people
        who.road, who.vertex = onto, onto.end
        who.passed += 1
        self._book(now_s + walk_s, self.reach, who)

    def _leave(self, who: Traveller, now_s: float) -> None:
        here = who.road
        if here is not None:
            if here.flood_s - now_s - who.tail_s < who.margin_s:
                who.race(here.flood_s, now_s + who.tail_s, here.arc >> 1)
            here.people -= who.people
            who.road = None
            if here.waiting:
                self._call(here, now_s)

    def _new_turn(self, who: Traveller, arc: int) -> Turn:
        onto = self._footways.get(arc)
        if onto is None:
            onto = self._footways[arc] = Footway(self._day, arc)
            onto.opposite = self._footways.get(arc ^ 1)
            if onto.opposite is not None:
                onto.opposite.opposite = onto
        turn, here = Turn(onto), who.road
        if here is not None:
            here.turns[2 * arc + who.side] = turn
            if self._day.conflicts:
                self._day.junctions.add_for_walkers(turn, here.end, here.arc, arc, who.side)
        return turn


def crowd_speed(people_per_m2: float) -> float:
    """Return the speed, in m/s, that nobody in a crowd can exceed."""
    spare_m2 = 1 / min(people_per_m2, BUSIEST_PER_M2) - 1 / JAM_PER_M2
    return FREE_SPEED * (1 - math.exp(-SHAPE_PER_M2 * spare_m2))
