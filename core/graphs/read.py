"""From a graph to a network."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...language import tr
from ..errors import InputError
from ..inputs.notes import Notes
from ..model import Network, Roads
from ..scenario import Settings
from .arcs import read_arcs
from .attributes import (
    BY_VERTEX,
    Attributes,
    Edge,
    GraphNetwork,
    edge_attributes,
    mode_names,
    other_columns,
    read_column,
)
from .places import Rows, read_sites, read_sources
from .streets import read_streets, street_rates

USUAL_MODES = 2
_ROAD_CLOSURES = ("last_entry", "narrow_from", "narrow_factor")


def from_networkx(
    graph: Any,
    *,
    sources: Rows | None = None,
    sites: Rows | None = None,
    settings: Settings | None = None,
) -> GraphNetwork:
    """Return the network of a NetworkX graph, for `solver.quickest_plan`. The graph is not changed.

    Args:
        graph: Any of NetworkX's four classes, with any node ids, in one of two forms.

            *Streets*, as OSMnx gives them: each edge has a `length` in metres, and its tags, such
            as `highway`, `oneway`, `width` and `lanes`, are read as in a road file. The two edges
            of a two-way street become one road, and share the lesser of their widths. Cars keep to
            the edges' direction; walkers need not. Each edge's time is rounded up to whole steps.

            *Arcs*, as in a network file or from `to_networkx`: the graph has `q_walk`, `q_car` and
            optionally `step_s`. Each edge has `capacity`, `walk` and `car` (steps, rounded up; None
            closes it), and optionally `two_way` and `split`. Opposite edges share one capacity if
            they have the same `road_index`.

            An edge of an undirected graph is two-way. If it is not, its `from` names its start.
        sources: Who must leave, such as `[{"vertex": node, "people": 12}]`. By default the graph's
            attribute `sources`, or else the nodes' attribute `people`.
        sites: Where they are safe, such as `[{"vertex": node, "capacity": 100, "cars": True}]`.
            With no `capacity` a site is unlimited, and with no `cars` it takes only walkers. By
            default the graph's attribute `sites`.
        settings: For streets: `step_s` (5 s if it is not set), `walk_speed`, `car_speed`,
            `walkers_per_m_s`, `cars_per_lane_h`, `people_per_car`, `lane_width_m`, `class_widths_m`
            and `default_width_m`. Any other is refused. Without it, the graph is read as streets if
            its edges have a `length` and no `capacity`, and otherwise as arcs.

    Returns:
        A network whose `notes` say what was assumed, and whose `nodes` give each vertex's id.

    Raises:
        InputError: An attribute is missing or wrong. The message names it, and its edge or node.
    """
    edges = _edges(graph)
    numbers = {node: number for number, node in enumerate(graph)}
    notes = Notes()
    used = {name for edge in edges for name in graph.edges[edge]}
    if settings is not None or ("length" in used and "capacity" not in used):
        if not edges:
            raise InputError(tr("The graph has no edges."))
        _refuse_closures(graph, edges)
        modes, settings = mode_names(USUAL_MODES), settings or Settings()
        general: dict[str, Any] = street_rates(settings)
        roads, width, transit = read_streets(graph, edges, settings, notes)
        columns: dict[str, Any] = {"width": width, "transit": transit}
    else:
        modes = mode_names(graph.graph.get("mode_count", USUAL_MODES))
        general = _general_attributes(graph)
        roads, columns = read_arcs(graph, edges, modes)
        if (columns["narrow_from"] is None) != (columns["narrow_factor"] is None):
            raise InputError(tr("Give both “narrow_from” and “narrow_factor”, or neither."))
    tail, head = (np.array([numbers[r.forward[end]] for r in roads], np.int64) for end in (0, 1))
    return GraphNetwork(
        vertex_count=len(numbers),
        roads=Roads(tail, head, **columns),
        sources=read_sources(graph, sources, numbers, modes),
        sites=read_sites(graph, sites, numbers, modes),
        **general,
        graph=graph.copy(),
        nodes=tuple(numbers),
        edges=tuple(roads),
        notes=tuple(note.message for note in notes.found),
    )


def _refuse_closures(graph: Any, edges: list[Edge]) -> None:
    """Streets are read without closures, and a plan that ignored them would look right."""
    on_edges = [edge_attributes(graph, edge) for edge in edges]
    for rows, names in ((_nodes(graph), BY_VERTEX), (on_edges, _ROAD_CLOSURES)):
        for row in rows:
            for name in sorted(row.data.keys() & names):
                raise row.error(
                    tr(
                        "“{key}” is read only from arcs. Add it to what `to_networkx` returns.",
                        key=name,
                    )
                )


def _nodes(graph: Any) -> list[Attributes]:
    return [Attributes(data, f"graph.nodes[{node!r}]") for node, data in graph.nodes(data=True)]


def _edges(graph: Any) -> list[Edge]:
    """Return every edge. An undirected one starts at its `from`, as OSMnx marks it."""
    edges = list(graph.edges(keys=True) if graph.is_multigraph() else graph.edges)
    if graph.is_directed():
        return edges
    return [
        (edge[1], edge[0], *edge[2:]) if graph.edges[edge].get("from") == edge[1] else edge
        for edge in edges
    ]


def _general_attributes(graph: Any) -> dict[str, Any]:
    """Return the fields of `Network` that are not tables."""
    own = Attributes({"step_s": 1, **graph.graph}, "graph.graph")
    general: dict[str, Any] = {name: read_column(_nodes(graph), name) for name in BY_VERTEX}
    for name in other_columns(Network):
        if name not in BY_VERTEX and (name in own.data or name in ("q_walk", "q_car")):
            general[name] = own.number(name)
    if general["step_s"] == 0:
        raise own.wrong("step_s", tr("more than 0"))
    return general
