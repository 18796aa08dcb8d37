"""Reads where a graph's people are, and where they may go."""

from __future__ import annotations

import math
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np

from ...language import tr
from ..model import CAR, CLOSED, WALK, Ints, Sites, Sources
from ..network_file import MAX_PEOPLE, REMARKS
from .attributes import Attributes, other_columns, read_column

Rows = Sequence[Mapping[str, Any]]
Numbers = Mapping[Hashable, int]
"""Each node's vertex."""


def read_sources(graph: Any, given: Rows | None, numbers: Numbers, modes: Sequence[str]) -> Sources:
    """Return the sources that are `given`, or else the graph's list, or else its nodes' people."""
    on_nodes = {
        node: Attributes(data, f"graph.nodes[{node!r}]").number("people", MAX_PEOPLE)
        for node, data in graph.nodes(data=True)
        if given is None and "people" in data
    }
    listed = given
    if given is None and on_nodes and "sources" not in graph.graph:
        listed = [{"vertex": node, "people": people} for node, people in on_nodes.items() if people]
    rows = _rows(graph, listed, "sources", ("people", "start", *other_columns(Sources)))
    start = [
        _steps(row, "start", modes) if "start" in row.data else [0] * len(modes) for row in rows
    ]
    sources = Sources(
        _vertices(rows, numbers, modes),
        np.array([row.number("people", MAX_PEOPLE) for row in rows], float),
        np.array(start, np.int64).reshape(-1, len(modes)),
        **{name: read_column(rows, name) for name in other_columns(Sources)},
    )
    totals = np.bincount(sources.vertex[:, WALK], sources.people, len(numbers))
    for node, people in on_nodes.items():
        if not math.isclose(people, totals[numbers[node]]):
            raise Attributes({}, f"graph.nodes[{node!r}]").error(
                tr("Its “people” differ from the graph's “sources”. Correct one, or remove it.")
            )
    return sources


def read_sites(graph: Any, given: Rows | None, numbers: Numbers, modes: Sequence[str]) -> Sites:
    """Return the sites that are `given`, or else those in the graph's list."""
    rows = _rows(graph, given, "sites", ("capacity", "cars", "access", *other_columns(Sites)))
    capacity = [
        math.inf if row.data.get("capacity") in (None, math.inf) else row.number("capacity")
        for row in rows
    ]
    access = np.zeros((len(rows), len(modes)), np.int64)
    for steps, row in zip(access, rows):
        if "access" in row.data:
            steps[:] = _steps(row, "access", modes)
        if not row.flag("cars", default="access" in row.data):
            steps[CAR] = CLOSED
    return Sites(
        _vertices(rows, numbers, modes),
        np.array(capacity, float),
        access,
        **{name: read_column(rows, name) for name in other_columns(Sites)},
    )


def _rows(graph: Any, given: Rows | None, name: str, keys: Sequence[str]) -> list[Attributes]:
    """Return the entries of a list. An unknown key may be a misspelt limit, and is refused."""
    holder = Attributes(graph.graph if given is None else {name: given}, "graph.graph")
    listed = holder.get(name)
    if not isinstance(listed, (list, tuple)) or not all(isinstance(e, Mapping) for e in listed):
        raise holder.wrong(name, '[{"vertex": …}, …]')
    rows = [Attributes(entry, f"{name}[{at}]") for at, entry in enumerate(listed)]
    for row in rows:
        for key in row.data.keys() - {"vertex", *keys, *REMARKS}:
            known = ", ".join(["vertex", *keys])
            raise row.error(tr("“{key}” is unknown. Use: {known}.", key=key, known=known))
    return rows


def _steps(row: Attributes, key: str, modes: Sequence[str]) -> list[int]:
    return [row.by_mode(key).steps(mode) for mode in modes]


def _vertices(rows: Sequence[Attributes], numbers: Numbers, modes: Sequence[str]) -> Ints:
    """Return [row, mode]. `vertex` is one node, or a dictionary with a node for each mode."""

    def number(row: Attributes, mode: str) -> int:
        node = row.get("vertex")
        node = row.by_mode("vertex").get(mode) if isinstance(node, Mapping) else node
        if not isinstance(node, Hashable) or node not in numbers:
            raise row.wrong("vertex", tr("a node of the graph"))
        return numbers[node]

    vertices = [[number(row, mode) for mode in modes] for row in rows]
    return np.array(vertices, np.int64).reshape(-1, len(modes))
