"""Who comes to each site by the estimate, in one array, so that a town's sites add up quickly."""

from __future__ import annotations

import math

import numpy as np

from ..model import CAR, Floats
from .costs import Costs
from .streams import Stream, soft_last_s

_PEOPLE, _PARTIES, _LOST, _FELT_S, _LAST_S, _SOFT_LAST_S, _BEHIND_S = range(7)
_NOBODY = (0.0, 0.0, 0.0, 0.0, -math.inf, -math.inf, -math.inf)


class Arrivals:
    """The streams that go into the sites. Its arrays are indexed [mode, site]."""

    def __init__(self, costs: Costs, softness_s: float, table: Floats) -> None:
        self._costs, self._softness_s, self._table = costs, softness_s, table

    @classmethod
    def of_nobody(cls, costs: Costs, softness_s: float) -> Arrivals:
        """Return empty sites."""
        shape = costs.ground.network.mode_count, len(costs.links.door_s)
        return cls(costs, softness_s, np.stack([np.full(shape, value) for value in _NOBODY]))

    def copy(self) -> Arrivals:
        """Return arrivals that can be changed without changing these."""
        return Arrivals(self._costs, self._softness_s, self._table.copy())

    def enter(self, mode: int, site: int, stream: Stream | None) -> None:
        """Replace those who come to a site in one mode."""
        if stream is None:
            self._table[:, mode, site] = _NOBODY
            return
        soft_s = soft_last_s(stream.times_s, stream.people, self._softness_s)
        counts = stream.people, len(stream.times_s), stream.lost
        self._table[:, mode, site] = *counts, stream.felt_s, stream.last_s, soft_s, stream.behind_s

    @property
    def people(self) -> Floats:
        """How many make for each site, whether or not they are saved."""
        return np.asarray(self._table[_PEOPLE])

    @property
    def last_s(self) -> Floats:
        """When the last of them comes, or `-inf`."""
        return np.asarray(self._table[_LAST_S])

    @property
    def cars(self) -> float:
        """How many set out."""
        return float(self._table[_PARTIES, CAR].sum())

    @property
    def felt_s(self) -> float:
        """The sum of the streams' `felt_s`."""
        return float(self._table[_FELT_S].sum())

    def lost(self) -> Floats:
        """Return how many are lost on the way, or find no room."""
        on_the_way: Floats = self._table[_LOST]
        return on_the_way + self.turned_away() if self._costs.has_limits else on_the_way

    def turned_away(self) -> Floats:
        """Return how many find no room, or no parking."""
        sites, came = self._costs.ground.streets.sites, self._table[_PEOPLE] - self._table[_LOST]
        # Cars that are not full take a whole place too. Those that are lost take none.
        per_car = self._table[_PEOPLE, CAR] / np.maximum(self._table[_PARTIES, CAR], 1)
        unparked = np.maximum(came[CAR] - sites.parking * np.maximum(per_car, 1), 0)
        came[CAR] -= unparked
        total = came.sum(axis=0)
        refused: Floats = came * (np.maximum(total - sites.capacity, 0) / np.maximum(total, 1e-9))
        refused[CAR] += unparked
        return refused

    def soft_last_s(self, *, of_cars: bool = False) -> float:
        """Return the `soft_last_s` of everyone, or of those in cars; 0 if there is nobody."""
        times_s = self._table[_SOFT_LAST_S]
        return max(self._soft_most_s(times_s[CAR] if of_cars else times_s), 0)

    def soft_behind_s(self) -> float:
        """Return the same of how far they are behind the water, or `-inf` if there is none."""
        return self._soft_most_s(self._table[_BEHIND_S])

    def urgency(self, *, by_margin: bool, of_cars: bool = False) -> Floats:
        """Return how much each stream counts towards the goal. Somebody must set out."""
        by_margin = by_margin and self._table[_BEHIND_S].max() > -math.inf
        times_s = self._table[_BEHIND_S if by_margin else _SOFT_LAST_S]
        if of_cars and times_s[CAR].max() > -math.inf:
            times_s = np.where(np.arange(len(times_s))[:, None] == CAR, times_s, -math.inf)
        return np.asarray(np.exp((times_s - times_s.max()) / self._softness_s))

    def _soft_most_s(self, times_s: Floats) -> float:
        most_s = float(times_s.max(initial=-math.inf))
        if most_s == -math.inf:
            return most_s
        weight = np.exp((times_s - most_s) / self._softness_s).sum()
        return most_s + self._softness_s * math.log(weight)
