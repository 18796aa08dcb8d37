"""Compares the exits and sites with the water around them."""

from __future__ import annotations

import numpy as np
import pandas as pd
import shapely
from geopandas import GeoDataFrame
from scipy.spatial import cKDTree

from ....language import tr
from ...caveat import Remedy
from ...inputs.notes import Notes, examples
from ...inputs.terrain import greatest_at
from ...inputs.town import Elevation, Town
from ...model import Bools, Floats

RINGS_M, RING_POINTS = (0, 25, 50, 100, 150), 12
"""The water "nearby" is looked up on rings around a place."""
PLAINLY_M = 1.0
"""Heights that differ by less may be equal, given the errors of both maps."""


def water_nearby(town: Town, elevation: Elevation, xy: Floats) -> tuple[Floats, Floats]:
    """Return the median height of the flooded ground around each point, and of the water on it.

    Both are NaN where nothing nearby floods. A depth that is not stated counts as 0.
    """
    angle = np.arange(RING_POINTS) * 2 * np.pi / RING_POINTS + 1
    offsets = np.multiply.outer(RINGS_M, np.column_stack([np.cos(angle), np.sin(angle)]))
    offsets = np.unique(offsets.reshape(-1, 2), axis=0)
    around = (xy[:, None] + offsets).reshape(-1, 2)
    depth_m = least_depth_m(town.depths, around)
    ground_m = np.where(depth_m >= 0, elevation.height_m(around), np.nan)
    heights = pd.DataFrame({"ground": ground_m, "water": ground_m + depth_m})
    medians = heights.groupby(np.arange(len(around)) // len(offsets)).median()
    return medians["ground"].to_numpy(), medians["water"].to_numpy()


def with_levels(town: Town, sites: GeoDataFrame, homes: GeoDataFrame, notes: Notes) -> GeoDataFrame:
    """Return `sites` with the height of their ground, and note those that the water may cover."""
    xy = shapely.get_coordinates(sites.geometry.to_numpy())
    climb_m, kind = sites["height_m"].to_numpy(), sites["kind"].to_numpy()

    def caveat(code: str, message: str, which: Bools, remedy: str) -> None:
        if which.any():
            people = max(_people_nearest(homes, xy, which), 1)
            notes.caveat(code, message, people, sites.geometry[which], remedy=Remedy(remedy))

    stated, submerged = ~np.isnan(climb_m), np.zeros(len(sites), dtype=bool)
    if stated.any():
        depth_m = least_depth_m(town.depths, xy)
        submerged = (climb_m <= depth_m) & (depth_m > 0)
        message = tr(
            "Sites whose floor is not above the depth of the water there ({names}): {count}. "
            "The plan counts people there as safe.",
            names=examples(sites["name"][submerged]),
            count=submerged.sum(),
        )
        remedy = tr("Check their heights, or take them out of use.")
        caveat("floor_under_water", message, submerged, remedy)
        # Depths are known by class, each of which may reach up to the next.
        classes = np.unique(town.depths["depth_m"].dropna())
        deepest_m = np.append(classes, 0)[np.searchsorted(classes, depth_m, side="right")]
        doubtful = ~submerged & (depth_m >= 0) & (climb_m < deepest_m)
        message = tr(
            "Sites whose floor is within the class of depth there, and so may be under water "
            "({names}): {count}.",
            names=examples(sites["name"][doubtful]),
            count=doubtful.sum(),
        )
        notes.add("floor_within_depth_class", message, doubtful.sum(), sites.geometry[doubtful])
    if town.elevation is None or sites.empty:
        return sites
    ground_m, water_m = town.elevation.height_m(xy), water_nearby(town, town.elevation, xy)[1]
    judged = ((kind == "exit") | (kind == "site") | stated) & ~submerged
    low = judged & (ground_m + np.nan_to_num(climb_m) < water_m - PLAINLY_M)
    message = tr(
        "Exits or sites that are lower than the water nearby ({names}): {count}. The plan counts "
        "people there as safe.",
        names=examples(sites["name"][low]),
        count=low.sum(),
    )
    remedy = tr("Check that people can get higher from there, or remove them.")
    caveat("refuge_below_water", message, low, remedy)
    return sites.assign(ground_m=ground_m.round(2), water_m=water_m.round(2))


def least_depth_m(depths: GeoDataFrame, xy: Floats) -> Floats:
    """Return the least depth of the deepest class at each point, or `-inf` where it is dry."""
    return greatest_at(xy, depths.geometry.to_numpy(), depths["depth_m"].fillna(0).to_numpy(float))


def _people_nearest(homes: GeoDataFrame, sites_xy: Floats, which: Bools) -> float:
    """Return how many live nearer to some of the sites than to the others, in a straight line."""
    xy, home = shapely.get_coordinates(homes.geometry.to_numpy(), return_index=True)
    return float(homes["people"].to_numpy()[home][which[cKDTree(sites_xy).query(xy)[1]]].sum())
