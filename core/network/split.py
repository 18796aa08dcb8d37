"""Completes the planner's own split, which seldom says which way each mode is to go."""

from __future__ import annotations

import numpy as np

from ...language import tr
from ..inputs.notes import Notes
from ..model import CAR, MODE_NAMES, Bools, Floats
from .time.travel import Arcs, roomy_sites
from .topology.graph import Graph


def given_split(
    graph: Graph, arcs: list[Arcs], capacity: Floats, open_sites: Bools, width: Floats, notes: Notes
) -> Floats:
    """Return [road, mode, direction]: the given widths, shrunk with a road narrowed to `width`.

    A width with no direction goes the way that leads to safety, or half each way if both may.
    Slow walkers get none of their own: the solver gives them a part of the walkers'.
    """
    allowed = graph.open_to()
    split = np.zeros((len(allowed), len(arcs), 2))
    for mode, name in enumerate(MODE_NAMES):
        metres, forward = graph.column(f"{name}_width"), graph.column(f"{name}_forward_share")
        stated = np.column_stack([forward, 1 - forward])
        usable = allowed[:, mode] & (stated != 0) & ((metres > 0) & (width > 0))[:, None]
        useful = usable & _towards_safety(graph, arcs[mode], capacity, open_sites, usable)
        weight = np.where(np.isnan(stated), useful | ~useful.any(axis=1, keepdims=True), stated)
        weight = weight * usable
        split[:, mode] = metres[:, None] * weight / np.maximum(weight.sum(1, keepdims=True), 1e-12)
    refused = (graph.column("car_width") > 0) & (width > 0) & ~split[:, CAR].any(axis=1)
    message = tr(
        "Roads whose width for cars is unused, because cars may not go that way there: {count}.",
        count=refused.sum(),
    )
    notes.add("split_unused", message, refused.sum(), graph.lines[refused])
    total = np.maximum(split.sum(axis=(1, 2)), 1e-12)
    return np.asarray(split * np.minimum(width / total, 1)[:, None, None])


def _towards_safety(
    graph: Graph, arcs: Arcs, capacity: Floats, open_sites: Bools, roads: Bools
) -> Bools:
    sites = open_sites & np.isfinite(arcs.time_s[len(arcs.time_s) - arcs.site_count :])
    roomy = roomy_sites(capacity, sites)
    # With no unlimited site, anyone may have to go on to any other.
    others = [roomy]
    if not np.isinf(capacity[roomy]).any():
        others = [np.arange(len(sites)) == site for site in np.flatnonzero(sites)]
    towards = np.zeros(roads.shape, dtype=bool)
    for goals in (sites, *others):
        time_s = arcs.quickest_ways(goals, roads).time_s[graph.ends]
        towards |= time_s > time_s[:, ::-1] + 1e-6
    return towards
