"""Classes of time-expanded nodes. Contracting them gives a small relaxation of the problem."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from ...model import Bools, Floats, Ints
from ..flow.expansion import SINK, SOURCE, Expansion, spans


@dataclass(frozen=True, eq=False)
class Partition:
    """Connected classes of nodes on which some cuts agree. SOURCE and SINK are classes 0 and 1.

    Any partition gives a valid bound; which cuts are remembered only decides how tight it is.
    Adding nearly tight cuts, found by a threshold, does not shorten the search.
    """

    graph: Expansion
    labels: Ints
    """The class of each node."""
    marks: Ints
    """[class, cut]: its side in each remembered cut, the newest last."""

    @staticmethod
    def coarsest(graph: Expansion) -> Partition:
        """Return {SOURCE}, {SINK}, {the rest}."""
        return Partition(graph, np.minimum(np.arange(graph.node_count), 2), np.zeros((3, 0), int))

    def knows(self, cuts: Sequence[np.ndarray]) -> bool:
        """Return whether no class lies across any of `cuts`."""
        member = self._members(self.labels, len(self.marks))[self.labels]
        shadow = self.graph.shadow
        return all(np.array_equal(cut[shadow], cut[shadow[member]]) for cut in cuts)

    def priced(self, prices: Floats) -> Partition:
        """Remember the small programme's duals as a cut, so its bound outlasts older cuts."""
        levels = np.unique(np.round(prices, 9), return_inverse=True)[1]
        return Partition(self.graph, self.labels, np.column_stack((self.marks, levels)))

    def split(
        self, cuts: Sequence[np.ndarray], *, memory: int, apart: Bools | None = None
    ) -> Partition:
        """Forget all but the last `memory` cuts, then split the classes along new ones.

        The copies of a place that is `apart` share no class with those of another place.
        """
        graph = self.graph
        marks = self.marks[:, max(0, self.marks.shape[1] - memory) :]
        side = np.zeros(len(marks), dtype=np.int64)
        for column in marks.T:
            side = np.unique(side * (column.max() + 1) + column, return_inverse=True)[1]
        side = side[self.labels]
        news = np.zeros(graph.node_count, dtype=np.int64)
        for cut in cuts:
            news = news * (int(cut.max()) + 1) + cut
        # A start node on the side of its first copy never makes a cut larger, and saves a class.
        news = news[graph.shadow]
        side = side[graph.shadow] * (news.max() + 1) + news
        if apart is not None and apart.any():
            place = np.zeros(graph.node_count, dtype=np.int64)
            place[graph.first_copy :] = np.repeat(np.cumsum(apart) * apart, graph.copies)
            side = side * (len(apart) + 1) + place[graph.shadow]
        pieces = _pieces(graph, side)
        labels = _merge_lone_nodes(graph, pieces, side)
        member = self._members(labels, int(labels.max()) + 1)
        marks = np.column_stack((marks[self.labels[graph.shadow[member]]], news[member]))
        return Partition(graph, labels, marks)

    def stretched(self, new: Expansion) -> Partition:
        """Carry the classes over to another horizon, or to another network with the same places.

        Cuts cling to the start or to the end of the evacuation, so steps are added or removed in
        the middle of each place's longest stay in one class. New places get a class each.
        """
        old, count = self.graph, len(self.marks)
        labels = np.full(new.node_count, count)
        if new.choices is old.choices:
            kept = min(old.first_copy, new.first_copy)
            labels[:kept] = self.labels[:kept]
        else:
            known = dict(zip(old.terminal_names(), self.labels[: old.first_copy].tolist()))
            labels[: new.first_copy] = [known.get(name, count) for name in new.terminal_names()]
        pivot, shift = self._pivots(), new.last - old.last
        place, step = spans(new.first, new.last)
        early = step < (pivot + np.minimum(shift, 0) // 2)[place]
        was = np.where(early, step, np.maximum(step - shift[place], pivot[place]))
        was = old.base[place] + np.clip(was, old.first[place], old.last[place])
        fresh = (old.copies == 0) & (new.copies > 0)
        labels[new.first_copy :] = np.where(
            fresh[place], count + np.cumsum(fresh)[place], self.labels[was * ~fresh[place]]
        )
        added = self.marks.max(axis=0, initial=0) + 1 + np.arange(fresh.sum() + 1)[:, None]
        return Partition(new, labels, np.vstack((self.marks, added)))

    def refined(self, new: Expansion) -> Partition:
        """Carry the classes over to the same network with shorter steps. Neither is open-ended.

        Copies are matched by the time that they have to spare. Unmatched nodes share a new class.
        """
        old, count = self.graph, len(self.marks)
        labels = np.full(new.node_count, count)
        place, step = spans(new.first, new.last)
        spare = np.round((new.last[place] - step) * (old.horizon + 1) / (new.horizon + 1))
        was = old.base[place] + np.maximum(old.last[place] - spare.astype(int), old.first[place])
        known = old.copies[place] > 0
        labels[new.first_copy :] = np.where(known, self.labels[was * known], count)
        labels = labels[new.shadow]
        # Only the start nodes, which lie between these, depend on the step.
        before = 2 + len(new.choices.reach.network.sources.people)
        after = len(new.choices.reach.ends.mode) + len(new.choices.room.rate)
        labels[:before] = self.labels[:before]
        ends = np.arange(-after, 0)
        labels[new.first_copy + ends] = self.labels[old.first_copy + ends]
        added = self.marks.max(axis=0, initial=0) + 1
        return Partition(new, labels, np.vstack((self.marks, added)))

    def _pivots(self) -> Ints:
        """Return, for each place, the middle step of its longest stay in one class."""
        place, step = spans(self.graph.first, self.graph.last)
        labels = self.labels[self.graph.first_copy :]
        begins = np.flatnonzero(np.diff(labels, prepend=-1) | np.diff(place, prepend=-1))
        length = np.diff(np.append(begins, len(place)))
        pivot = np.zeros(len(self.graph.first), dtype=np.int64)
        by_length = np.argsort(length, kind="stable")  # the longest is assigned last, and stays
        pivot[place[begins[by_length]]] = (step[begins] + length // 2)[by_length]
        return pivot

    @staticmethod
    def _members(labels: np.ndarray, count: int) -> Ints:
        member = np.zeros(count, dtype=np.int64)
        member[labels] = np.arange(len(labels))
        return member


def _pieces(graph: Expansion, side: Ints) -> np.ndarray:
    """Return the connected pieces of each side, numbered in the order of their first nodes.

    A place's copies change sides only a few times, so each run of them is first made one node.
    """
    begins = np.diff(side, prepend=-1) != 0
    begins[: graph.first_copy] = True
    begins[(graph.base + graph.first)[graph.copies > 0]] = True
    run, side = np.cumsum(begins, dtype=np.int32) - 1, side[begins]
    arcs = graph.first_of_runs(begins)
    tail, head = run[graph.tail[arcs]], run[graph.head[arcs]]
    same = (side[tail] == side[head]) & (graph.rate[arcs] > 0) & (tail != SOURCE) & (head != SINK)
    entries = (np.ones(same.sum(), dtype=bool), (tail[same], head[same]))
    joined = scipy.sparse.csr_matrix(entries, shape=(len(side),) * 2)
    return np.asarray(scipy.sparse.csgraph.connected_components(joined, connection="weak")[1][run])


def _merge_lone_nodes(graph: Expansion, pieces: np.ndarray, side: Ints) -> Ints:
    """Return labels in which lone source and start nodes share a class if they are alike."""
    gates = graph.starts.start + np.flatnonzero(graph.rate[graph.starts] > 0)
    source, leads_to = graph.tail[gates], pieces[graph.head[gates]]
    nodes = slice(2, int(graph.head[graph.starts].max(initial=1)) + 1)
    low, high = np.full(nodes.stop, len(pieces)), np.full(nodes.stop, -1)
    np.minimum.at(low, source, leads_to)
    np.maximum.at(high, source, leads_to)
    size = np.bincount(pieces)
    lone = 2 + np.flatnonzero(size[pieces[nodes]] == 1)
    if len(lone):
        keys = np.column_stack((low[lone], high[lone], side[lone]))
        _, first, same = np.unique(keys, axis=0, return_index=True, return_inverse=True)
        pieces[lone] = pieces[lone[first]][same.ravel()]
    labels: Ints = (np.cumsum(np.bincount(pieces) > 0) - 1)[pieces]
    return labels
