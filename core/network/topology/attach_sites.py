"""Puts the sites on the roads."""

from __future__ import annotations

import numpy as np
import shapely
from geopandas import GeoDataFrame

from ....language import tr
from ...inputs.formats.shapes import centres
from ...inputs.notes import Notes, examples
from ...inputs.town import Town
from ...model import CAR, WALK
from ...text.wording import amount
from ..terrain.crossing import barrier_of
from .attach import RoadAccess, attach
from .graph import Graph

FRAGMENT_M = 500
"""A separate piece of the road network shorter than this is probably a flaw of the data."""
LARGEST_SITE_M = 1000
"""Roads are looked for this much farther from a site's centre, since its edge is what counts."""


def attach_sites(
    graph: Graph, sites: GeoDataFrame, reach_m: float, town: Town, notes: Notes
) -> tuple[GeoDataFrame, RoadAccess]:
    """Return the sites that are near a road, as points, and where they join the roads."""
    piece = graph.components()[graph.tail]
    length = np.bincount(piece, graph.length)
    fragment = ((length < FRAGMENT_M) & (length < length.max()))[piece]
    outlines = sites.geometry.to_numpy()
    points = centres(outlines)
    access = attach(
        graph,
        points,
        reach_m + LARGEST_SITE_M,
        np.column_stack([fragment] * 2),
        barrier=barrier_of(town),
    )

    # The way to a park or a school ends at its edge.
    distance = access.distance.copy()
    site, mode = np.nonzero(access.link >= 0)
    on_road = graph.points(access.link[site, mode], access.offset[site, mode])
    distance[site, mode] = shapely.distance(on_road, outlines[site])
    distance[distance > reach_m] = np.inf
    cars = sites["cars"].to_numpy()
    no_road = cars & np.isinf(distance[:, CAR]) & np.isfinite(distance[:, WALK])
    message = tr(
        "Sites that take cars but have no road for cars beside them ({names}): {count}.",
        names=examples(sites["name"][no_road]),
        count=no_road.sum(),
    )
    notes.add("site_without_car_road", message, no_road.sum(), points[no_road])
    distance[~cars, CAR] = np.inf

    far = np.isinf(distance.min(axis=1))
    message = tr(
        "Sites more than {distance} m from any road, left out ({names}): {count}.",
        distance=amount(reach_m),
        names=examples(sites["name"][far], 3),
        count=far.sum(),
    )
    notes.add("site_far_from_road", message, far.sum(), points[far])
    wet = ~far & (sites["kind"] == "site").to_numpy() & shapely.intersects(town.hazard, points)
    message = tr(
        "Sites inside the hazard that are not marked as buildings ({names}): {count}. "
        "Check that they stand above the water.",
        names=examples(sites["name"][wet]),
        count=wet.sum(),
    )
    notes.add("site_in_hazard", message, wet.sum(), points[wet])
    access = RoadAccess(np.where(np.isfinite(distance), access.link, -1), access.offset, distance)
    return sites.assign(geometry=points).set_crs(sites.crs)[~far], access.take(~far)
