"""Reads speed limits, and the speeds or times that were measured on each road."""

from __future__ import annotations

import re

import numpy as np
import pandas as pd
import shapely

from ....language import tr
from ...model import Floats
from ...scenario import RoadsInput
from ...scenario.field_names import fold
from ..formats.layer import Layer
from ..formats.numbers import KM_PER_HOUR, parse_least, parse_seconds
from .widths import plausible

FASTEST_KM_H = 200
LONGEST_TIME_S = 1e6
"""A speed or a time above these limits is taken for a code or a mistake."""
_NAME_OF_LIMITS = re.compile("max_?speed|limit|speed_kph|制限|規制|法定|最高速度")


def read_paces(layer: Layer, spec: RoadsInput) -> dict[str, Floats]:
    """Return `walk_pace` and `car_pace` in s/m and `speed_limit` in m/s; NaN if not given."""
    limit_field = layer.field(spec.speed, "roads.speed")
    measured_field = layer.field(spec.measured_speed, "roads.measured_speed")
    if measured_field and _NAME_OF_LIMITS.search(fold(measured_field)):
        raise layer.error(
            tr(
                "Field “{field}” holds legal limits, which cars do not reach in an evacuation. "
                "Choose it as the speed limit, not as the measured speed.",
                field=measured_field,
            )
        )
    if limit_field == measured_field:
        limit_field = None
    if limit_field and not _NAME_OF_LIMITS.search(fold(limit_field)):
        message = tr(
            "“{field}” was taken as a speed limit, which can only slow cars down. If it holds "
            "speeds measured in an evacuation or a drill, choose it as the measured speed.",
            field=limit_field,
        )
        layer.notes.add("speed_as_limit", message)
    by_time = _pace(layer, spec.car_time, "roads.car_time")
    return {
        "walk_pace": _pace(layer, spec.walk_time, "roads.walk_time"),
        "car_pace": np.where(np.isnan(by_time), 1 / _speed(layer, measured_field), by_time),
        "speed_limit": _speed(layer, limit_field),
    }


def _speed(layer: Layer, field: str | None) -> Floats:
    return plausible(layer, field, lambda word: parse_least(word, KM_PER_HOUR), FASTEST_KM_H) / 3.6


def _pace(layer: Layer, chosen: str | None, key: str) -> Floats:
    field = layer.field(chosen, key)
    seconds = plausible(layer, field, lambda word: parse_seconds(word, 1), LONGEST_TIME_S)
    if chosen is None and field is not None:
        message = tr("Travel times were read from “{field}”, in seconds.", field=field)
        layer.notes.add("field_guessed", message)
    # The time is for the whole feature, which a product may have cut into pieces.
    pieces = pd.Series(shapely.length(layer.geometry), layer.table.index)
    return np.asarray(seconds / pieces.groupby(level=0).transform("sum").to_numpy())
