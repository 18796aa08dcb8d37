"""Finds where lines meet, and makes a graph of them."""

from __future__ import annotations

import numpy as np
import pandas as pd
import shapely
from geopandas import GeoDataFrame
from scipy.spatial import cKDTree

from ....language import tr
from ...inputs.notes import Notes
from ...model import Bools, Floats, Ints
from .chains import merge_chains
from .gaps import close_gaps
from .graph import OBLIQUE, Graph, first_of_each, label_components, segments
from .kinds import classify, reverse_kinds

TOUCH_M = 0.02
"""Points this close are the same point."""


def road_graph(roads: GeoDataFrame, snap_m: float, notes: Notes) -> Graph:
    """Return a graph that does not depend on the order, direction or splitting of the lines."""
    table = pd.DataFrame(roads.drop(columns="geometry"))
    ends, owner = segments(roads.geometry.to_numpy())
    xy, node = _cluster(ends.reshape(-1, 2))
    node = node.reshape(-1, 2)
    real = node[:, 0] != node[:, 1]
    node, owner = node[real], owner[real]
    xy, node, parent = _split_where_they_meet(xy, node, table["level"].to_numpy()[owner], notes)
    node, kinds, kind = _without_duplicates(xy, node, table, owner[parent], notes)
    graph = merge_chains(xy, node, kind, kinds)
    return close_gaps(graph, snap_m, notes)


def _cluster(points: Floats) -> tuple[Floats, Ints]:
    """Return one point for each group of coincident ones, and each point's group."""
    distinct, which = np.unique(points[:, 0] + 1j * points[:, 1], return_inverse=True)
    xy = np.column_stack([distinct.real, distinct.imag])
    pairs = cKDTree(xy).query_pairs(TOUCH_M, output_type="ndarray")
    label = label_components(len(xy), pairs[:, 0], pairs[:, 1])
    return xy[first_of_each(label, xy @ OBLIQUE)], label[which]


def _split_where_they_meet(
    xy: Floats, node: Ints, level: Ints, notes: Notes
) -> tuple[Floats, Ints, Ints]:
    """Return the points, the shorter segments, and the segment that each came from."""
    start, step = xy[node[:, 0]], xy[node[:, 1]] - xy[node[:, 0]]
    tree = shapely.STRtree(shapely.linestrings(xy[node]))

    # A point on another line joins it if they are on one level, or if its own line ends there.
    point, touched = tree.query(shapely.points(xy), predicate="dwithin", distance=TOUCH_M)
    foreign = (node[touched] != point[:, None]).all(axis=1)
    point, touched = point[foreign], touched[foreign]
    neighbours = np.unique(np.sort(node, axis=1), axis=0)
    dangling = np.bincount(neighbours.ravel(), minlength=len(xy)) == 1
    on_level = np.isin(point * 100 + level[touched], (node * 100 + level[:, None]).ravel())
    joins = dangling[point] | on_level
    point, touched = point[joins], touched[joins]
    _note_touches(xy, point[dangling[point]], notes)

    one, other = tree.query(tree.geometries, predicate="intersects")
    pair = (one < other) & (level[one] == 0) & (level[other] == 0)
    one, other = one[pair], other[pair]
    turn = _cross(step[one], step[other])
    # Lines cross only if each has its ends clearly on both sides of the other.
    crosses = _straddles(start, step, one, other) & _straddles(start, step, other, one)
    one, other, turn = one[crosses], other[crosses], turn[crosses]
    along = _cross(start[other] - start[one], step[other]) / turn
    crossing = start[one] + along[:, None] * step[one]
    message = tr(
        "Junctions made where roads cross with no common point: {count}. "
        "Mark a road as a bridge or tunnel to keep it apart.",
        count=len(crossing),
    )
    notes.add("crossing_joined", message, len(crossing), shapely.points(crossing))

    fresh = len(xy) + np.arange(len(crossing))
    everything = np.concatenate([xy, crossing])
    whole = np.arange(len(node))
    segment = np.concatenate([whole, whole, touched, one, other])
    stop = np.concatenate([node[:, 0], node[:, 1], point, fresh, fresh])
    progress = ((everything[stop] - start[segment]) * step[segment]).sum(axis=1)
    progress[: len(node)], progress[len(node) : 2 * len(node)] = -np.inf, np.inf
    order = np.lexsort((progress, segment))
    xy, merged = _cluster(everything)
    segment, stop = segment[order], merged[stop[order]]
    keep = np.flatnonzero((segment[1:] == segment[:-1]) & (stop[1:] != stop[:-1]))
    return xy, np.column_stack([stop[keep], stop[keep + 1]]), segment[keep]


def _note_touches(xy: Floats, points: Ints, notes: Notes) -> None:
    points = np.unique(points)
    message = tr("Junctions made where a road ends on another: {count}.", count=len(points))
    notes.add("end_joined", message, len(points), shapely.points(xy[points]))


def _cross(one: Floats, other: Floats) -> Floats:
    return one[:, 0] * other[:, 1] - one[:, 1] * other[:, 0]


def _straddles(start: Floats, step: Floats, line: Ints, other: Ints) -> Bools:
    unit = step[line] / np.hypot(*step[line].T)[:, None]
    near = _cross(unit, start[other] - start[line])
    far = near + _cross(unit, step[other])
    return np.asarray((near * far < 0) & (np.minimum(np.abs(near), np.abs(far)) > 1e-6))


def _without_duplicates(
    xy: Floats, node: Ints, table: pd.DataFrame, owner: Ints, notes: Notes
) -> tuple[Ints, pd.DataFrame, Ints]:
    """Keep one of the segments that lie on each other, open to whatever any of them allows."""
    kinds, kind = classify(table)
    key = xy @ OBLIQUE
    turned = key[node[:, 0]] > key[node[:, 1]]
    node = np.where(turned[:, None], node[:, ::-1], node)
    kind = np.where(turned, reverse_kinds(kinds)[kind[owner]], kind[owner])
    place = np.column_stack([node, kinds["level"].to_numpy()[kind]])
    group = np.unique(place, axis=0, return_inverse=True)[1].ravel()
    drivable = (kinds["car_forward"] | kinds["car_backward"]).to_numpy()[kind]
    kept = first_of_each(group, ~drivable, kinds["width"].to_numpy()[kind], kind)
    repeated = kept[np.bincount(group) > 1]
    if not len(repeated):
        return node, kinds, kind
    message = tr("Stretches drawn more than once, used once: {count}.", count=len(repeated))
    notes.add("duplicate_road", message, len(repeated), shapely.linestrings(xy[node[repeated]]))
    allowed = {
        name: np.bincount(group, kinds[name].to_numpy()[kind]) > 0
        for name in ("walk", "car_forward", "car_backward")
    }
    kinds, kind = classify(kinds.iloc[kind[kept]].assign(**allowed))
    return node[kept], kinds, kind
