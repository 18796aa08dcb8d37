"""Reads each road's class, and whether it is a bridge or a tunnel, from fields of words or codes.

What the user says of a value comes first, then the product's table, then the usual words. A value
that none of them explains is always reported.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import shapely

from ....language import tr
from ...caveat import EVERYONE, Remedy
from ...model import Bools
from ...scenario import CLASS_WIDTHS_M, RoadsInput
from ..formats.layer import NO, YES, Layer, Texts, among, each
from ..formats.numbers import BLANKS
from ..notes import examples
from ..products.product import plain_code
from ..products.recognition import fields_for, product_of
from .classes import NOT_ROADS, class_names, not_roads, standard_classes

DECISIVE_SHARE = 0.05
"""Unknown classes on more of the roads' length than this are a caveat, not just a warning."""
_STRUCTURES = {
    **dict.fromkeys(("bridge", "viaduct", "overpass", "flyover", "elevated"), "bridge"),
    **dict.fromkeys(("橋", "橋梁", "橋りょう", "高架", "高架橋", "橋・高架"), "bridge"),
    **dict.fromkeys(("tunnel", "underpass", "トンネル", "隧道", "地下道"), "tunnel"),
    **dict.fromkeys(("ground", "通常部", "通常", "一般部", "雪覆い", "雪囲い"), "ground"),
}
_KINDS_OF_YES = frozenset(
    {"aqueduct", "boardwalk", "cantilever", "covered", "low_water_crossing", "movable", "trestle"}
    | {"suspension", "building_passage", "passage", "culvert", "avalanche_protector", "flooded"}
)
_CLASSES = frozenset({*CLASS_WIDTHS_M, *NOT_ROADS})


@dataclass(frozen=True, eq=False)
class RoadKinds:
    """What each feature is. `classes` may hold several, as `unclassified;steps`."""

    classes: Texts
    class_labels: Texts
    """The class as the results show it."""
    bridge: Bools
    tunnel: Bools
    not_a_road: Bools
    fields: list[str]
    """The fields that were read."""

    def take(self, rows: Bools) -> RoadKinds:
        """Return those of some features."""
        columns = {name: values[rows] for name, values in vars(self).items() if name != "fields"}
        return RoadKinds(**columns, fields=self.fields)


def read_kinds(layer: Layer, written: Layer, spec: RoadsInput) -> RoadKinds:
    """Return what the features of `layer` are. `written` is the layer before it was decoded."""
    fields = {
        "class": fields_for(layer, spec.road_class, "roads.class"),
        "bridge": fields_for(layer, spec.bridge, "roads.bridge"),
        "tunnel": fields_for(layer, spec.tunnel, "roads.tunnel"),
    }
    told = {"class": spec.class_values, "bridge": spec.bridge_values, "tunnel": spec.tunnel_values}
    # What the user says of a field holds wherever that field is read.
    stated = {
        fields[key][0] if fields[key] else _no_field(layer, key): meanings
        for key, meanings in reversed(told.items())
        if meanings
    }

    def words(key: str) -> Texts:
        return _words(layer, written, fields[key], told[key] or stated.get(fields[key][0], {}))

    blank = np.full(len(layer), "", dtype=object)
    in_class, in_bridge, in_tunnel = (words(key) if fields[key] else blank for key in fields)
    every = in_class + ";" + in_bridge + ";" + in_tunnel
    not_a_road = not_roads(layer, in_class)
    not_a_road |= each(lambda word: bool(standard_classes(word) & NOT_ROADS - NO), every, bool)
    classes = each(_without_structures, in_class, object)
    _mention_unknown_classes(layer, classes, ~not_a_road, fields["class"])
    bridge = _says_yes(layer, in_bridge, fields["bridge"])
    bridge |= among(layer.words(layer.find("man_made")), {"pier", "breakwater", "groyne"})
    is_shared = set(fields["tunnel"]) <= set(fields["bridge"])
    tunnel = _says_yes(layer, blank if is_shared else in_tunnel, fields["tunnel"])
    # One field often tells bridges from tunnels, whichever of the two it was chosen for.
    if spec.bridge != "":
        bridge |= each(lambda word: _names(word, "bridge"), every, bool)
    if spec.tunnel != "":
        tunnel |= each(lambda word: _names(word, "tunnel"), every, bool)
    labels = classes if len(fields["class"]) != 1 else layer.texts(fields["class"][0])
    if spec.class_values:  # So that a result's roads can be read again without the meanings.
        labels = classes
    read = [field for each_key in fields.values() for field in each_key]
    return RoadKinds(classes, labels, bridge, tunnel, not_a_road, read)


def _no_field(layer: Layer, key: str) -> str:
    raise layer.error(
        tr("“{key}” needs a field. Choose one for “{field}”.", key=f"{key}_values", field=key)
    )


def _words(layer: Layer, written: Layer, fields: list[str], stated: Mapping[str, str]) -> Texts:
    """Return the words of all `fields` as one list, or what was stated of the first one's value."""
    words = layer.words(fields[0])
    for field in fields[1:]:
        words = words + ";" + layer.words(field)
    meanings = {plain_code(value): meaning for value, meaning in stated.items()}
    values = layer.texts(fields[0])
    if product_of(layer) and fields[0] in written.fields:
        # A product may have cut a feature into pieces, which all keep its id.
        by_id = dict(zip(written.table.index, written.texts(fields[0])))
        values = np.array([by_id[feature] for feature in layer.table.index], dtype=object)
    said = each(lambda value: meanings.get(plain_code(value), ""), values, object)
    return np.where(said != "", said, words)


def _without_structures(word: str) -> str:
    names = (name for name in class_names(word) if name not in _STRUCTURES and name not in BLANKS)
    return ";".join(dict.fromkeys(names))


def _names(word: str, structure: str) -> bool:
    return any(_STRUCTURES.get(name) == structure for name in class_names(word))


def _says_yes(layer: Layer, words: Texts, fields: list[str]) -> Bools:
    """Return where a field of bridges, or of tunnels, says yes. An unknown value does, loudly."""

    def parts(word: str) -> set[str]:
        return {plain_code(name) for name in class_names(word)} - NO - set(_STRUCTURES)

    def is_unknown(word: str) -> bool:
        return any(standard_classes(name) - _CLASSES for name in parts(word) - YES - _KINDS_OF_YES)

    unknown = each(is_unknown, words, bool)
    is_yes = each(lambda word: bool(parts(word) & (YES | _KINDS_OF_YES)), words, bool)
    found: Bools = unknown | is_yes
    if not unknown.any():
        return found
    field, values = fields[0], examples(layer.texts(fields[0])[unknown])
    if found.all():
        raise layer.error(
            tr(
                "Field “{field}” would make every road a bridge or a tunnel, since its values "
                "({values}) are not known. Say what each means, or use no field.",
                field=field,
                values=values,
            )
        )
    message = tr(
        "Roads with an unknown value in “{field}” ({values}), taken as bridges or tunnels, which "
        "do not join the roads that they cross: {count}.",
        field=field,
        values=values,
        count=unknown.sum(),
    )
    _report(layer, "unknown_structure", message, unknown)
    return found


def _mention_unknown_classes(layer: Layer, classes: Texts, roads: Bools, fields: list[str]) -> None:
    unknown = roads & each(lambda word: bool(standard_classes(word) - _CLASSES), classes, bool)
    if (classes != "").any():
        unknown |= roads & (classes == "")
    message = tr(
        "Roads with an unknown class in “{field}” ({values}), taken as open to walkers and cars: "
        "{count}.",
        field=fields[0] if fields else "",
        values=examples(classes[unknown]),
        count=unknown.sum(),
    )
    _report(layer, "unknown_class", message, unknown)


def _report(layer: Layer, code: str, message: str, rows: Bools) -> None:
    remedy = tr("Say what each value means, under “More about the data”.")
    length = np.nan_to_num(shapely.length(layer.geometry))
    if length[rows].sum() > DECISIVE_SHARE * length.sum():
        layer.notes.caveat(code, message, EVERYONE, layer.geometry[rows], remedy=Remedy(remedy))
    else:
        layer.note(code, f"{message} {remedy}", rows)
