"""Reads a written result back into the script that a simulator plays."""

from __future__ import annotations

import json
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pyogrio
import shapely
from geopandas import GeoDataFrame
from pyogrio.errors import DataLayerError, DataSourceError
from pyproj import CRS

from ...language import tr
from ..errors import InputError
from ..model import CAR, MODE_NAMES, WALK, Floats, Ints
from ..planning.columns import column
from ..street import Parties, Refuges, Script, Streets, whole_lanes
from ..street.gathering import Trip, whole_trips
from ..street.parties import Way
from ..street.streets import bearings
from .summary import FORMAT

SAME_LENGTH_M = 1e-4
_STAIRS = ["climb_s", "entry_per_s"]
_Point = tuple[float, ...]


@dataclass(frozen=True, eq=False)
class StoredPlan:
    """A result's summary, and its main plan as a script with no water and no limit on sites."""

    summary: dict[str, Any]
    script: Script
    crs: CRS
    has_exact_times: bool
    """Earlier versions stored no road's own speed, and no time between a door and the road."""


def read_stored_plan(package: Path) -> StoredPlan:
    """Read a `result.gpkg`."""
    try:
        about, roads, routes, sites = (
            pyogrio.read_dataframe(package, layer=name)
            for name in ("about", "roads", "routes", "sites")
        )
        summary = json.loads(about.set_index("key")["value"]["summary"])
        if summary["format"] != FORMAT:
            raise ValueError(summary["format"])
        settings = {row["key"]: row["value"] for row in summary["assumptions"]}
        script = _script(roads, routes, sites, settings)
        return StoredPlan(summary, script, roads.crs, "join_s" in routes)
    except (DataSourceError, DataLayerError, LookupError, ValueError, TypeError) as error:
        message = tr(
            "“{path}” is missing, has been edited, or is not a plan's result. Run the plan again.",
            path=package,
        )
        raise InputError(message, details=repr(error)) from error


def _script(
    roads: GeoDataFrame, routes: GeoDataFrame, sites: GeoDataFrame, settings: dict[str, Any]
) -> Script:
    mode = np.where(routes["mode"] == MODE_NAMES[CAR], CAR, WALK)
    site = routes["site_number"].to_numpy(np.int64) - 1
    if "join_s" in routes:
        seconds = _by_mode_and_direction(roads, "{mode}_{direction}_s")
        join_s, leave_s = column(routes, "join_s"), column(routes, "leave_s")
    else:
        speeds = np.array([[settings["walk_speed"]] * 2, [settings["car_speed"]] * 2])
        seconds = column(roads, "length_m")[:, None, None] / speeds
        join_s = routes.groupby(["vertex", "mode"])["depart_s"].transform("min").to_numpy(float)
        off_road_m = shapely.length(routes.geometry.to_numpy()) - column(routes, "length_m")
        leave_s = np.maximum(off_road_m, 0) / speeds[mode, 0]
    seconds = np.where(np.isnan(seconds), np.inf, seconds)
    ways = _ways(roads, routes, mode)

    # Those who are slower than the roads' own times say, such as slow walkers.
    factor = np.ones(len(routes))
    for row, road_s in enumerate(routes.get("road_s", ())):
        if mode[row] != CAR and road_s > 0:
            factor[row] = round(seconds[:, WALK].ravel()[list(ways[row])].sum() / road_s, 3)
    access_s = np.zeros((site.max(initial=0) + 1, 2))
    np.maximum.at(access_s, (site, mode), leave_s * factor)

    columns = (range(len(routes)), mode.tolist(), site.tolist(), ways, routes["people"].tolist())
    trips = whole_trips(map(Trip._make, zip(*columns)), settings["people_per_car"])
    route = np.array([trip.source for trip in trips], dtype=np.int64)
    parties = Parties(
        mode=mode[route],
        people=np.array([trip.people for trip in trips], dtype=np.int64),
        source=np.full(len(route), -1),
        vertex=np.full(len(route), -1),
        access_s=(join_s * factor)[route],
        latest_s=np.full(len(route), np.inf),
        way=tuple(trip.way for trip in trips),
        site=site[route],
        depart_s=np.zeros(len(route)),
        speed_factor=factor[route],
        can_walk=np.ones(len(route), dtype=bool),
        class_share=np.zeros((len(route), 0)),  # A replay tells no classes apart.
    )
    streets = _streets(roads, seconds, _refuges(sites, access_s), settings)
    widths_m = _by_mode_and_direction(roads, "{mode}_width_{direction}")
    return Script(streets, whole_lanes(streets, parties, widths_m), parties)


def _by_mode_and_direction(roads: GeoDataFrame, field: str) -> Floats:
    names = [
        field.format(mode=MODE_NAMES[mode], direction=direction)
        for mode in (WALK, CAR)
        for direction in ("forward", "backward")
    ]
    return np.asarray(roads[names].to_numpy(float).reshape(-1, 2, 2))


def _refuges(sites: GeoDataFrame, to_safety_s: Floats) -> Refuges:
    """Return the sites. `to_safety_s[site, mode]` counts from the road, and holds the climb."""
    count = len(to_safety_s)
    # Earlier versions stored neither column.
    stairs = sites.set_index("number").reindex(range(1, count + 1), columns=_STAIRS).astype(float)
    climb_s, unlimited = stairs["climb_s"].fillna(0).to_numpy(), np.full(count, np.inf)
    return Refuges(
        vertex=np.full(to_safety_s.shape, -1),
        access_s=np.maximum(to_safety_s - climb_s[:, None], 0),
        capacity=unlimited,
        parking=unlimited,
        flood_s=unlimited,
        entry_per_s=stairs["entry_per_s"].fillna(np.inf).to_numpy(),
        climb_s=climb_s,
    )


def _streets(
    roads: GeoDataFrame, seconds: Floats, sites: Refuges, settings: dict[str, Any]
) -> Streets:
    lines = roads.geometry.to_numpy()
    corners = shapely.get_coordinates(shapely.get_point(lines[:, None], [0, -1]))
    xy, vertex = np.unique(corners, axis=0, return_inverse=True)
    never = np.full(len(roads), np.inf)
    return Streets(
        xy=xy,
        ends=vertex.reshape(-1, 2),
        lines=lines,
        bearing=bearings(lines),
        length_m=column(roads, "length_m"),
        width_m=column(roads, "width"),
        seconds=seconds,
        flood_s=never,
        closes_s=never,
        narrows_s=never,
        narrow_factor=np.ones(len(roads)),
        sites=sites,
        headway_s=3600 / settings["cars_per_lane_h"],
        walkers_per_m_s=settings["walkers_per_m_s"],
        lane_width_m=settings["lane_width_m"],
        people_per_car=settings["people_per_car"],
    )


def _ways(roads: GeoDataFrame, routes: GeoDataFrame, modes: Ints) -> list[Way]:
    """Find the roads of each route, whose line is made of their very points."""
    flow = _by_mode_and_direction(roads, "{mode}_{direction}")
    lines, length_m = roads.geometry.to_numpy(), column(roads, "length_m")
    leaving: dict[tuple[int, _Point], list[tuple[int, list[_Point]]]] = defaultdict(list)
    for road, mode, direction in np.argwhere(flow > 0).tolist():
        points = _points(lines[road])[:: -1 if direction else 1]
        if len(points) > 1:
            leaving[mode, points[0]].append((2 * road + direction, points))

    def follow(path: list[_Point], mode: int, route_m: float) -> Way | None:
        way, left_m = [], route_m
        while left_m > SAME_LENGTH_M:
            fitting = (
                (arc, points)
                for arc, points in leaving.get((mode, path[0]), ())
                if path[: len(points)] == points
            )
            arc, points = next(fitting, (None, []))
            if arc is None:
                return None
            way.append(arc)
            path, left_m = path[len(points) - 1 :], left_m - length_m[arc // 2]
        return tuple(way) if left_m >= -SAME_LENGTH_M else None

    ways: list[Way] = []
    for line, mode, route_m in zip(routes.geometry, modes.tolist(), routes["length_m"]):
        # The line may start with a step from the home to the road, which can look like a road.
        path = _points(line)
        tries = (follow(path[skipped:], mode, route_m) for skipped in (0, 1) if path[skipped:])
        way = next((each for each in tries if each is not None), None)
        if way is None:
            raise ValueError(f"route {len(ways)} does not follow the roads")
        ways.append(way)
    return ways


def _points(line: shapely.LineString) -> list[_Point]:
    points = shapely.get_coordinates(line)
    moved = np.concatenate([[True], (points[1:] != points[:-1]).any(axis=1)])
    return list(map(tuple, points[moved].tolist()))
