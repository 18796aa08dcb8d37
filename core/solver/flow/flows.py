"""Flows in the time-expanded network once every choice is made."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...model import Bools, Floats, Ints, Stop
from .choices import WHOLE_TOLERANCE
from .expansion import SINK, SOURCE, Expansion
from .maxflow import max_flow, units_per_person
from .mincost import cheapest

_LARGE_GRAPH_NODES = 150_000
"""From this size it pays to search near the sources first, and only then the whole graph."""


@dataclass(frozen=True, eq=False)
class Flow:
    """A valid flow under the choices `x`, and the cuts that show why it is no better."""

    graph: Expansion
    x: Floats
    units: Ints
    scale: float
    """Units per person."""
    cuts: tuple[np.ndarray, ...] = ()
    """Each labels the nodes with their side of a cut. The first is 0 where people are held up."""
    proof: tuple[np.ndarray, ...] = ()
    """The fewest such cuts that still prove the flow the best under `x`."""

    @property
    def saved(self) -> float:
        """How many people reach a site."""
        return float(self.units[self.graph.supplies].sum() / self.scale)

    @property
    def by_car(self) -> float:
        """How many of them go by car."""
        starts = self.graph.starts
        return float(self.units[starts] @ self.graph.car_cost[starts] / self.scale)

    @property
    def last_arrival(self) -> int:
        """The step at which the last of them is safe."""
        return int(self.graph.arrival_step[self.units[self.graph.arrivals] > 0].max(initial=0))

    def people(self, arcs: slice) -> Floats:
        """Return the people on some arcs."""
        return self.units[arcs] / self.scale

    def link_use(self) -> Floats:
        """Return how many people enter each link in all."""
        graph = self.graph
        return np.bincount(graph.link, self.people(graph.moves), len(graph.choices.road)).astype(
            float
        )


def largest_flow(
    graph: Expansion, x: Floats, *, whole: bool = False, like: Flow | None = None
) -> Flow:
    """Return a maximum flow, with the minimum cuts nearest to the source (0) and the sink (2).

    It starts from as much of `like` as still fits, and with `whole` moves whole people only.
    """
    capacity, scale = _capacities(graph, x, whole)
    units = _fill(graph, _without_waiting(graph, capacity), 0, like)
    near = graph.reached(SOURCE, units < capacity, units > 0)
    if near[SINK]:
        units += _augment(graph, capacity - units, units)
        near = graph.reached(SOURCE, units < capacity, units > 0)
    far = graph.reached(SINK, units > 0, units < capacity)
    return Flow(graph, x, units, scale, (1 + far.astype(np.int8) - near,), (far,))


def fewest_cars_flow(
    graph: Expansion, x: Floats, *, whole: bool = False, like: Flow | None = None
) -> Flow:
    """Return the maximum flow with the fewest people by car.

    This is the primal-dual method: each phase is a maximum flow among the arcs whose cost the
    node prices exactly pay, the first on foot alone. The first cut returned holds those prices.
    """
    capacity, scale = _capacities(graph, x, whole)
    price = np.zeros(graph.node_count, dtype=np.int32)
    on_foot = ~graph.car_nodes[graph.head]
    units = _fill(graph, _without_waiting(graph, capacity) * on_foot, 0, like)
    cuts = [graph.reached(SINK, units > 0, on_foot & (units < capacity))]
    while True:
        paid = _paid(graph, price)
        ahead, back = (capacity - units) * paid, units * paid
        near = graph.reached(SOURCE, ahead > 0, back > 0)
        if near[SINK]:
            useful = near[graph.tail] & near[graph.head]
            units += _fill(graph, ahead * useful, back * useful, like)
            near = graph.reached(SOURCE, paid & (units < capacity), paid & (units > 0))
        stuck = graph.reached(SOURCE, units < capacity, units > 0)
        if not stuck[SINK]:
            far = graph.reached(SINK, units > 0, units < capacity)
            return Flow(graph, x, units, scale, (price, stuck, far, *cuts), (price, far))
        price += ~near


def earliest_flow(fewest: Flow, stop: Stop) -> Flow:
    """Among the flows as good as a `fewest_cars_flow`, return one of least total arrival time.

    Ties go to the least travel, so nobody makes a detour where waiting would do.
    """
    graph = fewest.graph
    arrival, travel = np.zeros_like(fewest.units), np.zeros_like(fewest.units)
    arrival[graph.arrivals] = graph.arrival_step
    travel[graph.moves] = np.maximum(graph.choices.reach.links.transit, 1)[graph.link]
    travel[graph.waits] = graph.choices.reach.timeless  # then every queue can wait at home
    return _cheapest_in_turn(fewest, np.ones(len(travel), dtype=bool), arrival, travel, stop)


def straightened(fewest: Flow, stop: Stop) -> Flow:
    """Return a rough `earliest_flow` in a fraction of the time.

    It tells only eight times of arrival apart, and opens no detour that `fewest` does not take.
    """
    graph, reach = fewest.graph, fewest.graph.choices.reach
    arrival, detour = np.zeros_like(fewest.units), np.zeros_like(fewest.units)
    arrival[graph.arrivals] = graph.arrival_step >> max(int(graph.horizon).bit_length() - 3, 0)
    detour[graph.moves] = ~reach.direct[graph.link]
    needless = detour > 0
    needless[graph.waits] = reach.timeless
    return _cheapest_in_turn(fewest, ~needless | (fewest.units > 0), arrival, detour, stop)


def _cheapest_in_turn(fewest: Flow, usable: Bools, arrival: Ints, travel: Ints, stop: Stop) -> Flow:
    graph, units = fewest.graph, fewest.units.copy()
    capacity = _capacities(graph, fewest.x, fewest.scale == 1)[0]
    # Arcs that the prices do not pay exactly must keep their flow, or more people would drive.
    arcs = np.flatnonzero(usable & _paid(graph, fewest.cuts[0]) & (capacity > 0))
    for cost in (arrival, travel):
        ends = graph.tail[arcs], graph.head[arcs]
        units[arcs], free = cheapest(
            *ends, capacity[arcs], units[arcs], cost[arcs], scaled=cost is arrival, stop=stop
        )
        arcs = arcs[free]
    return Flow(graph, fewest.x, units, fewest.scale)


def _paid(graph: Expansion, price: np.ndarray) -> Bools:
    """Return the arcs whose cost equals the rise in price along them: reduced cost 0."""
    paid: Bools = graph.car_cost + price[graph.tail] == price[graph.head]
    return paid


def _capacities(graph: Expansion, x: Floats, whole: bool) -> tuple[Ints, float]:
    people = np.minimum(graph.rate * x[graph.variable], graph.choices.unlimited)
    if whole:
        return (people + WHOLE_TOLERANCE).astype(np.int64), 1.0
    scale = units_per_person(graph.choices.total)
    return (people * scale).astype(np.int64), scale


def _without_waiting(graph: Expansion, capacity: Ints) -> Ints:
    """While nothing closes, waiting at home does as well as waiting on the way, and is quicker."""
    room = capacity.copy()
    if graph.choices.reach.timeless:
        room[graph.waits] = 0
    return room


def _fill(graph: Expansion, ahead: Ints, back: Ints | int, like: Flow | None) -> Ints:
    """Like `_augment`, but starting from as much of `like` as still fits.

    A flow of another horizon is no use: starting from one, or from an unbalanced one, is no faster.
    """
    nothing = np.zeros_like(ahead)
    if like is None or like.graph is not graph:
        return _augment(graph, ahead, back + nothing)
    sent = _augment(graph, np.minimum(like.units, ahead), nothing)
    if graph.node_count >= _LARGE_GRAPH_NODES:
        # In a large town, those who are left usually find their way out in their own part.
        undo = (back + sent > 0) & (graph.head != SINK)
        close = graph.reached(SOURCE, sent < ahead, undo, graph.node_count // 4)
        close[: graph.first_copy] = True
        local = close[graph.tail] & close[graph.head]
        sent += _augment(graph, (ahead - sent) * local, (back + sent) * local)
        if not graph.reached(SOURCE, sent < ahead, back + sent > 0)[SINK]:
            return sent
    return sent + _augment(graph, ahead - sent, back + sent)


def _augment(graph: Expansion, ahead: Ints, back: Ints) -> Ints:
    """Return the change that sends the most from SOURCE to SINK in a residual network."""
    along, against = np.flatnonzero(ahead), np.flatnonzero(back)
    tail = np.append(graph.tail[along], graph.head[against])
    head = np.append(graph.head[along], graph.tail[against])
    if len(against):  # found quicker from the sink's end, where little is left to send
        sent = max_flow(head, tail, np.append(ahead[along], back[against]), SINK, SOURCE)
    else:
        sent = max_flow(tail, head, np.append(ahead[along], back[against]), SOURCE, SINK)
    change = np.zeros_like(ahead)
    change[along] = sent[: len(along)]
    change[against] -= sent[len(along) :]
    return change
