"""Minimum-cost flow by a few maximum flows.

OR-Tools' own minimum-cost flow takes about ten times as long on time-expanded networks, where
costs are small whole numbers and capacities are not.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np
import scipy

from ...model import Bools, Ints, Stop, never
from ..linear import StoppedError
from .maxflow import max_flow
from .reach import group_by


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
    problem = _Residual(tail, head, capacity, units)
    if scaled:
        beyond = problem.reached(head[cost > 0], tail, head)[tail]
        for bit in reversed(range(int(cost.max()).bit_length())):
            lifted = problem.double_and_add((cost >> bit) & 1)
            while problem.has_excess(stop):
                problem.send()
                if problem.has_excess(stop):
                    problem.reprice_by_one()
                    # What found no cheaper way goes back, and mostly evens out beyond its arc.
                    problem.put_back(lifted)
                    problem.send(beyond)
    else:
        problem.double_and_add(cost)
        while problem.has_excess(stop):
            problem.reprice_fully()
            problem.send()
    reduced = problem.reduced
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


class _Residual:
    """The primal-dual method: excesses go to deficits along "paid" arcs: reduced cost 0."""

    def __init__(self, tail: np.ndarray, head: np.ndarray, capacity: Ints, units: Ints) -> None:
        self.tail, self.head, self.capacity, self.units = tail, head, capacity, units
        self.count = int(max(tail.max(), head.max())) + 1
        self.reduced = np.zeros(len(tail), dtype=np.int64)
        self.excess = np.zeros(self.count, dtype=np.int64)

    def double_and_add(self, cost: Ints) -> Ints:
        """Change the costs, lift the flow off the arcs that are now too dear, and return those."""
        self.reduced = 2 * self.reduced + cost
        dear = np.flatnonzero((self.reduced > 0) & (self.units > 0))
        np.add.at(self.excess, self.tail[dear], self.units[dear])
        np.subtract.at(self.excess, self.head[dear], self.units[dear])
        self.units[dear] = 0
        return dear

    def has_excess(self, stop: Stop) -> bool:
        if stop():
            raise StoppedError
        return bool(self.excess.any())

    def put_back(self, arcs: Ints) -> None:
        """Push each node's excess along one of `arcs`, if that is paid."""
        arcs = arcs[self.reduced[arcs] == 0]
        tail, first = np.unique(self.tail[arcs], return_index=True)
        arcs = arcs[first]
        sent = np.clip(self.excess[tail], 0, self.capacity[arcs] - self.units[arcs])
        self.units[arcs] += sent
        self.excess[tail] -= sent
        np.add.at(self.excess, self.head[arcs], sent)

    def send(self, among: Bools | bool = True) -> None:
        """Send as much excess as the paid arcs `among` some can carry."""
        tail, head, units, excess, count = self.tail, self.head, self.units, self.excess, self.count
        along, against = self._paid(among)
        gives, takes = np.flatnonzero(excess > 0), np.flatnonzero(excess < 0)
        room = self.capacity[along] - units[along]
        sent = max_flow(
            np.concatenate((tail[along], head[against], np.full(len(gives), count), takes)),
            np.concatenate((head[along], tail[against], gives, np.full(len(takes), count + 1))),
            np.concatenate((room, units[against], excess[gives], -excess[takes])),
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

    def reprice_by_one(self) -> None:
        """Raise the price wherever no paid way leads to a deficit. It needs no shortest paths."""
        along, against = self._paid()
        there = np.append(self.head[along], self.tail[against])
        here = np.append(self.tail[along], self.head[against])
        near = self.reached(np.flatnonzero(self.excess < 0), there, here).astype(np.int8)
        self.reduced += near[self.tail] - near[self.head]

    def reprice_fully(self) -> None:
        """Raise the prices until a paid way leads from every excess to a deficit."""
        units, reduced, excess = self.units, self.reduced, self.excess
        order, first, origin = self._by_end
        length = np.append(
            np.where(units < self.capacity, reduced, np.inf), np.where(units > 0, -reduced, np.inf)
        )
        backwards = scipy.sparse.csr_matrix((length[order], origin, first), (self.count,) * 2)
        takes = np.flatnonzero(excess < 0)
        distance = scipy.sparse.csgraph.dijkstra(backwards, indices=takes, min_only=True)
        distance = np.minimum(distance, distance[excess > 0].max()).astype(np.int64)
        reduced += distance[self.head] - distance[self.tail]

    def reached(self, starts: np.ndarray, tail: np.ndarray, head: np.ndarray) -> Bools:
        """Return the nodes to which the given arcs lead from `starts`."""
        root = self.count
        ends = np.append(tail, np.full(len(starts), root)), np.append(head, starts)
        graph = scipy.sparse.csr_matrix((np.ones(len(ends[0])), ends), (root + 1,) * 2)
        found = np.zeros(root + 1, dtype=bool)
        found[scipy.sparse.csgraph.breadth_first_order(graph, root, True, False)] = True
        return found

    def _paid(self, among: Bools | bool = True) -> tuple[Ints, Ints]:
        paid = (self.reduced == 0) & among
        along = np.flatnonzero(paid & (self.units < self.capacity))
        return along, np.flatnonzero(paid & (self.units > 0))

    @cached_property
    def _by_end(self) -> tuple[np.ndarray, ...]:
        here, there = np.append(self.tail, self.head), np.append(self.head, self.tail)
        order, first = group_by(there, self.count)
        return order, first.astype(np.int32), here[order]
