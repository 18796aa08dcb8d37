"""Plays parties forward on the streets, with no knowledge of the future."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any

import numpy as np

from ..model import CAR, Bools, Stop, never
from .arriving import Doors
from .driving import Driving
from .junctions import CONFLICTS
from .lanes import Lanes
from .outcome import Outcome
from .parties import Parties
from .scene import Day, Scene
from .script import Script
from .traveller import NO_ROAD, Traveller
from .walking import Walking


def rehearse(script: Script, *, conflicts: bool = True, stop: Stop = never) -> Outcome:
    """Return what happens when a script is followed. To play many, use `play` on one `Scene`."""
    return play(
        Scene(script.streets),
        script.lanes,
        script.parties,
        stranded=script.stranded,
        conflicts=conflicts,
        stop=stop,
    )


def play(
    scene: Scene,
    lanes: Lanes,
    parties: Parties,
    *,
    stranded: Parties | None = None,
    blocked: Bools | None = None,
    conflicts: bool = True,
    stop: Stop = never,
) -> Outcome:
    """Return what happens when `parties` set out. The same input always gives the same outcome.

    `blocked[road, 2]` are the roads that turn out, on getting there, to be impassable on foot and
    by car. Without `conflicts`, nobody gives way or is slowed by a crowd, but a road still passes
    and holds only so many. Raises `RehearsalStoppedError` once `stop` says so.

    The `stranded` take room on the roads but none in the sites, and are not in the outcome.
    """
    counted = len(parties)
    if stranded is not None:
        # They play on as do those whom the water has caught.
        lost = replace(stranded, latest_s=np.full(len(stranded), -np.inf))
        parties = Parties.join([parties, lost])
    day = Day(scene, lanes, blocked, conflicts)
    doors = Doors(day)
    walking = Walking(day, doors)
    driving = Driving(day, doors, walking)

    by_car = parties.mode == CAR
    access_s = parties.access_s / np.where(by_car, 1.0, parties.speed_factor)
    ready_s = (parties.depart_s + access_s).tolist()
    # To be slower on the way to the road is as bad as to set out that much later.
    late_s = (parties.depart_s + np.maximum(access_s - parties.access_s, 0)).tolist()
    columns = (parties.mode, parties.people, parties.vertex)
    habits = (parties.site, parties.speed_factor, parties.can_walk)
    day.travellers += map(
        Traveller,
        range(len(parties)),
        *(column.tolist() for column in columns),
        parties.way,
        *(column.tolist() for column in habits),
    )
    for who, latest_s in zip(day.travellers, parties.latest_s.tolist()):
        who.race(latest_s, late_s[who.party])
        begin = driving.set_out if who.mode == CAR else walking.reach
        day.calendar.book(ready_s[who.party], begin, who)
    day.calendar.run(stop)
    del day.travellers[counted : len(parties)]
    _flood_those_left(day)
    return _outcome(day)


def _flood_those_left(day: Day) -> None:
    """Whoever reaches no site stays where they are, and is caught if the water ever comes there."""
    left = [who for who in day.travellers if who.arrive_s == math.inf]
    if not left:
        return
    streets = day.scene.streets
    beside_s = np.full(len(streets.xy), np.inf)
    np.minimum.at(beside_s, streets.ends.ravel(), np.repeat(streets.flood_s, 2))
    for who in left:
        road = NO_ROAD if who.gave_up or who.road is None else who.road.arc >> 1
        flood_s = float(beside_s[who.vertex] if road == NO_ROAD else streets.flood_s[road])
        if flood_s < math.inf:
            who.race(flood_s, math.inf, road)
        elif who.margin_s > 0:
            who.caught_road = road


def _outcome(day: Day) -> Outcome:
    def column(name: str, kind: type) -> Any:
        return np.array([getattr(who, name) for who in day.travellers], dtype=kind)

    arrive_s, margin_s = column("arrive_s", float), column("margin_s", float)
    return Outcome(
        party=column("party", np.int64),
        people=column("people", np.int64),
        site=column("site", np.int64),
        arrive_s=arrive_s,
        margin_s=margin_s,
        caught_s=column("caught_s", float),
        road=column("caught_road", np.int64),
        vertex=np.where(
            margin_s <= 0, column("caught_vertex", np.int64), column("vertex", np.int64)
        ),
        sent_on=column("sent_on", bool),
        in_gridlock=np.isinf(arrive_s) & ~column("gave_up", bool),
        delay_s=np.array(day.delay_s).reshape(-1, len(CONFLICTS)),
    )
