"""Finds the roads and sites that a what-if changes."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import shapely
from geopandas import GeoDataFrame
from pyproj import CRS

from ...language import tr
from ..errors import InputError
from ..inputs.formats.crs import WGS84, reproject
from ..inputs.formats.shapes import LINE, POLYGON, simple_parts
from ..inputs.notes import Notes, examples
from ..model import Bools, Floats, Ints
from ..scenario import RoadChange, Scenario
from ..scenario.field_names import fold
from ..text.schema import closest
from ..text.wording import amount
from .topology.graph import Graph, segments

ALONG_M = 0.5
"""A road this close to a selected line, and parallel to it, lies along it."""


@dataclass(frozen=True, eq=False)
class Changes:
    """[road]: what the what-if does. Times count from setting out, and are `inf` for never."""

    width: Floats
    """At the start."""
    closes_s: Floats
    narrows_s: Floats
    later_width: Floats
    span: Floats
    """[road, 2]: the first and last offset that is changed; `inf` and `-inf` if none is."""

    @property
    def changed(self) -> Bools:
        """Which roads are touched at all."""
        return np.asarray(np.isfinite(self.span[:, 0]))


def road_changes(graph: Graph, scenario: Scenario, crs: CRS, notes: Notes) -> Changes:
    """Apply the what-if. Several narrowings of one road count as the worst, from the earliest."""
    width = graph.column("width").astype(float)
    later_width = width.copy()
    closes_s, narrows_s = np.full((2, len(width)), np.inf)
    span = np.tile([np.inf, -np.inf], (len(width), 1))
    for number, change in enumerate(scenario.what_if.roads, 1):
        link, offset = _touched(graph, change, number, crs)
        narrower = change.width_m < graph.column("width")[link]
        if not narrower.any():
            message = tr(
                "What-if {n} changes nothing: it covers no road in use that is wider than "
                "{width} m.",
                n=number,
                width=amount(change.width_m),
            )
            notes.add("what_if_no_road", message)
        link, offset = link[narrower], offset[narrower]
        np.minimum.at(span[:, 0], link, offset)
        np.maximum.at(span[:, 1], link, offset)
        from_s = (change.from_s or 0) - scenario.settings.delay_s
        if from_s <= 0:
            width[link] = np.minimum(width[link], change.width_m)
        elif change.width_m == 0:
            closes_s[link] = np.minimum(closes_s[link], from_s)
        else:
            narrows_s[link] = np.minimum(narrows_s[link], from_s)
            later_width[link] = np.minimum(later_width[link], change.width_m)
    return Changes(width, closes_s, narrows_s, np.minimum(later_width, width), span)


def closed_sites(sites: GeoDataFrame, wanted: tuple[str, ...], notes: Notes) -> Bools:
    """Return the sites that the what-if names."""
    ids = sites["site_id"].to_numpy(object)
    names = np.array([fold(name) for name in sites["name"]], dtype=object)
    numbered = np.array([fold(name) for name in sites["numbered_name"]], dtype=object)
    closed = np.zeros(len(sites), dtype=bool)
    for name in wanted:
        is_named = (names == fold(name)) | ((numbered == fold(name)) & (numbered != ""))
        found = ids == name if name in ids else is_named
        if not found.any():
            guess = closest(name, sites["name"])
            raise InputError(
                tr(
                    "The what-if closes “{name}”, but no site in use has that name or id. "
                    "The sites include: {names}.",
                    name=name,
                    names=examples([*([guess] if guess else []), *sites["name"]]),
                )
            )
        if found.sum() > 1:
            message = tr(
                "All {count} sites named “{name}” are closed.", count=sum(found), name=name
            )
            notes.add("what_if_shared_name", message, found.sum(), sites.geometry[found])
        closed |= found
    return closed


def _touched(graph: Graph, change: RoadChange, number: int, crs: CRS) -> tuple[Ints, Floats]:
    """Return links, and offsets on them that include the ends of the changed parts."""
    shape = shapely.from_wkt(change.geometry, on_invalid="ignore")
    xy = shapely.get_coordinates(shape)
    if not len(xy) or not (np.abs(xy) <= [180, 90]).all() or shapely.get_dimensions(shape) == 0:
        raise InputError(
            tr(
                "The geometry of what-if {n} must be a line or polygon in WKT, "
                "with longitude and latitude.",
                n=number,
            )
        )
    shapes = np.array([reproject(shapely.force_2d(shape), WGS84, crs)])
    areas = shapely.make_valid(simple_parts(shapes, POLYGON)[0])
    area, link = shapely.STRtree(graph.lines).query(areas, predicate="intersects")
    inside = shapely.intersection(graph.lines[link], areas[area])
    real = shapely.length(inside) > 0.01
    xy, index = shapely.get_coordinates(inside[real], return_index=True)
    along_link, along_xy = _along(graph, segments(simple_parts(shapes, LINE)[0])[0])
    link = np.concatenate([link[real][index], along_link])
    points = shapely.points(np.concatenate([xy, along_xy]))
    return link, shapely.line_locate_point(graph.lines[link], points)


def _along(graph: Graph, selected: Floats) -> tuple[Ints, Floats]:
    """Return the links that run along the `selected` segments, and where they start and stop."""
    own, owner = segments(graph.lines)
    selected = selected[(selected[:, 0] != selected[:, 1]).any(axis=1)]
    # Closing a gap may have moved a road's end, so the band is wider than `ALONG_M`.
    bands = shapely.buffer(shapely.linestrings(selected), 4 * ALONG_M, cap_style="flat")
    lines = shapely.linestrings(own)
    band, segment = shapely.STRtree(lines).query(bands, predicate="intersects")
    inside = shapely.intersection(lines[segment], bands[band])
    one, other = np.diff(own[segment], axis=1)[:, 0], np.diff(selected[band], axis=1)[:, 0]
    cosine = np.abs((one * other).sum(axis=1)) / (np.hypot(*one.T) * np.hypot(*other.T) + 1e-12)
    near = shapely.distance(inside, shapely.linestrings(selected[band])) <= ALONG_M
    keep = near & (cosine > 0.99) & (shapely.length(inside) > 0.1)
    # A road that only forks off the selected one leaves it again at once.
    apart = shapely.distance(shapely.centroid(inside), shapely.linestrings(selected[band]))
    keep &= apart <= ALONG_M * 1.9
    xy, index = shapely.get_coordinates(inside[keep], return_index=True)
    return owner[segment[keep][index]], xy
