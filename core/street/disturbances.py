"""What goes wrong on the day: drawn by chance, and laid over a plan that stays as it is."""

from __future__ import annotations

import math
from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np

from ..model import CAR, CLOSED, Bools, Floats, Stop, never
from ..network.mapped import MappedNetwork
from ..scenario import Settings, Stress
from .departures import draw_departures_s, draw_speed_factors
from .gathering import Trip, as_parties, divide
from .lanes import SINGLE_FILE_M, Lanes
from .outcome import Outcome
from .parties import Parties
from .rehearsal import play
from .rubble import Rubble
from .scene import Scene
from .script import Script

DISTURBANCES = ("late", "slow", "rubble", "driving", "outside")
OUTSIDE_SHARE = 0.3
"""Of Toyama's people outside the zone, about so many left too in 2024, as reported."""


@dataclass(frozen=True, eq=False)
class Luck:
    """One day's chances. Unless noted, arrays have a row for each party of the plan."""

    depart_s: Floats
    speed_factor: Floats
    drives: Bools
    """Whether it takes the car although told to walk."""
    rubble: Bools
    """[road]"""
    outsiders: Parties
    """Cars from outside the zone."""


class Disturber:
    """Plays one script on many days."""

    def __init__(
        self, mapped: MappedNetwork, script: Script, settings: Settings, stress: Stress
    ) -> None:
        self.script, self._scene = script, Scene(script.streets)
        self._mapped, self._settings, self._stress = mapped, settings, stress
        bridges = mapped.roads["bridge"].to_numpy(bool)
        self._rubble = Rubble(script.streets, bridges, stress.collapsed_share)
        self._drives = self._drives_to_nearest_sites()
        parties = script.parties
        self._may_drive = (parties.mode != CAR) & np.isin(parties.source, list(self._drives))
        self.walkers_with_no_drive = int(
            parties.people[(parties.mode != CAR) & ~self._may_drive].sum()
        )
        self.outside_cars = outside_cars(mapped, settings, stress) if self._drives else 0
        is_possible = {
            "late": stress.departures != "together",
            "slow": stress.speed_deviation > 0,
            "rubble": stress.collapsed_share > 0,
            "driving": stress.driving_share > 0 and self._may_drive.any(),
            "outside": self.outside_cars > 0,
        }
        self.possible = tuple(name for name in DISTURBANCES if is_possible[name])

    def draw(self, run: int) -> Luck:
        """Return a day. Each disturbance has its own dice, so changing one leaves the others."""
        parties, stress = self.script.parties, self._stress
        late, slow, rubble, driving, outside = (
            np.random.default_rng([stress.seed, run, at]) for at in range(len(DISTURBANCES))
        )
        speed_factor = draw_speed_factors(
            slow,
            len(parties),
            walk_speed=self._settings.walk_speed,
            deviation=stress.speed_deviation,
        )
        return Luck(
            depart_s=self._departures_s(late, parties),
            speed_factor=np.where(parties.mode == CAR, 1.0, speed_factor),
            drives=self._may_drive & (driving.random(len(parties)) < stress.driving_share),
            rubble=self._rubble.draw(rubble),
            outsiders=self._outsiders(outside),
        )

    def play(
        self, luck: Luck, present: Collection[str], stop: Stop = never
    ) -> tuple[Outcome, Parties]:
        """Play a day with only the disturbances `present`. Also return who set out."""
        parties, outsiders = self.script.parties, luck.outsiders
        if "late" in present:
            parties = replace(parties, depart_s=luck.depart_s)
        else:
            outsiders = replace(outsiders, depart_s=np.zeros(len(outsiders)))
        if "slow" in present:
            parties = replace(parties, speed_factor=luck.speed_factor)
        if "driving" in present:
            parties = self._with_drivers(parties, luck.drives)
        if "outside" in present:
            parties = Parties.join([parties, outsiders])
        rubble = luck.rubble & ("rubble" in present)
        blocked = np.column_stack([np.zeros_like(rubble), rubble])
        lanes, stranded = self._lanes(parties, rubble), self.script.stranded
        outcome = play(self._scene, lanes, parties, stranded=stranded, blocked=blocked, stop=stop)
        return outcome, parties

    def _drives_to_nearest_sites(self) -> dict[int, Trip]:
        """Return the way by car from each source that has one."""
        sources, finder = self._mapped.network.sources, self._scene.wayfinders[CAR]
        drives = {}
        for source in np.flatnonzero((sources.start[:, CAR] != CLOSED) & (sources.people > 0)):
            found = finder.nearest(int(sources.vertex[source, CAR]))
            if found is not None:
                drives[int(source)] = Trip(int(source), CAR, found[1], found[0], 0)
        return drives

    def _departures_s(self, dice: np.random.Generator, parties: Parties) -> Floats:
        streets = self.script.streets
        # Where it never comes to their door, people leave when it first comes to the town.
        water_s = np.where(np.isfinite(parties.latest_s), parties.latest_s, streets.flood_s.min())
        return draw_departures_s(
            dice,
            self._stress.departures,
            water_s,
            delay_s=self._settings.delay_s,
            spread_s=self._stress.spread_s,
        )

    def _outsiders(self, dice: np.random.Generator) -> Parties:
        """They join the roads where people live, as if passing through or fetching someone."""
        drives = list(self._drives.values())
        people = self._mapped.network.sources.people[list(self._drives)]
        rows: list[int] = []
        if self.outside_cars:
            rows = dice.choice(len(drives), self.outside_cars, p=people / people.sum()).tolist()
        cars = as_parties([drives[row] for row in rows], self._mapped, self._settings)
        return replace(cars, depart_s=self._departures_s(dice, cars))

    def _with_drivers(self, parties: Parties, drives: Bools) -> Parties:
        """Put the groups that drive into cars of their own."""
        trips, rows = [], []
        for row in np.flatnonzero(drives).tolist():
            people = int(parties.people[row])
            count = math.ceil(people / self._settings.people_per_car)
            trips += divide(self._drives[int(parties.source[row])], people, count)
            rows += [row] * count
        cars = as_parties(trips, self._mapped, self._settings)
        cars = replace(cars, depart_s=parties.depart_s[rows])
        return Parties.join([parties.take(np.flatnonzero(~drives)), cars])

    def _lanes(self, parties: Parties, rubble: Bools) -> Lanes:
        """Cars that the plan gave no lane take one from the walkers, and so does rubble."""
        streets, lanes = self.script.streets, self.script.lanes
        count = np.maximum(lanes.count, parties.driven(len(rubble)))
        left_m = streets.width_m - count.sum(axis=1) * streets.lane_width_m
        left_m = np.where((count > lanes.count).any(axis=1), left_m, np.inf)
        most_m = np.where(rubble, SINGLE_FILE_M, np.maximum(left_m, SINGLE_FILE_M))
        return replace(lanes, count=count, walk_width_m=np.minimum(lanes.walk_width_m, most_m))


def outside_cars(mapped: MappedNetwork, settings: Settings, stress: Stress) -> int:
    """Return how many cars come from outside the zone, if the scenario does not say."""
    if stress.outside_cars is not None:
        return stress.outside_cars
    # A population layer may cover a whole prefecture, most of which is nowhere near.
    near = min(mapped.people_outside, mapped.people)
    return math.ceil(round(OUTSIDE_SHARE * near / settings.people_per_car, 6))
