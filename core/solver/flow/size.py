"""The size of a time-expanded network, before it is built."""

from __future__ import annotations

import numpy as np

from ...model import NEVER, Network
from .reach import Reach


def expected_arcs(network: Network, *, expected_s: float) -> int:
    """Return about how many arcs the search will work on.

    Args:
        network: The problem.
        expected_s: A guess at the evacuation time. The time on empty roads is taken if longer.
    """
    reach = Reach(network)
    soonest = reach.soonest_arrival
    horizon = max(round(expected_s / network.step_s), int(soonest[soonest < NEVER].max(initial=0)))
    links, first, last = reach.links, reach.earliest, np.minimum(reach.latest(horizon), horizon)
    copies = np.maximum(last - first + 1, 0)
    last_entry = np.minimum(last[links.head] - links.transit, last[links.tail])
    moves = np.maximum(np.minimum(last_entry, links.last_entry) - first[links.tail] + 1, 0)
    terminals = np.append(np.unique(reach.starts.place), reach.ends.place)
    return int(moves.sum() + copies.sum() + copies[terminals].sum())
