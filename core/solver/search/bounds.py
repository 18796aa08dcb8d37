"""Bounds that ignore how wide the roads are."""

from __future__ import annotations

import numpy as np

from ...model import NEVER
from ..flow.choices import Choices
from ..flow.expansion import Expansion
from ..flow.flows import largest_flow
from ..flow.reach import Reach


def within_reach(choices: Choices, horizon: int) -> float:
    """Return how many could reach a site by `horizon`, or how many the sites hold if fewer."""
    reach = choices.reach
    in_time = reach.soonest_arrival <= min(horizon, NEVER - 1)
    return min(float(reach.network.sources.people[in_time].sum()), float(choices.room.rate.sum()))


def given_any_time(choices: Choices) -> float:
    """Return how many can be saved with every choice at its most, where nothing ever closes."""
    return largest_flow(Expansion(choices, -1, open_ended=True), choices.high).saved


def free_flow_bound(reach: Reach, saved: float, *, slack: float) -> int:
    """Return the first step by which `saved` people could arrive on empty roads."""
    people, soonest = reach.network.sources.people, reach.soonest_arrival
    order = np.flatnonzero((soonest < NEVER) & (people > 0))
    if saved <= slack or not len(order):
        return 0
    order = order[np.argsort(soonest[order])]
    last = int(np.searchsorted(np.cumsum(people[order]), saved - slack / 2))
    return int(soonest[order[min(last, len(order) - 1)]])
