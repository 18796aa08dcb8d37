"""Rehearses signs, and ranks what comes of them."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..model import CAR, Plan, Stop, never
from ..street import Outcome, Script, play, whole_lanes
from ..street.gathering import gather, group_size
from ..street.script import stranded_parties
from .ground import Ground
from .signs import Signs
from .timetable import Timetable


@dataclass(frozen=True, eq=False)
class Trial:
    """Signs, their timetable, and what happened when they were followed on the street."""

    signs: Signs
    timetable: Timetable
    script: Script
    outcome: Outcome

    @property
    def cars(self) -> int:
        """How many set out."""
        return int((self.script.parties.mode == CAR).sum())

    def rank(self, *, safest: bool = False) -> tuple[float, ...]:
        """Return what is less for a better plan. Times that round to one second are equal."""
        outcome = self.outcome
        margin_s = _whole_seconds(-outcome.least_margin_s) if safest else 0
        return -outcome.safe, margin_s, _whole_seconds(outcome.time_s), self.cars

    def last_on_foot(self, ground: Ground, *, safest: bool = False) -> int | None:
        """Return the district of whoever does worst, if they walk although they might ride."""
        outcome, parties = self.outcome, self.script.parties
        if not len(parties):
            return None
        by_margin = (safest or outcome.caught) and math.isfinite(outcome.least_margin_s)
        party = outcome.party[np.argmax(-outcome.margin_s if by_margin else outcome.arrive_s)]
        source = parties.source[party]
        might_ride = parties.mode[party] != CAR and ground.may_ride[source]
        return int(ground.district[source]) if might_ride else None

    def plan(self, free: Plan) -> Plan:
        """Return the plan, with the bounds of `free`, the best that there is with no rule."""
        return self.timetable.plan(free)


def try_out(ground: Ground, signs: Signs, *, stop: Stop = never) -> Trial:
    """Return the rehearsal of `signs`. Raises `RehearsalStoppedError` once `stop` says so."""
    timetable, streets, mapped = Timetable(ground, signs), ground.streets, ground.mapped
    parties = gather(
        timetable.trips(),
        mapped,
        ground.settings,
        sites=streets.sites,
        largest_group=group_size(mapped),
    )
    lanes = whole_lanes(streets, parties, timetable.widths)
    stranded = stranded_parties(
        timetable.in_vain(), mapped, ground.settings, largest_group=group_size(mapped)
    )
    outcome = play(ground.scene, lanes, parties, stranded=stranded, stop=stop)
    return Trial(signs, timetable, Script(streets, lanes, parties, stranded), outcome)


def _whole_seconds(time_s: float) -> float:
    return math.ceil(time_s - 1e-6) if math.isfinite(time_s) else time_s
