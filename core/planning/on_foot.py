"""Who can walk to a site with room on empty roads, as Japan's guidelines reckon it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

from ...language import tr
from ..errors import SolverError
from ..model import CAR, CLOSED, Bools, Floats, Ints, Stop
from ..network.mapped import MappedNetwork
from ..scenario import Settings
from ..street import streets_of
from ..street.streets import from_setting_out
from .columns import column, total
from .empty_roads import Footways

UNITS_PER_PERSON = 1000
BUILDING_COST_S = 10**7
"""More than any chain of walks, so that nobody is put in a building who could get outside."""


@dataclass(frozen=True, eq=False)
class OnFoot:
    """What becomes of each source's people. Whoever gets neither outside nor indoors is caught."""

    mapped: MappedNetwork
    people: Floats
    """By source, as are the next two."""
    outside: Floats
    """Those who reach an exit or a site on open ground."""
    in_building: Floats


def reach_on_foot(mapped: MappedNetwork, settings: Settings, stop: Stop) -> OnFoot | None:
    """Return who gets where, or `None` if stopped.

    A walk is in time if it ends, climb and all, before the water reaches the walker's home, and
    if no part of it is under water or closed when it is walked.
    """
    streets, sources = streets_of(mapped, settings), mapped.network.sources
    in_hand_s = from_setting_out(column(mapped.sources, "flood_s"), settings)
    # Without a hazard everyone is a source, even those whom the water never reaches.
    stays_dry = np.isinf(in_hand_s) & mapped.hazard.empty
    # From the homes, since a rule of whole people has moved some between the sources.
    homes = mapped.homes[mapped.homes["source"] >= 0]
    everyone = total(homes["source"].to_numpy(), column(homes, "people"), len(in_hand_s))
    people = np.where(stays_dry, 0.0, everyone)
    pairs = [np.zeros((3, 0))]
    for mode in range(mapped.network.mode_count):
        walkers = np.flatnonzero((sources.start[:, mode] != CLOSED) & (people > 0))
        if mode == CAR or not len(walkers):
            continue
        footways, vertex = Footways(streets, mode), sources.vertex[walkers, mode]
        access_s = mapped.source_times_s("access")[walkers, mode]
        for goal in np.flatnonzero(streets.sites.capacity > 0):
            if stop():
                return None
            walks = footways.walks_to(np.array([goal]))
            dry = access_s < walks.latest_start_s()[vertex]
            time_s = (access_s + walks.time_s[vertex])[dry]
            pairs.append(np.stack([walkers[dry], np.full(len(time_s), goal), time_s]))
    *ends, time_s = np.concatenate(pairs, axis=1)
    source, site = (each.astype(np.int64) for each in ends)
    is_building = mapped.sites["kind"].isin(["building", "candidate"]).to_numpy()[site]
    cost_s, allowed = time_s + BUILDING_COST_S * is_building, time_s < in_hand_s[source]
    in_time = _assign(people, streets.sites.capacity, source, site, cost_s, allowed)
    return OnFoot(
        mapped,
        everyone,
        outside=total(source, in_time * ~is_building, len(people)) + everyone * stays_dry,
        in_building=total(source, in_time * is_building, len(people)),
    )


def _assign(
    people: Floats, capacity: Floats, source: Ints, site: Ints, cost_s: Floats, allowed: Bools
) -> Floats:
    """Return the people on each (source, site) pair: as many as fit, at the least cost."""
    # Nobody needs a site that costs more than one with no limit, which keeps a city's list short.
    sure_s = np.full(len(people), np.inf)
    unlimited = allowed & np.isinf(capacity[site])
    np.minimum.at(sure_s, source[unlimited], cost_s[unlimited])
    pair = np.flatnonzero(allowed & (cost_s <= sure_s[source]))
    placed = np.zeros(len(source))
    if not len(pair):
        return placed
    # People are rounded up and room down, so that rounding never overfills a site.
    units = np.ceil(np.round(people * UNITS_PER_PERSON, 6)).astype(np.int64)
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
