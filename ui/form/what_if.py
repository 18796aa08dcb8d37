"""A change to some roads, as the dock and Processing ask for it."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsGeometry

from ...core.scenario import units
from ...core.scenario.catalogue import translated
from ...core.scenario.entries import MOST_METRES, MOST_SECONDS, Number
from ...language import tr


def change_width() -> Number:
    """Return the entry for how much of the road is left."""
    return Number(
        tr("Width left"),
        tr("What remains of the roads. 0 closes them."),
        key="what_if.width_m",
        unit=units.METRES,
        low=0.1,
        high=MOST_METRES,
        decimals=1,
        unset=tr("none: closed"),
    )


def change_from() -> Number:
    """Return the entry for when the change happens."""
    return Number(
        tr("From"),
        tr("Counted from the earthquake."),
        key="what_if.from_s",
        unit=translated(units.SECONDS_AS_MINUTES),
        high=MOST_SECONDS,
        decimals=1,
        parameter="WHAT_IF_FROM_MIN",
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
