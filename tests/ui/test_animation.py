"""The animation in the Temporal Controller, with the water."""

import pytest
from mixed_evacuation.ui.results import road_styles, water_styles
from mixed_evacuation.ui.results.animation import start_animation, stop_animation
from qgis.core import (
    QgsTemporalNavigationObject,
    QgsVectorLayerTemporalContext,
)
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QDate, QDateTime, Qt, QTime
from qgis.PyQt.QtWidgets import QDockWidget
from village import memory_layer


def after(seconds):
    return QDateTime(QDate(2000, 1, 1), QTime(0, 0), Qt.TimeSpec.UTC).addSecs(seconds)


def table(shape, fields, rows, draw):
    layer = memory_layer(shape, "", fields.split(), [(None, *row) for row in rows])
    draw(layer)
    return layer


@pytest.fixture
def flows():
    fields = "start_s:int end_s:int start_time:datetime end_time:datetime by_walk:int by_car:int"
    rows = [[at, at + 60, after(at), after(at + 60), 5, 0] for at in (0, 60)]
    return table("LineString", fields, rows, road_styles.animation)


@pytest.fixture
def controller(qgis_iface):
    clock, panel = QgsTemporalNavigationObject(), QDockWidget(qgis_iface.mainWindow())
    panel.setObjectName("Temporal Controller")
    panel.hide()
    qgis_iface.mapCanvas().setTemporalController(clock)
    yield clock, panel
    qgis_iface.mapCanvas().setTemporalController(None)
    sip.delete(panel)


def test_the_water_spreads_and_the_clock_runs_until_the_last_road_floods(controller, flows):
    rows = [[after(at), roads] for at, roads in ((-30, 0), (90, 1), (210, 2), (9000, 2))]
    water = table("Polygon", "start_time:datetime wet_roads:int", rows, water_styles.moving)
    start_animation(flows, water)
    clock, context = controller[0], QgsVectorLayerTemporalContext()
    context.setLayer(water)
    frames = map(clock.dateTimeRangeForFrameNumber, range(clock.totalFrameCount()))
    filters = [water.temporalProperties().createFilterString(context, frame) for frame in frames]
    assert [len(list(water.getFeatures(where))) for where in filters] == [1, 2, 2, 3, 3]


@pytest.mark.parametrize("was_open", [False, True])
def test_leaving_closes_the_controller_unless_the_user_had_it_open(controller, flows, was_open):
    clock, panel = controller
    panel.setVisible(was_open)
    start_animation(flows)
    assert not panel.isHidden()
    stop_animation()
    assert panel.isHidden() != was_open
    assert clock.navigationMode() == QgsTemporalNavigationObject.NavigationMode.NavigationOff
