"""Why a plan leaves people behind."""

from __future__ import annotations

from typing import Literal

import numpy as np

from ...model import CAR, NEVER, Bools, Floats, Network, Plan
from ..flow.reach import Reach

Reason = Literal[
    "cut_off",  # no open way leads to a site
    "too_late",  # the water or the deadline comes first
    "sites_full",  # every site within reach is full
    "parking_full",  # only a car reaches a site with room, and no such site has parking left
    "car_limit",  # only a car reaches a site with room, and no more of them may drive
    "rule",  # a site with room is within reach, and nothing ever closes
    "unfinished",  # a better plan may save them
]
_NEGLIGIBLE_PEOPLE = 1e-6
"""Fewer people than this left behind are rounding error."""
_LEAST_ROOM = 0.01
"""A site with room for fewer people than this is full; the solver is no more exact."""


def stranding_reasons(network: Network, plan: Plan) -> dict[int, Reason]:
    """Return the reason for each source of which `plan` does not save everyone.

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
    left_behind = people - np.bincount(source, count, len(people))
    behind = np.flatnonzero(left_behind > _NEGLIGIBLE_PEOPLE)
    if not len(behind):
        return {}

    def rest(limit: np.ndarray, owner: np.ndarray, used: np.ndarray) -> np.ndarray:
        left = limit - np.bincount(owner, used, len(limit))
        return np.where(left > np.minimum(_LEAST_ROOM, limit / 2), left, 0.0)

    limit = network.sources.car_limit
    cars = None if limit is None else rest(limit, source, count * by_car)
    parking = None if sites.parking is None else rest(sites.parking, site, count * by_car)
    vacant = network.with_sites(capacity=rest(sites.capacity, site, count))
    any_cars = _with_cars(network, None, None)
    connected, in_time_by_any_mode = _can_arrive(any_cars.without_closures()), _can_arrive(any_cars)
    all_full = _can_arrive(network) & ~_can_arrive(vacant)
    has_room = _can_arrive(_with_cars(vacant, cars, parking))
    given_parking = _can_arrive(_with_cars(vacant, cars, None))
    given_a_car_too = _can_arrive(_with_cars(vacant, None, None))
    timeless = Reach(network).timeless
    unsure = plan.evacuated < plan.most_saved - 2 * _LEAST_ROOM

    def reason(index: int) -> Reason:
        if not connected[index]:
            return "cut_off"
        if not in_time_by_any_mode[index]:
            return "too_late"
        if all_full[index] or not given_a_car_too[index]:
            return "sites_full"
        if not has_room[index]:
            return "parking_full" if given_parking[index] else "car_limit"
        if unsure:
            return "unfinished"
        if not timeless:
            return "too_late"
        return "rule" if left_behind[index] > 2 * _LEAST_ROOM else "sites_full"

    return {index: reason(index) for index in behind.tolist()}


def _with_cars(network: Network, car_limit: Floats | None, parking: Floats | None) -> Network:
    return network.with_sources(car_limit=car_limit).with_sites(parking=parking)


def _can_arrive(network: Network) -> Bools:
    return Reach(network).soonest_arrival < NEVER
