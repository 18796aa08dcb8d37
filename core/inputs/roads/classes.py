"""What a road's class says about its width and who may use it."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping

from ..formats.layer import Layer, Texts, among, each
from ..formats.numbers import BLANKS

FOOT_ONLY = frozenset({"pedestrian", "footway", "steps", "path"})
NOT_ROADS = frozenset(
    {"proposed", "planned", "construction", "abandoned", "disused", "razed", "demolished", "no"}
    | {"runway", "taxiway", "apron", "raceway", "platform", "bus_stop", "bus_guideway"}
    | {"rail", "railway", "railroad", "tram", "subway", "light_rail", "monorail", "narrow_gauge"}
    | {"ferry", "river", "stream", "canal", "elevator", "rest_area", "services", "via_ferrata"}
    | {"鉄道", "滑走路", "計画道路", "未供用", "建設中", "航路", "工事中", "not_a_road"}
)
_OTHER_THINGS = ("railway", "aeroway", "waterway", "aerialway", "barrier", "power", "route")
_ALIASES = {
    **dict.fromkeys(("cycleway", "sidewalk", "corridor", "crossing", "歩道"), "footway"),
    **dict.fromkeys(("bridleway", "trail", "徒歩道"), "path"),
    **dict.fromkeys(("stairs", "階段", "石段"), "steps"),
    **dict.fromkeys(("freeway", "高速道路", "高速自動車国道等", "自動車専用道路"), "motorway"),
    "高速自動車国道": "motorway",
    **dict.fromkeys(("歩行者専用道路", "自転車歩行者専用道路"), "footway"),
    **dict.fromkeys(("road", "市区町村道等", "市町村道"), "unclassified"),
    "市区町村道": "unclassified",
    "国道": "primary",
    "都道府県道": "secondary",
    "庭園路": "service",
    "busway": "service",
}


def class_names(word: str) -> list[str]:
    """Return the classes in a value, which may be a list such as `['path', 'steps']`."""
    return [name for part in re.split(r"[\[\]'\",;|]", word) if (name := part.strip())]


def standard_classes(word: str) -> set[str]:
    """Return the OpenStreetMap classes that a value stands for."""
    names = (re.sub(r"_link$|_grade\d$", "", name) for name in class_names(word))
    return {_ALIASES.get(name, name) for name in names}


def class_width_m(word: str, widths: Mapping[str, float]) -> float:
    """Return the least width of a value's classes, or NaN if none is known."""
    own = [widths[name] for name in class_names(word) if name in widths]
    usual = [widths[name] for name in standard_classes(word) if name in widths]
    return min(own if len(own) == len(class_names(word)) else usual, default=math.nan)


def not_roads(layer: Layer, classes: Texts) -> Texts:
    """Return which features are railways, runways, plans and the like."""
    found = each(lambda word: bool(standard_classes(word) & NOT_ROADS), classes, bool)
    for name in _OTHER_THINGS:
        if layer.find(name) and layer.find("highway"):
            other = ~among(layer.words(layer.find(name)), BLANKS | {"no"})
            found |= other & among(classes, BLANKS)
    return found
