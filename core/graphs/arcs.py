"""Reads edges that have the attributes of a network file's arcs."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np

from ...language import tr
from ..model import CLOSED, Roads
from ..network_file import SPLIT_TOLERANCE
from .attributes import (
    BACK,
    BY_DIRECTION,
    Attributes,
    Edge,
    RoadEdges,
    edge_attributes,
    other_columns,
    read_column,
)


def read_arcs(
    graph: Any, edges: Sequence[Edge], modes: Sequence[str]
) -> tuple[list[RoadEdges], dict[str, Any]]:
    """Return each road's edges, and every column of `Roads` but `tail` and `head`."""
    roads = _group(graph, edges)
    forward = [edge_attributes(graph, road.forward) for road in roads]
    sides = [
        side
        for road, along in zip(roads, forward)
        for side in (along, _way_back(graph, road, along, modes))
    ]

    def by_road(values: Any) -> Any:
        """Turn [side, mode] into [road, mode, direction]."""
        return np.reshape(values, (len(roads), 2, len(modes))).transpose(0, 2, 1).copy()

    transit = [[side.steps(mode) for mode in modes] for side in sides]
    columns: dict[str, Any] = {
        "width": np.array([edge.number("capacity") for edge in forward], float),
        "transit": by_road(np.array(transit, np.int64)),
    }
    if any(side.data.get("split") for side in forward):
        splits = [[side.by_mode("split").number(mode) for mode in modes] for side in sides]
        columns["split"] = by_road(splits)
        too_wide = columns["split"].sum(axis=(1, 2)) > columns["width"] * (1 + SPLIT_TOLERANCE)
        for row in np.flatnonzero(too_wide):
            raise forward[row].wrong("split", tr("no more in all than the arc's capacity"))
    for name in other_columns(Roads):
        if name not in BY_DIRECTION:
            columns[name] = read_column(forward, name)
        elif any(name in edge.data for edge in forward):
            columns[name] = by_road(read_column(sides, name))
    return roads, columns


def _way_back(graph: Any, road: RoadEdges, along: Attributes, modes: Sequence[str]) -> Attributes:
    """Return the values of a road's backward direction, wherever the graph keeps them."""
    if road.backward is not None:
        return edge_attributes(graph, road.backward)
    if along.flag("two_way", default=not graph.is_directed()):
        if graph.is_directed():
            _refuse_doubled(graph, road.forward, along)
        if along.data.get("split"):
            raise along.wrong("split", tr("left out on a two-way edge"))
        return along
    if not graph.is_directed():
        along.get("from")  # Nothing else says which way it runs.
    closed = {
        **dict.fromkeys(modes),
        **{name: [CLOSED] * len(modes) for name in BY_DIRECTION},
        "split": dict.fromkeys(modes, 0),
    }
    values = {name: along.data.get(name + BACK, value) for name, value in closed.items()}
    return Attributes(values, f"{along.where} ({BACK})")


def _refuse_doubled(graph: Any, edge: Edge, along: Attributes) -> None:
    """NetworkX's `to_directed` gives each two-way edge a twin, which would double its width."""
    tail, head = edge[:2]
    if tail != head and "road_index" not in along.data and graph.has_edge(head, tail):
        back = graph[head][tail]
        for other in back.values() if graph.is_multigraph() else [back]:
            if all(
                other.get(key) == along.data.get(key) for key in ("two_way", "capacity", "walk")
            ):
                raise along.error(
                    tr(
                        "It is two-way, and so is the same edge in the other direction. Give both "
                        "one “road_index” if they are one road, and different ones if not."
                    )
                )


def _group(graph: Any, edges: Sequence[Edge]) -> list[RoadEdges]:
    """Return the roads in the order of their `road_index`, and then the edges that have none."""
    numbered: dict[float, list[Edge]] = defaultdict(list)
    others = []
    for edge in edges:
        attributes = edge_attributes(graph, edge)
        if "road_index" in attributes.data:
            numbered[attributes.number("road_index")].append(edge)
        else:
            others.append(RoadEdges(edge))
    roads = []
    for _, own in sorted(numbered.items()):
        own.sort(key=lambda edge: edge_attributes(graph, edge).flag("backward"))
        first, last = edge_attributes(graph, own[0]), edge_attributes(graph, own[-1])
        opposite = len(own) == 1 or (len(own) == 2 and own[0][:2] == own[1][1::-1])
        if not opposite or first.number("capacity") != last.number("capacity"):
            raise last.error(
                tr("A “road_index” is shared only by two opposite edges of the same “capacity”.")
            )
        roads.append(RoadEdges(*own))
    return roads + others
