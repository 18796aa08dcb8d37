"""The time-expanded network: a copy of every place for each step at which it can be of use."""

from __future__ import annotations

from functools import cached_property

import numpy as np
import scipy

from ....language import tr
from ...errors import TooLargeError
from ...model import CAR, MAX_EXPANDED_ARCS, NEVER, Bools, Floats, Ints
from .choices import FIXED, Choices, Gates
from .walker import Walker

SOURCE, SINK = 0, 1


def spans(first: Ints, last: Ints) -> tuple[Ints, Ints]:
    """Return every pair (i, n) with `first[i] <= n <= last[i]`, as two arrays."""
    count = np.maximum(last - first + 1, 0)
    owner = np.repeat(np.arange(len(count)), count)
    return owner, np.arange(len(owner)) - np.repeat(np.cumsum(count) - count - first, count)


class Expansion:
    """Nodes and arcs for one horizon; arc `a` has the capacity `rate[a] * x[variable[a]]`.

    People flow from SOURCE to their source (the arcs `supplies`), on to a start node (`starts`),
    through the copies (`moves` and `waits`) to an end node (`arrivals`), a site (`ends`) and SINK
    (`rooms`). Start and end nodes are joined to every copy of their place, which keeps paths short
    and makes a maximum flow several times quicker. `x` holds the values of the `Choices`.

    With `open_ended`, one more copy of each place stands for all time after the horizon, where
    whatever never closes has no limit. The horizon must then be past the last closure.
    """

    def __init__(self, choices: Choices, horizon: int, *, open_ended: bool = False) -> None:
        reach = choices.reach
        links, starts, ends = reach.links, reach.starts, reach.ends
        self.choices, self.horizon, self.open_ended = choices, horizon, open_ended
        latest = reach.latest(NEVER if open_ended else horizon)
        self.first, self.last = reach.earliest, np.minimum(latest, horizon)
        self.copies: Ints = np.maximum(self.last - self.first + 1, 0)
        last_entry = np.minimum(self.last[links.head] - links.transit, self.last[links.tail])
        last_entry = np.minimum(last_entry, links.last_entry)
        _refuse_if_huge(self, np.maximum(last_entry - self.first[links.tail] + 1, 0))

        people = reach.network.sources.people
        self.node_count = 2  # SOURCE and SINK
        place, begins, start_of = reach.start_points
        source, start_node = self._nodes(len(people)), self._nodes(len(place))
        end_node, site = self._nodes(len(ends.mode)), self._nodes(len(choices.room.rate))
        later = self._nodes(reach.place_count if open_ended else 0)
        self.first_copy = self.node_count
        self.base: Ints = self.first_copy + np.cumsum(self.copies) - self.copies - self.first
        """The copy of place p at step t is node `base[p] + t`."""
        self.node_count += int(self.copies.sum())
        self._car_terminals = np.append(
            start_node[start_of[starts.mode == CAR]], end_node[ends.mode == CAR]
        )
        self._parts: list[tuple[Ints, Ints, Ints, Floats]] = []

        self.link, self.enter = spans(self.first[links.tail], last_entry)
        self.moves = self._arcs(
            self.base[links.tail][self.link] + self.enter,
            (self.base[links.head] + links.transit)[self.link] + self.enter,
            choices.moves(self.link, self.enter),
        )
        here, step = spans(self.first, self.last - 1)
        self.waits = self._arcs(self.base[here] + step, self.base[here] + step + 1)
        in_time = begins <= self.last[place]
        self._add_departures(start_node[in_time], place[in_time], begins[in_time])
        closes = np.minimum(reach.last_arrival[ends.terminal], NEVER if open_ended else horizon)
        end, step = spans(
            self.first[ends.place], np.minimum(self.last[ends.place], closes - ends.steps)
        )
        self.arrivals = self._arcs(self.base[ends.place[end]] + step, end_node[end])
        self.arrival_step: Ints = step + ends.steps[end]
        self.supplies = self._arcs(np.full(len(source), SOURCE), source, Gates.fixed(people))
        lasting = (latest >= NEVER // 2) & open_ended
        rate = choices.starts.rate * (in_time | lasting[place])[start_of]
        self.starts = self._arcs(
            source[starts.terminal], start_node[start_of], Gates(choices.starts.variable, rate)
        )
        self.ends = self._arcs(end_node, site[ends.terminal], choices.ends)
        self.rooms = self._arcs(site, np.full(len(site), SINK), choices.room)
        if open_ended:
            stays = lasting[place] & ~in_time
            self._arcs(start_node[stays], later[place[stays]])
            self._add_afterwards(later, lasting, end_node)

        tail, head, variable, rate = (np.concatenate(part) for part in zip(*self._parts))
        self.tail, self.head = tail.astype(np.int32), head.astype(np.int32)
        self.variable, self.rate = variable.astype(np.int32), rate
        self._parts.clear()

    @cached_property
    def car_cost(self) -> np.ndarray:
        """1 on the arcs by which people get into cars, else 0."""
        cost = np.zeros(len(self.tail), dtype=np.int8)
        cost[self.starts] = self.choices.reach.starts.mode == CAR
        return cost

    @property
    def car_nodes(self) -> Bools:
        """Whether each node is reached only by car."""
        by_car = np.zeros(self.node_count, dtype=bool)
        by_car[self.first_copy :] = np.repeat(self.choices.reach.place_mode == CAR, self.copies)
        by_car[self._car_terminals] = True
        return by_car

    def terminal_names(self) -> list[tuple[object, ...]]:
        """Name each node before `first_copy` in a way that holds on a like network too."""
        reach = self.choices.reach
        sources, (place, begins, _) = reach.network.sources, reach.start_points
        kinds = (
            [[SOURCE, SINK]],
            [*sources.vertex.T, *sources.start.T],
            [place, begins],
            [reach.ends.terminal, reach.ends.mode],
            [range(len(self.choices.room.rate))],
            [range(reach.place_count if self.open_ended else 0)],
        )
        return [
            (kind, *row)
            for kind, columns in enumerate(kinds)
            for row in np.column_stack(columns).tolist()
        ]

    def pieces(self, arcs: Bools, *, connection: str = "weak") -> np.ndarray:
        """Return each node's connected component among some of the arcs."""
        entries = (np.ones(arcs.sum(), dtype=bool), (self.tail[arcs], self.head[arcs]))
        graph = scipy.sparse.csr_matrix(entries, shape=(self.node_count,) * 2)
        _, piece = scipy.sparse.csgraph.connected_components(graph, connection=connection)
        return np.asarray(piece)

    def first_of_runs(self, begins: Bools) -> Ints:
        """Return the first arc of each run of like arcs, given the first node of each run of nodes.

        Like arcs follow one another, have one capacity, and join the same two runs of nodes.
        """
        begins = begins.copy()
        begins[: self.first_copy] = False  # an arc shares such a node with the last, or is unlike
        return np.flatnonzero(self._unlike_the_last | begins[self.tail] | begins[self.head])

    @cached_property
    def _unlike_the_last(self) -> Bools:
        """Whether an arc is anything but the arc before it, one step later."""
        unlike = np.ones(len(self.tail), dtype=bool)
        unlike[1:] = (self.rate[1:] != self.rate[:-1]) | (self.variable[1:] != self.variable[:-1])
        for end in (self.tail, self.head):
            is_copy = end >= self.first_copy
            unlike[1:] |= (end[1:] - end[:-1] != is_copy[1:]) | (is_copy[1:] != is_copy[:-1])
        unlike[self.starts] = True  # their costs differ
        return unlike

    def reached(self, start: int, along: Bools, against: Bools) -> Bools:
        """Return the nodes reached from `start` along some arcs and against others."""
        found = np.zeros(self.node_count, dtype=bool)
        found[self.nearest(start, along, against)] = True
        return found

    def nearest(self, start: int, along: Bools, against: Bools) -> np.ndarray:
        """Return the nodes that are `reached`, the nearest first."""
        return self._walker.nearest(start, along, against)

    @cached_property
    def _walker(self) -> Walker:
        return Walker(self.tail, self.head, self.node_count)

    def _nodes(self, count: int) -> Ints:
        self.node_count += count
        return np.arange(self.node_count - count, self.node_count)

    def _arcs(self, tail: Ints, head: Ints, gates: Gates | None = None) -> slice:
        gates = gates or Gates.fixed(np.full(len(tail), np.inf))
        start = sum(len(part[0]) for part in self._parts)
        self._parts.append((tail, head, gates.variable, gates.rate))
        return slice(start, start + len(tail))

    def _add_departures(self, node: Ints, place: Ints, begins: Ints) -> None:
        """Join each start node to its place's copies until the next one begins, and to that one."""
        followed = np.flatnonzero(place[:-1] == place[1:])
        until = self.last[place]
        until[followed] = begins[followed + 1] - 1
        owner, step = spans(begins, until)
        self._arcs(node[owner], self.base[place[owner]] + step)
        self._arcs(node[followed], node[followed + 1])
        self.shadow = np.arange(self.node_count)
        """Each node itself, but for a start node the first copy that it leads to."""
        self.shadow[node] = self.base[place] + begins

    def _add_afterwards(self, later: Ints, lasting: Bools, end_node: Ints) -> None:
        """Join the `later` copies, which stand for all time after the horizon."""
        choices, reach, gates = self.choices, self.choices.reach, self.choices.links
        links, ends = reach.links, reach.ends
        place = np.flatnonzero(lasting & (self.copies > 0))
        self._arcs(self.base[place] + self.last[place], later[place])
        stays = (links.last_entry >= NEVER // 2) & lasting[links.tail] & lasting[links.head]
        link = np.arange(len(stays))
        stays &= choices.moves(link, np.full(len(link), NEVER // 2)).rate > 0
        # Given time, any width will do; but a width in whole units may be none at all.
        variable = np.where(choices.whole[gates.variable], gates.variable, FIXED)[stays]
        unlimited = Gates(variable, np.full(len(variable), choices.unlimited))
        self._arcs(later[links.tail[stays]], later[links.head[stays]], unlimited)
        stays = reach.last_arrival[ends.terminal] >= NEVER // 2
        self._arcs(later[ends.place[stays]], end_node[stays])


def _refuse_if_huge(graph: Expansion, moves: Ints) -> None:
    reach = graph.choices.reach
    terminals = np.append(np.unique(reach.starts.place), reach.ends.place)
    arcs = int(moves.sum() + graph.copies.sum() + graph.copies[terminals].sum())
    if arcs > MAX_EXPANDED_ARCS:
        step_s = reach.network.step_s
        raise TooLargeError(
            tr(
                "Planning {steps} time steps needs {arcs:,} arcs; the limit is {limit:,}. "
                "Set a time step of {step_s:.0f} s or more, or plan a smaller area.",
                steps=graph.horizon,
                arcs=arcs,
                limit=MAX_EXPANDED_ARCS,
                step_s=np.ceil(2 * step_s * arcs / MAX_EXPANDED_ARCS),
            )
        )
