"""The layer of when the water comes, for its own map and for the animation."""

from __future__ import annotations

import math

import numpy as np
import pandas as pd
import shapely
from geopandas import GeoDataFrame

from ..inputs.arrival_times import NEVER_CODES
from ..inputs.formats.shapes import POLYGON, simple_parts
from ..network.mapped import MappedNetwork
from ..planning.columns import column, layer
from .roads import ANIMATION_START

SLICE_S, MOST_SLICES = 30.0, 120
"""Times are rounded down to half a minute, or to a multiple of it if the town floods for hours."""
LATEST_S = 3 * 24 * 3600
"""No tsunami travels so long. A later time is a code for dry land, and is not drawn."""
SURROUNDINGS_SHARE, LEAST_SURROUNDINGS_M = 0.5, 1000.0
"""The water is drawn this far around the roads, so that a map of the town shows no edge."""


def water_layer(mapped: MappedNetwork, delay_s: float) -> GeoDataFrame | None:
    """Return the land that floods in each slice of time, or `None` if none does.

    The latest comes first, so that where polygons overlap the earliest is drawn on top. The
    animation's clock starts `delay_s` after the earthquake.
    """
    if mapped.wave is None:
        return None
    bounds = mapped.roads.total_bounds
    around_m = max(SURROUNDINGS_SHARE * (bounds[2:] - bounds[:2]).max(), LEAST_SURROUNDINGS_M)
    box = shapely.box(*bounds + around_m * np.array([-1, -1, 1, 1]))
    road_s = column(mapped.roads, "flood_s")
    road_s = road_s[road_s <= LATEST_S]
    last_s = road_s[~np.isin(road_s, NEVER_CODES)].max(initial=0)
    every_s = SLICE_S * max(math.ceil(last_s / SLICE_S / MOST_SLICES), 1)
    areas, times_s = mapped.wave.outlines(box, every_s)
    areas, times_s = areas[times_s <= LATEST_S], times_s[times_s <= LATEST_S]
    parts, owner = simple_parts(areas, POLYGON)
    if not len(parts):
        return None
    order = np.argsort(-times_s[owner], kind="stable")
    parts, flood_s = parts[order], times_s[owner][order]
    return layer(
        mapped,
        parts,
        flood_s=flood_s,
        wet_roads=np.searchsorted(np.sort(road_s), flood_s + every_s),
        start_time=ANIMATION_START + pd.to_timedelta(flood_s - delay_s, unit="s"),
    )
