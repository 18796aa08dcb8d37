"""Downloading roads in the dock, from a stand-in server on loopback."""

from datetime import date

import pytest
from mixed_evacuation.ui.osm import SERVER_KEY
from overpass_stand_in import one_street, overpass
from planner import wait_until
from qgis.core import QgsCoordinateReferenceSystem, QgsRectangle, QgsSettings


@pytest.fixture
def server(planner):
    canvas = planner.dock.context.canvas
    canvas.setDestinationCrs(QgsCoordinateReferenceSystem("EPSG:4326"))
    canvas.setExtent(QgsRectangle(133.495, 33.495, 133.505, 33.505))
    with overpass() as server:
        QgsSettings().setValue(SERVER_KEY, server.url)
        yield server


def test_downloaded_roads_are_chosen_credited_dated_and_refreshed(planner, server):
    planner.click("osm_again")
    assert "were not downloaded here" in planner.message
    server.answers += [one_street("residential"), one_street("primary")]
    first_day = date.today()
    planner.click("osm_view")
    roads = planner["roads"].currentLayer()
    assert "© OpenStreetMap contributors" in roads.name(), planner.message
    assert roads.extent().width() == pytest.approx(0.001)
    assert planner["roads.class"].stand_in == "automatic"
    day = roads.name()[:10]
    assert first_day <= date.fromisoformat(day) <= date.today()
    assert f"downloaded on {day}" in planner.message

    planner.dock.context.canvas.setExtent(QgsRectangle(0, 0, 0.01, 0.01))
    planner.click("osm_again")
    assert [road["highway"] for road in planner["roads"].currentLayer().getFeatures()] == [
        "primary"
    ]


def test_the_wait_for_a_busy_server_is_shown_and_can_be_cancelled(planner, server):
    server.answers.append(429)
    planner.click("osm_view", wait=False)
    wait_until(lambda: "Waiting 30 s" in planner["stage"].text() or planner.message)
    planner.click("cancel")
    assert "Cancelled" in planner.message and len(server.heard) == 1
