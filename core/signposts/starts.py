"""The signs from which a search begins."""

from __future__ import annotations

import numpy as np

from ..model import CAR, WALK, Bools, Floats, Plan
from .ground import Ground
from .signs import Signs
from .trial import Trial

UNUSED_FACTOR = 20.0
"""An arrow that a plan does not use counts as this many times as long as one that it does."""
RUNG = 0.05
"""Each step of the ladder adds the districts that are this share of the time earlier on foot."""


def nearest_site_signs(ground: Ground) -> Signs:
    """Return everyone who can walk making for the nearest site on foot."""
    return Signs(ground.nearest, _as_told(ground, np.zeros(ground.district_count, bool)))


def signs_of(ground: Ground, plan: Plan, *, driving_share: float = 0.5) -> Signs:
    """Return the signs nearest to any plan: at each fork, the way that most of its people take.

    A district drives if more than `driving_share` of those in it who could walk do.
    """
    riders, everyone = np.zeros((2, ground.district_count))
    for route in plan.routes:
        if ground.can_walk[route.source]:
            everyone[ground.district[route.source]] += route.people
            riders[ground.district[route.source]] += route.people * (route.mode == CAR)
    return signs_along(ground, plan_loads(ground, plan), riders > driving_share * everyone)


def signs_along(ground: Ground, loads: Floats, drives: Bools) -> Signs:
    """Return the signs nearest to `loads[mode, arrow]` and `drives` that keep what is fixed."""
    arrows = []
    for mode in (WALK, CAR):
        origin = ground.origin[mode]
        most = np.zeros(ground.safety)
        np.maximum.at(most, origin, loads[mode])
        is_main = (loads[mode] > 0) & (loads[mode] >= most[origin])
        # The main ways can form a loop, so they are made cheap instead of being taken outright.
        time_s = np.nan_to_num(ground.arcs[mode].time_s, posinf=0) + 1
        fork_s = time_s.sum() * (most[origin] > 0) * (1 - loads[mode] / np.maximum(most[origin], 1))
        cost_s = np.where(is_main, time_s, UNUSED_FACTOR * time_s + fork_s)
        arrows.append(ground.quickest_arrows(mode, cost_s=cost_s))
    return Signs(np.stack(arrows), _as_told(ground, drives.copy()))


def driving_ladder(ground: Ground, walking: Trial, *, safest: bool) -> list[Bools]:
    """Return ever larger sets of districts to drive, those that do worst on foot first."""
    outcome, parties = walking.outcome, walking.script.parties
    district = ground.district[parties.source[outcome.party]]
    by_margin = safest and np.isfinite(outcome.least_margin_s)
    late_s = -outcome.margin_s if by_margin else outcome.arrive_s
    worst_s = np.full(ground.district_count, -np.inf)
    np.maximum.at(worst_s, district[outcome.is_safe], late_s[outcome.is_safe])
    everyone, saved, may_ride = (
        np.bincount(rows, people, ground.district_count)
        for rows, people in (
            (ground.district, ground.people),
            (district, outcome.people * outcome.is_safe),
            (ground.district, ground.may_ride * ground.can_walk),
        )
    )
    lost_share = 1 - saved / np.maximum(everyone, 1) - (everyone == 0)
    rung_s = RUNG * outcome.arrive_s[outcome.is_safe].max(initial=0)
    sets = [lost_share > share for share in (0.5, 0)]
    sets += [sets[1] | (worst_s >= worst_s.max() - n * rung_s) for n in range(1, round(1 / RUNG))]
    sets = [_as_told(ground, drives & (may_ride > 0)) for drives in sets]
    return [
        now for before, now in zip([walking.signs.drives, *sets], sets) if (now != before).any()
    ]


def plan_loads(ground: Ground, plan: Plan) -> Floats:
    """Return [mode, arrow]: how many of a plan's people follow it."""
    loads = np.zeros(ground.origin.shape)
    for route in plan.routes:
        of_mode = loads[CAR if route.mode == CAR else WALK]
        of_mode[2 * route.roads + route.directions] += route.people
        of_mode[ground.first_site + route.site] += route.people
    return loads


def _as_told(ground: Ground, drives: Bools) -> Bools:
    drives[list(ground.told)] = list(ground.told.values())
    return drives
