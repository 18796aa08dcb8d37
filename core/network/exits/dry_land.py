"""Decides which roads are on safe land. A dry patch is not safety.

A stretch of connected dry roads must be accepted as land (see `stretches`). Even then only its
roads near open ground are safe, for it may also run along a river bank or the sea front.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely

from ....language import tr
from ...inputs.notes import Notes
from ...inputs.town import Town
from ...model import Bools, Floats, Ints
from ..time.travel import Arcs
from ..topology.graph import Graph, cut_links, label_components, subdivide
from .high_ground import high_and_low
from .stretches import SITE_M, accept_stretches, describe_stretches
from .zone import Zone, outline

OPEN_DEPTH_M = 100
"""Open ground is this far from the hazard, or as far as its stretch of roads gets."""
TO_OPEN_GROUND_M = 300
"""A dry road is safe if open ground is within this distance along dry roads."""
SAMPLE_M = 50
"""Roads are judged in pieces of about this length."""
ON_EDGE_M = 0.05
"""A road this close to the hazard's edge runs along it, and counts as wet."""


@dataclass(frozen=True, eq=False)
class DryLand:
    """The roads, cut at the exits."""

    graph: Graph
    safe: Bools
    """[link]: whoever reaches it is safe."""
    apart: Bools
    """[link]: no way from the hazard to safety uses it."""

    @property
    def exits(self) -> Ints:
        """The vertices at which safe roads begin."""
        return np.flatnonzero(self.graph.touched_by(self.safe) & self.graph.touched_by(~self.apart))

    def with_homes_on(self, links: Ints) -> DryLand:
        """Return the same land, where those on `links` (or -1) have their way to safety too."""
        inhabited = np.isin(np.arange(len(self.safe)), links) & ~self.safe
        at_safety = self.graph.touched_by(self.safe)[self.graph.ends]
        ways = _reached_from(self.graph, inhabited, ~self.safe, stop=at_safety)
        return DryLand(self.graph, self.safe, self.apart & ~ways)


def find_dry_land(graph: Graph, town: Town, zone: Zone | None, notes: Notes) -> DryLand:
    """Return `graph` cut where its roads reach safe land."""
    if zone is None:
        nothing = np.zeros(len(graph.lines), dtype=bool)
        return DryLand(graph, nothing, nothing)
    shore = outline(zone.danger)
    edges = shore if town.unknown is None else np.concatenate([shore, outline(town.unknown)])
    link, edge = shapely.STRtree(edges).query(graph.lines, predicate="intersects")
    meeting = shapely.intersection(graph.lines[link], edges[edge])
    xy, index = shapely.get_coordinates(meeting, return_index=True)
    link = link[index]
    offset = shapely.line_locate_point(graph.lines[link], shapely.points(xy))
    at_edges = cut_links(graph, link, offset)
    draft = cut_links(at_edges.graph, *subdivide(at_edges.graph.length, SAMPLE_M)[:2])
    safe, apart = _safe_and_apart(draft.graph, town, zone, shapely.STRtree(shore), notes)

    parent = at_edges.parent[draft.parent]
    start = at_edges.start[draft.parent] + draft.start
    changes = np.flatnonzero((np.diff(parent) == 0) & (safe[1:] != safe[:-1])) + 1
    final = cut_links(graph, parent[changes], start[changes])
    piece, _ = draft.locate(*at_edges.locate(final.parent, final.start + final.graph.length / 2))
    return DryLand(final.graph, safe[piece], apart[piece])


def _safe_and_apart(
    graph: Graph, town: Town, zone: Zone, shore: shapely.STRtree, notes: Notes
) -> tuple[Bools, Bools]:
    middle = graph.points(np.arange(len(graph.lines)), graph.length / 2)
    shapely.prepare(town.unknown)
    wet = shapely.intersects(zone.danger, middle)
    wet[shore.query(middle, predicate="dwithin", distance=ON_EDGE_M)[0]] = True
    unknown = shapely.intersects(town.unknown, middle)
    # Nobody is safe on a bridge out of the hazard, or beyond the raster, until they are off it.
    dry = ~wet & ~_reached_from(graph, wet, graph.column("bridge") | unknown)

    on_land = graph.touched_by(dry & ~unknown & ~graph.column("bridge"))
    points, depth = shapely.points(graph.xy), np.zeros(len(graph.xy))
    depth[on_land] = shore.query_nearest(points[on_land], return_distance=True, all_matches=False)[
        1
    ]
    hilltops = town.sites.geometry[town.sites["kind"] == "site"].to_numpy()
    by_site = np.zeros(len(graph.xy), dtype=bool)
    by_site[shapely.STRtree(points).query(hilltops, "dwithin", distance=SITE_M)[1]] = True

    stretch = graph.components(dry)
    high, low = high_and_low(graph, town, dry, stretch, on_land)
    facts = describe_stretches(graph, dry, stretch, depth, by_site)
    facts = facts.assign(high=np.bincount(stretch, high) > 0, low=low)
    accepted = accept_stretches(graph, facts, stretch, zone, town, notes)[stretch]
    farthest = pd.Series(depth).groupby(stretch).transform("max").to_numpy()
    open_ground = accepted & (depth > 0) & (depth >= np.minimum(OPEN_DEPTH_M - 1, 0.6 * farthest))
    open_ground &= by_site | ~shapely.intersects(zone.confined, points)
    near = _distance_m(graph, dry, open_ground | high) <= TO_OPEN_GROUND_M + 1
    safe = dry & near[graph.ends].all(axis=1)

    at_safety = graph.touched_by(safe)[graph.ends]
    exposed = wet | _reached_from(graph, wet, ~safe, stop=at_safety)
    refused = dry & exposed
    count = len(np.unique(graph.components(refused)[graph.tail[refused]]))
    message = tr(
        "Dry stretches of road not taken as exits, since they may be piers, bridges, river banks "
        "or gaps in the map: {count}. Add an exit on any that is really safe.",
        count=count,
    )
    joined = shapely.line_merge(shapely.multilinestrings(graph.lines[refused])) if count else None
    notes.add("exit_refused", message, count, shapely.get_parts(joined))
    return safe, ~exposed


def _reached_from(graph: Graph, origin: Bools, through: Bools, stop: Bools | None = None) -> Bools:
    """Return the links of `through` that lead to `origin`, but not by a `stop[link, end]`."""
    count = len(graph.lines)
    passable = (origin | through)[:, None] & (np.full((count, 2), True) if stop is None else ~stop)
    link, end = np.nonzero(passable)
    label = label_components(count + len(graph.xy), link, count + graph.ends[link, end])[:count]
    return through & np.isin(label, label[origin])


def _distance_m(graph: Graph, links: Bools, goals: Bools) -> Floats:
    metres = np.where(links, graph.length, np.inf)
    vertex = np.flatnonzero(goals)
    arcs = Arcs.of(graph, np.column_stack([metres, metres]), vertex, np.zeros(len(vertex)))
    return arcs.quickest_ways(np.full(len(vertex), True)).time_s[:-1]
