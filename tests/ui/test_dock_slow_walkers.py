"""Slow walkers are entered in the dock, and come back as sections of the result."""

from qgis.PyQt.QtWidgets import QLabel


def test_the_dock_shows_each_class_and_the_cost_of_keeping_cars(planner, village):
    planner.enter("settings.slow_share", 30)
    planner["settings.cars_only_in_need"].click()
    planner.click("run")
    shown = " ".join(label.text() for label in planner.dock.findChildren(QLabel))
    assert "Slow walkers have a strip of the footway to themselves" in shown
    assert "Cars only for those in need:" in shown
