"""Reads the routes or catchments that a town has today, and finds each source's way by them."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import shapely

from ...language import tr
from ..inputs.formats.shapes import valid_polygons
from ..inputs.formats.vector import open_layer
from ..inputs.notes import Notes
from ..inputs.town import Geometries
from ..model import WALK, Bools, Ints
from ..network.mapped import MappedNetwork
from ..scenario.choices import TodaysRoutesInput
from ..signposts.choices import no_single_site, sites_named
from ..street.parties import NO_SITE, Way
from ..street.streets import Streets
from ..street.wayfinding import Wayfinder

ALONG_M = 15.0
"""A road is on a route if it stays this near to it. Routes are often drawn by hand."""
SAMPLES = (0.1, 0.5, 0.9)
"""The shares of a road's length at which that is measured."""
OFF_ROUTE_FACTOR = 20.0
"""Other roads count as so many times as long, so people join the nearest route and stay on it."""


@dataclass(frozen=True, eq=False)
class TodaysRoutes:
    """Lines, or else polygons, with the site of each or `NO_SITE`."""

    shapes: Geometries
    site: Ints
    remarks: tuple[str, ...]
    """What the user must be told about the layer."""

    @property
    def are_catchments(self) -> bool:
        """Whether they are polygons."""
        return bool(shapely.area(self.shapes[0]) > 0)

    def ways(self, mapped: MappedNetwork, streets: Streets) -> dict[int, tuple[Way, int]]:
        """Return the way on foot and the site of each source that they lead to an open site."""
        homes, tree = mapped.sources.geometry.to_numpy(), shapely.STRtree(self.shapes)
        if self.are_catchments:
            source, shape = tree.query(homes, "intersects")
            largest_first = np.argsort(-shapely.area(self.shapes[shape]), kind="stable")
            source, shape = source[largest_first], shape[largest_first]
        else:
            source, shape = tree.query_nearest(homes, all_matches=False)
        vertex = mapped.network.sources.vertex[:, WALK]
        finders, ways = dict[int, Wayfinder](), {}
        for row, site in dict(zip(source.tolist(), self.site[shape].tolist())).items():
            if site not in finders:
                finders[site] = Wayfinder(self._as_signposted(streets, site), WALK)
            if found := finders[site].nearest(int(vertex[row])):
                ways[row] = found
        return ways

    def _as_signposted(self, streets: Streets, site: int) -> Streets:
        """Return the streets as they seem to someone who is bound for `site`."""
        sites, seconds = streets.sites, streets.seconds
        if site != NO_SITE:
            capacity = np.where(np.arange(len(sites.capacity)) == site, sites.capacity, 0)
            sites = replace(sites, capacity=capacity)
        if not self.are_catchments:
            on_route = _along(streets.lines, self.shapes[np.isin(self.site, (site, NO_SITE))])
            seconds = seconds * np.where(on_route, 1, OFF_ROUTE_FACTOR)[:, None, None]
        return replace(streets, sites=sites, seconds=seconds)


def read_todays_routes(spec: TodaysRoutesInput, mapped: MappedNetwork) -> TodaysRoutes:
    """Return the layer, with its sites found among those of `mapped`. Raises `InputError`."""
    notes = Notes()
    layer = valid_polygons(open_layer(spec, "todays_routes", mapped.crs, notes))
    is_area, has_length = shapely.area(layer.geometry) > 0, shapely.length(layer.geometry) > 0
    if not has_length.any() or (is_area.any() and (has_length & ~is_area).any()):
        raise layer.error(tr("Give either lines or polygons as today's routes."))
    message = tr("Features that are neither lines nor polygons: {count}.", count=sum(~has_length))
    layer.note("not_a_route", message, ~has_length)
    layer = layer.take(has_length)
    names, sites = layer.texts(layer.field(spec.site, "todays_routes.site")), {"": NO_SITE}
    for name in sorted(set(names) - {""}):
        found = sites_named(mapped, name)
        if len(found) != 1:
            raise layer.error(no_single_site(mapped, name))
        sites[name] = int(found[0])
    site = np.array([sites[name] for name in names], np.int64)
    if is_area.any() and (site == NO_SITE).any():
        feature = layer.table.index[np.argmax(site == NO_SITE)]
        raise layer.error(
            tr("Feature {feature} names no site. Choose the field that does.", feature=feature)
        )
    if is_area.any():
        idle = ~shapely.intersects(layer.geometry, shapely.union_all(mapped.sources.geometry))
    else:
        roads = mapped.roads.geometry.to_numpy()
        followed = shapely.union_all(roads[_along(roads, layer.geometry)])
        idle = ~(shapely.distance(layer.geometry, followed) <= ALONG_M)
    if idle.all():
        raise layer.error(tr("None of its features follows a road or holds a home."))
    message = tr("Features that follow no road or hold no home: {count}.", count=idle.sum())
    layer.note("idle_route", message, idle)
    return TodaysRoutes(layer.geometry[~idle], site[~idle], tuple(n.message for n in notes.found))


def _along(roads: Geometries, routes: Geometries) -> Bools:
    points = shapely.line_interpolate_point(roads[:, None], SAMPLES, normalized=True)
    near = np.zeros(points.size, dtype=bool)
    near[shapely.STRtree(routes).query_nearest(points.ravel(), max_distance=ALONG_M)[0]] = True
    return np.asarray(near.reshape(points.shape).all(axis=1))
