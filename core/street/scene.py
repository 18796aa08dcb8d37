"""The streets made ready to be played on, and the state that all share in one rehearsal."""

from __future__ import annotations

import numpy as np

from ..model import Bools
from .junctions import CONFLICTS, Junctions, places_around
from .lanes import Lanes
from .streets import Streets
from .traveller import Calendar, Traveller
from .wayfinding import Wayfinder

MERGE_HEADWAYS = 1.0
"""The time from a car to the next, if that one joins from another road. This and the next agree
with single junctions in SUMO: see tests/street/test_against_sumo.py."""
CROSSING_HEADWAYS = 1.0
"""The time from a car to the next that crosses its path."""


class Scene:
    """Streets as plain lists, which Python reads faster than arrays. Make one for many plays."""

    def __init__(self, streets: Streets) -> None:
        self.streets = streets
        modes = range(streets.seconds.shape[1])
        self.arc_s: list[list[float]] = [streets.seconds[:, m].ravel().tolist() for m in modes]
        self.arc_end: list[int] = streets.ends[:, ::-1].ravel().tolist()
        self.length_m: list[float] = streets.length_m.tolist()
        self.flood_s: list[float] = streets.flood_s.tolist()
        self.narrows_s: list[float] = streets.narrows_s.tolist()
        self.narrow_factor: list[float] = streets.narrow_factor.tolist()
        self.places = places_around(streets)
        self.wayfinders = [Wayfinder(streets, mode) for mode in modes]


class Day:
    """One rehearsal's conditions and records."""

    def __init__(self, scene: Scene, lanes: Lanes, blocked: Bools | None, conflicts: bool) -> None:
        streets = scene.streets
        self.scene, self.conflicts = scene, conflicts
        self.lanes: list[int] = np.maximum(lanes.count, 1).ravel().tolist()
        self.walk_width_m: list[float] = lanes.walk_width_m.tolist()
        shut = np.zeros((1, 2), dtype=bool) if blocked is None else blocked
        self.shut_s: list[list[float]] = np.where(shut.T, -np.inf, streets.closes_s).tolist()
        self.calendar = Calendar()
        self.junctions = Junctions(
            scene.places,
            merge_s=MERGE_HEADWAYS * streets.headway_s,
            crossing_s=CROSSING_HEADWAYS * streets.headway_s,
        )
        self.travellers: list[Traveller] = []
        # In person-seconds. An index into this is called a blame.
        self.delay_s = [0.0] * (len(streets.xy) * len(CONFLICTS))


def blame_of(vertex: int, conflict: int) -> int:
    """Return the index in `Day.delay_s` of a kind of conflict at a junction."""
    return vertex * len(CONFLICTS) + conflict
