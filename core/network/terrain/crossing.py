"""Finds the straight walks between a place and a road that would cross a river or the sea."""

from __future__ import annotations

import numpy as np
import pandas as pd
import shapely

from ....language import tr
from ...inputs.notes import Notes
from ...inputs.town import Geometries, Town
from ...model import Floats
from ...text import wording
from ..topology.attach import Barrier
from ..topology.graph import Graph, subdivide

BANK_M = 3.0
"""A road along a bank may be drawn this far into the water."""
SAMPLE_M = 5.0
GAP_DETOUR_M = 200.0
"""Surveys leave water without a height, but other places too. So a road beyond a gap in the heights
is still joined if every other is this much farther."""


def barrier_of(town: Town) -> Barrier | None:
    """Return what the town's water adds to a walk, if any layer shows water."""
    if town.water is None and town.elevation is None:
        return None
    water = np.empty(0, dtype=object) if town.water is None else town.water.geometry.to_numpy()

    def added_m(places: Geometries, roads: Geometries) -> Floats:
        ends = shapely.get_coordinates(shapely.shortest_line(places, roads)).reshape(-1, 2, 2)
        start, step = ends[:, 0], ends[:, 1] - ends[:, 0]
        length_m = np.hypot(*step.T)
        far = np.flatnonzero(length_m > BANK_M)
        start, step = start[far], step[far] * (1 - BANK_M / length_m[far, None])
        added = np.zeros(len(places))
        if town.elevation is not None:
            walk, begin, size = subdivide(length_m[far], SAMPLE_M)
            xy = start[walk] + step[walk] * ((begin + size / 2) / length_m[far][walk])[:, None]
            gap = np.isnan(town.elevation.height_m(xy))
            enters_gap = gap[1:] & ~gap[:-1] & (walk[1:] == walk[:-1])
            added[far[walk[1:][enters_gap]]] = GAP_DETOUR_M
        if len(water):
            walks = shapely.linestrings(np.stack([start, start + step], axis=1))
            shape, walk = shapely.STRtree(walks).query(water, predicate="intersects")
            # Whoever starts in the water, on a beach or a boat, has to get out of it somewhere.
            wading = shapely.STRtree(places[far]).query(water, predicate="intersects")
            crosses = ~np.isin(walk * len(water) + shape, wading[1] * len(water) + wading[0])
            added[far[walk[crosses]]] = np.inf
        return added

    return added_m


def note_beyond_water(graph: Graph, roadless: pd.DataFrame, reach_m: float, notes: Notes) -> None:
    """Note the homes that have no road only because those within reach are across the water."""
    points = roadless["point"].to_numpy()
    near = np.unique(shapely.STRtree(graph.lines).query(points, "dwithin", distance=reach_m)[0])
    people = roadless["people"].to_numpy()[near].sum()
    message = tr(
        "People whose only roads within reach are across a river or the sea: {count}. Add the "
        "path or bridge that they use.",
        count=wording.count(people),
    )
    notes.add("beyond_water", message, people, points[near])
