"""What happened in a rehearsal."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..model import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class Outcome:
    """One row for each party, in their order, then one for each part that a full site split off.

    Everyone is exactly one of `safe`, `caught` and `stuck`.
    """

    party: Ints
    people: Ints
    site: Ints
    """Where it was last bound."""
    arrive_s: Floats
    """When it is in its site, or would have been but for the water; `inf` if it never is."""
    margin_s: Floats
    """The least time by which it was ahead of the water; 0 or less if it was caught."""
    caught_s: Floats
    """When the water came to the place where it was caught, or `inf`."""
    road: Ints
    """The road on which it was caught or is in a gridlock; otherwise -1."""
    vertex: Ints
    """Where it was, or was making for, when it was caught; otherwise where it ended."""
    sent_on: Bools
    """Whether a full site or car park turned it away."""
    in_gridlock: Bools
    """Whether it ended in a queue that can never move."""
    delay_s: Floats
    """[vertex, conflict]: person-seconds lost, in the queues behind too. See `CONFLICTS`."""

    @property
    def is_caught(self) -> Bools:
        """[row]"""
        return np.asarray(self.margin_s <= 0)

    @property
    def is_safe(self) -> Bools:
        """[row]"""
        return np.asarray(np.isfinite(self.arrive_s) & ~self.is_caught)

    @property
    def safe(self) -> int:
        """How many people reach a site dry."""
        return int(self.people[self.is_safe].sum())

    @property
    def caught(self) -> int:
        """How many the water, or the deadline, overtakes."""
        return int(self.people[self.is_caught].sum())

    @property
    def stuck(self) -> int:
        """How many stay dry but reach no site: they are in a gridlock, or have nowhere to go."""
        return int(self.people.sum()) - self.safe - self.caught

    @property
    def lost(self) -> int:
        """How many set out and are not safe: the `caught` and the `stuck`."""
        return self.caught + self.stuck

    @property
    def time_s(self) -> float:
        """When the last arrives, the caught too, as if they had gone on; `inf` in a gridlock."""
        counted = self.people > 0
        if (self.in_gridlock & counted).any():
            return math.inf
        return float(self.arrive_s[counted & np.isfinite(self.arrive_s)].max(initial=0))

    @property
    def least_margin_s(self) -> float:
        """Of everyone who set out: 0 or less if anyone is caught, and `inf` with no water."""
        return float(self.margin_s[self.people > 0].min(initial=math.inf))

    def curve(self) -> tuple[Floats, Ints]:
        """Return the times at which people become safe, rising, and how many are safe by each."""
        rows = np.flatnonzero(self.is_safe & (self.people > 0))
        rows = rows[np.argsort(self.arrive_s[rows], kind="stable")]
        return self.arrive_s[rows], np.cumsum(self.people[rows])

    def safe_by_s(self, share: float) -> float:
        """Return when a share of all who set out are safe, or `inf` if so many never are."""
        time_s, safe = self.curve()
        wanted = math.ceil(share * int(self.people.sum()) - 1e-9)
        at = int(np.searchsorted(safe, wanted))
        return 0.0 if wanted == 0 else float(time_s[at]) if at < len(safe) else math.inf
