"""The segments of Overture Maps' transportation theme.

Most of what it says about a road is a list of rules, each of which may hold for only a part of the
segment. Segments are cut where a rule starts or ends, and each list is replaced by a plain value.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import shapely
from shapely.ops import substring

from ....language import Phrase, tr
from ..formats.layer import Layer
from . import overture_rules as rules
from .product import Product, ProductField, find_field

_NOT_ROADS = {"rail": "rail", "water": "ferry"}
_PLAIN_VALUE: dict[str, Callable[[rules.Rules], str]] = {
    "road_flags": rules.structure,
    "level_rules": rules.level,
    "width_rules": rules.width,
    "speed_limits": rules.speed_limit,
    "access_restrictions": rules.oneway,
}
_ACCESS = {"foot": rules.foot_access, "motorcar": rules.car_access}


def _is_overture(layer: Layer) -> bool:
    subtypes = set(layer.words(layer.find("subtype"))) - {""}
    has_rules = find_field(layer, *_PLAIN_VALUE) is not None
    return has_rules or (bool(subtypes) and subtypes <= {"road", *_NOT_ROADS})


def _prepare(layer: Layer) -> Layer:
    fields = {name: field for name in _PLAIN_VALUE if (field := find_field(layer, name))}
    lists = {name: _rules_in(layer, field) for name, field in fields.items()}
    rows, middles, lines = [], [], []
    for row, line in enumerate(layer.geometry):
        cuts = {end for each in lists.values() for rule in each[row] for end in rules.span(rule)}
        for middle, piece in _pieces(line, sorted(cuts | {0, 1})):
            rows.append(row)
            middles.append(middle)
            lines.append(piece)

    def plain(name: str, value_of: Callable[[rules.Rules], str]) -> list[str]:
        return [value_of(rules.at(lists[name][row], at)) for row, at in zip(rows, middles)]

    columns: dict[str, Any] = {
        field: plain(name, _PLAIN_VALUE[name]) for name, field in fields.items()
    }
    if "access_restrictions" in fields:
        for tag, access in _ACCESS.items():
            if not layer.find(tag):
                columns[tag] = plain("access_restrictions", access)
    if names := layer.find("names"):
        columns[names] = np.array([rules.primary_name(v) for v in layer.table[names]], object)[rows]
    pieces = replace(layer.take(rows), geometry=np.array(lines, dtype=object))
    class_field = layer.find("class") or "class"
    kinds = zip(pieces.words(layer.find("subtype")), pieces.texts(layer.find("class")))
    columns[class_field] = [_NOT_ROADS.get(subtype, name) for subtype, name in kinds]
    return replace(pieces, table=pieces.table.assign(**columns))


def _rules_in(layer: Layer, field: str) -> list[rules.Rules]:
    found = []
    for feature, value in layer.table[field].items():
        try:
            found.append(rules.parse_rules(value))
        except ValueError as error:
            raise layer.error(
                tr(
                    "The rules in field “{field}” of feature {feature} cannot be read; a shapefile "
                    "cuts them short. Download the roads again as GeoJSON or a GeoPackage.",
                    field=field,
                    feature=feature,
                )
            ) from error
    return found


def _pieces(line: Any, cuts: list[float]) -> list[tuple[float, Any]]:
    """Return the parts of a line between `cuts`, with their middles, as shares of its length."""
    spans = list(zip(cuts, cuts[1:]))
    if len(spans) == 1 or line is None or line.is_empty:
        return [(0.5, line)]
    if shapely.get_num_geometries(line) == 1:
        line = shapely.get_geometry(line, 0)
    if not isinstance(line, shapely.LineString):
        return [(rules.ANYWHERE, line)]
    return [((a + b) / 2, substring(line, a, b, normalized=True)) for a, b in spans]


PRODUCT = Product(
    name=Phrase("Overture Maps roads"),
    role="roads",
    recognised_by=(("subtype",), *((name,) for name in _PLAIN_VALUE)),
    confirm=_is_overture,
    prepare=_prepare,
    fields=(
        ProductField(("class",), keys=("roads.class",)),
        ProductField(("road_flags",), keys=("roads.bridge", "roads.tunnel")),
        ProductField(("level_rules", "level"), keys=("roads.level",)),
        ProductField(("width_rules",), keys=("roads.width",)),
        ProductField(("speed_limits",), keys=("roads.speed",)),
        ProductField(("access_restrictions",), keys=("roads.oneway",)),
        ProductField(("names", "names.primary"), keys=("roads.name",)),
    ),
)
