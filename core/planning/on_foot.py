"""Who can walk to a site with room on empty roads, as Japan's guidelines reckon it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

from ...language import tr
from ..errors import SolverError
from ..model import Bools, Floats, Ints, Stop
from ..network.mapped import MappedNetwork
from ..scenario import Settings
from ..street import Streets, streets_of
from ..street.streets import from_setting_out
from .columns import column, total
from .empty_roads import Footways

UNITS_PER_PERSON = 1000
BUILDING_COST_S = 10**7
"""More than any chain of walks, so that nobody is put in a building who could get outside."""


@dataclass(frozen=True, eq=False)
class OnFoot:
    """What becomes of each home's people. Whoever gets neither outside nor indoors is caught."""

    mapped: MappedNetwork
    outside: Floats
    """By row of `mapped.homes`: those who reach an exit or a site on open ground."""
    in_building: Floats


@dataclass(frozen=True, eq=False)
class _Way:
    """The quickest walk to one site from where each source joins the roads."""

    site: int
    time_s: Floats
    latest_start_s: Floats

    def is_in_time(self, homes: pd.DataFrame) -> Bools:
        """Return for each home whether its people stay dry, and are safe before it floods."""
        source, access_s = homes["source"].to_numpy(), homes["walk_access_s"].to_numpy()
        in_time = access_s + self.time_s[source] < homes["in_hand_s"].to_numpy()
        return np.asarray(in_time & (access_s < self.latest_start_s[source]))


def reach_on_foot(mapped: MappedNetwork, settings: Settings, stop: Stop) -> OnFoot | None:
    """Return who gets where, or `None` if stopped.

    A walk is in time if it ends, climb and all, before the water reaches the walker's home, and
    if no part of it is under water or closed when it is walked. Each home is judged by itself, so
    the answer does not depend on the time step, which decides the homes of a source.
    """
    streets = streets_of(mapped, settings)
    homes = pd.DataFrame(mapped.homes[["source", "people", "walk_access_s"]])
    homes["in_hand_s"] = from_setting_out(column(mapped.homes, "flood_s"), settings)
    placed = homes["source"].to_numpy() >= 0
    # Without a hazard everyone is a source, even those whom the water never reaches.
    stays_dry = placed & np.isinf(homes["in_hand_s"].to_numpy()) & mapped.hazard.empty
    outside, in_building = column(homes, "people") * stays_dry, np.zeros(len(homes))
    rows = np.flatnonzero(placed & ~stays_dry)
    homes, ways = homes.iloc[rows], _ways(mapped, streets, stop)
    if ways is None:
        return None

    group, first = _alike(homes, ways)
    people, groups = total(group, column(homes, "people"), len(first)), homes.iloc[first]
    pairs = [np.zeros((3, 0))]
    for way in ways:
        able = np.flatnonzero(way.is_in_time(groups))
        time_s = column(groups, "walk_access_s") + way.time_s[groups["source"].to_numpy()]
        pairs.append(np.stack([able, np.full(len(able), way.site), time_s[able]]))
    *ends, time_s = np.concatenate(pairs, axis=1)
    origin, site = (each.astype(np.int64) for each in ends)
    is_building = mapped.sites["kind"].isin(["building", "candidate"]).to_numpy()[site]
    cost_s = time_s + BUILDING_COST_S * is_building
    in_time = _assign(people, streets.sites.capacity, origin, site, cost_s)
    share = column(homes, "people") / people[group]
    outside[rows] = share * total(origin, in_time * ~is_building, len(people))[group]
    in_building[rows] = share * total(origin, in_time * is_building, len(people))[group]
    return OnFoot(mapped, outside, in_building)


def _ways(mapped: MappedNetwork, streets: Streets, stop: Stop) -> list[_Way] | None:
    """Return the way to each open site, with every source at its own pace."""
    network, ways = mapped.network, []
    foot_mode = network.foot_mode
    vertex = network.sources.vertex[np.arange(len(foot_mode)), foot_mode]
    footways = {mode: Footways(streets, mode) for mode in np.unique(foot_mode).tolist()}
    for site in np.flatnonzero(streets.sites.capacity > 0).tolist():
        if stop():
            return None
        way = _Way(site, np.zeros(len(vertex)), np.zeros(len(vertex)))
        for mode, own in footways.items():
            walks, rows = own.walks_to(np.array([site])), foot_mode == mode
            way.time_s[rows] = walks.time_s[vertex[rows]]
            way.latest_start_s[rows] = walks.latest_start_s()[vertex[rows]]
        ways.append(way)
    return ways


def _alike(homes: pd.DataFrame, ways: list[_Way]) -> tuple[Ints, Ints]:
    """Group the homes of a source that reach the same sites. Return the groups and a home of each.

    A set of sites is known by the exclusive or of a random key for each, which saves listing it.
    """
    keys = np.random.default_rng(0).integers(2**63, size=len(ways))
    reached = np.zeros(len(homes), dtype=np.int64)
    for way, key in zip(ways, keys):
        reached ^= key * way.is_in_time(homes)
    group = homes.groupby([homes["source"].to_numpy(), reached]).ngroup().to_numpy(np.int64)
    return group, np.unique(group, return_index=True)[1]


def _assign(people: Floats, capacity: Floats, source: Ints, site: Ints, cost_s: Floats) -> Floats:
    """Return the people on each (source, site) pair: as many as fit, at the least cost."""
    # Nobody needs a site that costs more than one with no limit, which keeps a city's list short.
    sure_s = np.full(len(people), np.inf)
    unlimited = np.isinf(capacity[site])
    np.minimum.at(sure_s, source[unlimited], cost_s[unlimited])
    pair = np.flatnonzero(cost_s <= sure_s[source])
    placed = np.zeros(len(source))
    if not len(pair):
        return placed
    # People are rounded up and room down, so that rounding never overfills a site.
    units = np.maximum(np.ceil(np.round(people * UNITS_PER_PERSON, 6)), 1).astype(np.int64)
    room = np.floor(np.minimum(capacity * UNITS_PER_PERSON, units.sum())).astype(np.int64)
    flow = SimpleMinCostFlow()
    arcs = flow.add_arcs_with_capacity_and_unit_cost(
        source[pair], len(units) + site[pair], units[source[pair]], cost_s[pair].astype(np.int64)
    )
    flow.set_nodes_supplies(np.arange(len(units) + len(room)), np.concatenate([units, -room]))
    status = flow.solve_max_flow_with_min_cost()
    if status != flow.OPTIMAL:
        message = tr("The difficult area could not be worked out. Please report this.")
        raise SolverError(message, details=str(status))
    placed[pair] = flow.flows(arcs) / units[source[pair]] * people[source[pair]]
    return placed
