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
_LOCAL_PARTS = (16, 4)
"""Near the sources means among the nearest sixteenth of the nodes, and then the nearest quarter."""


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
    units = np.zeros_like(capacity)
    near = _fill(graph, units, capacity, capacity > 0, _guide(graph, like))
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
    on_foot, guide = ~graph.car_nodes[graph.head], _guide(graph, like)
    units = np.zeros_like(capacity)
    _fill(graph, units, capacity, on_foot, guide)
    cuts = [graph.reached(SINK, units > 0, on_foot & (units < capacity))]
    while True:
        paid = _paid(graph, price)
        near = graph.reached(SOURCE, paid & (units < capacity), paid & (units > 0))
        if near[SINK]:
            useful = paid & near[graph.tail] & near[graph.head]
            near = _fill(graph, units, capacity, paid, guide, within=useful)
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
    people = x[graph.variable]
    people *= graph.rate
    np.minimum(people, graph.choices.unlimited, out=people)
    if whole:
        return (people + WHOLE_TOLERANCE).astype(np.int64), 1.0
    scale = units_per_person(graph.choices.total)
    people *= scale
    return people.astype(np.int64), scale


def _guide(graph: Expansion, like: Flow | None) -> Ints | None:
    """A flow of another horizon is no use: starting from one is slower than from nothing."""
    return like.units if like is not None and like.graph is graph else None


def _fill(
    graph: Expansion,
    units: Ints,
    capacity: Ints,
    usable: Bools,
    guide: Ints | None,
    *,
    within: Bools | None = None,
) -> Bools:
    """Make `units` a maximum flow on the `usable` arcs, and return the nodes that SOURCE reaches.

    It tries the cheap ways first: as the `guide` goes, near those who are left, and without
    waiting. Only arcs `within` some may lie on a way to SINK.
    """
    useful = usable if within is None else within
    moving = useful.copy()
    # While nothing closes, waiting at home does as well as waiting on the way, and is quicker.
    moving[graph.waits] &= not graph.choices.reach.timeless

    def nearest() -> np.ndarray:
        return graph.nearest(SOURCE, usable & (units < capacity), usable & (units > 0))

    if guide is not None:
        arcs = np.flatnonzero(moving & (guide > 0))
        room = np.minimum(guide[arcs], capacity[arcs] - units[arcs])
        units[arcs] += max_flow(graph.tail[arcs], graph.head[arcs], room, SOURCE, SINK)
    stages = [moving, useful]
    if guide is not None and graph.node_count >= _LARGE_GRAPH_NODES:
        # In a large town, those who are left usually find their way out in their own part.
        for part in _LOCAL_PARTS:
            undo = moving & (units > 0)
            undo[graph.rooms] = False
            order = graph.nearest(SOURCE, moving & (units < capacity), undo)
            close = np.arange(graph.node_count) < graph.first_copy
            close[order[: graph.node_count // part]] = True
            _augment(graph, units, capacity, moving & close[graph.tail] & close[graph.head])
            order = nearest()
            if SINK not in order:
                stages = []
                break
    for stage in stages:
        _augment(graph, units, capacity, stage)
        order = nearest()
        if SINK not in order:
            break
    near = np.zeros(graph.node_count, dtype=bool)
    near[order] = True
    return near


def _augment(graph: Expansion, units: Ints, capacity: Ints, usable: Bools) -> None:
    """Add to `units` the most that can go from SOURCE to SINK by changing the `usable` arcs."""
    along = np.flatnonzero(usable & (units < capacity))
    against = np.flatnonzero(usable & (units > 0))
    tail = np.append(graph.tail[along], graph.head[against])
    head = np.append(graph.head[along], graph.tail[against])
    room = np.append(capacity[along] - units[along], units[against])
    if len(against):  # found quicker from the sink's end, where little is left to send
        sent = max_flow(head, tail, room, SINK, SOURCE)
    else:
        sent = max_flow(tail, head, room, SOURCE, SINK)
    units[along] += sent[: len(along)]
    units[against] -= sent[len(along) :]
