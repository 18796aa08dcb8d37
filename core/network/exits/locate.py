"""Lists the exits, with the planner's corrections."""

from __future__ import annotations

import numpy as np
import pandas as pd
import shapely
from geopandas import GeoDataFrame

from ....language import tr
from ...errors import InputError
from ...inputs.formats.crs import WGS84, reproject
from ...inputs.notes import Notes
from ...inputs.sites import site_table
from ...inputs.town import Geometries, Town
from ...model import Bools, Floats, Ints
from ..naming import exit_names
from ..needs import LayoutNeeds
from ..topology.attach import RoadAccess
from ..topology.graph import Graph, first_of_each
from .dry_land import DryLand

FOOTPATH_SPACING_M = 100
"""People who walk straight onto a safe road share one exit per this length of it."""
CLICK_M = 50
"""How near to an exit a point must be to remove it."""


def road_exits(land: DryLand, town: Town, needs: LayoutNeeds) -> pd.DataFrame:
    """Return the `link` and `offset` of the exits on roads."""
    graph = land.graph
    link, side = np.nonzero(np.isin(graph.ends, land.exits) & ~land.apart[:, None])
    first = first_of_each(graph.ends[link, side], -graph.column("width")[link], link)
    found = [_table(link[first], side[first] * graph.length[link[first]])]

    marked = np.array(town.marked_exits, dtype=object)
    if town.hazard is not None and len(marked):
        known = shapely.multipoints(graph.xy[land.exits])
        marked = marked[~shapely.contains(town.hazard.buffer(-1), marked)]
        marked = marked[~(shapely.distance(known, marked) < 1)]
        marked = marked[np.unique(shapely.to_wkb(marked), return_index=True)[1]]
        found.append(_table(*_on_roads(graph, marked, 1)[1:]))

    added = _points(needs.exits.add, town)
    which, link, offset = _on_roads(graph, added, needs.max_site_to_road_m)
    missed = np.setdiff1d(np.arange(len(added)), which)
    if len(missed):
        raise InputError(
            tr(
                "The added exit at {place} is not near any road. Move it onto one.",
                place=list(needs.exits.add[missed[0]]),
            )
        )
    return pd.concat([*found, _table(link, offset)], ignore_index=True)


def footpath_exits(land: DryLand, homes: RoadAccess) -> pd.DataFrame:
    """Return exits for people in the hazard whose nearest road is already on safe land."""
    reaches = (homes.link >= 0) & land.safe[homes.link]
    link, offset, distance = homes.link[reaches], homes.offset[reaches], homes.distance[reaches]
    stretch = link * 10**6 + (offset // FOOTPATH_SPACING_M).astype(np.int64)
    first = first_of_each(stretch, -distance.round(3), offset)
    return _table(link[first], offset[first])


def remove_exits(
    exits: pd.DataFrame, land: DryLand, town: Town, needs: LayoutNeeds, notes: Notes
) -> tuple[pd.DataFrame, Bools]:
    """Return the exits that stay, and the links beyond them that may be needed to get to them."""
    graph, clicks = land.graph, _points(needs.exits.remove, town)
    link = exits["link"].to_numpy()
    points = graph.points(link, exits["offset"].to_numpy())
    click, removed = shapely.STRtree(points).query_nearest(clicks, max_distance=CLICK_M)
    missed = np.setdiff1d(np.arange(len(clicks)), click)
    message = tr(
        "Exits to remove that match no exit within {distance} m: {count}.",
        distance=CLICK_M,
        count=len(missed),
    )
    notes.add("exit_not_found", message, len(missed), clicks[missed])
    message = tr("Exits removed as you asked: {count}.", count=len(set(removed)))
    notes.add("exit_removed", message, len(set(removed)), points[removed])

    stretch = graph.components(land.apart)
    passable = land.apart & np.isin(stretch[graph.tail], stretch[graph.ends[link[removed]]])
    return exits.drop(index=exits.index[removed]), passable


def exit_sites(
    exits: pd.DataFrame, graph: Graph, town: Town, first_number: int
) -> tuple[GeoDataFrame, RoadAccess]:
    """Return exits as sites: unlimited, and open to cars.

    An exit's id is its position, so that a what-if can never close another one by mistake.
    """
    link, offset = exits["link"].to_numpy(), exits["offset"].to_numpy()
    points = graph.points(link, offset)
    degrees = shapely.get_coordinates(reproject(points, town.crs, WGS84))
    ids = np.array([f"exit_{lon:.5f}_{lat:.5f}" for lon, lat in degrees], dtype=object)
    single = ~pd.Series(ids).duplicated().to_numpy()
    link, offset = link[single], offset[single]
    roads = graph.column("name")[link].tolist()
    numbered = [
        tr("Exit {n}", n=number) + (f" ({road})" if road else "")
        for number, road in enumerate(roads, first_number)
    ]
    columns = {
        "site_id": ids[single],
        "name": np.array(exit_names(town, points[single], roads), dtype=object),
        "numbered_name": np.array(numbered, dtype=object),
    }
    table = site_table(points[single], town.crs, kind="exit", cars=True, **columns)
    link, offset = np.column_stack([link, link]), np.column_stack([offset, offset])
    return table, RoadAccess(link, offset, np.zeros(offset.shape))


def _table(link: Ints, offset: Floats) -> pd.DataFrame:
    return pd.DataFrame({"link": link, "offset": offset.astype(float)})


def _points(places: tuple[tuple[float, float], ...], town: Town) -> Geometries:
    return np.asarray(reproject(shapely.points(np.reshape(places, (-1, 2))), WGS84, town.crs))


def _on_roads(graph: Graph, points: Geometries, reach_m: float) -> tuple[Ints, Ints, Floats]:
    tree = shapely.STRtree(graph.lines)
    which, link = tree.query_nearest(points, max_distance=reach_m + 0.01, all_matches=False)
    return which, link, shapely.line_locate_point(graph.lines[link], points[which])
