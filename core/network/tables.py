"""The tables that put the rows of a network on the map."""

from __future__ import annotations

import numpy as np
import shapely
from geopandas import GeoDataFrame

from ..model import CAR, SLOW, WALK, Bools, Floats
from ..scenario import Settings
from .layout import Layout
from .terrain.stairs import entry_per_s
from .what_if import Changes


def vertex_table(layout: Layout, to_safety_s: Floats) -> GeoDataFrame:
    """Return `MappedNetwork.vertices`."""
    columns = {
        "walk_s": to_safety_s[WALK].round(6),
        "car_s": to_safety_s[CAR].round(6),
        **({"slow_s": to_safety_s[SLOW].round(6)} if len(to_safety_s) > SLOW else {}),
        "flood_s": np.inf if layout.floods is None else layout.floods.vertex,
    }
    return GeoDataFrame(columns, geometry=shapely.points(layout.graph.xy), crs=layout.sites.crs)


def road_table(layout: Layout, road_s: Floats, changes: Changes) -> GeoDataFrame:
    """Return `MappedNetwork.roads`."""
    graph = layout.graph
    seconds = np.nan_to_num(road_s.min(axis=2), posinf=np.nan)
    at_exit = np.isin(graph.ends, layout.site_vertex[(layout.sites["kind"] == "exit").to_numpy()])
    columns = {
        "name": graph.column("name"),
        "road_class": graph.column("road_class"),
        "length_m": graph.length,
        "walk_s": seconds[:, WALK],
        "car_s": seconds[:, CAR],
        "oneway": graph.open_to()[:, CAR] @ np.array([1, -1]),
        "bridge": graph.column("bridge"),
        "tunnel": graph.column("tunnel"),
        "changed": changes.changed,
        "closes_s": changes.closes_s,
        "narrows_s": changes.narrows_s,
        "flood_s": np.inf if layout.floods is None else layout.floods.link,
        "exit_end": np.array(["", "tail", "head", "both"])[at_exit @ np.array([1, 2])],
    }
    return GeoDataFrame(columns, geometry=graph.lines, crs=layout.sites.crs)


def site_table(
    layout: Layout, site_s: Floats, climb_s: Floats, closed: Bools, settings: Settings
) -> GeoDataFrame:
    """Return `MappedNetwork.sites`."""
    kept = ["site_id", "name", "numbered_name", "kind", "cost", "ground_m", "water_m", "geometry"]
    return layout.sites[kept].assign(
        height_m=climb_s * settings.climb_speed,
        climb_s=climb_s,
        entry_per_s=entry_per_s(layout.sites, settings),
        closed=closed,
        access_s=site_s[:, WALK],
        car_access_s=site_s[:, CAR],
        **({"slow_access_s": site_s[:, SLOW]} if site_s.shape[1] > SLOW else {}),
        flood_s=np.inf if layout.floods is None else layout.floods.site,
    )
