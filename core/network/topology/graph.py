"""Roads as links between vertices, and how to cut them."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components

from ...inputs.town import Geometries
from ...model import Bools, Floats, Ints

SAME_PLACE_M = 0.25
"""No link is cut this close to a vertex."""
OBLIQUE = np.array([np.cos(1.0), np.sin(1.0)])
"""Things are ordered, and ties broken, along a direction that no street grid follows."""
OPEN_COLUMNS = (("walk", "walk"), ("car_forward", "car_backward"))
"""For each mode, the columns of `kinds` that say whether it may go forward and backward."""


@dataclass(frozen=True, eq=False)
class Graph:
    """Links, each of one kind of road throughout."""

    xy: Floats
    """[vertex, axis]: coordinates in metres."""
    tail: Ints
    head: Ints
    lines: Geometries
    kind: Ints
    """[link]: its row in `kinds`."""
    kinds: pd.DataFrame
    """The columns of `read_roads`, with "forward" meaning from tail to head."""

    @cached_property
    def length(self) -> Floats:
        """[link], in metres."""
        return np.asarray(shapely.length(self.lines))

    @property
    def ends(self) -> Ints:
        """[link, 2]: tail and head."""
        return np.column_stack([self.tail, self.head])

    def column(self, name: str) -> NDArray[Any]:
        """Return an attribute of every link."""
        return np.asarray(self.kinds[name].to_numpy()[self.kind])

    def open_to(self) -> Bools:
        """Return [link, mode, direction]: who may go which way."""
        by_mode = [np.column_stack([self.column(name) for name in ways]) for ways in OPEN_COLUMNS]
        return np.stack(by_mode, axis=1)

    def takes(self, mode: int) -> Bools:
        """Return the links that a mode may use, one way or both."""
        return np.asarray(self.open_to()[:, mode].any(axis=1))

    def points(self, link: Ints, offset: Floats) -> Geometries:
        """Return the points `offset` metres along links."""
        return np.asarray(shapely.line_interpolate_point(self.lines[link], offset))

    def touched_by(self, links: Bools) -> Bools:
        """Return the vertices at the ends of some links."""
        return np.bincount(self.ends[links].ravel(), minlength=len(self.xy)) > 0

    def components(self, links: Bools | None = None) -> Ints:
        """Label the vertices by the connected piece that they are in, using only `links`."""
        ends = self.ends if links is None else self.ends[links]
        return label_components(len(self.xy), ends[:, 0], ends[:, 1])

    def only(self, links: Bools) -> tuple[Graph, Ints]:
        """Return the graph of some links, and the new number of each."""
        used = self.touched_by(links)
        number = np.cumsum(used) - 1
        graph = replace(
            self,
            xy=self.xy[used],
            tail=number[self.tail[links]],
            head=number[self.head[links]],
            lines=self.lines[links],
            kind=self.kind[links],
        )
        return graph, np.cumsum(links) - 1


@dataclass(frozen=True, eq=False)
class Cut:
    """A graph whose links have been cut into pieces. Old vertices keep their numbers."""

    graph: Graph
    parent: Ints
    """[piece]: the link that it is part of."""
    start: Floats
    """[piece]: where on that link it begins."""
    station: Floats
    """[link]: where it begins when all links are laid end to end, a little apart."""

    def locate(self, link: Ints, offset: Floats) -> tuple[Ints, Floats]:
        """Return a place on the old graph as a piece and an offset on it."""
        starts = self.station[self.parent] + self.start
        piece = np.searchsorted(starts, self.station[link] + offset + 1e-9, side="right") - 1
        return piece, np.clip(offset - self.start[piece], 0, self.graph.length[piece])

    def vertex(self, link: Ints, offset: Floats) -> Ints:
        """Return the vertex nearest to a place on the old graph, along its link."""
        piece, along = self.locate(link, offset)
        far_half = along > self.graph.length[piece] / 2
        return np.where(far_half, self.graph.head[piece], self.graph.tail[piece])


def cut_links(graph: Graph, link: Ints, offset: Floats) -> Cut:
    """Put a vertex at each place, unless there is one within `SAME_PLACE_M`."""
    points, owner = shapely.get_coordinates(graph.lines, return_index=True)
    steps = np.where(np.diff(owner) == 0, np.hypot(*np.diff(points, axis=0).T), 10.0)
    along = np.concatenate([[0.0], np.cumsum(steps)])
    station = along[np.searchsorted(owner, np.arange(len(graph.lines)))]

    inner = (offset > SAME_PLACE_M) & (offset < graph.length[link] - SAME_PLACE_M)
    at, first = np.unique(station[link[inner]] + offset[inner], return_index=True)
    apart = np.diff(at, prepend=-1.0) > SAME_PLACE_M
    at, link = at[apart], link[inner][first][apart]
    new_xy = np.column_stack([np.interp(at, along, points[:, axis]) for axis in (0, 1)])
    ending = link + np.arange(len(at))  # the piece that each cut ends

    before = np.searchsorted(at, along - 1e-6)
    keep = before == np.searchsorted(at, along + 1e-6)  # else the cut stands in for the point
    piece = np.concatenate([(owner + before)[keep], ending, ending + 1])
    order = np.lexsort((np.concatenate([along[keep], at, at]), piece))
    xy = np.concatenate([points[keep], new_xy, new_xy])[order]
    parent = np.sort(np.concatenate([np.arange(len(station)), link]))
    tail, head, start = graph.tail[parent], graph.head[parent], np.zeros(len(parent))
    head[ending] = tail[ending + 1] = len(graph.xy) + np.arange(len(at))
    start[ending + 1] = at - station[link]
    lines = shapely.linestrings(xy, indices=piece[order])
    xy = np.concatenate([graph.xy, new_xy])
    return Cut(
        Graph(xy, tail, head, lines, graph.kind[parent], graph.kinds), parent, start, station
    )


def label_components(count: int, one: Ints, other: Ints) -> Ints:
    """Label `count` things so that each of `one` has the label of its partner in `other`."""
    joins = coo_matrix((np.ones(len(one), dtype=bool), (one, other)), shape=(count, count))
    return np.asarray(connected_components(joins, directed=False)[1], dtype=np.int64)


def subdivide(length: Floats, spacing_m: float) -> tuple[Ints, Floats, Floats]:
    """Divide lengths into equal parts: return each part's owner, its start and its length."""
    count = np.maximum(np.ceil(length / spacing_m - 0.25), 1).astype(np.int64)
    owner = np.repeat(np.arange(len(length)), count)
    size = (length / count)[owner]
    return owner, (np.arange(len(owner)) - (np.cumsum(count) - count)[owner]) * size, size


def segments(lines: Geometries) -> tuple[Floats, Ints]:
    """Return the straight segments of lines as [segment, end, 2], and whose each is."""
    points, owner = shapely.get_coordinates(lines, return_index=True)
    inner = np.flatnonzero(owner[1:] == owner[:-1])
    return np.stack([points[inner], points[inner + 1]], axis=1), owner[inner]


def first_of_each(group: Ints, *keys: NDArray[Any]) -> Ints:
    """Return, for each group in turn, the row with the least keys."""
    order = np.lexsort((*reversed(keys), group))
    return np.asarray(order[np.diff(group[order], prepend=-1) != 0])
