"""Lays whole new ways, which turning one arrow at a time would seldom find."""

from __future__ import annotations

from random import Random

import numpy as np

from ..model import CAR, Floats
from .estimate import Estimate, Turns
from .ground import Ground
from .signs import NO_WAY, Signs

BESIDE_WALKERS = 0.5
"""A road with the largest crowd seems this much longer to a car that looks for a way."""
NO_ROOM_FACTOR = 5.0
"""And one that the other mode uses, with no room for both, so many times as long."""
USES_OF_A_GUIDE = 25
"""The ways to spare room are found anew after so many detours, as the loads have changed."""
VERTICES_PER_WORK, WORK_PER_GUIDE = 30, 25
"""What finding the ways from every vertex counts as."""


def way_costs_s(ground: Ground, signs: Signs, chance: Random) -> Floats:
    """Return [mode, arrow]: what it seems to cost among the others, blurred a little."""
    others = np.stack([ground.by_road(loads) for loads in ground.loads(signs)[::-1]])
    factor = 1 + NO_ROOM_FACTOR * ((others > 0) & (ground.lane_room[1] == 0))
    factor[CAR] += BESIDE_WALKERS * np.sqrt(others[CAR] / others[CAR].max(initial=1))
    factor *= np.random.default_rng(chance.getrandbits(32)).uniform(0.9, 1.1, factor.shape)
    cost_s = np.stack([arcs.time_s for arcs in ground.arcs])
    cost_s[:, : ground.first_site] *= np.repeat(factor, 2, axis=1)
    return cost_s


def with_spare_arrows(ground: Ground, signs: Signs, cost_s: Floats) -> Signs:
    """Return the same plan with the cheapest arrows wherever nobody comes yet."""
    arrows = []
    for mode, loads in enumerate(ground.loads(signs)):
        is_other = np.isin(ground.origin[mode], ground.origin[mode][loads > 0]) & (loads == 0)
        arrows.append(ground.quickest_arrows(mode, cost_s=np.where(is_other, np.inf, cost_s[mode])))
    return Signs(np.stack(arrows), signs.drives)


class Detours:
    """Proposes new ways for an estimate's signs, by `cost_s[mode, arrow]`. They may make loops."""

    def __init__(self, estimate: Estimate, cost_s: Floats, chance: Random) -> None:
        self._estimate, self._cost_s, self._chance = estimate, cost_s, chance
        self._ground, self._links = estimate.costs.ground, estimate.links
        self._to_site: dict[tuple[int, int], list[int]] = {}
        self._to_room: list[list[int]] = [[], []]
        self._uses = [0, 0]

    def to_site_nearby(self, kind: int, vertex: int) -> Turns:
        """Return a way from `vertex` to the site of some place near it."""
        links, chance, near = self._links, self._chance, vertex
        if not links.options[kind][vertex]:
            return {}
        for _ in range(chance.choice((2, 6, 20, 60))):
            arrow = chance.choice(links.options[kind][near])
            if arrow >= links.first_site:
                break
            near = links.target[arrow]
        entrance = arrow if arrow >= links.first_site else self._entrance(kind, near)
        if (kind, entrance) not in self._to_site:
            guide = self._guide(kind, self._cost_s[kind], entrance - links.first_site)
            self._to_site[kind, entrance] = guide
        return self._follow(kind, vertex, self._to_site[kind, entrance])

    def to_spare_room(self, kind: int, vertex: int) -> Turns:
        """Return a way from `vertex` that avoids queues, the other mode and full sites."""
        if self._uses[kind] % USES_OF_A_GUIDE == 0:
            self._to_room[kind] = self._guide(kind, self._crowded_costs_s(kind))
        self._uses[kind] += 1
        return self._follow(kind, vertex, self._to_room[kind])

    def _crowded_costs_s(self, kind: int) -> Floats:
        estimate, ground, streets = self._estimate, self._ground, self._ground.streets
        walkers, riders = (
            np.array([stream.people if stream else 0 for stream in streams])[ground.origin[kind]]
            for streams in estimate.streams[:2]
        )
        cars_s = riders * streets.headway_s / streets.people_per_car
        walkers_s = walkers / streets.walkers_per_m_s
        # Every vertex of a queue is charged for all of it, so small shares are enough.
        of_cars, of_walkers = (10 ** self._chance.uniform(-3, low) for low in (0, -1))
        cost_s = self._cost_s[kind] + of_cars * cars_s + of_walkers * walkers_s
        is_full = estimate.arrivals.turned_away().any(axis=0)
        cost_s[ground.first_site :] += is_full * estimate.costs.scale_s
        return np.asarray(cost_s)

    def _guide(self, kind: int, cost_s: Floats, site: int | None = None) -> list[int]:
        self._estimate.work += WORK_PER_GUIDE + self._ground.safety // VERTICES_PER_WORK
        return list(self._ground.quickest_arrows(kind, cost_s=cost_s, site=site).tolist())

    def _follow(self, kind: int, vertex: int, guide: list[int]) -> Turns:
        """Take the guide's arrows: to its site, or until they meet a way that also goes there."""
        arrows, target, way = self._estimate.arrows[kind], self._links.target, []
        while vertex != self._ground.safety and guide[vertex] != NO_WAY:
            way.append(vertex)
            vertex = target[guide[vertex]]
        all_the_way, turns = self._chance.random() < 0.5, Turns()
        for vertex in way:
            if arrows[vertex] != guide[vertex]:
                if turns and not all_the_way and self._entrance(kind, vertex) == guide[way[-1]]:
                    break
                turns[kind, vertex] = guide[vertex]
        return turns

    def _entrance(self, kind: int, vertex: int) -> int:
        """Return the arrow by which those at `vertex` go into their site."""
        arrows, target, arrow = self._estimate.arrows[kind], self._links.target, NO_WAY
        while vertex != self._ground.safety:
            arrow = arrows[vertex]
            vertex = target[arrow]
        return arrow
