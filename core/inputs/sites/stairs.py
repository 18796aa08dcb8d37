"""Reads how far people climb at each site, and how wide its stairs are."""

from __future__ import annotations

import numpy as np

from ....language import tr
from ...model import Bools, Floats
from ...scenario import SitesInput
from ...scenario.entries import MOST_METRES
from ..formats.layer import Layer

TALLEST_LIKELY_M = 60
"""Few refuges are higher up, so a greater height is probably one above sea level, or in feet."""


def read_stairs(layer: Layer, spec: SitesInput) -> tuple[Floats, Floats]:
    """Return each site's height (NaN if not stated) and stair width (`inf` for no limit)."""
    height_m, width_m = _metres(layer, spec.height), _metres(layer, spec.stair_width)
    if spec.height not in (None, ""):
        blank = np.isnan(height_m)
        message = tr(
            "Sites with a blank height, taken to need no climb: {count}.", count=sum(blank)
        )
        layer.note("height_blank", message, blank)
    tall = height_m > TALLEST_LIKELY_M
    message = tr(
        "Sites with more than {height} m to climb: {count}. Check that the heights are in metres "
        "above the ground, not above sea level.",
        height=TALLEST_LIKELY_M,
        count=tall.sum(),
    )
    layer.note("height_improbable", message, tall)
    if spec.stair_width not in (None, ""):
        blank = ~(width_m > 0) & (height_m != 0)
        message = tr(
            "Sites whose stair width is blank or 0, taken to fill at any rate: {count}.",
            count=blank.sum(),
        )
        layer.note("stair_width_blank", message, blank)
    return height_m, np.where(width_m > 0, width_m, np.inf)


def without_cars_at_stairs(layer: Layer, cars: Bools, stair_width_m: Floats) -> Bools:
    """Return which sites take cars. Nobody changes mode, so those in cars cannot queue on foot."""
    both = cars & np.isfinite(stair_width_m)
    message = tr(
        "Sites that take cars but have a stair width, and so are reached on foot only: {count}. "
        "Leave the width blank to let people drive there.",
        count=both.sum(),
    )
    layer.note("stairs_without_cars", message, both)
    return cars & ~both


def _metres(layer: Layer, chosen: str | float | None) -> Floats:
    if isinstance(chosen, (int, float)):
        return np.full(len(layer), float(chosen))
    field = layer.field(chosen, "")
    return np.full(len(layer), np.nan) if field is None else layer.amounts(field, most=MOST_METRES)
