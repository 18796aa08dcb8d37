"""Puts a plan's widths, flows and routes on a graph."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from ...language import tr
from ..errors import InputError
from ..model import BACKWARD, CAR, FORWARD, WALK, Network, Plan, Route
from .attributes import BACK, RoadEdges, mode_names

ON_EDGES = ("walk_width", "car_width", "by_walk", "by_car")
ON_NODES = ("by_walk", "by_car", "stranded", "arrivals")


def write_plan(
    graph: Any,
    network: Network,
    plan: Plan | None,
    nodes: Sequence[Hashable],
    edges: Sequence[RoadEdges],
) -> None:
    """Write what `to_networkx` describes, in place of any earlier plan."""
    if "plan" in graph.graph:
        _erase_plan(graph)
    if plan is None:
        return
    if plan.widths.shape != network.roads.transit.shape:
        raise InputError(tr("The plan was made for another network."))
    flows = np.zeros(plan.widths.shape)
    leaving = np.zeros((network.mode_count, len(nodes)))
    arrivals = np.zeros(len(nodes))
    for route in plan.routes:
        np.add.at(flows[:, route.mode], (route.roads, route.directions), route.people)
        leaving[route.mode, network.sources.vertex[route.source, WALK]] += route.people
        arrivals[network.sites.vertex[route.site, route.mode]] += route.people

    on_foot = np.arange(network.mode_count) != CAR
    columns = [
        part
        for shares in (plan.widths, flows)
        for part in (shares[:, on_foot].sum(axis=1), shares[:, CAR])
    ]
    for name, column in zip(ON_EDGES, columns):
        for road, values in zip(edges, column.tolist()):
            graph.edges[road.forward][name] = values[FORWARD]
            edge, key = (road.backward, name) if road.backward else (road.forward, name + BACK)
            graph.edges[edge][key] = values[BACKWARD]

    people = np.bincount(network.sources.vertex[:, WALK], network.sources.people, len(nodes))
    stranded = np.maximum(people - leaving.sum(axis=0), 0)
    columns = [leaving[on_foot].sum(axis=0), leaving[CAR], stranded, arrivals]
    for node, values in zip(nodes, np.transpose(columns).tolist()):
        graph.nodes[node].update(zip(ON_NODES, values))
    graph.graph["plan"] = {
        "steps": int(plan.steps),
        "time_s": plan.steps * network.step_s,
        "evacuated": plan.evacuated,
        "stranded": float(stranded.sum()),
        "by_car": plan.by_car,
        "proven": bool(plan.proven),
        "routes": [_describe(route, network, nodes, edges) for route in plan.routes],
    }


def _describe(
    route: Route, network: Network, nodes: Sequence[Hashable], edges: Sequence[RoadEdges]
) -> dict[str, Any]:
    """Return a route in the graph's own ids. Its `nodes` show which way each edge is taken."""
    legs = [(edges[road], direction) for road, direction in zip(route.roads, route.directions)]
    end = nodes[network.sites.vertex[route.site, route.mode]]
    return {
        "mode": mode_names(network.mode_count)[route.mode],
        "people": float(route.people),
        "source": int(route.source),
        "site": int(route.site),
        "nodes": [*(road.forward[direction] for road, direction in legs), end],
        "edges": [road[direction] or road.forward for road, direction in legs],
        "enter": route.enter.tolist(),
        "arrive": int(route.arrive),
    }


def _erase_plan(graph: Any) -> None:
    del graph.graph["plan"]
    for *_, data in graph.edges(data=True):
        for name in (*ON_EDGES, *(name + BACK for name in ON_EDGES)):
            data.pop(name, None)
    for _, data in graph.nodes(data=True):
        for name in ON_NODES:
            data.pop(name, None)
