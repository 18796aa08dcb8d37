"""Cars: each road is a queue of limited length, whose first car gives way at the junction."""

from __future__ import annotations

import math
from collections import deque

from ..model import CAR, SLOW, WALK
from .arriving import Doors
from .junctions import MERGE, NARROW, WALKERS, Turn
from .scene import Day, blame_of
from .traveller import AT_SITE, NO_ROAD, Traveller
from .walking import Walking

QUEUED_CAR_M = 7.5
"""A standing car and the gap before it."""
WALKER_CROSSING_S = 5.0
"""How long a walker who crosses its path holds a car."""


class Carriageway:
    """The lanes of a road in one direction. With no arc, the driveways that lead onto one."""

    __slots__ = (
        *("arc", "end", "lanes", "gap_s", "drive_s", "ripple_s", "flood_s", "shut_s", "narrows_s"),
        *("cars", "places", "waiting", "has_place", "in_free_s", "out_free_s", "last_from"),
        *("blame", "turns"),
    )

    def __init__(self, day: Day, vertex: int, arc: int = NO_ROAD) -> None:
        self.arc, self.end = arc, vertex
        self.lanes, self.gap_s, self.drive_s, self.ripple_s = 1, 0.0, 0.0, 0.0
        self.flood_s = self.shut_s = self.narrows_s = math.inf
        self.cars: deque[Traveller] = deque()
        self.places: deque[float] = deque()  # when each empty place can be taken
        self.waiting: deque[Carriageway] = deque()  # whose first cars wait for a place here
        self.has_place = False  # whether its own first car has one on the next road
        self.in_free_s = self.out_free_s = -math.inf
        self.last_from: Carriageway | None = None
        self.blame = blame_of(vertex, NARROW)  # what last held its first car
        self.turns: dict[int, Turn] = {}  # by the next arc
        if arc != NO_ROAD:
            self._measure(day)

    def _measure(self, day: Day) -> None:
        scene, road = day.scene, self.arc >> 1
        self.lanes = day.lanes[self.arc]
        self.gap_s = scene.streets.headway_s / self.lanes
        self.drive_s = scene.arc_s[CAR][self.arc]
        self.flood_s, self.shut_s = scene.flood_s[road], day.shut_s[CAR][road]
        self.narrows_s = scene.narrows_s[road]
        standing = round(self.lanes * scene.length_m[road] / QUEUED_CAR_M)
        places = max(standing, self.lanes, math.ceil(self.drive_s / self.gap_s))
        self.places.extend([-math.inf] * places)
        # Newell's model: a place freed at the front takes time to ripple back through the queue,
        # just so long that a full road still passes one car per gap.
        self.ripple_s = places * self.gap_s - self.drive_s


class Driving:
    """Moves every car."""

    def __init__(self, day: Day, doors: Doors, walking: Walking) -> None:
        self._day, self._doors, self._walking, self._book = day, doors, walking, day.calendar.book
        self._roads: dict[int, Carriageway] = {}
        self._driveways: dict[tuple[int, int], Carriageway] = {}

    def set_out(self, car: Traveller, now_s: float) -> None:
        """A car is ready to join the road. Until it does, it is in nobody's way."""
        key = car.vertex, car.way[0]
        if key not in self._driveways:
            self._driveways[key] = Carriageway(self._day, car.vertex)
        driveway = car.road = self._driveways[key]
        car.reached_s = now_s
        driveway.cars.append(car)
        if len(driveway.cars) == 1:
            self._book(max(now_s, driveway.out_free_s), self._serve, driveway)

    def _serve(self, here: Carriageway, now_s: float) -> None:
        """The first car of a queue is at the junction: let it go, or have it wait."""
        car = here.cars[0]
        arc = car.way[car.passed]
        if arc == AT_SITE:
            self._finish(here, car, now_s)
            return
        turn = here.turns.get(arc) or self._new_turn(here, arc)
        onto = turn.onto
        if now_s >= onto.shut_s:
            self._turn_back(here, onto, now_s)
            return
        if not here.has_place:
            here.has_place = True
            if not onto.places:
                onto.waiting.append(here)
                return
            free_s = onto.places.popleft()
            if free_s > now_s:
                if free_s > onto.in_free_s + 1e-6:
                    here.blame = onto.blame
                self._book(free_s, self._serve, here)
                return
        for walkers in turn.walkers:
            if walkers.passed_s + WALKER_CROSSING_S > now_s:
                here.blame = blame_of(here.end, WALKERS)
                self._book(walkers.passed_s + WALKER_CROSSING_S, self._serve, here)
                return

        # Cars take their turns in the order in which they came to the line.
        go_s = now_s
        if onto.in_free_s > go_s + 1e-6:
            go_s = onto.in_free_s
            here.blame = blame_of(here.end, NARROW if onto.last_from is here else MERGE)
        for other, gap_s, conflict in turn.cars:
            if other.passed_s + gap_s > go_s:
                go_s, here.blame = other.passed_s + gap_s, blame_of(here.end, conflict)
        if go_s >= onto.shut_s:
            self._book(go_s, self._serve, here)
            return
        turn.passed_s, here.has_place = go_s, False
        self._leave(here, car, go_s)

        gap_s = onto.gap_s
        if go_s >= onto.narrows_s:
            gap_s /= self._day.scene.narrow_factor[arc >> 1]
        onto.in_free_s, onto.last_from = go_s + gap_s, here
        car.road, car.vertex, car.reached_s = onto, onto.end, go_s + onto.drive_s
        car.passed += 1
        if not onto.cars:
            self._book(max(car.reached_s, onto.out_free_s), self._serve, onto)
        onto.cars.append(car)

    def _leave(self, here: Carriageway, car: Traveller, now_s: float) -> None:
        """Take the first car off a road, and pass its place and its turn on."""
        cars = here.cars
        cars.popleft()
        self._day.delay_s[here.blame] += (now_s - car.reached_s) * car.people
        if here.flood_s - now_s < car.margin_s:
            car.race(here.flood_s, now_s, here.arc >> 1)
        here.out_free_s = next_s = now_s + here.gap_s
        if cars:
            reached_s = cars[0].reached_s
            self._book(reached_s if reached_s > next_s else next_s, self._serve, here)
        if here.waiting:
            behind = here.waiting.popleft()
            if now_s > car.reached_s + 1e-6:
                behind.blame = here.blame
            self._book(now_s + here.ripple_s, self._serve, behind)
        else:
            here.places.append(now_s + here.ripple_s)

    def _finish(self, here: Carriageway, car: Traveller, now_s: float) -> None:
        car.race(here.flood_s, now_s, here.arc >> 1)
        if self._doors.admit(car, now_s):
            self._leave(here, car, now_s)
        else:
            self._look_elsewhere(here, car, now_s)

    def _turn_back(self, here: Carriageway, shut: Carriageway, now_s: float) -> None:
        """The first car finds its next road shut, as do all who were waiting for a place on it."""
        while shut.waiting:
            self._book(now_s, self._serve, shut.waiting.popleft())
        car, here.has_place = here.cars[0], False
        car.known_blocked |= {shut.arc >> 1}
        self._look_elsewhere(here, car, now_s)

    def _look_elsewhere(self, here: Carriageway, car: Traveller, now_s: float) -> None:
        """Drive to another site or, failing that, leave the car at the roadside and walk."""
        if self._doors.redirect(car):
            self._book(now_s, self._serve, here)
            return
        self._leave(here, car, now_s)
        car.road = None
        if car.can_walk and car.people:
            # Any car may carry a slow walker, whose pace the others then keep.
            on_foot = SLOW if len(self._day.scene.arc_s) > SLOW else WALK
            car.mode, car.known_blocked = on_foot, frozenset()
            if self._doors.redirect(car):
                self._book(now_s, self._walking.reach, car)
                return
        car.gave_up = True

    def _new_turn(self, here: Carriageway, arc: int) -> Turn:
        day = self._day
        if arc not in self._roads:
            self._roads[arc] = Carriageway(day, day.scene.arc_end[arc], arc)
        turn = here.turns[arc] = Turn(self._roads[arc])
        if day.conflicts and here.arc != NO_ROAD:
            turn.lanes = min(here.lanes, turn.onto.lanes)
            day.junctions.add_for_cars(turn, here.end, here.arc, arc)
        return turn
