"""Filling in the form, and keeping it."""

import dataclasses
import json

import pytest
from mixed_evacuation.core.scenario import Settings, load_scenario, scenario_from_dict
from mixed_evacuation.core.scenario.catalogue import all_entries
from mixed_evacuation.core.scenario.entries import Number
from mixed_evacuation.ui.form.values import nest
from mixed_evacuation.ui.panels.scenario_bar import EXAMPLE
from planner import settle
from qgis.core import QgsProject
from qgis.PyQt.QtCore import QPoint, QPointF, Qt
from qgis.PyQt.QtGui import QWheelEvent
from qgis.PyQt.QtWidgets import QApplication

ITEMS = list(all_entries().values())


def test_every_setting_is_on_the_form():
    shown = {item.key.split(".")[1] for item in ITEMS if item.key.startswith("settings.")}
    assert shown == {field.name for field in dataclasses.fields(Settings)}


@pytest.mark.parametrize("end", [0, 1])
def test_the_worker_accepts_whatever_the_form_allows(end):
    numbers = {i.key: i.stored(i.shown_range[end]) for i in ITEMS if isinstance(i, Number)}
    paths = {f"{source}.path": "x" for source in ("roads", "population", "sites", "hazard")}
    scenario = scenario_from_dict(nest({**paths, **numbers}), "/")
    assert scenario.settings.delay_s == numbers["settings.delay_s"]


def test_units_are_converted_and_no_guess_is_stored(planner, village, tmp_path):
    planner.enter("settings.delay_s", 7.5)
    planner.enter("settings.car_speed", 18)
    planner.enter("settings.car_share_limit", 30)
    planner.click("settings.walk_speed=0.62")
    planner.click("sites.cars=True")
    planner.click("roads.width=")
    planner.click("save_scenario", path=tmp_path / "mine")
    scenario = load_scenario(tmp_path / "mine.json")
    expected = Settings(
        goal="safest", step_s=10, delay_s=450, car_speed=5, car_share_limit=0.3, walk_speed=0.62
    )
    assert scenario.settings == expected
    assert (scenario.sites.cars, scenario.roads.width) == (True, "")
    assert scenario.population.count is scenario.sites.capacity is None
    assert planner["settings.walk_speed"].value() == 0.62


def test_scrolling_past_a_number_does_not_change_it(planner):
    here, turn = QPointF(5, 5), QPoint(0, 120)
    keys = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier
    wheel = QWheelEvent(here, here, turn, turn, *keys, Qt.ScrollPhase.NoScrollPhase, False)
    QApplication.sendEvent(planner["settings.walk_speed"], wheel)
    assert planner["settings.walk_speed"].value() == 1


def test_a_scenario_file_passes_through_the_dock_unchanged(planner, tmp_path):
    data = json.loads((EXAMPLE / "scenario.json").read_text())
    for source in ("roads", "population", "sites", "hazard"):
        data[source].update(path=str(EXAMPLE / data[source]["path"]), label=source)
    data["wave"] = {"path": str(tmp_path), "unit": "min"}
    data["sites"].update(filter={"field": "name", "contains": "a"}, cars=True, parking=12)
    data["settings"] = {
        "walk_speed": 1.2345,
        "class_widths_m": {"市道.1級": 5.5},
        "rule": "districts",
    }
    data["exits"] = {"add": [[135.3, 33.1]]}
    data["what_if"] = {"closed_sites": ["Hall"], "roads": [{"geometry": "LINESTRING(1 1, 2 2)"}]}
    data["questions"] = {"today": False, "towers": {"count": 2}}
    (tmp_path / "in.json").write_text(json.dumps(data))
    for _ in range(2):
        planner.click("open_scenario", path=tmp_path / "in.json")
    assert len(QgsProject.instance().mapLayers()) == 4 and len(planner.questions) == 1
    assert planner["wave"].currentText() == tmp_path.name
    planner.click("save_scenario", path=tmp_path / "out.json")
    assert load_scenario(tmp_path / "out.json") == load_scenario(tmp_path / "in.json")


def test_a_scenario_with_a_missing_file_changes_nothing(planner, tmp_path):
    data = {"roads": str(EXAMPLE / "roads.geojson"), "population": "gone.shp", "sites": "x.shp"}
    (tmp_path / "in.json").write_text(json.dumps(data))
    planner.click("open_scenario", path=tmp_path / "in.json")
    assert "gone.shp" in planner.message
    assert not QgsProject.instance().mapLayers() and planner.dock.context.form.is_blank


def test_the_form_is_saved_with_the_project(planner, tmp_path):
    project = QgsProject.instance()
    planner.click("example")
    planner.enter("settings.delay_s", 12)
    assert project.isDirty() and project.write(str(tmp_path / "town.qgz"))
    project.clear()
    assert planner["settings.delay_s"].value() == 5
    assert project.read(str(tmp_path / "town.qgz"))
    settle()
    assert planner["settings.delay_s"].value() == 12
    assert planner["sites"].currentLayer().name() == "buildings"
    assert planner["roads.class"].currentField() == "highway"


def test_settings_of_a_later_format_are_not_guessed_at(planner, tmp_path):
    project = QgsProject.instance()
    later = json.dumps({"format": "mixevac-form/2", "values": {"settings.delay_s": 60}})
    project.writeEntry("MixedEvacuation", "form", later)
    assert project.write(str(tmp_path / "later.qgs")) and project.read(str(tmp_path / "later.qgs"))
    assert "newer version" in planner.message and planner["settings.delay_s"].value() == 5
    assert project.readEntry("MixedEvacuation", "form")[0] == later


def test_a_removed_layer_is_not_replaced_by_its_neighbour(planner, village):
    QgsProject.instance().removeMapLayer(village["sites"])
    settle()
    assert planner["sites"].currentLayer() is None
    planner.click("run")
    assert "“Evacuation sites” is no longer in the project" in planner.message
    planner.choose("sites", "none")
    assert not planner["sites.remark"].text()


def test_a_preset_shows_its_figures_and_gives_way_to_the_planners(planner, village, tmp_path):
    planner.enter("settings.delay_s", 7)
    planner.choose("settings.preset", "Oregon's DOGAMI (read)")
    assert (planner["settings.walk_speed"].value(), planner["settings.delay_s"].value()) == (
        1.22,
        10,
    )
    planner.enter("settings.walk_speed", 1.0)
    planner.click("save_scenario", path=tmp_path / "mine")
    settings = load_scenario(tmp_path / "mine.json").settings
    assert (settings.preset, settings.walk_speed, settings.delay_s) == ("dogami", 1, 600)


def test_a_preset_keeps_the_planners_figures_that_it_has_none_for(planner):
    planner.enter("settings.flood_depth_m", 0.01)
    planner.choose("settings.preset", "Oregon's DOGAMI (read)")
    assert planner["settings.flood_depth_m"].value() == 0.01
    planner.enter("settings.walk_speed", 0.9)
    planner.choose("settings.preset", "none")
    assert planner["settings.flood_depth_m"].value() == 0.01
    assert planner["settings.walk_speed"].value() == 1
