"""Keeps the cars for slow walkers, and for those who cannot walk out in time."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..model import NEVER, Bools
from ..network.demand.classes import ABLE
from ..network.mapped import MappedNetwork
from ..solver.flow.reach import Reach


def with_cars_for_those_in_need(mapped: MappedNetwork) -> MappedNetwork:
    """Return the network in which able people who can walk out in time may not drive."""
    sources = mapped.network.sources
    limit = sources.people if sources.car_limit is None else sources.car_limit
    must_walk = (mapped.sources["class"] == ABLE).to_numpy() & _can_walk_out(mapped)
    network = mapped.network.with_sources(car_limit=np.where(must_walk, 0.0, limit))
    return replace(mapped, network=network)


def _can_walk_out(mapped: MappedNetwork) -> Bools:
    """Return whether each source gets to an exit or to open ground, on empty roads and in time.

    Buildings do not count, since they may be full, unless the town has nothing else.
    """
    capacity, kind = mapped.network.sites.capacity, mapped.sites["kind"]
    counts = ~kind.isin(["building", "candidate"]).to_numpy() & (capacity > 0)
    if not counts.any():
        counts = (kind != "candidate").to_numpy()
    on_foot = mapped.network.walking_only().with_sites(capacity=np.where(counts, capacity, 0.0))
    return np.asarray(Reach(on_foot).soonest_arrival < NEVER)
