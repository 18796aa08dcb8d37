"""Tells the user about everyone who is not simply on their way."""

from __future__ import annotations

from typing import Any

import numpy as np
import shapely
from geopandas import GeoDataFrame

from ....language import tr
from ...inputs.notes import Notes
from ...inputs.town import Town
from ...model import Ints
from ...text import wording
from ..exits.zone import Zone
from ..topology.attach import RoadAccess
from ..topology.graph import Graph

LONG_WALK_M = 100
"""A longer straight walk to a road is reported, since something may stand in its way."""


def note_people(
    town: Town,
    homes: GeoDataFrame,
    access: RoadAccess,
    zone: Zone | None,
    max_walk_to_road_m: float,
    notes: Notes,
) -> None:
    """Note those who are far from a road, nowhere, or outside the hazard but perhaps not safe."""
    points, people = homes.geometry.to_numpy(), homes["people"].to_numpy()
    nowhere, walk_m = shapely.is_missing(points), access.distance.min(axis=1)
    count = people[nowhere].sum()
    message = tr(
        "People with no location, counted as stranded: {count}.", count=wording.count(count)
    )
    notes.add("no_location", message, count)

    far = np.isinf(walk_m) & ~nowhere
    message = tr(
        "People more than {distance} m from any road, counted as stranded: {count}. "
        "Give roads that cover where they live, or leave them out of the layer.",
        distance=wording.amount(max_walk_to_road_m),
        count=wording.count(people[far].sum()),
    )
    notes.add("far_from_road", message, people[far].sum(), points[far])

    long = np.isfinite(walk_m) & (walk_m > LONG_WALK_M)
    message = tr(
        "People who walk more than {distance} m in a straight line to reach a road: {count}.",
        distance=LONG_WALK_M,
        count=wording.count(people[long].sum()),
    )
    notes.add("long_walk_to_road", message, people[long].sum(), points[long])

    if zone is not None:
        count, where = _people_in(town, zone.danger.difference(town.hazard))
        message = tr(
            "People on dry patches that the hazard surrounds, not counted as having to leave: "
            "{count}.",
            count=wording.count(count),
        )
        notes.add("dry_patch", message, count if count >= 0.5 else 0, where)
    if town.unknown is not None:
        count, where = _people_in(town, town.unknown)
        message = tr(
            "People where the hazard raster has no data, not counted as having to leave: {count}.",
            count=wording.count(count),
        )
        notes.add("beyond_hazard_data", message, count if count >= 0.5 else 0, where)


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


def _people_in(town: Town, area: Any) -> tuple[float, Any]:
    shapes, people = town.population.geometry.to_numpy(), town.population["people"].to_numpy()
    parts = shapely.get_parts(area)
    part, row = shapely.STRtree(shapes).query(parts, predicate="intersects")
    inside = shapely.intersection(parts[part], shapes[row])
    size = shapely.area(shapes[row])
    on_edge = shapely.intersects(town.hazard, inside)
    share = np.where(size > 0, shapely.area(inside) / np.where(size > 0, size, 1), ~on_edge)
    found = people[row] * share
    return float(found.sum()), inside[found >= 0.5]
