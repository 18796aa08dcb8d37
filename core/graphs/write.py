"""From a network, and a plan for it, to a graph."""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from typing import Any

import networkx as nx
import numpy as np

from ...language import tr
from ..errors import InputError
from ..model import BACKWARD, CAR, CLOSED, FORWARD, WALK, Ints, Network, Plan, Roads, Sites, Sources
from .attributes import (
    BACK,
    BY_DIRECTION,
    BY_VERTEX,
    GraphNetwork,
    RoadEdges,
    mode_names,
    other_columns,
)
from .plans import write_plan

Nodes = Sequence[Hashable]


def to_networkx(network: Network, plan: Plan | None = None) -> Any:
    """Return a new graph, from which `from_networkx` gives the same network again.

    Args:
        network: One that came from `from_networkx` gives a copy of that graph, with its own class,
            node ids, edges and attributes. Any other gives a `MultiDiGraph` whose nodes are the
            vertices' numbers, with an edge for each direction of a road that is open.

            The network is added in the form that `from_networkx` calls arcs. Two edges with one
            `road_index` share their `capacity`. What the network file has no key for, such as
            `last_dry`, has the name that it has in `model.py`.
        plan: A plan for `network`. Each edge then has `walk_width`, `car_width`, `by_walk` and
            `by_car` (people) for its own direction. Where a road has one edge, the same names with
            `_back` are for the other direction: walkers may go against a one-way street. Each node
            has `by_walk` and `by_car` (who sets out there), `stranded` and `arrivals`. The graph's
            `plan` has `steps`, `time_s`, `evacuated`, `stranded`, `by_car`, `proven` and `routes`.

    Raises:
        InputError: The plan is for another network, or the network's roads are no longer those of
            the graph that it came from.
    """
    graph, nodes, edges = (_copy if isinstance(network, GraphNetwork) else _new_graph)(network)
    _write_general(graph, network, nodes)
    for row, road in enumerate(edges):
        _write_road(graph, network, row, road)
    write_plan(graph, network, plan, nodes, edges)
    return graph


def _copy(network: Any) -> tuple[Any, Nodes, Sequence[RoadEdges]]:
    nodes, roads = network.nodes, network.roads
    if network.vertex_count != len(nodes) or [road.forward[:2] for road in network.edges] != [
        (nodes[tail], nodes[head]) for tail, head in zip(roads.tail, roads.head)
    ]:
        raise InputError(
            tr("The network's roads are no longer its graph's. Change the graph and read it again.")
        )
    return network.graph.copy(), nodes, network.edges


def _new_graph(network: Network) -> tuple[Any, Nodes, Sequence[RoadEdges]]:
    graph = nx.MultiDiGraph()
    graph.add_nodes_from(range(network.vertex_count))
    edges = []
    for row, ends in enumerate(zip(network.roads.tail.tolist(), network.roads.head.tolist())):
        forward, backward = (*ends, graph.add_edge(*ends)), None
        if (network.roads.transit[row, :, BACKWARD] != CLOSED).any():
            backward = (*ends[::-1], graph.add_edge(*ends[::-1]))
        edges.append(RoadEdges(forward, backward))
    return graph, range(network.vertex_count), edges


def _put(data: dict[str, Any], table: Any, names: Sequence[str], row: int) -> dict[str, Any]:
    """Copy one row of some columns into `data`, and remove those that the table lacks."""
    for name in names:
        data.pop(name, None)
        if getattr(table, name) is not None:
            data[name] = getattr(table, name)[row].tolist()
    return data


def _steps(by_mode: Ints) -> dict[str, int | None]:
    pairs = zip(mode_names(len(by_mode)), by_mode.tolist())
    return {mode: None if steps == CLOSED else steps for mode, steps in pairs}


def _one_direction(roads: Roads, row: int, direction: int) -> dict[str, Any]:
    values: dict[str, Any] = _steps(roads.transit[row, :, direction])
    if roads.split is not None:
        values["split"] = dict(zip(values, roads.split[row, :, direction].tolist()))
    for name in BY_DIRECTION:
        if getattr(roads, name) is not None:
            values[name] = getattr(roads, name)[row, :, direction].tolist()
    return values


def _write_road(graph: Any, network: Network, row: int, road: RoadEdges) -> None:
    roads = network.roads
    along, back = (_one_direction(roads, row, direction) for direction in (FORWARD, BACKWARD))
    by_direction = (*mode_names(network.mode_count), "split", *BY_DIRECTION)
    by_road = [name for name in other_columns(Roads) if name not in BY_DIRECTION]
    for edge, values in zip(road, (along, back)):
        if edge is not None:
            data = _put(graph.edges[edge], roads, by_road, row)
            for name in ("two_way", "backward", *by_direction, *(n + BACK for n in by_direction)):
                data.pop(name, None)
            data.update(values, road_index=row, capacity=float(roads.width[row]))
    data = graph.edges[road.forward]
    if road.backward is not None:
        graph.edges[road.backward]["backward"] = True
    else:
        data["two_way"] = along == back and roads.split is None
        if not data["two_way"]:
            data.update({name + BACK: value for name, value in back.items()})
    if not graph.is_directed():
        data["from"], data["to"] = road.forward[:2]


def _write_general(graph: Any, network: Network, nodes: Nodes) -> None:
    """Write the rates, the nodes' attributes, the sources and the sites."""
    sources, sites = network.sources, network.sites
    for name in other_columns(Network):
        if name not in BY_VERTEX:
            graph.graph[name] = getattr(network, name)
    graph.graph["mode_count"] = network.mode_count
    people = np.bincount(sources.vertex[:, WALK], sources.people, len(nodes))
    for vertex, node in enumerate(nodes):
        _put(graph.nodes[node], network, BY_VERTEX, vertex)["people"] = float(people[vertex])

    def place(vertices: Ints) -> Any:
        by_mode = dict(zip(mode_names(len(vertices)), (nodes[vertex] for vertex in vertices)))
        return by_mode if np.ptp(vertices) else by_mode["walk"]

    graph.graph.update(sources=[], sites=[])
    for row, start in enumerate(sources.start):
        source = {"vertex": place(sources.vertex[row]), "people": float(sources.people[row])}
        if start.any():
            source["start"] = _steps(start)
        graph.graph["sources"].append(_put(source, sources, other_columns(Sources), row))
    for row, access in enumerate(sites.access):
        capacity = float(sites.capacity[row])
        site = {
            "vertex": place(sites.vertex[row]),
            "capacity": None if math.isinf(capacity) else capacity,
            "cars": bool(access[CAR] != CLOSED),
        }
        if access[CAR] > 0 or np.delete(access, CAR).any():
            site["access"] = _steps(access)
        graph.graph["sites"].append(_put(site, sites, other_columns(Sites), row))
