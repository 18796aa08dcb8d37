"""The routes layer. Batches that follow one path at different times make one feature."""

from __future__ import annotations

import numpy as np
import shapely
from geopandas import GeoDataFrame

from ..inputs.town import Geometries
from ..model import CAR, FORWARD, MODE_NAMES, WALK, Ints
from ..network.demand.classes import CLASSES, class_numbers
from ..planning.columns import column, finite, greatest, layer, least, site_numbers, texts, total
from ..planning.journeys import Journeys


def routes_layer(journeys: Journeys) -> GeoDataFrame:
    """Return `journeys` as one line per home vertex, district, class, mode, path and site."""
    mapped, network = journeys.mapped, journeys.network
    district = mapped.sources["district"].to_numpy()[journeys.source]
    district_number = mapped.sources["district"].factorize()[0][journeys.source]
    # Each class of a district is a group of its own, where there are slow walkers to tell apart.
    kind = class_numbers(mapped.sources)[journeys.source]
    has_slow = bool(journeys.is_slow.any())
    district_number = district_number * len(CLASSES) + kind * has_slow
    groups: dict[tuple[object, ...], int] = {}
    keys = zip(journeys.case.plan.routes, journeys.home.tolist(), district_number.tolist())
    group = np.array(
        [
            groups.setdefault((home, number, r.mode, r.site, r.roads.tobytes()), len(groups))
            for r, home, number in keys
        ],
        np.int64,
    )
    count, sample = len(groups), np.unique(group, return_index=True)[1]

    routes, site = len(group), journeys.site[sample]
    depart = least(journeys.leg_route, journeys.leg_enter.astype(float), routes)
    depart = np.fmin(depart, journeys.arrive - network.sites.access[journeys.site, journeys.mode])
    length_m = total(
        journeys.leg_route, column(mapped.roads, "length_m")[journeys.leg_road], routes
    )
    join_s, road_s, leave_s = (greatest(group, s, count) for s in journeys.free_flow_parts_s)
    return layer(
        mapped,
        _lines(journeys, sample),
        mode=texts(MODE_NAMES[CAR if mode == CAR else WALK] for mode in journeys.mode[sample]),
        people=total(group, journeys.people, count),
        site=texts(mapped.sites["name"].to_numpy()[site]),
        site_number=site_numbers(mapped)[site],
        vertex=journeys.home[sample],
        district=texts(district[sample]),
        depart_s=least(group, depart * network.step_s, count),
        arrive_s=greatest(group, journeys.arrive_s, count),
        length_m=length_m[sample],
        join_s=join_s,
        road_s=road_s,
        leave_s=leave_s,
        margin_s=finite(least(group, journeys.margin_s, count)),
        **({"class": texts(CLASSES[each] for each in kind[sample])} if has_slow else {}),
    )


def _lines(journeys: Journeys, routes: Ints) -> Geometries:
    """Join each route's home vertex, its roads in the direction of travel, and its site."""
    mapped = journeys.mapped
    points, owner = shapely.get_coordinates(mapped.roads.geometry, return_index=True)
    along = np.split(points, np.searchsorted(owner, np.arange(1, len(mapped.roads))))
    first = journeys.home
    if journeys.settings.rule == "signposts":
        # A straight piece from the walkers' vertex to the cars' would look like a second way on.
        first = journeys.network.sources.vertex[journeys.source, journeys.mode]
    homes = shapely.get_coordinates(mapped.vertices.geometry)[first[routes]]
    ends = shapely.get_coordinates(mapped.sites.geometry)[journeys.site[routes]]
    lines = np.empty(len(routes), dtype=object)
    for row, number in enumerate(routes.tolist()):
        route = journeys.case.plan.routes[number]
        legs = zip(route.roads.tolist(), route.directions.tolist())
        pieces = [along[road] if way == FORWARD else along[road][::-1] for road, way in legs]
        path = np.concatenate([homes[row : row + 1], *pieces, ends[row : row + 1]])
        moved = np.concatenate([[True], (path[1:] != path[:-1]).any(axis=1)])
        lines[row] = shapely.linestrings(path[moved] if moved.sum() > 1 else path[:2])
    return lines
