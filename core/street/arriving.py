"""Lets people into sites while there is room, and finds the others somewhere else to go."""

from __future__ import annotations

import copy
import math
from typing import Optional

import numpy as np

from ..model import CAR
from .junctions import DOOR
from .parties import NO_SITE, Way
from .scene import Day, blame_of
from .traveller import AT_SITE, Traveller

_Found = Optional[tuple[Way, int]]


class Doors:
    """The sites during one rehearsal."""

    def __init__(self, day: Day) -> None:
        sites = day.scene.streets.sites
        self._day = day
        self._room: list[float] = sites.capacity.tolist()
        self._parking: list[float] = sites.parking.tolist()
        self._access_s: list[list[float]] = sites.access_s.tolist()
        self._flood_s: list[float] = sites.flood_s.tolist()
        self._each_s: list[float] = (1 / sites.entry_per_s).tolist()
        self._climb_s: list[float] = sites.climb_s.tolist()
        self._free_s = [0.0] * len(self._room)
        self._found: dict[tuple[int, int, int, frozenset[int]], _Found] = {}
        self._least_s: dict[int, list[float]] = {}
        self._searched = 0

    def admit(self, who: Traveller, now_s: float) -> bool:
        """Let in as many as there is room for, and return whether that was all of them."""
        site = who.site
        if site == NO_SITE:
            return False
        if who.mode == CAR and self._access_s[site][CAR] == math.inf:
            who.sent_on = True
            return False
        if who.people == 0 or who.margin_s <= 0:  # neither takes a place from the living
            self._enter(who, now_s)
            return True
        room = self._room[site]
        if room >= who.people and (who.mode != CAR or self._parking[site] >= 1):
            self._room[site] -= who.people
            self._parking[site] -= who.mode == CAR
            self._enter(who, now_s)
            return True
        if who.mode != CAR and room >= 1:
            lucky = copy.copy(who)
            lucky.people, who.people, self._room[site] = int(room), who.people - int(room), 0
            self._day.travellers.append(lucky)
            self._enter(lucky, now_s)
        who.sent_on = True
        return False

    def redirect(self, who: Traveller) -> bool:
        """Send a party to the nearest site with room, and return whether there is one.

        Word of which sites are full gets round. Of blocked roads it knows only those it has met.
        """
        by_car = who.mode == CAR
        places = who.people if by_car else 1

        def has_room(site: int) -> bool:
            if places == 0:
                return bool(self._day.scene.streets.sites.capacity[site] > 0)
            return self._room[site] >= places and (not by_car or self._parking[site] >= 1)

        key = who.mode, places, who.vertex, who.known_blocked
        found = self._found.get(key)
        # Sites only ever fill, so an answer holds for as long as its site has room.
        if key not in self._found or (found is not None and not has_room(found[1])):
            finder = self._day.scene.wayfinders[who.mode]
            least_s = self._least_times_s(who.mode) if places else finder.least_times_s()
            found, searched = finder.detour(who.vertex, who.known_blocked, has_room, least_s)
            self._found[key] = found
            self._searched += searched
        if found is not None:
            who.way, who.passed, who.site = (*found[0], AT_SITE), 0, found[1]
        return found is not None

    def _least_times_s(self, mode: int) -> list[float]:
        """Return the searches' guide, renewed once they have cost as much as renewing it does."""
        finder = self._day.scene.wayfinders[mode]
        if self._searched > len(self._day.scene.streets.xy):
            self._searched = 0
            self._least_s[mode] = finder.least_times_s(np.array(self._room) >= 1)
        return self._least_s.get(mode) or finder.least_times_s()

    def _enter(self, who: Traveller, now_s: float) -> None:
        site, access_s = who.site, self._access_s[who.site]
        on_foot_s = access_s[who.mode if who.mode < len(access_s) else 0]
        inside_s = now_s + on_foot_s / who.speed_factor + who.tail_s
        each_s = self._each_s[site]
        if each_s and who.people and who.margin_s > 0:
            at_door_s = inside_s
            last_in_s = max(at_door_s - who.tail_s, self._free_s[site]) + (who.people - 1) * each_s
            inside_s = max(at_door_s, last_in_s)
            self._free_s[site] = last_in_s + each_s
            self._day.delay_s[blame_of(who.vertex, DOOR)] += (inside_s - at_door_s) * who.people
        who.arrive_s = inside_s + self._climb_s[site] / who.speed_factor
        who.race(self._flood_s[site], who.arrive_s)
