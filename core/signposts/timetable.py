"""Follows the signs in the network's whole steps. People queue, but nobody is told to wait."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..model import CAR, NEVER, SLOW, WALK, Bools, Floats, Ints, Plan, Route
from ..street.gathering import Trip
from ..street.parties import Way
from ..street.streets import DUST
from .ground import CARS_WORTH_A_LANE, Ground
from .queues import entry_steps
from .signs import NO_WAY, Signs

SAME_PEOPLE = 0.02
"""The bound on how many can be saved is no more exact than this."""


@dataclass(frozen=True, eq=False)
class _People:
    """One row for each person who sets out."""

    source: Ints
    mode: Ints
    vertex: Ints
    """Where they are, or the ground's `safety`."""
    step: Ints
    """When they come there, or `NEVER` if they are too late."""
    site: Ints


class Timetable:
    """Who reaches a site, and when. Those whom the water or a full site stops are left out."""

    def __init__(self, ground: Ground, signs: Signs) -> None:
        self._ground, self._signs = ground, signs
        self.widths: Floats
        """[road, mode, direction]"""
        self._people: _People
        self._entries: list[tuple[Ints, Ints]]
        self._saved: Ints
        tried = []
        for widths in self._divisions():
            self._follow(widths)
            state = self.widths, self._people, self._entries, self._saved
            tried.append(((-len(self._saved), self.steps), state))
        _, best = min(tried, key=lambda each: each[0])
        self.widths, self._people, self._entries, self._saved = best

    @property
    def steps(self) -> int:
        """When the last of them is safe."""
        return int(self._people.step[self._saved].max(initial=0))

    def plan(self, free: Plan) -> Plan:
        """Return it as a plan, with the bounds of `free`, the best that there is with no rule."""
        saved, steps = len(self._saved), self.steps
        # The bound on the time of `free` says nothing of a plan that saves fewer.
        lower_bound = min(free.lower_bound, steps) if saved >= free.evacuated - SAME_PEOPLE else 0
        return Plan(
            steps=steps,
            widths=self.widths,
            routes=self.routes(),
            lower_bound=lower_bound,
            most_saved=free.most_saved,
            proven=saved >= free.most_saved - SAME_PEOPLE and steps == lower_bound,
            in_vain=self.in_vain(),
        )

    def trips(self) -> list[Trip]:
        """Return the ways of those who are saved."""
        return self._trips(self._saved)

    def in_vain(self) -> tuple[Route, ...]:
        """Return the ways of the others, where they have one: they too are on the street."""
        ground, people = self._ground, self._people
        kind = np.where(people.mode == CAR, CAR, WALK)
        is_lost = self._signs.arrows[kind, ground.vertex[people.source, kind]] != NO_WAY
        is_lost[self._saved] = False
        routes = []
        for source, mode, site, way, count in self._trips(np.flatnonzero(is_lost)):
            roads, directions = np.divmod(np.array(way, np.int64), 2)
            never = np.full(len(way), NEVER)
            routes.append(Route(source, site, mode, count, roads, directions, never, NEVER))
        return tuple(routes)

    def _trips(self, rows: Ints) -> list[Trip]:
        ground, people = self._ground, self._people
        alike = np.column_stack([people.source[rows], people.mode[rows]])
        groups, counts = np.unique(alike, axis=0, return_counts=True)
        trips, ways = [], dict[tuple[int, int], Way]()
        for (source, mode), count in zip(groups.tolist(), counts.tolist()):
            way, kind = self._way(source, mode, ways), _kind(mode)
            end = ground.target[way[-1]] if way else ground.vertex[source, kind]
            site = int(self._signs.arrows[kind, end]) - ground.first_site
            trips.append(Trip(source, mode, site, way, count))
        return trips

    def routes(self) -> tuple[Route, ...]:
        """Return the same with their steps, as a plan has them."""
        people, none = self._people, np.zeros(0, np.int64)
        who, steps = (np.concatenate(each) for each in zip((none, none), *self._entries))
        ends = np.cumsum(np.bincount(who, minlength=len(people.source)))
        entered = np.split(steps[np.argsort(who, kind="stable")], ends[:-1])
        together: dict[tuple[int, int, bytes], list[int]] = {}
        for row in self._saved.tolist():
            key = int(people.source[row]), int(people.mode[row]), entered[row].tobytes()
            together.setdefault(key, []).append(row)
        routes = []
        ways: dict[tuple[int, int], Way] = {}
        for (source, mode, _), rows in together.items():
            roads, directions = np.divmod(np.array(self._way(source, mode, ways), np.int64), 2)
            site, arrive = int(people.site[rows[0]]), int(people.step[rows[0]])
            routes.append(
                Route(source, site, mode, len(rows), roads, directions, entered[rows[0]], arrive)
            )
        return tuple(routes)

    def _way(self, source: int, mode: int, known: dict[tuple[int, int], Way]) -> Way:
        ground, kind = self._ground, _kind(mode)
        vertex, arrows, passed = int(ground.vertex[source, kind]), self._signs.arrows[kind], []
        while (kind, vertex) not in known and arrows[vertex] < ground.first_site:
            passed.append(vertex)
            vertex = int(ground.target[arrows[vertex]])
        way = known.get((kind, vertex), ())
        for vertex in reversed(passed):
            way = known[kind, vertex] = (int(arrows[vertex]), *way)
        return way

    def _set_out(self) -> _People:
        ground = self._ground
        counts = ground.travellers(self._signs.drives).ravel()
        source, kind = np.divmod(np.repeat(np.arange(len(counts)), counts), 2)
        mode = ground.modes[source, kind]
        start = ground.network.sources.start[source, mode]
        return _People(
            source, mode, ground.vertex[source, kind], start, np.full(len(source), NO_WAY)
        )

    def _follow(self, widths: Floats) -> None:
        """Take everyone from their homes as far as they get on roads of these `widths`."""
        self.widths, self._people, self._entries = widths, self._set_out(), []
        for mode in np.unique(self._people.mode).tolist():
            self._follow_arrows(mode)
        self._saved = self._admit()

    def _divide_roads(self) -> Floats:
        """Give cars their lanes and walkers the rest. A road too narrow for both is for walkers."""
        ground, network = self._ground, self._ground.network
        loads = ground.loads(self._signs)[:, : ground.first_site].reshape(2, -1, 2)
        room = np.where(loads[WALK].any(axis=1), ground.lane_room[1], ground.lane_room[0])
        wanted = np.ceil(loads[CAR] / ground.settings.people_per_car / CARS_WORTH_A_LANE)
        lanes = np.minimum(wanted, room[:, None])
        widths = np.zeros(network.roads.transit.shape)
        widths[:, CAR] = lanes * network.lane_width
        left_m = np.maximum(network.roads.width - widths[:, CAR].sum(axis=1), 0)
        widths[:, WALK] = (loads[WALK] > 0) * left_m[:, None]
        return widths

    def _divisions(self) -> list[Floats]:
        """Return the widths to try: slow walkers get a strip by their numbers, or by their time.

        The second lets both kinds end together, but holds up the able, whom the water may catch.
        """
        network, widths = self._ground.network, self._divide_roads()
        if network.mode_count <= SLOW:
            return [widths]
        people = self._set_out()
        able, able_steps = self._walkers(people, WALK)
        slow, slow_steps = self._walkers(people, SLOW)
        by_numbers, mixed = slow / np.maximum(able + slow, 1), (able > 0) & (slow > 0)
        # Strips that each pass whole people, and at least one, waste the least.
        abreast = np.maximum(np.floor(widths[:, WALK] * network.q_walk + DUST), 2)[mixed]
        places = np.clip(np.round(by_numbers[mixed] * abreast), 1, abreast - 1)
        lag = (slow_steps - able_steps)[mixed]
        timed = _places_to_end_soonest(able[mixed], slow[mixed], lag, abreast, places)
        divisions = []
        for each in (places, timed) if (timed != places).any() else (places,):
            share, divided = by_numbers.copy(), widths.copy()
            share[mixed] = each / abreast
            divided[:, SLOW] = widths[:, WALK] * share
            divided[:, WALK] -= divided[:, SLOW]
            divisions.append(divided)
        return divisions

    def _walkers(self, people: _People, mode: int) -> tuple[Floats, Floats]:
        """Return [road, direction]: how many of a mode pass, and their mean steps to safety."""
        ground, network, arrows = self._ground, self._ground.network, self._signs.arrows[WALK]
        # By arrow: the roads in both directions, then the doors of the sites.
        steps = np.append(network.roads.transit[:, mode], network.sites.access[:, mode])
        depth, onward = ground.depth(arrows), np.zeros(ground.safety + 1)
        for level in range(1, depth.max(initial=0) + 1):
            vertices = np.flatnonzero(depth == level)
            onward[vertices] = steps[arrows[vertices]] + onward[ground.target[arrows[vertices]]]
        own = people.mode == mode
        vertex = people.vertex[own]
        count, total = (
            ground.passing(arrows, np.bincount(vertex, weights, len(onward)))[: ground.first_site]
            for weights in (None, people.step[own] + onward[vertex])
        )
        return count.reshape(-1, 2), (total / np.maximum(count, 1)).reshape(-1, 2)

    def _follow_arrows(self, mode: int) -> None:
        """Move one mode on, from the farthest vertices in, so that each queue is served whole."""
        ground, network, people = self._ground, self._ground.network, self._people
        arrows = self._signs.arrows[_kind(mode)]
        depth, rows = ground.depth(arrows), np.flatnonzero(people.mode == mode)
        people.step[rows[depth[people.vertex[rows]] == 0]] = NEVER
        for level in range(depth.max(initial=0), 0, -1):
            rows = rows[people.step[rows] < NEVER]
            who = rows[depth[people.vertex[rows]] == level]
            who = who[np.lexsort((people.step[who], people.vertex[who]))]
            vertex, step = people.vertex[who], people.step[who]
            arrow = arrows[vertex]
            if level == 1:
                people.site[who] = arrow - ground.first_site
                passing = network.sites.access[people.site[who], mode]
            else:
                step = self._enter(mode, arrow, step)
                self._entries.append((who, step))
                passing = network.roads.transit[arrow >> 1, mode, arrow & 1]
            last = NEVER - 1 if network.last_dry is None else network.last_dry[vertex]
            people.step[who] = np.where(step <= last, np.minimum(step + passing, NEVER), NEVER)
            people.vertex[who] = ground.target[arrow]

    def _enter(self, mode: int, arc: Ints, ready: Ints) -> Ints:
        """Return the step at which each enters their arc. They come sorted by arc, then by step."""
        network, roads = self._ground.network, self._ground.network.roads
        share = arc >> 1, mode, arc & 1
        room = narrow_room = self.widths[share] * network.q_by_mode[mode]
        narrows_at = np.zeros(len(arc), np.int64)
        if roads.narrow_from is not None and roads.narrow_factor is not None:
            narrows = roads.narrow_from[arc >> 1] < NEVER
            narrows_at = np.maximum(roads.narrow_from[arc >> 1], 0) * narrows
            narrow_room = room * np.where(narrows, roads.narrow_factor[arc >> 1], 1)
        step = entry_steps(arc, ready, room=room, narrows_at=narrows_at, narrow_room=narrow_room)
        if roads.last_entry is not None:
            step = np.where(step <= roads.last_entry[share], step, NEVER)
        return np.asarray(step)

    def _admit(self) -> Ints:
        """Return the people for whom their site has room, first come, first served."""
        ground, people, sites = self._ground, self._people, self._ground.streets.sites
        rows = np.flatnonzero(people.step < NEVER)
        if ground.network.sites.last_arrival is not None:
            rows = rows[people.step[rows] <= ground.network.sites.last_arrival[people.site[rows]]]
        rows = rows[np.lexsort((people.step[rows], people.site[rows]))]
        riders = rows[people.mode[rows] == CAR]
        rows = rows[~np.isin(rows, riders[~self._find_parking(riders)])]
        return np.sort(rows[_place_in_line(people.site[rows]) < sites.capacity[people.site[rows]]])

    def _find_parking(self, riders: Ints) -> Bools:
        """Return whose car finds a place. `riders` come sorted by site, then by step.

        Only those who start at one vertex share a car, since no sign can make others do so.
        """
        ground, site = self._ground, self._people.site[riders]
        home = ground.vertex[self._people.source[riders], CAR]
        by_home, seat = np.argsort(home, kind="stable"), np.zeros(len(riders))
        seat[by_home] = _place_in_line(home[by_home]) + 1
        car = np.ceil(seat / ground.settings.people_per_car - DUST).astype(np.int64)
        _, first, inverse = np.unique(
            home * (len(riders) + 1) + car, return_index=True, return_inverse=True
        )
        drivers = np.sort(first)
        parks = _place_in_line(site[drivers]) < ground.streets.sites.parking[site[drivers]]
        return np.isin(first[inverse], drivers[parks])


def _kind(mode: int) -> int:
    """Return whose arrows a mode of the network follows."""
    return CAR if mode == CAR else WALK


def _places_to_end_soonest(
    able: Floats, slow: Floats, lag: Floats, abreast: Floats, places: Floats
) -> Floats:
    """Return how many of each footway's `abreast` the slow get, at least `places`.

    On empty roads they would arrive `lag` steps after the able.
    """

    def end(own: Floats) -> Floats:
        return np.asarray(np.maximum(lag + np.ceil(slow / own), np.ceil(able / (abreast - own))))

    best = places
    for more in range(1, int((abreast - places).max(initial=0))):
        wider = np.minimum(places + more, abreast - 1)
        best = np.where(end(wider) < end(best), wider, best)
    return best


def _place_in_line(site: Ints) -> Ints:
    """Return how many stand before each, of people who are sorted by `site`."""
    return np.arange(len(site)) - np.searchsorted(site, site)
