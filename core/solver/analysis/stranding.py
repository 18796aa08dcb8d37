"""Why a plan leaves people behind."""

from __future__ import annotations

from typing import Literal

import numpy as np

from ...model import CAR, NEVER, Bools, Network, Plan
from ..flow.reach import Reach

Reason = Literal["cut_off", "sites_full", "too_late", "unfinished"]
_NEGLIGIBLE_PEOPLE = 1e-6
"""Fewer people than this left behind are rounding error."""
_LEAST_ROOM = 0.01
"""A site with room for fewer people than this is full; the solver is no more exact."""


def stranding_reasons(network: Network, plan: Plan) -> dict[int, Reason]:
    """Return the reason for each source of which `plan` does not save everyone.

    `cut_off`: no open way leads to a site. `sites_full`: every site within reach is full.
    `too_late`: the water or the deadline comes first. `unfinished`: a better plan may save them.

    Args:
        network: The problem.
        plan: A valid plan for it.
    """
    people, sites = network.sources.people, network.sites
    source, site, by_car, count = (
        np.array([(r.source, r.site, r.mode == CAR, r.people) for r in plan.routes])
        .reshape(-1, 4)
        .T
    )
    source, site = source.astype(np.int64), site.astype(np.int64)
    behind = np.flatnonzero(people - np.bincount(source, count, len(people)) > _NEGLIGIBLE_PEOPLE)
    if not len(behind):
        return {}

    def rest(limit: np.ndarray, owner: np.ndarray, used: np.ndarray) -> np.ndarray:
        left = limit - np.bincount(owner, used, len(limit))
        return np.where(left > np.minimum(_LEAST_ROOM, limit / 2), left, 0.0)

    if network.sources.car_limit is not None:
        network = network.with_sources(
            car_limit=rest(network.sources.car_limit, source, count * by_car)
        )
    parking = None if sites.parking is None else rest(sites.parking, site, count * by_car)
    vacant = network.with_sites(capacity=rest(sites.capacity, site, count), parking=parking)
    connected = _can_arrive(network.without_closures())
    in_time, has_room = _can_arrive(network), _can_arrive(vacant)
    timeless = Reach(network).timeless
    unsure = plan.evacuated < plan.most_saved - 2 * _LEAST_ROOM

    def reason(index: int) -> Reason:
        if not connected[index]:
            return "cut_off"
        if not in_time[index]:
            return "too_late"
        if not has_room[index]:
            return "sites_full"
        if unsure:
            return "unfinished"
        return "sites_full" if timeless else "too_late"

    return {index: reason(index) for index in behind.tolist()}


def _can_arrive(network: Network) -> Bools:
    return Reach(network).soonest_arrival < NEVER
