"""Reads the roads."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import shapely
from geopandas import GeoDataFrame

from ....language import tr
from ...model import Bools, Floats
from ...scenario import CLASS_WIDTHS_M, RoadsInput
from ...scenario.field_names import fold
from ...text.wording import amount
from ..formats.layer import NO, Layer, Texts, among, each
from ..formats.numbers import BLANKS, KM_PER_HOUR, METRES, parse_least, parse_seconds
from ..formats.osm import expand_tags
from ..formats.shapes import LINE, simple_parts
from ..limits import MAX_ROAD_KM, MAX_ROAD_POINTS, check_size
from ..needs import ReadingNeeds
from ..notes import examples
from .classes import allowed_modes, class_width_m, not_roads
from .given_split import read_split
from .oneway import car_directions

SHORTEST_ROAD_M = 0.001
"""A shorter line is a point drawn twice, and is left out."""
WIDEST_ROAD_M = 200
MOST_LANES = 20
FASTEST_KM_H = 200
"""A width, a number of lanes or a speed above these limits is taken for a code or a mistake."""


def read_roads(layer: Layer, spec: RoadsInput, needs: ReadingNeeds) -> GeoDataFrame:
    """Return single lines with their attributes.

    The columns are `name`, `road_class`, `width`; `walk`, `car_forward` and `car_backward` (who
    may go); `walk_pace` and `car_pace` (s/m, or NaN for the setting); `speed_limit` (m/s or NaN);
    `bridge` (or pier), `tunnel`, `level`; and under the own-split rule those of `read_split`.
    """
    layer = _usable(replace(layer, table=expand_tags(layer.table)), spec)
    class_field = layer.field(spec.road_class, "roads.class")
    classes = layer.words(class_field)
    walk, car = allowed_modes(layer, classes)
    forward, backward = car_directions(layer, spec.oneway)
    width, measured = _widths(layer, spec, classes, needs)
    bridge = _is_set(layer, layer.field(spec.bridge, "roads.bridge"))
    bridge |= among(layer.words(layer.find("man_made")), {"pier", "breakwater", "groyne"})
    tunnel = _is_set(layer, layer.field(spec.tunnel, "roads.tunnel"))
    columns = {
        "name": layer.texts(layer.field(spec.name, "roads.name")),
        "road_class": layer.texts(class_field),
        "width": width,
        "walk": walk,
        "car_forward": car & forward,
        "car_backward": car & backward,
        **_paces(layer, spec),
        "bridge": bridge,
        "tunnel": tunnel,
        "level": _levels(layer, bridge, tunnel),
    }
    if needs.own_split:
        columns.update(read_split(layer, spec, width, measured))
    lines, owner = simple_parts(layer.geometry, LINE)
    return GeoDataFrame(
        {name: values[owner] for name, values in columns.items()}, geometry=lines, crs=layer.crs
    )


def marked_exits(layer: Layer) -> tuple[Any, ...]:
    """Return the exits of an earlier result, whose roads stop at them."""
    marks = layer.words(layer.find("exit_end"))
    return tuple(
        shapely.Point(shapely.get_coordinates(line)[end])
        for end, word in ((0, "tail"), (-1, "head"))
        for line in layer.geometry[among(marks, {word, "both"}) & layer.located()]
    )


def _usable(layer: Layer, spec: RoadsInput) -> Layer:
    lines, owner = simple_parts(layer.geometry, LINE)
    if not len(lines):
        raise layer.error(tr("Roads must be lines, and it has none. Choose a layer of lines."))
    length = np.bincount(owner, shapely.length(lines), len(layer))
    points = shapely.get_num_coordinates(lines).sum()
    check_size(layer.notes.layer, tr("points on lines"), points, MAX_ROAD_POINTS)
    check_size(layer.notes.layer, tr("km of roads"), length.sum() / 1000, MAX_ROAD_KM)
    empty = length < SHORTEST_ROAD_M
    message = tr("Features with no line, or one of no length, left out: {count}.", count=sum(empty))
    layer.note("empty_road", message, empty)
    other = ~empty & not_roads(layer, layer.words(layer.field(spec.road_class, "roads.class")))
    message = tr(
        "Features that are not roads (railways, runways, planned roads) left out: {count}.",
        count=other.sum(),
    )
    layer.note("not_a_road", message, other)
    if (empty | other).all():
        raise layer.error(tr("None of its features is a usable road. Choose another layer."))
    return layer.take(~empty & ~other)


def _positive(
    layer: Layer, field: str | None, parse: Callable[[str], float], most: float, least: float = 1e-9
) -> Floats:
    """Return a field's plausible values, and NaN with a note for the others."""
    words = layer.words(field)
    values = each(parse, words, float)
    good = (values >= least) & (values <= most)
    bad = ~good & ~among(words, BLANKS)
    message = tr(
        "Roads whose “{field}” is zero, implausible or unreadable ({values}), "
        "treated as blank: {count}.",
        field=field,
        values=examples(layer.texts(field)[bad]),
        count=bad.sum(),
    )
    layer.note("unreadable_value", message, bad)
    return np.where(good, values, np.nan)


def _widths(
    layer: Layer, spec: RoadsInput, classes: Texts, needs: ReadingNeeds
) -> tuple[Floats, Bools]:
    """Return the widths, and which of them were given rather than assumed."""
    if isinstance(spec.width, (int, float)):
        return np.full(len(layer), float(spec.width)), np.full(len(layer), True)
    field = layer.field(spec.width, "roads.width")
    width = _positive(layer, field, lambda word: parse_least(word, METRES), WIDEST_ROAD_M)
    measured = ~np.isnan(width)
    if spec.width and not measured.any():
        raise layer.error(
            tr("Field “{field}” holds no widths in metres. Choose another field.", field=field)
        )
    if spec.width is None and measured.any():
        layer.notes.add("field_guessed", tr("Widths were read from “{field}”.", field=field))
    lanes_field = layer.field(spec.lanes, "roads.lanes")
    lanes = _positive(layer, lanes_field, lambda word: parse_least(word, {"": 1}), MOST_LANES)
    by_lanes = ~measured & ~np.isnan(lanes)
    width = np.where(by_lanes, lanes * needs.lane_width_m, width)
    message = tr("Roads whose width was taken from their lanes: {count}.", count=by_lanes.sum())
    layer.notes.add("width_from_lanes", message, by_lanes.sum())

    table = {**CLASS_WIDTHS_M, **{fold(name): m for name, m in needs.class_widths_m.items()}}
    usual = each(lambda word: class_width_m(word, table), classes, float)
    by_class = np.isnan(width) & ~np.isnan(usual)
    width = np.where(by_class, usual, width)
    message = tr("Roads whose width was assumed from their class: {count}.", count=by_class.sum())
    layer.notes.add("width_from_class", message, by_class.sum())

    unknown = np.isnan(width)
    message = tr(
        "Roads with no width and no known class ({values}), taken as {width} m wide: {count}.",
        values=examples(word for word in classes[unknown] if word) or "-",
        width=amount(needs.default_width_m),
        count=unknown.sum(),
    )
    layer.note("width_default", message, unknown)
    return np.where(unknown, needs.default_width_m, width), measured


def _paces(layer: Layer, spec: RoadsInput) -> dict[str, Floats]:
    def pace(chosen: str | None, key: str) -> Floats:
        field = layer.field(chosen, key)
        seconds = _positive(layer, field, lambda word: parse_seconds(word, 1), 1e6)
        if chosen is None and field is not None:
            message = tr("Travel times were read from “{field}”, in seconds.", field=field)
            layer.notes.add("field_guessed", message)
        return np.asarray(seconds / shapely.length(layer.geometry))

    field = layer.field(spec.speed, "roads.speed")
    speed = _positive(layer, field, lambda word: parse_least(word, KM_PER_HOUR), FASTEST_KM_H) / 3.6
    car_pace = pace(spec.car_time, "roads.car_time")
    # A speed field that was only recognised holds legal limits, which an evacuation never
    # reaches: it may slow cars down, but never speeds them up.
    if spec.speed:
        car_pace = np.where(np.isnan(car_pace), 1 / speed, car_pace)
    return {
        "walk_pace": pace(spec.walk_time, "roads.walk_time"),
        "car_pace": car_pace,
        "speed_limit": speed,
    }


def _is_set(layer: Layer, field: str | None) -> Bools:
    """Read a field such as `bridge`, in which any word but no, like `viaduct`, is yes."""
    return ~among(layer.words(field), NO | {"0.0"})


def _levels(layer: Layer, bridge: Bools, tunnel: Bools) -> Any:
    """Return 0 on the ground, more above it and less below."""
    stated = np.zeros(len(layer), dtype=np.int64)
    # Elsewhere a field called "layer" is a drawing layer, or the source of merged features.
    if layer.find("highway", "fclass"):
        words = layer.words(layer.find("layer"))
        stated = each(lambda w: int(w) if w in {str(i) for i in range(-5, 6)} else 0, words, int)
    return np.where(stated != 0, stated, np.where(bridge, 1, np.where(tunnel, -1, 0)))
