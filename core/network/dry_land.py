"""Decides which roads are on safe land. A dry patch is not safety.

Rivers, slivers and small holes count as part of the hazard. Of the roads outside it, a stretch is
safe if it is plainly inland, or if it is a spur within sight of one that is. What is left may be
a pier or a bridge, and is only a way through.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import shapely

from ...language import tr
from ..inputs.notes import Notes
from ..inputs.shapes import LINE, POLYGON, merged, simple_parts
from ..model import Bools, Floats, Ints
from ..town import Geometries, Town
from .graph import Graph, cut_links, first_of_each, segments

NARROWEST_DRY_LAND_M = 200
STREETS_LENGTH_M, STREETS_DEPTH_M = 500, 40
"""Streets of this length with a junction, reaching this far from the hazard, are inland."""
INLAND_DEPTH_M = 400
LONGEST_BRIDGE_M = 2000
SIGHT_M = 300
LONGEST_PIER_M = 150
ON_EDGE_M = 0.05


@dataclass(frozen=True, eq=False)
class DryLand:
    """The roads, cut at the exits."""

    graph: Graph
    safe: Bools
    """[link]"""
    apart: Bools
    """[link]: safe, or connected to no road that floods."""

    @property
    def exits(self) -> Ints:
        """The vertices at which safe roads begin."""
        return np.flatnonzero(self.graph.touched_by(self.safe) & self.graph.touched_by(~self.safe))


def danger_zone(hazard: Any, min_dry_area_m2: float) -> Any:
    """Return the hazard with its narrow gaps and small holes filled."""
    radius = NARROWEST_DRY_LAND_M / 2
    # Growing each part a little first swallows the fine detail that makes a wide buffer slow.
    parts = shapely.buffer(shapely.get_parts(hazard), 10, quad_segs=2)
    grown = merged(parts).buffer(radius - 10, quad_segs=6)
    zone = merged([hazard, grown.buffer(-radius - 1, quad_segs=6)])
    filled = [
        shapely.Polygon(
            part.exterior,
            [hole for hole in part.interiors if shapely.Polygon(hole).area >= min_dry_area_m2],
        )
        for part in simple_parts(np.array([zone]), POLYGON)[0]
    ]
    return merged(filled)


def find_dry_land(graph: Graph, town: Town, zone: Any, notes: Notes) -> DryLand:
    """Return `graph` cut where its roads reach safe land."""
    if zone is None:
        nothing = np.zeros(len(graph.lines), dtype=bool)
        return DryLand(graph, nothing, nothing)
    shore = _outline(zone)
    edges = shore if town.unknown is None else np.concatenate([shore, _outline(town.unknown)])
    link, edge = shapely.STRtree(edges).query(graph.lines, predicate="intersects")
    meeting = shapely.intersection(graph.lines[link], edges[edge])
    xy, index = shapely.get_coordinates(meeting, return_index=True)
    link = link[index]
    draft = cut_links(graph, link, shapely.line_locate_point(graph.lines[link], shapely.points(xy)))
    safe, apart = _judge(draft.graph, town, zone, shapely.STRtree(shore), notes)

    changes = np.flatnonzero((np.diff(draft.parent) == 0) & (safe[1:] != safe[:-1])) + 1
    final = cut_links(graph, draft.parent[changes], draft.start[changes])
    piece, _ = draft.locate(final.parent, final.start + final.graph.length / 2)
    return DryLand(final.graph, safe[piece], apart[piece])


def _outline(area: Any) -> Geometries:
    rings = simple_parts(shapely.boundary(simple_parts(np.array([area]), POLYGON)[0]), LINE)[0]
    return np.asarray(shapely.linestrings(segments(rings)[0]))


def _judge(graph: Graph, town: Town, zone: Any, shore: Any, notes: Notes) -> tuple[Bools, Bools]:
    middle = graph.points(np.arange(len(graph.lines)), graph.length / 2)
    shapely.prepare([zone, town.unknown])
    wet = shapely.intersects(zone, middle)
    wet[shore.query(middle, predicate="dwithin", distance=ON_EDGE_M)[0]] = True
    unknown = shapely.intersects(town.unknown, middle)
    # Nobody is safe on a bridge out of the hazard, or beyond the raster, until they are off it.
    exposed = wet | _reached_from(graph, wet, graph.column("bridge") | unknown)
    dry = ~exposed

    stretch = graph.components(dry)
    facts = _describe(graph, dry, dry & ~unknown, stretch, shore, town)
    accepted = _accept(graph, facts, stretch, zone, town, notes)
    safe = dry & accepted[stretch[graph.tail]]
    touching = facts["contacts"].to_numpy() > 0
    refused = facts.index[touching & ~accepted & (facts["length"] > 0)]
    message = tr(
        "Dry stretches of road not taken as exits, since they may be piers, bridges or gaps in "
        "the map: {count}. Add an exit on any that is really safe.",
        count=len(refused),
    )
    notes.add(
        "exit_refused",
        message,
        len(refused),
        graph.lines[dry & np.isin(stretch[graph.tail], refused)],
    )
    return safe, safe | (dry & ~touching[stretch[graph.tail]])


def _reached_from(graph: Graph, origin: Bools, through: Bools) -> Bools:
    label = graph.components(through & ~origin)
    return through & np.isin(label[graph.tail], label[graph.touched_by(origin)])


def _describe(
    graph: Graph, dry: Bools, known: Bools, stretch: Ints, shore: Any, town: Town
) -> pd.DataFrame:
    """Return one row per stretch of dry roads."""
    count = int(stretch.max()) + 1
    links = np.repeat(np.flatnonzero(known), 3)
    points = graph.points(links, graph.length[links] * np.tile([0, 0.5, 1], known.sum()))
    distance = shore.query_nearest(points, return_distance=True, all_matches=False)[1]
    owner = stretch[graph.tail[links]]
    deepest = first_of_each(owner, -distance)
    depth, tip = np.zeros(count), np.full(count, None)
    depth[owner[deepest]], tip[owner[deepest]] = distance[deepest], points[deepest]

    degree = np.bincount(graph.ends[dry].ravel(), minlength=len(graph.xy))
    contact = graph.touched_by(~dry) & (degree > 0)
    spread = pd.DataFrame(graph.xy[contact]).groupby(stretch[contact])
    span = np.hypot(*(spread.max() - spread.min()).reindex(range(count), fill_value=0).to_numpy().T)
    length = np.bincount(stretch[graph.tail], graph.length * dry, count)
    ground = town.sites.geometry[town.sites["kind"] == "site"].to_numpy()
    near_site = shapely.STRtree(graph.lines).query_nearest(ground, max_distance=STREETS_DEPTH_M)[1]
    return pd.DataFrame(
        {
            "depth": depth,
            "tip": tip,
            "length": length,
            "contacts": np.bincount(stretch, contact, count),
            "streets": (np.bincount(stretch, degree > 2, count) > 0) & (length >= STREETS_LENGTH_M),
            "crossing": length < 1.3 * span,
            "site": np.isin(np.arange(count), stretch[graph.tail[near_site[known[near_site]]]]),
        }
    )


def _accept(
    graph: Graph, facts: pd.DataFrame, stretch: Ints, zone: Any, town: Town, notes: Notes
) -> Bools:
    depth: Floats = facts["depth"].to_numpy()
    streets, crossing = facts["streets"].to_numpy(), facts["crossing"].to_numpy()
    inland: Bools = (depth >= STREETS_DEPTH_M) & (streets | facts["site"].to_numpy())
    inland |= depth >= np.where(crossing, LONGEST_BRIDGE_M / 2, INLAND_DEPTH_M)
    if town.marked_exits:
        return inland
    spur = ~inland & (streets | ~crossing) & (facts["contacts"].to_numpy() > 0) & (depth > 0)

    # Where the roads stop soon after the hazard, the spurs that go farthest are the best guess.
    network = np.zeros(len(facts), dtype=np.int64)
    network[stretch] = graph.components()
    farthest = pd.Series(depth * spur).groupby(network).transform("max").to_numpy()
    guessed = spur & ~np.isin(network, network[inland]) & (depth >= 0.75 * farthest)
    if len(town.sites) or inland.any():
        guessed &= streets | (depth > LONGEST_PIER_M)
    message = tr(
        "The roads end soon after the hazard, so short dry stretches were taken as exits: "
        "{count}. Check that none is a pier, or give roads that reach farther inland.",
        count=guessed.sum(),
    )
    notes.add("exit_doubtful", message, guessed.sum(), facts["tip"][guessed])

    accepted = inland | guessed
    others = np.flatnonzero(spur & ~accepted & (depth >= STREETS_DEPTH_M))
    roads = graph.lines[
        accepted[stretch[graph.tail]] & (stretch[graph.tail] == stretch[graph.head])
    ]
    tips = facts["tip"].to_numpy()[others]
    which, road = shapely.STRtree(roads).query(tips, predicate="dwithin", distance=SIGHT_M)
    sight = shapely.shortest_line(tips[which], roads[road])
    accepted[others[which[~shapely.intersects(zone, sight)]]] = True
    return np.asarray(accepted)
