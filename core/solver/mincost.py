"""Minimum-cost flow by a few maximum flows.

OR-Tools' own minimum-cost flow takes about ten times as long on time-expanded networks, where
costs are small whole numbers and capacities are not.
"""

from __future__ import annotations

import numpy as np
import scipy

from ..model import Bools, Ints, Stop, never
from .linear import StoppedError
from .maxflow import max_flow


def cheapest(
    tail: np.ndarray,
    head: np.ndarray,
    capacity: Ints,
    flow: Ints,
    cost: Ints,
    *,
    scaled: bool = False,
    stop: Stop = never,
) -> tuple[Ints, Bools]:
    """Return the cheapest flow with the balances of `flow`, and the arcs that may still vary.

    Any flow that differs only on those arcs is as cheap, so calls can be chained to break ties.
    Costs are not negative. `scaled` takes them a bit at a time, which pays when few arcs have one.
    """
    flow, free = flow.copy(), np.zeros(len(flow), dtype=bool)
    arcs = np.flatnonzero(_on_cycles(tail, head, flow < capacity, flow > 0))
    if not len(arcs):
        return flow, free
    ends = np.unique(np.append(tail[arcs], head[arcs]), return_inverse=True)[1].astype(np.int32)
    tail, head = ends[: len(arcs)], ends[len(arcs) :]
    units, cost, capacity = flow[arcs], cost[arcs], capacity[arcs]
    reduced = np.zeros(len(arcs), dtype=np.int64)
    bits = max(int(cost.max()).bit_length(), 1)
    for part in [(cost >> bit) & 1 for bit in range(bits)][::-1] if scaled else [cost]:
        reduced = 2 * reduced + part
        lifted = np.where(reduced > 0, units, 0)
        units -= lifted
        excess = np.zeros(ends.max() + 1, dtype=np.int64)
        np.add.at(excess, tail, lifted)
        np.subtract.at(excess, head, lifted)
        _settle(tail, head, capacity, units, reduced, excess, stop)
    flow[arcs], free[arcs] = units, reduced == 0
    return flow, free


def _on_cycles(tail: np.ndarray, head: np.ndarray, ahead: Bools, back: Bools) -> Bools:
    """Return the arcs that lie on a residual cycle; no other's flow can change."""
    count = int(max(tail.max(initial=0), head.max(initial=0))) + 1
    ends = np.append(tail[ahead], head[back]), np.append(head[ahead], tail[back])
    residual = scipy.sparse.csr_matrix(
        (np.ones(len(ends[0]), dtype=bool), ends), shape=(count, count)
    )
    piece = scipy.sparse.csgraph.connected_components(residual, connection="strong")[1]
    inside: Bools = (piece[tail] == piece[head]) & (ahead | back)
    return inside


def _settle(
    tail: np.ndarray,
    head: np.ndarray,
    capacity: Ints,
    units: Ints,
    reduced: Ints,
    excess: Ints,
    stop: Stop,
) -> None:
    """Send every excess to a deficit by the cheapest ways (the primal-dual method), in place."""
    count = len(excess)
    here, there = np.append(tail, head), np.append(head, tail)
    order = np.argsort(there, kind="stable")
    first = np.searchsorted(there[order], np.arange(count + 1)).astype(np.int32)
    origin = here[order]
    while excess.any():
        if stop():
            raise StoppedError
        length = np.append(
            np.where(units < capacity, reduced, np.inf), np.where(units > 0, -reduced, np.inf)
        )
        backwards = scipy.sparse.csr_matrix((length[order], origin, first), shape=(count, count))
        distance = scipy.sparse.csgraph.dijkstra(
            backwards, indices=np.flatnonzero(excess < 0), min_only=True
        )
        distance = np.minimum(distance, distance[excess > 0].max()).astype(np.int64)
        reduced += distance[head] - distance[tail]
        paid = reduced == 0
        along, against = (
            np.flatnonzero(paid & (units < capacity)),
            np.flatnonzero(paid & (units > 0)),
        )
        gives, takes = np.flatnonzero(excess > 0), np.flatnonzero(excess < 0)
        sent = max_flow(
            np.concatenate((tail[along], head[against], np.full(len(gives), count), takes)),
            np.concatenate((head[along], tail[against], gives, np.full(len(takes), count + 1))),
            np.concatenate(
                ((capacity - units)[along], units[against], excess[gives], -excess[takes])
            ),
            count,
            count + 1,
        )
        forth, back, given, taken = np.split(
            sent, np.cumsum([len(along), len(against), len(gives)])
        )
        units[along] += forth
        units[against] -= back
        excess[gives] -= given
        excess[takes] += taken
