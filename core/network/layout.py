"""The costly, geometric half of building a network: all that no speed, step or what-if changes."""

from __future__ import annotations

from dataclasses import dataclass, replace
from pathlib import Path
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd
from geopandas import GeoDataFrame

from ...language import tr
from ..caveat import Caveat, Remedy
from ..errors import InputError
from ..inputs.cache import cached, needs_of, stage_key
from ..inputs.formats.shapes import merged
from ..inputs.limits import MAX_VERTICES, check_size
from ..inputs.notes import Notes
from ..inputs.town import Note, Town
from ..model import CAR, WALK, Bools, Floats, Ints
from ..scenario import Scenario
from ..text.wording import amount
from .demand.accounting import note_islands, note_left_out, note_people
from .demand.census import people_beyond
from .demand.districts import find_districts
from .demand.homes import find_homes
from .exits.dry_land import DryLand, find_dry_land
from .exits.locate import exit_sites, footpath_exits, remove_exits, road_exits
from .exits.zone import find_zone
from .needs import LayoutNeeds
from .terrain.crossing import barrier_of, note_beyond_water
from .terrain.effort import Effort, level_walk_m, road_effort
from .terrain.levels import with_levels
from .time.flooding import Floods, find_floods
from .topology.attach import RoadAccess, attach
from .topology.attach_sites import attach_sites
from .topology.graph import Graph, cut_links
from .topology.noding import road_graph
from .topology.spacing import choose_cuts


@dataclass(frozen=True, eq=False)
class Layout:
    """The roads that matter, and where homes and sites are on them."""

    graph: Graph
    homes: GeoDataFrame
    """`people`, `district` (a row of `districts`), and the shares of `Town.population`."""
    home_access: RoadAccess
    """Where each home joins the roads. Its distances are level ones, as `site_distance`."""
    sites: GeoDataFrame
    """The columns of `site_table`."""
    site_vertex: Ints
    """[site, mode]"""
    site_distance: Floats
    """[site, mode]: the metres of level, firm ground that take as long as the walk from the road,
    or `inf` for a mode that cannot get there."""
    districts: GeoDataFrame
    floods: Floods | None
    notes: tuple[Note, ...]
    people_outside: float
    """Those who need not leave, counted apart from the homes."""
    effort: Effort


_recent: WeakKeyDictionary[Town, dict[str, Layout]] = WeakKeyDictionary()


def layout_for(town: Town, scenario: Scenario, cache_dir: str | Path | None) -> Layout:
    """Return the layout from memory or from the cache if it is there, or else work it out."""
    needs = needs_of(LayoutNeeds, scenario)
    known, key = _recent.setdefault(town, {}), stage_key(needs, town.fingerprint)
    if key not in known and cache_dir is not None and town.fingerprint:
        kinds = (Layout, Graph, RoadAccess, Effort, Floods, Note, Caveat, Remedy)
        known[key] = cached(cache_dir, key, kinds, lambda: _lay_out(town, needs))
    elif key not in known:
        known[key] = _lay_out(town, needs)
    return known[key]


def _lay_out(town: Town, needs: LayoutNeeds) -> Layout:
    notes = Notes()

    def about(role: str) -> Notes:
        return notes.about(needs.layer_names.get(role, ""))

    graph = road_graph(town.roads, needs.snap_m, about("roads"))
    check_size(needs.layer_names["roads"], tr("junctions"), len(graph.xy), MAX_VERTICES)
    zone = find_zone(town, needs.min_dry_area_m2)
    land = find_dry_land(graph, town, zone, about("hazard"))
    graph = land.graph

    layers = [(town.sites, "sites"), (town.candidates, "candidates")]
    places = [
        attach_sites(graph, table, needs.max_site_to_road_m, town, about(role))
        for table, role in layers[: 1 + needs.chooses_towers]
    ]
    goals = np.concatenate([road_exits(land, town, needs)["link"], places[0][1].link.ravel()])
    at_risk = town
    if zone is not None and needs.evacuate_dry_patches:
        at_risk = replace(town, hazard=merged([town.hazard, zone.danger]))
    homes, access = _attach_homes(at_risk, needs, land, goals[goals >= 0], about("population"))
    land = land.with_homes_on(access.link)
    exits = pd.concat(
        [road_exits(land, town, needs), footpath_exits(land, access)], ignore_index=True
    )
    exits, passable = remove_exits(exits, land, town, needs, about("hazard"))
    places.insert(1, exit_sites(exits, graph, town, len(places[0][0]) + 1))
    _require_goal(len(places[0][0]), len(exits), needs, about("hazard"))
    sites = pd.concat([table for table, _ in places], ignore_index=True)
    site_access = RoadAccess(
        *map(np.concatenate, zip(*((d.link, d.offset, d.distance) for _, d in places)))
    )

    needed = (
        ~land.apart
        | passable
        | np.isin(np.arange(len(passable)), [*access.link.flat, *site_access.link.flat])
    )
    graph, access, vertex = _cut(
        town, graph, needed, homes["people"].to_numpy(), access, site_access
    )

    points = homes["point"].to_numpy()
    at_vertex = _access_at(graph, vertex, site_access.distance)
    home_m = level_walk_m(town, graph, points, access, needs.slope, to_road=True)
    site_m = level_walk_m(
        town, graph, sites.geometry.to_numpy(), at_vertex, needs.slope, to_road=False
    )
    floods = None
    if town.wave is not None:
        floods = find_floods(
            town.wave, graph, (points, access), (sites.geometry.to_numpy(), at_vertex)
        ).with_longer_walks(access.distance, home_m)
    districts, district = find_districts(town, homes)
    table = town.population[["car_share", "must_drive_share", "slow_share"]].iloc[homes["row"]]
    table = table.reset_index(drop=True).assign(people=homes["people"], district=district)
    homes = GeoDataFrame(table, geometry=points, crs=town.crs)
    note_people(homes, access, needs.max_walk_to_road_m, about("population"))
    staying = people_beyond(town, at_risk.hazard)
    note_left_out(at_risk, staying, zone, about("population"))
    real = (sites["kind"] != "candidate").to_numpy()
    note_islands(graph, vertex[real], homes, access, about("roads"))
    effort = road_effort(town, graph, access, needs.slope, about("elevation"))
    sites = with_levels(town, sites, homes, notes)
    return Layout(
        graph,
        homes,
        replace(access, distance=home_m),
        sites,
        vertex,
        site_m,
        districts,
        floods,
        tuple(notes.found),
        float(staying.sum()),
        effort,
    )


def _attach_homes(
    town: Town, needs: LayoutNeeds, land: DryLand, goals: Ints, notes: Notes
) -> tuple[pd.DataFrame, RoadAccess]:
    graph = land.graph
    habitable = graph.column("walk") & ~graph.column("bridge") & ~graph.column("tunnel")
    homes = find_homes(town, graph, habitable, needs.max_walk_to_road_m, notes)
    if not homes["people"].sum() > 0:
        raise InputError(
            tr(
                "Nobody in {layer} lives inside the hazard. Check both layers and their "
                "coordinate systems (CRS).",
                layer=notes.layer,
            )
        )
    avoid = np.zeros((len(graph.lines), 2), dtype=bool)
    for mode in (WALK, CAR):
        piece = graph.components(graph.takes(mode))
        avoid[:, mode] = land.safe | ~np.isin(piece[graph.tail], piece[graph.ends[goals]])
    share = town.population["must_drive_share"].fillna(float(needs.some_must_drive)).to_numpy()
    points = homes["point"].to_numpy()
    reach_m, needs_car = needs.max_walk_to_road_m, share[homes["row"]] > 0
    access = attach(graph, points, reach_m, avoid, needs_car, barrier=barrier_of(town))
    if town.water is not None:
        note_beyond_water(graph, homes[(access.link < 0).all(axis=1)], reach_m, notes)
    if (access.link < 0).all():
        raise InputError(
            tr(
                "Nobody in {layer} who must leave is within {distance} m of a road. Check both "
                "layers and their coordinate systems (CRS).",
                layer=notes.layer,
                distance=amount(needs.max_walk_to_road_m),
            )
        )
    return homes, access


def _require_goal(sites: int, exits: int, needs: LayoutNeeds, notes: Notes) -> None:
    if not sites and not exits and not needs.chooses_towers:
        raise InputError(
            tr(
                "There is nowhere to go: no site is near a road, and no road leads out of the "
                "hazard to safe land. Give roads that reach well inland, or add sites or exits."
            )
        )
    if "hazard" in needs.layer_names and not exits:
        notes.add("no_exits", tr("No road leads out of it to safe land, so there are no exits."))


def _cut(
    town: Town, graph: Graph, needed: Bools, people: Floats, homes: RoadAccess, sites: RoadAccess
) -> tuple[Graph, RoadAccess, Ints]:
    """Cut the needed links; return the graph, the homes' access and the sites' vertices."""
    graph, number = graph.only(needed)
    # A mode that cannot reach a site borrows the other's vertex.
    is_open = sites.link >= 0
    link = number[np.where(is_open, sites.link, sites.link[:, ::-1])]
    offset = np.where(is_open, sites.offset, sites.offset[:, ::-1])
    at_sites = cut_links(graph, link.ravel(), offset.ravel())
    joins = homes.link >= 0
    piece, along = at_sites.locate(np.where(joins, number[homes.link], 0), homes.offset)
    homes = RoadAccess(np.where(joins, piece, -1), along, homes.distance)
    final = cut_links(at_sites.graph, *choose_cuts(at_sites.graph, homes, people, town.wave))
    piece, along = final.locate(piece, along)
    homes = RoadAccess(np.where(joins, piece, -1), along, homes.distance)
    return final.graph, homes, at_sites.vertex(link, offset)


def _access_at(graph: Graph, vertex: Ints, distance: Floats) -> RoadAccess:
    """Return the access to the roads at each `vertex`, as a link that ends there and an offset."""
    end = np.zeros(len(graph.xy), dtype=np.int64)
    end[graph.ends.ravel()] = np.arange(graph.ends.size)
    link, side = np.divmod(end[vertex], 2)
    return RoadAccess(
        np.where(np.isfinite(distance), link, -1), side * graph.length[link], distance
    )
