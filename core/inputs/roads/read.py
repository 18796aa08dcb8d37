"""Reads the roads."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import Any

import numpy as np
import shapely
from geopandas import GeoDataFrame

from ....language import tr
from ...scenario import RoadsInput
from ..formats.layer import Layer, Texts, among, each
from ..formats.osm import expand_tags
from ..formats.shapes import LINE, simple_parts
from ..limits import MAX_ROAD_KM, MAX_ROAD_POINTS, check_size
from ..needs import ReadingNeeds
from ..products.product import find_field, plain_code
from ..products.recognition import product_of, recognise
from ..products.unused import mention_unused
from .access import ACCESS_FIELDS, allowed_modes
from .given_split import read_split
from .meanings import RoadKinds, read_kinds
from .oneway import car_directions, oneway_field
from .overpasses import part_overpasses
from .speeds import read_paces
from .widths import read_widths, width_fields

SHORTEST_ROAD_M = 0.001
"""A shorter line is a point drawn twice, and is left out."""
_LEVELS = {str(level): level for level in range(-9, 10)}
_DECISIVE = (
    r"^(?!walk_|car_|subclass|lane_markings).*"
    r"(width|幅員|道路幅|lanes|車線|one_?way|一方通行|speed|速度|bridge|橋|高架|tunnel|トンネル"
    r"|class|種別|通行|歩行者|access|closed|travel_time)"
)
"""The names of fields that could change the answer. A result's own, like `walk_width`, cannot."""
_QUOTED = r"""(?:'[^']*'|"[^"]*")"""


def read_roads(layer: Layer, spec: RoadsInput, needs: ReadingNeeds) -> GeoDataFrame:
    """Return single lines with their attributes.

    The columns are `name`, `road_class`, `width`; `walk`, `car_forward` and `car_backward` (who
    may go); `walk_pace` and `car_pace` (s/m, or NaN for the setting); `speed_limit` (m/s or NaN);
    `bridge` (or pier), `tunnel`, `level`; and under the own-split rule those of `read_split`.
    """
    written = _with_lines(replace(layer, table=expand_tags(layer.table)))
    layer, kinds = _usable(written, spec)
    walk, car = allowed_modes(layer, kinds.classes)
    forward, backward = car_directions(layer, spec.oneway)
    width, measured = read_widths(layer, spec, kinds.classes, needs)
    stated_level = _stated_levels(layer)
    usual_level = np.where(kinds.bridge, 1, np.where(kinds.tunnel, -1, 0))
    columns = {
        "name": _names(layer, spec),
        "road_class": kinds.class_labels,
        "width": width,
        "walk": walk,
        "car_forward": car & forward,
        "car_backward": car & backward,
        **read_paces(layer, spec),
        "bridge": kinds.bridge,
        "tunnel": kinds.tunnel,
        "level": np.where(stated_level != 0, stated_level, usual_level),
    }
    mention_unused(layer, decisive=_DECISIVE, used=[*kinds.fields, *_other_fields(layer, spec)])
    if needs.own_split:
        columns.update(read_split(layer, spec, width, measured))
    lines, owner = simple_parts(layer.geometry, LINE)
    if (product := product_of(layer)) and product.cut_at_overpasses:
        lines = part_overpasses(lines, stated_level[owner])
    return GeoDataFrame(
        {name: values[owner] for name, values in columns.items()}, geometry=lines, crs=layer.crs
    )


def _names(layer: Layer, spec: RoadsInput) -> Texts:
    """Return the names. OSMnx writes those of merged ways as a list, such as `['A', 'B']`."""
    names = layer.texts(layer.field(spec.name, "roads.name"))
    for row, name in enumerate(names):
        if re.fullmatch(rf"\[{_QUOTED}(, ?{_QUOTED})*\]", name):
            names[row] = " / ".join(sorted(part[1:-1] for part in re.findall(_QUOTED, name)))
    return names


def marked_exits(layer: Layer) -> tuple[Any, ...]:
    """Return the exits of an earlier result, whose roads stop at them."""
    marks = layer.words(layer.find("exit_end"))
    return tuple(
        shapely.Point(shapely.get_coordinates(line)[end])
        for end, word in ((0, "tail"), (-1, "head"))
        for line in layer.geometry[among(marks, {word, "both"}) & layer.located()]
    )


def _with_lines(layer: Layer) -> Layer:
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
    return layer.take(~empty)


def _usable(written: Layer, spec: RoadsInput) -> tuple[Layer, RoadKinds]:
    """Return the features that are roads, decoded if they are a known product."""
    layer = recognise(written, "roads")
    kinds = read_kinds(layer, written, spec)
    message = tr(
        "Features that are not roads (railways, runways, planned roads) left out: {count}.",
        count=kinds.not_a_road.sum(),
    )
    layer.note("not_a_road", message, kinds.not_a_road)
    if kinds.not_a_road.all():
        raise layer.error(tr("None of its features is a usable road. Choose another layer."))
    return layer.take(~kinds.not_a_road), kinds.take(~kinds.not_a_road)


def _other_fields(layer: Layer, spec: RoadsInput) -> list[str | None]:
    keys = ("lanes", "speed", "measured_speed", "walk_time", "car_time", "name")
    return [
        *(layer.field(getattr(spec, key), f"roads.{key}") for key in keys),
        *(find_field(layer, tag) for tag in ACCESS_FIELDS),
        *width_fields(layer, spec),
        oneway_field(layer, spec.oneway),
    ]


def _stated_levels(layer: Layer) -> Any:
    """Return 0 on the ground, more above it and less below."""
    field = layer.field(None, "roads.level")
    # Elsewhere a field called "layer" is a drawing layer, or the source of merged features.
    if field is None and layer.find("highway", "fclass"):
        field = layer.find("layer")
    return each(lambda word: _LEVELS.get(plain_code(word), 0), layer.words(field), np.int64)
