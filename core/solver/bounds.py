"""Bounds that ignore how wide the roads are."""

from __future__ import annotations

import numpy as np

from ..model import NEVER
from .expansion import Expansion
from .flows import largest_flow
from .reach import Reach


def most_reachable(static: Expansion, horizon: int, *, slack: float) -> float:
    """Return how many could be saved by `horizon`; exact if that is `NEVER` and nothing closes.

    `static` is the open-ended expansion that has no steps at all.
    """
    choices, reach = static.choices, static.choices.reach
    people = reach.network.sources.people
    most = float(people[reach.soonest_arrival <= min(horizon, NEVER - 1)].sum())
    if not reach.timeless:
        return min(most, float(choices.room.rate.sum()))
    saved = largest_flow(static, choices.high).saved
    return most if saved >= most - slack / 10 else saved


def free_flow_bound(reach: Reach, saved: float, *, slack: float) -> int:
    """Return the first step by which `saved` people could arrive on empty roads."""
    people, soonest = reach.network.sources.people, reach.soonest_arrival
    order = np.flatnonzero((soonest < NEVER) & (people > 0))
    if saved <= slack or not len(order):
        return 0
    order = order[np.argsort(soonest[order])]
    last = int(np.searchsorted(np.cumsum(people[order]), saved - slack / 2))
    return int(soonest[order[min(last, len(order) - 1)]])
