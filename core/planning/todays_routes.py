"""Reads the routes or catchments that a town has today, and finds each source's way by them."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import shapely

from ...language import tr
from ..inputs.formats.layer import Layer
from ..inputs.formats.shapes import valid_polygons
from ..inputs.formats.vector import open_layer
from ..inputs.notes import Notes, examples
from ..inputs.town import Geometries
from ..model import CAR, CLOSED, WALK, Bools, Ints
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
MODE_WORDS = {
    WALK: {"", "walk", "foot", "on foot", "徒歩", "歩行"},
    CAR: {"car", "by car", "drive", "車", "自動車", "車両"},
}


@dataclass(frozen=True, eq=False)
class TodaysRoutes:
    """Lines, or else polygons, with the site of each or `NO_SITE`."""

    shapes: Geometries
    site: Ints
    mode: Ints
    """`WALK` or `CAR`."""
    remarks: tuple[str, ...]
    """What the user must be told about the layer."""

    @property
    def are_catchments(self) -> bool:
        """Whether they are polygons."""
        return bool(shapely.area(self.shapes[0]) > 0)

    def told_to_drive(self, mapped: MappedNetwork) -> Bools:
        """Return [source]: whether it is in a catchment for cars, or nearest to their route."""
        homes = mapped.sources.geometry.to_numpy()
        walked, driven = (shapely.union_all(self.shapes[self.mode == of]) for of in (WALK, CAR))
        if self.are_catchments:
            return np.asarray(shapely.intersects(driven, homes))
        to_walked_m = np.nan_to_num(shapely.distance(walked, homes), nan=np.inf)
        return np.asarray(shapely.distance(driven, homes) < to_walked_m)

    def ways(
        self, mapped: MappedNetwork, streets: Streets, mode: int
    ) -> dict[int, tuple[Way, int]]:
        """Return the way and the site of each source that those for `mode` lead to an open site."""
        shapes, sites = self.shapes[self.mode == mode], self.site[self.mode == mode]
        homes, tree = mapped.sources.geometry.to_numpy(), shapely.STRtree(shapes)
        if self.are_catchments:
            source, shape = tree.query(homes, "intersects")
            largest_first = np.argsort(-shapely.area(shapes[shape]), kind="stable")
            source, shape = source[largest_first], shape[largest_first]
        else:
            source, shape = tree.query_nearest(homes, all_matches=False)
        vertex = mapped.network.sources.vertex[:, mode]
        finders, ways = dict[int, Wayfinder](), {}
        for row, site in dict(zip(source.tolist(), sites[shape].tolist())).items():
            if site not in finders:
                finders[site] = Wayfinder(self._as_signposted(streets, site, mode), mode)
            if found := finders[site].nearest(int(vertex[row])):
                ways[row] = found
        return ways

    def _as_signposted(self, streets: Streets, site: int, mode: int) -> Streets:
        """Return the streets as they seem to someone who is bound for `site` by `mode`."""
        sites, seconds = streets.sites, streets.seconds
        if site != NO_SITE:
            capacity = np.where(np.arange(len(sites.capacity)) == site, sites.capacity, 0)
            sites = replace(sites, capacity=capacity)
        if not self.are_catchments:
            theirs = np.isin(self.site, (site, NO_SITE)) & (self.mode == mode)
            on_route = _along(streets.lines, self.shapes[theirs])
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
    mode = _modes(layer, spec)
    for each in np.unique(site[(mode == CAR) & (site != NO_SITE)]).tolist():
        if mapped.network.sites.access[each, CAR] == CLOSED:
            message = tr(
                "It sends cars to “{name}”, which takes none. Change the route, or answer “Can "
                "cars go to these sites?” with yes.",
                name=mapped.sites["name"].iloc[each],
            )
            raise layer.error(message)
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
    remarks = tuple(note.message for note in notes.found)
    return TodaysRoutes(layer.geometry[~idle], site[~idle], mode[~idle], remarks)


def _modes(layer: Layer, spec: TodaysRoutesInput) -> Ints:
    field = layer.field(spec.mode, "todays_routes.mode")
    walks, drives = (np.isin(layer.words(field), list(MODE_WORDS[mode])) for mode in (WALK, CAR))
    if not (walks | drives).all():
        message = tr(
            "“{field}” must say “walk” or “car”, but holds: {values}. Correct it, or choose "
            "another field.",
            field=field,
            values=examples(layer.texts(field)[~(walks | drives)]),
        )
        raise layer.error(message)
    return np.where(drives, CAR, WALK)


def _along(roads: Geometries, routes: Geometries) -> Bools:
    points = shapely.line_interpolate_point(roads[:, None], SAMPLES, normalized=True)
    near = np.zeros(points.size, dtype=bool)
    near[shapely.STRtree(routes).query_nearest(points.ravel(), max_distance=ALONG_M)[0]] = True
    return np.asarray(near.reshape(points.shape).all(axis=1))
