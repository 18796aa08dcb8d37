"""Joins roads that stop just short of another."""

from __future__ import annotations

import numpy as np
import shapely

from ....language import tr
from ...inputs.notes import Notes
from ...text.wording import amount
from .chains import merge_chains
from .graph import Graph, cut_links, first_of_each, label_components


def close_gaps(graph: Graph, snap_m: float, notes: Notes) -> Graph:
    """Return `graph` with every dead end moved onto the roads within `snap_m` of it."""
    degree = np.bincount(graph.ends.ravel(), minlength=len(graph.xy))
    link, side = np.nonzero(degree[graph.ends] == 1)
    end, other_end = graph.ends[link, side], graph.ends[link, 1 - side]
    points = shapely.points(graph.xy[end])
    which, target = shapely.STRtree(graph.lines).query(points, "dwithin", distance=snap_m)
    offset = shapely.line_locate_point(graph.lines[target], points[which])
    length = graph.length[target]
    at_end = np.minimum(offset, length - offset) <= snap_m
    offset = np.where(at_end, np.where(offset < length / 2, 0, length), offset)
    level = graph.column("level")
    # A short stub is near the junction it starts from, and a street may end under a viaduct.
    joined = (graph.ends[target] == other_end[which, None]).any(axis=1) & (
        graph.length[link[which]] <= 2 * snap_m
    )
    passes_over = (level[target] != 0) & (level[target] != level[link[which]]) & ~at_end
    keep = (target != link[which]) & ~joined & ~passes_over
    if not keep.any():
        return graph
    which, target, offset = which[keep], target[keep], offset[keep]
    cut = cut_links(graph, target, offset)
    pieces = cut.graph
    label = label_components(len(pieces.xy), end[which], cut.vertex(target, offset))
    moved = np.zeros(len(pieces.xy), dtype=bool)
    moved[end[which]] = True
    stays = first_of_each(label, moved)
    places = stays[np.unique(label[moved])]
    message = tr(
        "Gaps of up to {gap} m between roads closed: {count}.",
        gap=amount(snap_m),
        count=len(places),
    )
    notes.add("gap_closed", message, len(places), shapely.points(pieces.xy[places]))

    xy, owner = shapely.get_coordinates(pieces.lines, return_index=True)
    node = len(pieces.xy) + np.arange(len(xy))
    node[np.diff(owner, prepend=-1) != 0] = stays[label[pieces.tail]]
    node[np.diff(owner, append=-1) != 0] = stays[label[pieces.head]]
    collapsed = (label[pieces.tail] == label[pieces.head]) & (pieces.length <= 4 * snap_m)
    inner = np.flatnonzero((owner[1:] == owner[:-1]) & ~collapsed[owner[1:]])
    inner = inner[node[inner] != node[inner + 1]]
    pairs = np.column_stack([node[inner], node[inner + 1]])
    return merge_chains(
        np.concatenate([pieces.xy, xy]), pairs, pieces.kind[owner[inner]], graph.kinds
    )
