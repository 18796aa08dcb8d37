"""Which ways through a junction cross, judged by the order of the roads around it."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from .streets import Streets

CONFLICTS = ("narrow", "merge", "crossing", "walkers", "crowd", "door")
NARROW, MERGE, CROSSING, WALKERS, CROWD, DOOR = range(len(CONFLICTS))
"""Why people wait: more cars than the road ahead takes; cars joining cars; cars crossing cars;
cars giving way to walkers; more walkers than the way takes; the queue into a site."""

# Each road has places on a circle round the junction: a lane on either side of its middle, and a
# footway beyond each. Two ways cross if their chords do.
_PLACES_PER_ROAD, _LANE, _FOOTWAY = 8, 1, 3
_SIDES = (1, -1)


class Turn:
    """One way through a junction, for cars or for walkers on one side of the road."""

    __slots__ = ("onto", "chords", "lanes", "passed_s", "cars", "walkers")

    def __init__(self, onto: Any) -> None:
        self.onto = onto
        self.chords: list[tuple[int, int]] = []
        self.lanes = 1
        self.passed_s = -math.inf  # when it was last used
        self.cars: list[tuple[Turn, float, int]] = []  # to follow by so many seconds, and why
        self.walkers: list[Turn] = []  # to give way to


def places_around(streets: Streets) -> list[int]:
    """Return, for each arc, the place of its road's middle on the circle round its start."""
    order = np.lexsort((streets.bearing.ravel(), streets.ends.ravel()))
    return list((np.argsort(order) * _PLACES_PER_ROAD).tolist())


class Junctions:
    """The turns in use in one rehearsal, each linked to those that it must give way to."""

    def __init__(self, places: list[int], *, merge_s: float, crossing_s: float) -> None:
        self._places, self._merge_s, self._crossing_s = places, merge_s, crossing_s
        self._driven: dict[int, list[Turn]] = {}
        self._walked: dict[int, list[Turn]] = {}

    def add_for_cars(self, turn: Turn, vertex: int, arc_in: int, arc_out: int) -> None:
        """Link a new turn. It crosses another if it would with traffic on either side."""
        turn.chords = [_chord(self._places, arc_in, arc_out, side * _LANE) for side in _SIDES]
        others = self._driven.setdefault(vertex, [])
        for other in others:
            if other.onto is turn.onto:
                gap_s, kind = self._merge_s, MERGE
            elif any(map(_cross, turn.chords, other.chords)):
                gap_s, kind = self._crossing_s, CROSSING
            else:
                continue
            # Cars in several lanes go abreast, and share the time that they take from others.
            turn.cars.append((other, gap_s / other.lanes, kind))
            other.cars.append((turn, gap_s / turn.lanes, kind))
        others.append(turn)
        walked = self._walked.get(vertex, ())
        turn.walkers = [each for each in walked if _cross(turn.chords[0], each.chords[0])]

    def add_for_walkers(
        self, turn: Turn, vertex: int, arc_in: int, arc_out: int, side: int
    ) -> None:
        """Link a new turn of those who keep to side 0 (the right) or 1."""
        turn.chords = [_chord(self._places, arc_in, arc_out, _SIDES[side] * _FOOTWAY)]
        self._walked.setdefault(vertex, []).append(turn)
        for driven in self._driven.get(vertex, ()):
            if _cross(driven.chords[0], turn.chords[0]):
                driven.walkers.append(turn)


def crossing_share(places: list[int], driven: tuple[int, int], walked: tuple[int, int]) -> float:
    """Return the share of walkers who cross the cars' path. Each is an arc in and an arc out."""
    path = _chord(places, *driven, _SIDES[0] * _LANE)
    return sum(_cross(path, _chord(places, *walked, side * _FOOTWAY)) for side in _SIDES) / 2


def _chord(places: list[int], arc_in: int, arc_out: int, offset: int) -> tuple[int, int]:
    one, other = places[arc_in ^ 1] + offset, places[arc_out] - offset
    return (one, other) if one < other else (other, one)


def _cross(one: tuple[int, int], other: tuple[int, int]) -> bool:
    """Chords that share an end only fork or merge."""
    return one[0] < other[0] < one[1] < other[1] or other[0] < one[0] < other[1] < one[1]
