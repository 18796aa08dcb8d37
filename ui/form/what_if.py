"""A change to some roads, as the dock and Processing ask for it."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsGeometry

from ...language import tr
from .spec import Number


def change_width() -> Number:
    """Return the entry for how much of the road is left."""
    return Number(
        "what_if.width_m",
        tr("Width left"),
        tr("What remains of the roads. 0 closes them."),
        *("m", 0.1, 1000, 1),
        unset=tr("none: closed"),
    )


def change_from() -> Number:
    """Return the entry for when the change happens."""
    return Number(
        "what_if.from_s",
        tr("From"),
        tr("Counted from the earthquake."),
        *(tr("min"), 0, 16_000, 1, 1 / 60),
        unset=tr("the start"),
    )


def road_change(
    geometry: QgsGeometry, width_m: float | None, from_s: float | None
) -> dict[str, Any]:
    """Return a scenario's entry for lines or an area in longitude and latitude."""
    plain = QgsGeometry(geometry)
    plain.convertToStraightSegment()
    plain.get().dropZValue()
    plain.get().dropMValue()
    return {"geometry": plain.asWkt(8), "width_m": width_m or 0, "from_s": from_s}
