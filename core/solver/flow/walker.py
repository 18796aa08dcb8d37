"""Breadth-first search in the residual networks of one graph."""

from __future__ import annotations

import numpy as np
import scipy

from ...model import Bools


class Walker:
    """Searches along some arcs and against others.

    Every arc has an entry at both its ends, and an entry that may not be taken leads back to its
    own node. From one search to the next few arcs change, so only their entries are rewritten.
    """

    def __init__(self, tail: np.ndarray, head: np.ndarray, node_count: int) -> None:
        self._ends, self._node_count = (tail, head), node_count
        here = np.append(tail, head)
        entries = np.arange(len(here), dtype=np.int32)
        by_node = scipy.sparse.csr_matrix(
            (np.ones(len(here), dtype=bool), (here, entries)), shape=(node_count, len(here))
        )  # a counting sort
        self._first = by_node.indptr
        self._entry = np.empty_like(entries)
        self._entry[by_node.indices] = entries
        self._last_search: dict[int, tuple[np.ndarray, Bools]] = {}
        """For each start, where the entries led and which were open."""

    def nearest(self, start: int, along: Bools, against: Bools) -> np.ndarray:
        """Return the nodes reached from `start`, the nearest first."""
        count, arcs = self._node_count, len(along)
        is_open = np.append(along, against)
        if start in self._last_search:
            targets, was_open = self._last_search[start]
        else:
            targets = np.repeat(np.arange(count, dtype=np.int32), np.diff(self._first))
            was_open = np.zeros_like(is_open)
        for offset, (here, there) in ((0, self._ends), (arcs, self._ends[::-1])):
            side = slice(offset, offset + arcs)
            changed = np.flatnonzero(is_open[side] != was_open[side])
            leads_to = np.where(is_open[side][changed], there[changed], here[changed])
            targets[self._entry[side][changed]] = leads_to
        self._last_search[start] = targets, is_open
        lengths = np.broadcast_to(1.0, len(targets))  # never read, so they need take no room
        graph = scipy.sparse.csr_matrix((lengths, targets, self._first), shape=(count, count))
        order = scipy.sparse.csgraph.breadth_first_order(graph, start, return_predecessors=False)
        return np.asarray(order)
