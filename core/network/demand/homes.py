"""Turns the population into points where people who must leave set out from."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
import shapely

from ....language import tr
from ...inputs.formats.shapes import POINT, POLYGON, centres, simple_parts
from ...inputs.notes import Notes
from ...inputs.town import Geometries, Town
from ...model import Bools, Floats, Ints
from ...text import wording
from ..topology.graph import OBLIQUE, Graph, first_of_each, subdivide

SPACING_M = 10.0
MOST_SAMPLES = 300_000
"""A polygon's people get a home every `SPACING_M` of road, or fewer to stay within this many."""
ON_BOUNDARY_M = 0.5
"""Census boundaries follow roads; a road this close to a polygon is in it."""
SLIVER_PEOPLE = 0.5
"""A part of a polygon that holds fewer people is a sliver left by clipping."""

Homes = tuple[Ints, Geometries, Floats]
"""The row of the population that each belongs to, its point, and its people."""


def find_homes(town: Town, graph: Graph, habitable: Bools, reach_m: float, notes: Notes) -> Any:
    """Return a table of `row` (of the population), `point` and `people`, in order of position.

    The point is missing for people without a location.
    """
    geometry = town.population.geometry.to_numpy()
    people = town.population["people"].to_numpy()
    shapely.prepare(town.hazard)
    is_area = shapely.area(geometry) > 0
    points, row = simple_parts(np.where(is_area, shapely.Point(), geometry), POINT)
    found = [_at_risk(town, (row, points, (people / np.maximum(_count(row, people), 1))[row]))]
    lost = np.flatnonzero(~is_area & (_count(row, people) == 0))
    found.append((lost, np.full(len(lost), None), people[lost]))

    areas = np.flatnonzero(is_area)
    if town.buildings is not None:
        housed = _by_buildings(town, areas)
        found.append(_at_risk(town, housed))
        areas = np.setdiff1d(areas, housed[0])
        message = tr(
            "Polygons with no building in them, whose people were spread along the roads: {count}.",
            count=len(areas),
        )
        notes.add("no_buildings", message, len(areas), geometry[areas])
    if len(areas):
        found += _along_roads(town, areas, graph, habitable, reach_m, notes)
    row, points, people = (np.concatenate(column) for column in zip(*found))
    position = np.column_stack([shapely.get_x(points), shapely.get_y(points)]) @ OBLIQUE
    order = np.lexsort((people, position))
    return pd.DataFrame({"row": row[order], "point": points[order], "people": people[order]})


def _count(row: Ints, like: Floats) -> Ints:
    return np.bincount(row, minlength=len(like))


def _at_risk(town: Town, homes: Homes) -> Homes:
    if town.hazard is None:
        return homes
    row, points, people = homes
    inside = shapely.intersects(town.hazard, points)
    # Reprojection can move a point on the edge just off it.
    inside[~inside] = shapely.intersects(
        town.hazard, shapely.buffer(points[~inside], 0.01, quad_segs=1)
    )
    return row[inside], points[inside], people[inside]


def _by_buildings(town: Town, areas: Ints) -> Homes:
    buildings: Any = town.buildings
    points = buildings.geometry.to_numpy()
    polygons = town.population.geometry.to_numpy()[areas]
    area, building = shapely.STRtree(points).query(polygons, predicate="intersects")
    weight = buildings["weight"].to_numpy()[building]
    share = weight / np.bincount(area, weight, len(areas))[area]
    return areas[area], points[building], town.population["people"].to_numpy()[areas[area]] * share


def _along_roads(
    town: Town, areas: Ints, graph: Graph, habitable: Bools, reach_m: float, notes: Notes
) -> list[Homes]:
    polygons = town.population.geometry.to_numpy()[areas]
    density = town.population["people"].to_numpy()[areas] / shapely.area(polygons)
    if town.hazard is not None:
        polygons = _clipped(polygons, town.hazard)
    covered = shapely.convex_hull(shapely.multilinestrings(graph.lines)).buffer(reach_m + 1)
    shapely.prepare(covered)
    outside = np.flatnonzero(~shapely.covers(covered, polygons) & ~shapely.is_empty(polygons))
    beyond = shapely.difference(polygons[outside], covered)
    far, far_owner = simple_parts(beyond, POLYGON)
    far_owner = outside[far_owner]
    parts, owner = simple_parts(_clipped(polygons, covered), POLYGON)
    people = _without_slivers(owner, shapely.area(parts) * density[owner])
    parts, owner, people = parts[people > 0], owner[people > 0], people[people > 0]

    links = np.flatnonzero(habitable)
    spacing = max(SPACING_M, graph.length[links].sum() / MOST_SAMPLES)
    link, start, size = subdivide(graph.length[links], spacing)
    samples = graph.points(links[link], start + size / 2)
    widened = shapely.buffer(parts, ON_BOUNDARY_M, quad_segs=2)
    part, sample = shapely.STRtree(samples).query(widened, predicate="intersects")
    road_m = np.bincount(part, size[sample], len(parts))
    bare = road_m == 0
    message = tr(
        "People in areas with no road inside, who walk to the nearest one: {count}.",
        count=wording.count(people[bare].sum()),
    )
    notes.add("no_road_inside", message, people[bare].sum(), parts[bare])
    return [
        (areas[owner[part]], samples[sample], people[part] * size[sample] / road_m[part]),
        (areas[owner[bare]], centres(parts[bare]), people[bare]),
        (areas[far_owner], shapely.point_on_surface(far), shapely.area(far) * density[far_owner]),
    ]


def _clipped(polygons: Geometries, area: Any) -> Geometries:
    """Return the parts of `polygons` inside a prepared `area`."""
    clipped = np.where(shapely.intersects(area, polygons), polygons, shapely.Polygon())
    pieces = shapely.get_parts(area)
    tree = shapely.STRtree(pieces)
    for row in np.flatnonzero(~shapely.is_empty(clipped) & ~shapely.covers(area, polygons)):
        nearby = pieces[tree.query(polygons[row])]
        inside = simple_parts(shapely.intersection(nearby, polygons[row]), POLYGON)[0]
        clipped[row] = shapely.MultiPolygon(list(inside))
    return clipped


def _without_slivers(owner: Ints, people: Floats) -> Floats:
    """Move the fractions of a person in a polygon's slivers to its largest part."""
    largest = first_of_each(owner, -people)
    sliver = people < SLIVER_PEOPLE
    sliver[largest] = False
    kept = np.where(sliver, 0.0, people)
    kept[largest] += np.bincount(owner, people * sliver)[owner[largest]]
    return kept
