"""Plays a run in QGIS's Temporal Controller."""

from __future__ import annotations

from qgis.core import (
    QgsDateTimeRange,
    QgsInterval,
    QgsTemporalNavigationObject,
    QgsUnitTypes,
    QgsVectorLayer,
)
from qgis.PyQt.QtWidgets import QDockWidget
from qgis.utils import iface

STARTED_HERE = "mixevac_animation"
_MODES = QgsTemporalNavigationObject.NavigationMode


def start_animation(flows: QgsVectorLayer) -> None:
    """Set the controller to one frame for each slice of the flows, and show its panel."""
    clock, index = iface.mapCanvas().temporalController(), flows.fields().indexOf
    if clock is None:
        return
    first = next(flows.getFeatures())
    span = QgsDateTimeRange(
        flows.minimumValue(index("start_time")), flows.maximumValue(index("end_time"))
    )
    for panel in iface.mainWindow().findChildren(QDockWidget, "Temporal Controller"):
        panel.show()
    clock.setNavigationMode(_MODES.Animated)
    clock.setTemporalExtents(span)
    clock.setFrameDuration(
        QgsInterval(first["end_s"] - first["start_s"], QgsUnitTypes.TemporalUnit.TemporalSeconds)
    )
    clock.setFramesPerSecond(4)
    clock.rewindToStart()
    clock.setProperty(STARTED_HERE, True)


def stop_animation() -> None:
    """Switch the controller off, if it was this plugin that switched it on."""
    clock = iface.mapCanvas().temporalController()
    if clock is not None and clock.property(STARTED_HERE):
        clock.pause()
        clock.setNavigationMode(_MODES.NavigationOff)
        clock.setProperty(STARTED_HERE, None)
