"""Chooses the time step."""

from __future__ import annotations

import numpy as np

from ...model import CAR, WALK, Floats
from ...scenario import Settings
from ..layout import Layout
from .travel import Arcs, QuickestWays, roomy_sites

STEPS_S = (1, 2, 3, 6, 9, 12, 15, 18, 21, 24, 30, 36, 45, 60, 90, 120, 180, 300, 600, 1200, 3600)
"""Mostly multiples of 3 s, in which a lane passes whole people."""
MOST_STEPS, FEWEST_STEPS = 100, 40
"""The automatic step divides the expected evacuation time into a number of steps between these."""
LINK_STEPS = 500_000
"""Links times steps that still solve quickly, so a larger town gets fewer steps."""


def choose_step_s(layout: Layout, expected_s: float, settings: Settings) -> float:
    """Return the step that is set, or one that is fine enough and yet solves quickly.

    Only the town and the speeds count, so that runs which differ in anything else compare.
    """
    steps = np.clip(LINK_STEPS / len(layout.graph.lines), FEWEST_STEPS, MOST_STEPS)
    automatic = next((s for s in STEPS_S if s * steps * 1.001 >= expected_s), STEPS_S[-1])
    return settings.step_s or float(automatic)


def expected_time_s(layout: Layout, arcs: list[Arcs], settings: Settings) -> float:
    """Return a rough guess at the evacuation time."""
    graph, access, sites = layout.graph, layout.home_access, layout.sites
    people, capacity = layout.homes["people"].to_numpy(), sites["capacity"].to_numpy()
    real = (sites["kind"] != "candidate").to_numpy() & (capacity > 0)
    goals = real if capacity[real & np.isfinite(capacity)].sum() > 2 * people.sum() else None
    alone_s = np.zeros(access.link.shape)
    for mode in (CAR, WALK):
        usable = real & np.isfinite(layout.site_distance[:, mode])
        ways = arcs[mode].quickest_ways(roomy_sites(capacity, usable) if goals is None else goals)
        link, offset = access.link[:, mode], access.offset[:, mode]
        along = np.column_stack([offset, graph.length[link] - offset])
        speed = settings.car_speed if mode == CAR else settings.walk_speed
        ways_s = along * layout.effort.to_end[:, mode] / speed + ways.time_s[graph.ends[link]]
        alone_s[:, mode] = access.distance[:, mode] / settings.walk_speed + ways_s.min(axis=1)
    walks = np.isfinite(alone_s[:, WALK])
    entry = graph.ends[link, ways_s.argmin(axis=1)][walks]
    load = np.bincount(entry, people[walks], len(graph.xy) + 1).astype(float)
    queue_s = _longest_queue_s(arcs[WALK], ways, load, graph.column("width"))
    # Cars, and roads beside the quickest, take about a third off the time of walking the quickest.
    expected_s = (
        max(
            _longest(alone_s.min(axis=1)),
            _longest(alone_s[:, WALK]) * 2 / 3,
            queue_s / settings.walkers_per_m_s * 2 / 3,
        )
        or np.hypot(*np.ptp(graph.xy, axis=0)) / settings.walk_speed / 2
    )
    return float(expected_s)


def _longest(times_s: Floats) -> float:
    return float(times_s[np.isfinite(times_s)].max(initial=0))


def _longest_queue_s(arcs: Arcs, ways: QuickestWays, load: Floats, width: Floats) -> float:
    """Return the most people per metre of width on any road, if all take the quickest way."""
    passing, target = load.tolist(), arcs.target.tolist()
    order = ways.outwards()[::-1]
    for vertex, arc in zip(order.tolist(), ways.arc[order].tolist()):
        passing[target[arc]] += passing[vertex]
    order = order[ways.arc[order] < 2 * len(width)]
    widths = width[ways.arc[order] // 2]
    return _longest(np.array(passing)[order][widths > 0] / widths[widths > 0])
