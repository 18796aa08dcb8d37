"""Merges runs of like segments into links."""

from __future__ import annotations

import numpy as np
import pandas as pd
import shapely

from ...model import Floats, Ints
from .graph import OBLIQUE, Graph, first_of_each, label_components
from .kinds import reverse_kinds


def merge_chains(xy: Floats, node: Ints, kind: Ints, kinds: pd.DataFrame) -> Graph:
    """Return the graph of the segments `node[segment, end]`, numbered by position alone.

    Dart 2s runs along segment s, and dart 2s + 1 against it.
    """
    key = xy @ OBLIQUE
    origin, target = node.ravel(), node[:, ::-1].ravel()
    dart_kind = np.column_stack([kind, reverse_kinds(kinds)[kind]]).ravel()
    darts = np.arange(len(origin))
    # Where just two darts leave a point, their sum less the one that turns back is the way on.
    onward = np.bincount(origin, darts, len(xy)).astype(np.int64)[target] - (darts ^ 1)
    passes = np.bincount(origin, minlength=len(xy))[target] == 2
    passes[passes] = dart_kind[onward[passes]] == dart_kind[passes]
    junction = np.zeros(len(xy), dtype=bool)
    junction[target[~passes]] = True

    # A ring with no junction on it needs one.
    ring = label_components(len(xy), node[:, 0], node[:, 1])
    junction[first_of_each(ring, key)[np.bincount(ring, junction) == 0]] = True

    last, remaining = _follow(np.where(junction[target], darts, onward))
    first = last[darts ^ 1] ^ 1
    rank = np.empty(len(darts), dtype=np.int64)
    heading = xy[target] - xy[origin]
    bearing = np.arctan2(heading @ OBLIQUE, heading @ (OBLIQUE[::-1] * [-1, 1]))
    rank[np.lexsort((bearing, key[origin]))] = darts
    chosen = darts[rank[first] < rank[last ^ 1]]
    chosen = chosen[np.lexsort((-remaining[chosen], rank[first[chosen]]))]

    opens = np.flatnonzero(first[chosen] == chosen)
    link = np.cumsum(first[chosen] == chosen) - 1
    heads = chosen[opens]
    points = np.insert(target[chosen], opens, origin[heads])
    lines = shapely.linestrings(xy[points], indices=np.insert(link, opens, link[opens]))
    vertices = np.unique(np.concatenate([origin[heads], target[last[heads]]]))
    vertices = vertices[np.argsort(key[vertices])]
    number = np.empty(len(xy), dtype=np.int64)
    number[vertices] = np.arange(len(vertices))
    tail, head = number[origin[heads]], number[target[last[heads]]]
    return Graph(xy[vertices], tail, head, lines, dart_kind[heads], kinds)


def _follow(onward: Ints) -> tuple[Ints, Ints]:
    """Return the last dart of each dart's chain and how far off it is, by pointer doubling."""
    remaining = (onward != np.arange(len(onward))).astype(np.int64)
    while (onward[onward] != onward).any():
        remaining, onward = remaining + remaining[onward], onward[onward]
    return onward, remaining
