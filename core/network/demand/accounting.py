"""Tells the user about everyone who is not simply on their way."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
import shapely
from geopandas import GeoDataFrame

from ....language import tr
from ...caveat import Remedy
from ...inputs.formats.shapes import merged
from ...inputs.notes import Notes
from ...inputs.town import Geometries, Town
from ...model import Floats, Ints
from ...scenario.cases import VISITORS
from ...text import wording
from ..exits.zone import Zone
from ..topology.attach import RoadAccess
from ..topology.graph import Graph
from .census import people_beyond

LONG_WALK_M = 100
"""A longer straight walk to a road is reported, since something may stand in its way."""
LEAST_PEOPLE = 0.5
"""Fewer people than this in an area are a sliver of a census polygon, and nobody."""


def note_people(
    homes: GeoDataFrame, access: RoadAccess, max_walk_to_road_m: float, notes: Notes
) -> None:
    """Note those who must leave but are nowhere, or far from a road."""
    points, people = homes.geometry.to_numpy(), homes["people"].to_numpy()
    nowhere, walk_m = shapely.is_missing(points), access.distance.min(axis=1)
    count = people[nowhere].sum()
    message = tr(
        "{count} people have no location, so no plan could be made for them.",
        count=wording.count(count),
    )
    remedy = Remedy(tr("Give their features a place on the map."))
    notes.caveat("no_location", message, count, remedy=remedy)

    far = np.isinf(walk_m) & ~nowhere
    message = tr(
        "{count} people live more than {distance} m from any road in the data, so no plan could "
        "be made for them.",
        distance=wording.amount(max_walk_to_road_m),
        count=wording.count(people[far].sum()),
    )
    remedy = Remedy(tr("Give roads that cover where they live, or plan their area separately."))
    notes.caveat("far_from_road", message, people[far].sum(), points[far], remedy=remedy)

    long = np.isfinite(walk_m) & (walk_m > LONG_WALK_M)
    message = tr(
        "People who walk more than {distance} m in a straight line to reach a road: {count}.",
        distance=LONG_WALK_M,
        count=wording.count(people[long].sum()),
    )
    notes.add("long_walk_to_road", message, people[long].sum(), points[long])


def note_left_out(town: Town, staying: Floats, zone: Zone | None, notes: Notes) -> None:
    """Note those who stay but may not be safe. `staying` is by row of the town's population."""
    if zone is not None:
        count, where = _staying_in(town, staying, zone.danger)
        message = tr(
            "{count} people on dry patches that the water surrounds are left out of the plan.",
            count=wording.count(count),
        )
        remedy = Remedy(
            tr("If they should leave, choose “People on dry patches leave too”."),
            tr("Evacuate them too"),
            {"settings.evacuate_dry_patches": True},
        )
        notes.caveat("dry_patch", message, count, where, remedy=remedy)
    outdoors = (town.population["layer"] == VISITORS).to_numpy() & (staying > 0)
    if staying[outdoors].sum() >= LEAST_PEOPLE:
        message = tr(
            "{count} visitors are outside the inundation area, and are left out of the plan.",
            count=wording.count(staying[outdoors].sum()),
        )
        advice = tr("If they are on a beach or a pier, extend the inundation area over it.")
        where = town.population.geometry[outdoors]
        notes.caveat(
            "visitors_outside", message, staying[outdoors].sum(), where, remedy=Remedy(advice)
        )
    if town.unknown is not None:
        count, where = _staying_in(town, staying, town.unknown)
        message = tr(
            "{count} people live where the hazard raster has no data, and are left out of the "
            "plan.",
            count=wording.count(count),
        )
        remedy = Remedy(tr("Check that they are safe, or give a raster that covers them."))
        notes.caveat("beyond_hazard_data", message, count, where, remedy=remedy)


def note_islands(
    graph: Graph, site_vertices: Ints, homes: GeoDataFrame, access: RoadAccess, notes: Notes
) -> None:
    """Note the pieces of the road network that have no site or exit, and who lives on them."""
    piece = graph.components()
    island = ~np.isin(piece[graph.tail], piece[site_vertices])
    joins = access.link >= 0
    marooned = joins.any(axis=1) & (island[access.link] | ~joins).all(axis=1)
    count = len(np.unique(piece[graph.tail[island]]))
    message = tr(
        "Islands of roads that lead to no site or exit: {count}, with {people} people on them. "
        "Connect any that are not real.",
        count=count,
        people=wording.count(homes["people"][marooned].sum()),
    )
    notes.add("island", message, count, graph.lines[island])


def _staying_in(town: Town, staying: Floats, area: Any) -> tuple[float, Geometries]:
    """Return how many more would have to leave if `area` flooded too, and where they live."""
    shapes = town.population.geometry.to_numpy()
    rows = np.unique(shapely.STRtree(shapes).query(shapely.get_parts(area), "intersects")[1])
    rows = rows[staying[rows] > 0]
    if not len(rows):
        return 0.0, shapes[rows]
    near = replace(town, population=town.population.iloc[rows])
    found = staying[rows] - people_beyond(near, merged([town.hazard, area]))
    if found.sum() < LEAST_PEOPLE:
        return 0.0, shapes[:0]
    homes, patches = shapes[rows[found > 0]], shapely.get_parts(area.difference(town.hazard))
    patch, home = shapely.STRtree(homes).query(patches, "intersects")
    where = shapely.intersection(patches[patch], homes[home])
    size = shapely.area(homes[home])
    people = town.population["people"].to_numpy()[rows[found > 0]][home]
    return float(found.sum()), where[people * shapely.area(where) >= LEAST_PEOPLE * size]
