"""The share of people who go by car, by area, for a city whose dots would merge on a map."""

from __future__ import annotations

import math

import numpy as np
import shapely
from geopandas import GeoDataFrame

from ..model import Floats
from ..planning.columns import column, ratio, total

MOST_DOTS = 1500
"""A page holds about this many starting places as dots that can be told apart."""
HEXAGONS_ACROSS, WIDTH_STEP_M = 40, 50
"""So many hexagons span the town, each about 4 mm on a page. Their width is a round number."""


def car_shares_layer(vertices: GeoDataFrame) -> GeoDataFrame | None:
    """Return the saved people of the layer `vertices` by hexagon, or `None` if dots will do."""
    saved = vertices[vertices["car_share"].notna()]
    if len(saved) <= MOST_DOTS:
        return None
    xy = shapely.get_coordinates(saved.geometry)
    # A few far homes must not coarsen the whole city.
    span_m = np.ptp(np.percentile(xy, [1, 99], axis=0), axis=0).max()
    width_m = WIDTH_STEP_M * max(math.ceil(span_m / HEXAGONS_ACROSS / WIDTH_STEP_M), 1)
    centres, hexagon = np.unique(_nearest_centres(xy, width_m), axis=0, return_inverse=True)
    by_walk, by_car = (
        total(hexagon.ravel(), column(saved, name), len(centres)) for name in ("by_walk", "by_car")
    )
    angles = np.radians(np.arange(30, 390, 60))
    corners = width_m / math.sqrt(3) * np.column_stack([np.cos(angles), np.sin(angles)])
    people = by_walk + by_car
    return GeoDataFrame(
        {
            "people": people,
            "by_walk": by_walk,
            "by_car": by_car,
            "car_share": ratio(by_car, people),
        },
        geometry=shapely.polygons(centres[:, None] + corners),
        crs=vertices.crs,
    )


def _nearest_centres(xy: Floats, width_m: float) -> Floats:
    """Return the centre of each point's hexagon. The centres form two staggered grids."""
    cell = np.array([width_m, width_m * math.sqrt(3)])
    even, odd = np.round(xy / cell) * cell, (np.floor(xy / cell) + 0.5) * cell
    is_even = np.hypot(*(xy - even).T) <= np.hypot(*(xy - odd).T)
    return np.asarray(np.where(is_even[:, None], even, odd))
