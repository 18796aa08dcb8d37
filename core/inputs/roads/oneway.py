"""Reads which way cars may drive."""

from __future__ import annotations

import numpy as np
import shapely

from ....language import tr
from ...model import Bools
from ..formats.layer import Layer, among, each
from ..formats.numbers import BLANKS
from ..notes import examples
from .classes import class_names

_FORWARD = frozenset({"yes", "y", "true", "1", "f", "ft", "forward", "順方向", "有", "あり"})
_BACKWARD = frozenset({"-1", "t", "tf", "reverse", "backward", "逆方向"})
_BOTH = frozenset(
    {"no", "n", "false", "0", "b", "both", "two-way", "twoway", "双方向", "両方向", "無", "なし"}
)
_COMPASS = {"north": (0, 1), "east": (1, 0), "south": (0, -1), "west": (-1, 0)}


def oneway_field(layer: Layer, chosen: str | None) -> str | None:
    """Return the field that says which roads are one-way."""
    field = layer.field(chosen, "roads.oneway")
    if field is None and chosen is None and "two-way" in set(layer.words(layer.find("direction"))):
        return layer.found_for("roads.oneway", layer.find("direction"))
    return field


def car_directions(layer: Layer, chosen: str | None) -> tuple[Bools, Bools]:
    """Return where cars may go along each line, and where against it."""
    field = oneway_field(layer, chosen)
    words = each(_single, layer.words(field), object)
    forward, backward = among(words, _FORWARD), among(words, _BACKWARD)
    for word, heading in _COMPASS.items():
        for row in np.flatnonzero(words == word):
            points = shapely.get_coordinates(layer.geometry[row])
            forward[row] = (points[-1] - points[0]) @ heading > 0
            backward[row] = not forward[row]
    junction = layer.words(layer.find("junction"))
    forward |= among(words, BLANKS) & among(junction, {"roundabout", "circular"})
    implied = among(words, BLANKS) & (layer.words(layer.find("highway")) == "motorway")
    if chosen != "":
        forward |= implied
        message = tr(
            "Motorways with no one-way tag, taken as one-way as in OpenStreetMap: {count}.",
            count=implied.sum(),
        )
        layer.note("oneway_implied", message, implied)
    used = set(words)
    if used & {"f", "t"} and "b" not in used:
        message = tr(
            "In “{field}”, F was taken as one-way along the line and T as against it. "
            "If they mean false and true, change them to no and yes.",
            field=field,
        )
        layer.notes.add("oneway_letters", message)
    unknown = ~among(words, {*_FORWARD, *_BACKWARD, *_BOTH, *_COMPASS, *BLANKS})
    message = tr(
        "Roads with an unknown one-way value in “{field}” ({values}), taken as two-way: {count}.",
        field=field,
        values=examples(layer.texts(field)[unknown]),
        count=unknown.sum(),
    )
    layer.note("unknown_oneway", message, unknown)
    # Among ArcGIS's FT and TF, N means no driving either way.
    shut = (words == "n") & bool(used & {"ft", "tf"})
    return ~backward & ~shut, ~forward & ~shut


def _single(word: str) -> str:
    """Return the most restrictive of a list such as `[False, True]`."""
    parts = {part.removesuffix(".0") for part in class_names(word)}
    limiting = parts - _BOTH or parts
    return limiting.pop() if len(limiting) == 1 else word
