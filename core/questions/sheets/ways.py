"""A way on from every junction: the plan's arrows, and for other streets a way to join them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...model import CAR, WALK, Bools, Floats, Ints
from ...planning.rehearsed import Rehearsed
from ...signposts import Ground
from ...signposts.signs import NO_WAY

UNPLANNED_FACTOR = 2.0
"""A street with no arrow counts as this many times as long, so that people soon join the plan."""
UNPLANNED_SITE_S = 60.0
"""A site to which the plan sends nobody is chosen only if it is this much nearer."""
LAST_RESORT_S = 1e5
"""Added to a street that closes later, or that the plan keeps for the other mode."""


@dataclass(frozen=True, eq=False)
class Ways:
    """For walkers or for cars. Arrays are by vertex, with one more at the end for safety itself."""

    arrow: Ints
    site: Ints
    """Where the arrows end, or `NO_WAY`."""
    empty_s: Floats
    """[vertex, the network's mode]: the time from there to safety on empty roads."""
    leave_by_s: Floats
    """[vertex, the network's mode]: when one must pass there to stay dry, on empty roads."""
    street_s: Floats
    """The time with the queues: at least that of anyone who starts there or further on."""
    allowed: Bools
    """[arrow]: whether the plan's traffic measures leave it open."""


def find_ways(ground: Ground, loads: Floats, rehearsed: Rehearsed, mode: int) -> Ways:
    """Return the ways of `WALK` or `CAR`, given the plan's `loads[mode, arrow]`."""
    cost_s, followed, origin = _costs(ground, loads, mode), loads[mode] > 0, ground.origin[mode]
    forks = np.isin(origin, origin[followed]) & ~followed
    arrow = ground.quickest_arrows(mode, cost_s=np.where(forks, np.inf, cost_s))
    streets, sites, shut_s = ground.streets, ground.streets.sites, ground.usable_until_s
    passing_s = np.concatenate(
        [
            streets.seconds.transpose(0, 2, 1).reshape(ground.first_site, -1),
            sites.access_s + sites.climb_s[:, None],
        ]
    )
    site = np.full(ground.safety + 1, NO_WAY)
    empty_s = np.full((ground.safety + 1, passing_s.shape[1]), np.inf)
    leave_by_s, street_s = -empty_s, _rehearsed_s(ground, rehearsed, mode)
    empty_s[-1], leave_by_s[-1] = 0, np.inf
    depth = ground.depth(arrow)
    for level in range(1, depth.max(initial=0) + 1):
        here = np.flatnonzero(depth == level)
        taken, ahead = arrow[here], ground.target[arrow[here]]
        site[here] = taken - ground.first_site if level == 1 else site[ahead]
        empty_s[here] = empty_s[ahead] + passing_s[taken]
        with np.errstate(invalid="ignore"):  # Only in the modes that do not follow these arrows.
            leave_by_s[here] = np.minimum(leave_by_s[ahead], shut_s[taken, None]) - passing_s[taken]
        street_s[here] = np.maximum.reduce([street_s[here], street_s[ahead], empty_s[here, mode]])
    return Ways(
        np.append(arrow, NO_WAY), site, empty_s, leave_by_s, street_s, cost_s < LAST_RESORT_S
    )


def _costs(ground: Ground, loads: Floats, mode: int) -> Floats:
    """Return the cost of each arrow. No car may go against the plan's cars."""
    time_s, roads = ground.arcs[mode].time_s, slice(ground.first_site)
    walked, driven = (np.repeat(ground.by_road(of) > 0, 2) for of in (loads[WALK], loads[CAR]))
    cost_s = UNPLANNED_FACTOR * time_s
    cost_s[ground.first_site :] += UNPLANNED_SITE_S
    avoided = np.repeat(np.isfinite(ground.streets.closes_s), 2)
    takes_both = np.repeat(ground.lane_room[1] > 0, 2)
    if mode == CAR:
        # Someone who cannot walk may live on a street that is closed to cars, and must get out.
        excepted = takes_both & ground.mapped.sources["must_drive"].any()
        cost_s[roads][driven | (walked & ~excepted)] = np.inf
        avoided |= walked
    else:
        avoided |= driven & ~takes_both
    cost_s[roads] += LAST_RESORT_S * avoided
    return np.where(loads[mode] > 0, time_s, cost_s)


def _rehearsed_s(ground: Ground, rehearsed: Rehearsed, mode: int) -> Floats:
    """Return [vertex]: the longest that anyone who joins the roads there takes from there."""
    parties, outcome = rehearsed.script.parties, rehearsed.outcome
    rows = ((parties.mode[outcome.party] == CAR) == (mode == CAR)) & np.isfinite(outcome.arrive_s)
    party, longest_s = outcome.party[rows], np.zeros(ground.safety + 1)
    taken_s = outcome.arrive_s[rows] - parties.access_s[party] - parties.depart_s[party]
    np.maximum.at(longest_s, parties.vertex[party], taken_s)
    return longest_s
