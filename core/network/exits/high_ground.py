"""Uses heights to tell a lane up a hill from a pier or a quay, which look alike on a flat map."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ...inputs.town import Town
from ...model import Bools, Floats, Ints
from ..terrain.levels import PLAINLY_M, water_nearby
from ..topology.graph import Graph

ABOVE_WATER_M, ABOVE_EDGE_M = 5.0, 2.0
"""High ground is this far above the water nearby, and above where its road leaves the hazard."""
NO_RISE_M = 0.5
"""A stretch that gets no farther than this above the flooded ground does not rise at all."""
BESIDE_M = 5.0
"""A road may be drawn this far from where it is, and so on the face of a cliff above it."""


def high_and_low(
    graph: Graph, town: Town, dry: Bools, stretch: Ints, on_land: Bools
) -> tuple[Bools, Bools]:
    """Return the vertices on high ground, and the stretches of `dry` roads that never rise.

    A stretch is low only if the same roads reach high ground elsewhere: on a plain, heights do not
    tell land from a quay. `stretch` and `on_land` are by vertex.
    """
    count = int(stretch.max()) + 1
    if town.elevation is None:
        return np.zeros(len(graph.xy), dtype=bool), np.zeros(count, dtype=bool)
    height_m = town.elevation.height_m(graph.xy)
    contact = graph.touched_by(dry) & graph.touched_by(~dry)

    def highest(values: Floats, vertices: Bools) -> Floats:
        of_each = pd.Series(values).groupby(stretch[vertices]).max()
        return np.asarray(of_each.reindex(range(count)), dtype=float)

    nearby = water_nearby(town, town.elevation, graph.xy[contact])
    ground_m, water_m = (highest(values, contact) for values in nearby)
    edge_m = highest(height_m[contact], contact)
    high_from_m = np.fmax(
        np.where(np.isnan(water_m), edge_m, water_m) + ABOVE_WATER_M, edge_m + ABOVE_EDGE_M
    )
    # Over a tunnel, the survey has the height of the hill.
    high = on_land & ~graph.touched_by(graph.column("tunnel")) & (height_m >= high_from_m[stretch])
    beside = graph.xy[high, None] + BESIDE_M * np.array([[1, 0], [0, 1], [-1, 0], [0, -1]])
    beside_m = town.elevation.height_m(beside.reshape(-1, 2)).reshape(-1, 4)
    high[high] = ~(beside_m < high_from_m[stretch[high], None]).any(axis=1)

    # Surveys have no height for a pier, so a stretch with none does not rise either.
    top_m = np.nan_to_num(highest(height_m[on_land], on_land), nan=-np.inf)
    low = top_m < np.maximum(ground_m + NO_RISE_M, water_m - PLAINLY_M)
    network = graph.components()
    has_a_hill = np.bincount(stretch, np.isin(network, network[high]), count) > 0
    return high, low & has_a_hill
