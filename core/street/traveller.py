"""A party on its way, and the calendar of what happens next."""

from __future__ import annotations

import math
from collections.abc import Callable
from heapq import heappop, heappush
from itertools import count
from typing import Any

from ..model import Stop
from .parties import Way

AT_SITE = -1
"""Follows the last arc of every way."""
NO_ROAD = -1
EVENTS_BETWEEN_STOPS = 20_000


class RehearsalStoppedError(Exception):
    """The caller's `stop` ended a rehearsal. Half of one would mislead, so there is no outcome."""


class Traveller:
    """The state of one car or one group of walkers."""

    __slots__ = (
        *("party", "mode", "people", "site", "speed_factor", "can_walk", "way", "passed"),
        *("vertex", "road", "reached_s", "tail_s", "side", "known_blocked", "sent_on"),
        *("margin_s", "caught_s", "caught_road", "caught_vertex", "arrive_s", "gave_up"),
    )

    def __init__(
        self,
        party: int,
        mode: int,
        people: int,
        vertex: int,
        way: Way,
        site: int,
        speed_factor: float,
        can_walk: bool,
    ) -> None:
        self.party, self.mode, self.people, self.site = party, mode, people, site
        self.speed_factor, self.can_walk = speed_factor, can_walk
        self.way = (*way, AT_SITE)
        self.passed = 0  # so `way[passed]` is the next arc
        self.vertex = vertex  # where it stands, or the next one that it comes to
        self.road: Any = None  # the carriageway or footway that it is on
        self.reached_s = 0.0  # when it gets to `vertex` if nobody is in front of it
        self.tail_s = 0.0  # how far the last of a group is behind the first
        self.side = party % 2  # walkers use both edges of a road
        self.known_blocked: frozenset[int] = frozenset()
        self.sent_on = self.gave_up = False
        self.margin_s = self.caught_s = self.arrive_s = math.inf
        self.caught_road, self.caught_vertex = NO_ROAD, vertex

    def race(self, flood_s: float, left_s: float, road: int = NO_ROAD) -> None:
        """Record that it left, at `left_s`, a place that floods at `flood_s`.

        Whoever is caught is marked and plays on, so that losing the slowest cannot shorten a time.
        """
        margin_s = flood_s - left_s
        if margin_s < self.margin_s:
            if margin_s <= 0 < self.margin_s:
                self.caught_s, self.caught_road, self.caught_vertex = flood_s, road, self.vertex
            self.margin_s = margin_s


class Calendar:
    """Events in order of time, and of booking where times are equal."""

    def __init__(self) -> None:
        self.events: list[tuple[float, int, Callable[[Any, float], None], Any]] = []
        self.order = count()

    def book(self, time_s: float, action: Callable[[Any, float], None], subject: Any) -> None:
        """Have `action(subject, time_s)` called when that time comes."""
        heappush(self.events, (time_s, next(self.order), action, subject))

    def run(self, stop: Stop) -> None:
        """Play until nothing more can happen. In a gridlock that leaves people on the roads."""
        events = self.events
        while not stop():
            for _ in range(EVENTS_BETWEEN_STOPS):
                if not events:
                    return
                time_s, _order, action, subject = heappop(events)
                action(subject, time_s)
        raise RehearsalStoppedError
