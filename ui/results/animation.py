"""Plays a run in QGIS's Temporal Controller."""

from __future__ import annotations

import math

from qgis.core import (
    QgsDateTimeRange,
    QgsInterval,
    QgsTemporalNavigationObject,
    QgsUnitTypes,
    QgsVectorLayer,
)
from qgis.PyQt.QtWidgets import QDockWidget
from qgis.utils import iface

STARTED_HERE, OPENED_HERE = "mixevac_animation", "mixevac_opened"
MOST_FRAMES = 240
"""The animation runs on until the last road floods, but for no more than a minute of play."""
FRAMES_PER_S = 4
_MODES = QgsTemporalNavigationObject.NavigationMode


def start_animation(flows: QgsVectorLayer, water: QgsVectorLayer | None = None) -> None:
    """Set the controller to one frame for each slice of the flows, and show its panel."""
    clock, index = iface.mapCanvas().temporalController(), flows.fields().indexOf
    if clock is None:
        return
    first = next(flows.getFeatures())
    frame_s = first["end_s"] - first["start_s"]
    start, end = flows.minimumValue(index("start_time")), flows.maximumValue(index("end_time"))
    if water is not None:
        last = water.maximumValue(water.fields().indexOf("wet_roads"))
        floods = [row["start_time"] for row in water.getFeatures(f'"wet_roads" = {last}')]
        all_flooded = min(floods, default=start).addSecs(math.ceil(frame_s))
        end = max(end, min(all_flooded, start.addSecs(int(MOST_FRAMES * frame_s))))
    for panel in _panels():
        if panel.isHidden():
            panel.setProperty(OPENED_HERE, True)
        panel.show()
    clock.setNavigationMode(_MODES.Animated)
    clock.setTemporalExtents(QgsDateTimeRange(start, end))
    clock.setFrameDuration(QgsInterval(frame_s, QgsUnitTypes.TemporalUnit.TemporalSeconds))
    clock.setFramesPerSecond(FRAMES_PER_S)
    clock.rewindToStart()
    clock.setProperty(STARTED_HERE, True)


def stop_animation() -> None:
    """Switch the controller off and close its panel, if this plugin had opened them."""
    clock = iface.mapCanvas().temporalController()
    if clock is not None and clock.property(STARTED_HERE):
        clock.pause()
        clock.setNavigationMode(_MODES.NavigationOff)
        clock.setProperty(STARTED_HERE, None)
        for panel in _panels():
            if panel.property(OPENED_HERE):
                panel.setProperty(OPENED_HERE, None)
                panel.hide()


def _panels() -> list[QDockWidget]:
    return list(iface.mainWindow().findChildren(QDockWidget, "Temporal Controller"))
