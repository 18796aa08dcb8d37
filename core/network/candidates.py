"""Proposes places for towers: where many people have far to walk."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd
import shapely
from scipy.sparse import coo_matrix
from scipy.spatial import cKDTree

from ...language import tr
from ..inputs.sites import site_table
from ..model import WALK, Floats
from ..scenario import Towers
from .layout import Layout
from .time.travel import Arcs

CATCHMENT_M = 250
"""People count towards a junction's need for a tower, less with distance, up to this far."""
CUT_OFF_S = 3600
"""The walk that is reckoned for someone who can reach no site."""
DRY_WEIGHT = 0.01
"""How much people count where the wave never comes: only enough to break ties."""


def with_proposed_candidates(layout: Layout, walk_s: Floats, towers: Towers) -> Layout:
    """Return `layout` with candidates added at junctions, each helping most given the others."""
    graph, sites, access = layout.graph, layout.sites, layout.home_access
    walks = access.link[:, WALK] >= 0
    link, offset = access.link[walks, WALK], access.offset[walks, WALK]
    nearer_end = graph.ends[link, (offset > graph.length[link] / 2).astype(np.int64)]
    people = np.bincount(nearer_end, layout.homes["people"].to_numpy()[walks], len(graph.xy))
    if layout.floods is not None:
        people = people * np.where(np.isfinite(layout.floods.vertex), 1, DRY_WEIGHT)
    inhabited = np.flatnonzero(people > 0)
    index = cKDTree(graph.xy[inhabited])
    pairs = index.sparse_distance_matrix(index, CATCHMENT_M, output_type="ndarray")
    nearby = coo_matrix((1 - pairs["v"] / CATCHMENT_M, (pairs["i"], pairs["j"]))).tocsr()

    # Sites with a limit may fill, so they count only if there is no other kind.
    capacity = sites["capacity"].to_numpy()
    goals = np.isinf(capacity) if np.isinf(capacity).any() else capacity > 0
    vertex = layout.site_vertex[goals & np.isfinite(layout.site_distance[:, WALK]), WALK].tolist()
    chosen: list[int] = []
    for _ in range(min(towers.propose, len(inhabited))):
        goal = np.array(vertex + chosen, dtype=np.int64)
        arcs = Arcs.of(graph, walk_s, goal, np.zeros(len(goal)))
        time_s = np.minimum(
            arcs.quickest_ways(np.full(len(goal), True)).time_s[inhabited], CUT_OFF_S
        )
        need = nearby @ (people[inhabited] * time_s**2) * (time_s > 1e-3)
        if not need.max() > 0:
            break
        chosen.append(int(inhabited[need.argmax()]))

    numbers, at = range(1, len(chosen) + 1), np.array(chosen, dtype=np.int64)
    proposed = site_table(
        shapely.points(graph.xy[at]),
        sites.crs,
        site_id=[f"proposed-{n}" for n in numbers],
        name=[tr("Proposed tower {n}", n=n) for n in numbers],
        kind="candidate",
        capacity=towers.capacity,
        cost=1.0,
    )
    floods = layout.floods
    if floods is not None:
        site, itself = (np.append(s, floods.vertex[at]) for s in (floods.site, floods.site_itself))
        floods = replace(floods, site=site, site_itself=itself)
    return replace(
        layout,
        sites=pd.concat([sites, proposed], ignore_index=True),
        site_vertex=np.concatenate([layout.site_vertex, np.column_stack([at, at])]),
        site_distance=np.concatenate([layout.site_distance, np.tile([0, np.inf], (len(at), 1))]),
        floods=floods,
    )
