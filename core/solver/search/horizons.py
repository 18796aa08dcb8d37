"""Which horizon to try next."""

from __future__ import annotations

import numpy as np

from ...model import NEVER
from ..flow.flows import Flow
from .cut_search import Search

_CAUTION = 0.8
"""Guesses are shortened to this share, since a horizon that is too short still proves a bound."""
_LONG_HORIZON = 500
"""Below this many steps, one guess may multiply the horizon by about five at the most."""
_BRISK = 1.5
"""People are supposed to go on arriving at this many times the mean rate so far."""


def steps_short(flow: Flow, target: float, before: Flow | None) -> int:
    """Guess, on the low side, how many more steps a relaxed flow needs: one Newton step.

    Each crowded neighbourhood is a piece of the minimum cut's source side. It needs the people
    left in it divided by the rate of the links that leave it. The progress since the flow
    `before` gives a second guess.
    """
    graph, inside = flow.graph, flow.cuts[0] == 0
    joined = inside[graph.tail] & inside[graph.head]
    joined[graph.supplies] = False
    piece = graph.pieces(joined)
    count = int(piece.max()) + 1
    unsent = graph.rate[graph.supplies] - flow.people(graph.supplies)
    left = np.bincount(piece[graph.head[graph.supplies]], unsent, count)
    tail, head = graph.tail[graph.moves], graph.head[graph.moves]
    leaving = np.flatnonzero(inside[tail] & ~inside[head])
    way = piece[tail[leaving]].astype(np.int64) * len(graph.choices.road) + graph.link[leaving]
    leaving = leaving[np.unique(way, return_index=True)[1]]
    rate = np.bincount(piece[tail[leaving]], flow.people(graph.moves)[leaving], count)
    if not rate.any():
        return graph.horizon // 8 + 1
    if target < graph.choices.total - 1e-6:
        short = (target - flow.saved) / float(rate.sum())  # who stays behind is not known yet
    else:
        short = float((left[rate > 0] / rate[rate > 0]).max())
    short *= _CAUTION
    if before is not None and flow.saved > before.saved + 1e-6:
        slope = (flow.saved - before.saved) / (graph.horizon - before.graph.horizon)
        short = max(short, (target - flow.saved) / slope)
    # Early on, the ways that will carry the most may not be open yet.
    most = 4 * graph.horizon + 8 if graph.horizon < _LONG_HORIZON else NEVER // 8
    return int(np.clip(np.ceil(short), 1, most))


def steps_missing(search: Search, target: float) -> int:
    """After a refuted horizon, guess on the low side how many more steps are needed.

    Cuts carried to another horizon lose much of their force when a whole town is crowded, so
    `first_unrefuted` would creep. This supposes that people go on arriving at a brisk rate.
    """
    rate = _BRISK * max(search.bound, target / 2) / (search.graph.horizon + 1)
    return int((target - search.bound) / rate)


def first_unrefuted(search: Search, target: float, limit: int) -> int:
    """After a refuted horizon, return the next that the known cuts do not refute, up to `limit`.

    Every horizon before it is proven too short. No flow is computed.
    """
    low, value, high = search.graph.horizon, search.bound, limit
    probe = low + 1
    while low + 1 < high:
        bound = search.bound_at(probe)
        if bound >= target - search.slack / 2:
            high, probe = probe, (low + probe + 1) // 2 if probe - low > 2 else probe - 1
            continue
        slope = (bound - value) / (probe - low)
        jump = int((target - bound) / slope) if slope > search.slack else 2 * (probe - low)
        low, value = probe, bound
        probe = min(low + max(1, min(jump, low + 8)), high - 1)
    return high
