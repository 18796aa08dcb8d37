"""The climb at a site. Its stairs get a short road of their own, whose width limits its filling."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd
import shapely

from ....language import tr
from ...model import WALK, Floats
from ...scenario import Scenario, Settings
from ..layout import Layout
from ..topology.graph import OBLIQUE, Graph
from .effort import Effort

DOOR_M = 1.0
"""The length of that road. The rest of the way and the climb follow it, as for any site."""


def with_stairs(layout: Layout, settings: Settings) -> Layout:
    """Return `layout` with each site that has a stair width moved to the end of such a road."""
    graph, sites = layout.graph, layout.sites
    walks_in = np.isfinite(layout.site_distance[:, WALK])
    site = np.flatnonzero(np.isfinite(sites["stair_width_m"].to_numpy()) & walks_in)
    if not len(site):
        return layout
    foot, new = layout.site_vertex[site, WALK], np.arange(len(site))
    towards = shapely.get_coordinates(sites.geometry.to_numpy()[site]) - graph.xy[foot]
    # A site may stand right on the road, or share its point with another.
    turn = np.arctan2(OBLIQUE[1], OBLIQUE[0]) + new
    angle = np.where(np.hypot(*towards.T) > DOOR_M, np.arctan2(*towards.T[::-1]) + new / 100, turn)
    door_xy = graph.xy[foot] + DOOR_M * np.column_stack([np.cos(angle), np.sin(angle)])
    door = len(graph.xy) + new
    # As wide as the level road that passes as many people.
    width_m = entry_per_s(sites, settings)[site] / settings.walkers_per_m_s
    names = [tr("Stairs of {site}", site=name) for name in sites["name"].iloc[site]]
    longer = Graph(
        xy=np.concatenate([graph.xy, door_xy]),
        tail=np.concatenate([graph.tail, foot]),
        head=np.concatenate([graph.head, door]),
        lines=np.append(graph.lines, shapely.linestrings(np.stack([graph.xy[foot], door_xy], 1))),
        kind=np.concatenate([graph.kind, len(graph.kinds) + new]),
        kinds=pd.concat([graph.kinds, _kinds(graph.kinds, names, width_m)], ignore_index=True),
    )
    vertex, distance = layout.site_vertex.copy(), layout.site_distance.copy()
    vertex[site] = door[:, None]
    distance[site] = np.maximum(distance[site] - DOOR_M, 0)
    floods, level = layout.floods, np.ones((len(site), *layout.effort.road.shape[1:]))
    if floods is not None:
        wet_s = floods.site[site]
        floods = replace(
            floods, vertex=np.append(floods.vertex, wet_s), link=np.append(floods.link, wet_s)
        )
    effort = Effort(np.concatenate([layout.effort.road, level]), layout.effort.to_end)
    return replace(
        layout,
        graph=longer,
        site_vertex=vertex,
        site_distance=distance,
        floods=floods,
        effort=effort,
    )


def climb_seconds(sites: pd.DataFrame, scenario: Scenario) -> Floats:
    """Return the time from the foot of each site to its safe floor."""
    towers, height_m = scenario.questions.towers, sites["height_m"].fillna(0).to_numpy(float)
    if towers is not None:
        height_m = np.where(sites["kind"] == "candidate", towers.height_m or 0, height_m)
    return np.asarray(height_m / scenario.settings.climb_speed)


def entry_per_s(sites: pd.DataFrame, settings: Settings) -> Floats:
    """Return how many people the stairs of each site let in each second, or `inf`."""
    return np.asarray(sites["stair_width_m"].to_numpy(float) * settings.stair_walkers_per_m_s)


def _kinds(roads: pd.DataFrame, names: list[str], width_m: Floats) -> pd.DataFrame:
    """Return footways with the columns of `roads`, which state nothing that they need not."""
    blanks = {"b": False, "f": np.nan, "i": 0}
    stated = {"name": names, "road_class": "steps", "width": width_m, "walk": True}
    stated |= {"walk_width": width_m, "car_width": 0.0, "walk_forward_share": 1.0}
    return pd.DataFrame(
        {name: stated.get(name, blanks.get(roads[name].dtype.kind, "")) for name in roads}
    )
