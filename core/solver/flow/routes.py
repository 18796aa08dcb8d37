"""Breaks a flow into routes without loops."""

from __future__ import annotations

import numpy as np

from ...model import Ints, Route
from ...shares import share_parts
from .expansion import SINK, spans
from .flows import Flow
from .mincost import cheapest

_NEGLIGIBLE_PEOPLE = 1e-9
"""Fewer people than this on a route are rounding error."""


def split_into_routes(flow: Flow) -> list[Route]:
    """Return routes that add up to `flow`, less its loops, which become waiting."""
    graph = flow.graph
    reach = graph.choices.reach
    links, starts, ends = reach.links, reach.starts, reach.ends
    size, path, arc = _paths(flow, _without_cycles(flow))

    def on(arcs: slice) -> tuple[Ints, Ints]:
        here = (arc >= arcs.start) & (arc < arcs.stop)
        return path[here], arc[here] - arcs.start

    start, end = on(graph.starts)[1], on(graph.ends)[1]
    arrive = graph.arrival_step[on(graph.arrivals)[1]]
    owner, move = on(graph.moves)
    keep = _erase_loops(owner, links.tail[graph.link[move]], ends.place[end], reach.place_count)
    owner, move = owner[keep], move[keep]
    share, enter = links.share[graph.link[move]], graph.enter[move]
    bounds = np.searchsorted(owner, np.arange(len(size) + 1))
    # Erasing a loop can bring people to the site early, and they need not wait outside.
    ready = starts.steps[start]
    moving = bounds[1:] > bounds[:-1]
    last = bounds[1:][moving] - 1
    ready[moving] = enter[last] + links.transit[graph.link[move[last]]]
    arrive = np.minimum(arrive, ready + ends.steps[end])

    roads, _, directions = share_parts(reach.network, share)
    columns = (
        starts.terminal[start],
        ends.terminal[end],
        starts.mode[start],
        size / flow.scale,
        bounds[:-1],
        bounds[1:],
        arrive,
    )
    return [
        Route(source, site, mode, people, roads[a:b], directions[a:b], enter[a:b], step)
        for source, site, mode, people, a, b, step in zip(*(c.tolist() for c in columns))
        if people > _NEGLIGIBLE_PEOPLE
    ]


def _without_cycles(flow: Flow) -> Ints:
    """Cancel flow that circles within one step, along roads that take no time."""
    graph, used = flow.graph, flow.units > 0
    piece = graph.pieces(used, connection="strong")
    arcs = np.flatnonzero(used & (piece[graph.tail] == piece[graph.head]))
    units, circling = flow.units.copy(), flow.units[arcs]
    cost = np.ones_like(circling)
    units[arcs] = cheapest(graph.tail[arcs], graph.head[arcs], circling, circling, cost)[0]
    return units


def _paths(flow: Flow, units: Ints) -> tuple[Ints, Ints, Ints]:
    """Return each path's size, and the pairs (path, arc) in order of path and then of travel.

    The arcs out of each node are laid end to end on a line, and so are the arcs into it. A parcel
    is an interval of that line; all parcels move on together, and split where an arc ends.
    """
    graph = flow.graph
    arcs = np.flatnonzero(units)
    arcs = arcs[np.argsort(graph.tail[arcs], kind="stable")]
    head, size = graph.head[arcs], units[arcs]
    out_end = np.cumsum(size)
    by_head = np.argsort(np.where(head == SINK, graph.node_count, head), kind="stable")
    total = int(units[graph.supplies].sum())
    shift = np.empty_like(size)
    shift[by_head] = total + np.cumsum(size[by_head])  # SOURCE's arcs fill the line's start
    shift -= out_end

    low, high = np.array([0]), np.array([total])
    if not total:
        return low[:0], low[:0], low[:0]
    alive = np.array([0])
    levels, sizes = [], []
    while len(low):
        parent, at = spans(np.searchsorted(out_end, low, "right"), np.searchsorted(out_end, high))
        low = np.maximum(low[parent], out_end[at] - size[at]) + shift[at]
        high = np.minimum(high[parent], out_end[at]) + shift[at]
        done = head[at] == SINK
        levels.append((alive[parent], arcs[at], np.flatnonzero(done)))
        sizes.append((high - low)[done])
        alive = np.flatnonzero(~done)
        low, high = low[alive], high[alive]

    # Paths are numbered from the longest, in the order in which the way back meets them.
    length = np.repeat(np.arange(len(levels)) + 1, [len(part) for part in sizes])[::-1]
    first = np.cumsum(length) - length
    travelled = np.empty(length.sum(), dtype=np.int64)
    parcel = alive
    for depth in range(len(levels) - 1, -1, -1):
        parent, arc, finished = levels[depth]
        parcel = np.append(parcel, finished)
        travelled[first[: len(parcel)] + depth] = arc[parcel]
        parcel = parent[parcel]
    return np.concatenate(sizes[::-1]), np.repeat(np.arange(len(length)), length), travelled


def _erase_loops(owner: Ints, place: Ints, goal: Ints, place_count: int) -> Ints:
    """Return the legs left when each path leaves every place only for the last time."""
    key = owner * place_count + place
    order = np.argsort(key, kind="stable")
    is_last = np.append(np.diff(key[order]) != 0, True)[: len(key)]
    last_visit = np.empty_like(order)
    last_visit[order] = order[is_last][np.cumsum(is_last) - is_last]
    bounds = np.searchsorted(owner, np.arange(len(goal) + 1))
    keep = np.zeros(len(key), dtype=bool)
    leg, end = bounds[:-1], bounds[1:]
    while len(leg):
        going = leg < end
        going[going] = place[leg[going]] != goal[going]
        leg, end, goal = last_visit[leg[going]], end[going], goal[going]
        keep[leg] = True
        leg = leg + 1
    return np.flatnonzero(keep)
