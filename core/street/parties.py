"""Who sets out: whole people, on foot or in whole cars."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, fields
from itertools import chain

import numpy as np

from ..model import CAR, Bools, Floats, Ints

Way = tuple[int, ...]
"""Arcs, each `2 * road + direction`, in the order in which they are passed."""
NO_SITE = -1


@dataclass(frozen=True, eq=False)
class Parties:
    """One row for each car, and for each small group that walks together."""

    mode: Ints
    people: Ints
    """0 for a car that takes room on the road but is not counted, and needs none at its site."""
    source: Ints
    """The row in the network's sources, or -1."""
    vertex: Ints
    """Where it joins the roads."""
    access_s: Floats
    """From its door to `vertex`."""
    latest_s: Floats
    """It must set out before this to reach `vertex` dry."""
    way: tuple[Way, ...]
    """Empty if its site is at `vertex`."""
    site: Ints
    """`NO_SITE`, with an empty way, if it is to look for the nearest itself."""
    depart_s: Floats
    """When it leaves its door; 0 when everyone sets out at once."""
    speed_factor: Floats
    """Multiplies its walking speed."""
    can_walk: Bools
    """Whether its people can leave a car that has nowhere to go."""
    class_share: Floats
    """[row, class]: the share of its people in each of `CLASSES`, since neighbours share cars."""

    def __len__(self) -> int:
        return len(self.way)

    def take(self, rows: Ints) -> Parties:
        """Return some rows, which may repeat."""
        columns = {name: getattr(self, name)[rows] for name in _ARRAYS}
        return Parties(way=tuple(self.way[row] for row in rows.tolist()), **columns)

    @staticmethod
    def join(parts: Sequence[Parties]) -> Parties:
        """Return the rows of all `parts`, in order."""
        columns = {name: np.concatenate([getattr(p, name) for p in parts]) for name in _ARRAYS}
        return Parties(way=tuple(chain.from_iterable(part.way for part in parts)), **columns)

    def driven(self, road_count: int) -> Bools:
        """Return [road, direction]: where any car is to go."""
        ways = {self.way[row] for row in np.flatnonzero(self.mode == CAR).tolist()}
        used = np.zeros(2 * road_count, dtype=bool)
        used[list(set(chain.from_iterable(ways)))] = True
        return used.reshape(-1, 2)


_ARRAYS = tuple(field.name for field in fields(Parties) if field.name != "way")
