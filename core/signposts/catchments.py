"""Moves the borders between catchments until each fits its site, as a start for the search.

People who find a site full can look for another, but arrows cannot send on only the late. So where
the nearest sites overflow, the arrows to them strand people whom a town with no plan would save.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..model import CAR, WALK, Floats, Ints
from ..network.time.travel import QuickestWays
from .ground import Ground
from .signs import NO_WAY, Signs

FILL_LIMITS = (1.0, 0.98, 0.95, 0.9, 0.8)
"""Sites that are fuller than this give streets away. Each lower limit makes room in those that are
nearly full, so that an overflow can be passed on through them."""
MOST_ARCS_SEARCHED = 4_000_000
"""Rounds times arrows: a few seconds."""


def fitted_signs(ground: Ground, signs: Signs) -> Signs | None:
    """Return `signs` with less overflow at the sites, or None if there is none to remove."""
    sites, travellers = ground.streets.sites, ground.travellers(signs.drives)
    arrows, room = signs.arrows.copy(), sites.capacity
    for mode in (CAR, WALK):
        at = ground.vertex[:, mode]
        homes = np.bincount(at, travellers[:, mode], ground.safety + 1).astype(np.float64)
        seats = sites.parking * ground.settings.people_per_car if mode == CAR else np.inf
        arrows[mode] = _Borders(ground, mode, homes, np.minimum(room, seats)).fit(arrows[mode])
        room = np.maximum(room - ground.passing(arrows[mode], homes)[ground.first_site :], 0)
    return None if np.array_equal(arrows, signs.arrows) else Signs(arrows, signs.drives)


class _Borders:
    """One mode's catchments, as a site for each vertex, within which all go the shortest way."""

    def __init__(self, ground: Ground, mode: int, homes: Floats, room: Floats) -> None:
        self._ground, self._arcs, self._homes, self._room = ground, ground.arcs[mode], homes, room

    def fit(self, arrows: Ints) -> Ints:
        """Return the arrows with the least overflow that were met, beginning with these."""
        best, least = arrows, self._overflow(self._ground.passing(arrows, self._homes))
        site, limits = self._sites_reached(arrows), list(FILL_LIMITS)
        for _ in range(MOST_ARCS_SEARCHED // len(self._arcs.time_s)):
            if not least or not limits:
                break
            ways = self._ways_within(site)
            arrows = ways.arc[:-1]
            loads = self._ground.passing(arrows, self._homes)
            if self._overflow(loads) < least:
                best, least = arrows, self._overflow(loads)
            if turned := self._turns(site, ways, loads, limits[0]):
                arrows = arrows.copy()
                arrows[self._arcs.origin[turned]] = turned
                site = self._sites_reached(arrows)
            else:
                limits.pop(0)
        return best

    def _overflow(self, loads: Floats) -> float:
        return float(np.maximum(loads[self._ground.first_site :] - self._room, 0).sum())

    def _sites_reached(self, arrows: Ints) -> Ints:
        """Return [vertex]: the site to which `arrows` lead from it, or `NO_WAY`."""
        first_site = self._ground.first_site
        on_road = (arrows != NO_WAY) & (arrows < first_site)
        ahead = np.where(on_road, self._arcs.target[arrows], np.arange(len(arrows)))
        for _ in range(len(arrows).bit_length()):
            ahead = ahead[ahead]
        return np.where(arrows[ahead] == NO_WAY, NO_WAY, arrows[ahead] - first_site)

    def _sites_ahead(self, site: Ints) -> Ints:
        """Return [arrow]: the site of the catchment into which it leads."""
        roads = self._arcs.target[: self._ground.first_site]
        return np.append(site[roads], np.arange(len(self._room)))

    def _ways_within(self, site: Ints) -> QuickestWays:
        arcs = self._arcs
        time_s = np.where(site[arcs.origin] == self._sites_ahead(site), arcs.time_s, np.inf)
        return replace(arcs, time_s=time_s).quickest_ways(np.ones(len(self._room), bool))

    def _turns(self, site: Ints, ways: QuickestWays, loads: Floats, limit: float) -> list[int]:
        """Return arrows across borders that even out the overflow, the least detours first.

        Each takes along all who come its way. No site has a part in more than one.
        """
        arcs, giver, taker = self._arcs, site[self._arcs.origin], self._sites_ahead(site)
        arrow = np.flatnonzero(
            np.isfinite(arcs.time_s) & (giver != taker) & (np.minimum(giver, taker) != NO_WAY)
        )
        giver, taker, vertex = giver[arrow], taker[arrow], arcs.origin[arrow]
        moved, over = loads[ways.arc[vertex]], loads[self._ground.first_site :] - limit * self._room

        def strain(given: Floats) -> Floats:
            at_giver, at_taker = np.maximum([over[giver] - given, over[taker] + given], 0)
            return np.asarray(at_giver**2 + at_taker**2)

        # An empty street is given away if a person on it would be, to reach those behind it.
        helps = strain(np.maximum(moved, 1)) < strain(np.zeros(len(moved)))
        detour_s = arcs.time_s[arrow] + ways.time_s[arcs.target[arrow]] - ways.time_s[vertex]
        turned, busy = [], set[int]()
        for row in np.flatnonzero(helps)[np.argsort(detour_s[helps], kind="stable")].tolist():
            if busy.isdisjoint(pair := (int(giver[row]), int(taker[row]))):
                busy.update(pair)
                turned.append(int(arrow[row]))
        return turned
