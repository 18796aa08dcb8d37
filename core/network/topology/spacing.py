"""Chooses where else to cut links: as seldom as is safe, since each vertex costs the solver.

People between two vertices join the flow at one of them, and so pass the rest of their own piece
of road unhindered. Pieces are therefore short, and hold no more people than the road lets through
in a few seconds. A piece also floods as a whole, so it is short where the arrival time changes.
"""

from __future__ import annotations

import numpy as np

from ...inputs.town import Wave
from ...model import CAR, WALK, Floats, Ints
from .attach import RoadAccess
from .graph import SAME_PLACE_M, Graph, subdivide

PIECES_M = (0.0, 10.0, 20.0, 40.0, 80.0, 120.0)
"""Longest pieces, tried in turn until few enough cuts are needed."""
CITY_LINKS, CITY_PIECE_M = 3000, 240.0
"""A graph with more links than this gets only these long pieces, to keep it solvable."""
SMALL_GRAPH, MOST_GROWTH = 200, 0.15
"""Cuts may bring a graph up to this many links, or add this share to a larger one."""
PEOPLE_PER_M2 = 0.12
"""The most people per m² of a longest piece: those who can enter it in a tenth of its walk."""
WAVE_SAMPLE_M = 10.0
"""The wave's arrival time is looked up this often along a road."""


def choose_cuts(
    graph: Graph, homes: RoadAccess, people: Floats, wave: Wave | None
) -> tuple[Ints, Floats]:
    """Return the links and offsets at which to cut."""
    joins = homes.link >= 0
    joins[:, CAR] &= homes.link[:, CAR] != homes.link[:, WALK]
    link, offset = homes.link[joins], homes.offset[joins]
    load = np.column_stack([people, people])[joins]
    if wave is not None:
        fronts = _wave_fronts(graph, wave)
        link, offset = np.concatenate([link, fronts[0]]), np.concatenate([offset, fronts[1]])
        load = np.concatenate([load, np.zeros(len(fronts[0]))])
    inner = (offset > SAME_PLACE_M) & (offset < graph.length[link] - SAME_PLACE_M)
    order = np.flatnonzero(inner)[np.lexsort((offset[inner], link[inner]))]
    link, offset, load = link[order], offset[order], load[order]

    count = len(graph.lines)
    budget = max(SMALL_GRAPH - count, MOST_GROWTH * count)
    for piece_m in (CITY_PIECE_M,) if count > CITY_LINKS else PIECES_M:
        chosen = _scan(graph, link, offset, load, piece_m)
        if len(chosen) <= budget:
            break
    loops = np.flatnonzero(graph.tail == graph.head)
    return (
        np.concatenate([link[chosen], loops]),
        np.concatenate([offset[chosen], graph.length[loops] / 2]),
    )


def _scan(graph: Graph, link: Ints, offset: Floats, load: Floats, piece_m: float) -> Ints:
    """Return the places that must be vertices if no piece with a place in it exceeds `piece_m`."""
    following = np.where(np.diff(link, append=-1) == 0, np.roll(offset, -1), graph.length[link])
    most = graph.column("width")[link] * piece_m * PEOPLE_PER_M2
    chosen = []
    current, vertex_at, passed = -1, 0.0, 0.0
    places = zip(*(column.tolist() for column in (link, offset, following, load, most)))
    for row, (on, at, next_at, people, limit) in enumerate(places):
        if on != current:
            current, vertex_at, passed = on, 0.0, 0.0
        if at - vertex_at > SAME_PLACE_M:
            passed += people
            # The odd factors keep round numbers from falling exactly on a limit.
            if passed > limit * 1.0013 or next_at - vertex_at > piece_m * 1.013:
                chosen.append(row)
                vertex_at, passed = at, 0.0
    return np.array(chosen, dtype=np.int64)


def _wave_fronts(graph: Graph, wave: Wave) -> tuple[Ints, Floats]:
    """Return the places just on the drier side of each change in arrival time."""
    owner, start, _ = subdivide(graph.length, WAVE_SAMPLE_M)
    link = np.concatenate([owner, np.arange(len(graph.lines))])
    offset = np.concatenate([start, graph.length])
    order = np.lexsort((offset, link))
    link, offset = link[order], offset[order]
    time_s = wave.arrival_s(graph.points(link, offset))
    change = np.flatnonzero((link[1:] == link[:-1]) & (time_s[1:] != time_s[:-1]))
    drier = np.unique(change + (time_s[change + 1] > time_s[change]))
    return link[drier], offset[drier]
