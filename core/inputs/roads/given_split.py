"""Reads the planner's own division of each road between walkers and cars."""

from __future__ import annotations

import numpy as np

from ....language import tr
from ...model import Bools, Floats
from ...scenario import RoadsInput
from ...text.wording import amount
from ..formats.layer import Layer, among, each
from ..formats.numbers import BLANKS, METRES, parse_least

ROUNDING_M = 0.02
"""Widths typed to the centimetre may add up to this much more than the road's."""
_FORWARD_SHARE = {"forward": 1.0, "1": 1.0, "backward": 0.0, "-1": 0.0, "both": 0.5}


def read_split(layer: Layer, spec: RoadsInput, width: Floats, measured: Bools) -> dict[str, Floats]:
    """Return `width`, and for each mode `<mode>_width` and `<mode>_forward_share`.

    A share is the part of the mode's width that runs along the line; NaN leaves it open.
    """
    walk_field = layer.field(spec.walk_width, "roads.walk_width")
    car_field = layer.field(spec.car_width, "roads.car_width")
    if walk_field is None and car_field is None:
        raise layer.error(
            tr("To use your own split, choose the fields “walk_width” and “car_width”.")
        )
    walk, car = _metres(layer, walk_field), _metres(layer, car_field)
    blank = np.isnan(walk) & np.isnan(car)
    message = tr("Roads with no split, given wholly to walkers: {count}.", count=blank.sum())
    layer.note("split_blank", message, blank)
    car = np.where(blank, 0, np.where(np.isnan(car), np.maximum(width - walk, 0), car))
    walk = np.where(np.isnan(walk), np.maximum(width - car, 0), walk)
    excess = measured & (walk + car > width + ROUNDING_M)
    if excess.any():
        row = int(np.argmax(excess))
        raise layer.error(
            tr(
                "Feature {feature} gives {walk} m to walkers and {car} m to cars, but is only "
                "{width} m wide ({count} like it). Correct the split or the width.",
                feature=layer.table.index[row],
                walk=amount(walk[row]),
                car=amount(car[row]),
                width=amount(width[row]),
                count=excess.sum(),
            )
        )
    field = layer.field(spec.car_direction, "roads.car_direction")
    words = layer.words(field)
    unknown = ~among(words, {*_FORWARD_SHARE, *BLANKS})
    if unknown.any():
        raise layer.error(
            tr(
                "Field “{field}” of feature {feature} is “{value}”. "
                "Change it to forward, backward, both or none.",
                field=field,
                feature=layer.table.index[np.argmax(unknown)],
                value=layer.texts(field)[np.argmax(unknown)][:40],
            )
        )
    stated = each(lambda word: _FORWARD_SHARE.get(word, np.nan), words, float)
    earlier = _earlier_share(layer, "car")
    keep_earlier = np.isnan(stated) | ((stated == 0.5) & (earlier > 0) & (earlier < 1))
    return {
        "width": np.maximum(width, walk + car),
        "walk_width": walk,
        "car_width": car,
        "walk_forward_share": _earlier_share(layer, "walk"),
        "car_forward_share": np.where(keep_earlier, earlier, stated),
    }


def _metres(layer: Layer, field: str | None) -> Floats:
    words = layer.words(field)
    values = each(lambda word: parse_least(word, METRES), words, float)
    layer.refuse(field or "", np.isnan(values) & ~among(words, BLANKS))
    return values


def _earlier_share(layer: Layer, mode: str) -> Floats:
    forward = _metres(layer, layer.find(f"{mode}_width_forward"))
    total = forward + _metres(layer, layer.find(f"{mode}_width_backward"))
    return np.round(forward / np.where(total > 0, total, np.nan), 6)
