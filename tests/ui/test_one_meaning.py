"""The dock, Processing and the command line read the same files in the same way."""

import json
from dataclasses import replace
from pathlib import Path
from unittest.mock import patch

import pytest
from mixed_evacuation.core.scenario import load_scenario, scenario_from_dict
from mixed_evacuation.ui.panels.scenario_bar import EXAMPLE
from mixed_evacuation.ui.processing.form_reader import FormReader
from mixed_evacuation.ui.results.groups import CHECK, find_groups, package_of
from mixed_evacuation.ui.results.run import open_table
from mixed_evacuation.ui.widgets.value_meanings import MeaningsDialog
from qgis.core import QgsApplication, QgsProcessingContext, QgsProject, QgsVectorLayer
from qgis.PyQt.QtWidgets import QTableWidget
from test_processing_provider import provider  # noqa: F401 (a fixture)
from village import line, memory_layer

TOWNS = {
    "example": {"roads": "roads.geojson", "population": "population.geojson"}
    | {"sites": "buildings.geojson", "hazard": "inundation.geojson"},
    "data/seaside": {"roads": "road_network.shp", "population": "population_distribution.shp"}
    | {"sites": "shelter_locations.shp"},
    "data/kochi": {"roads": "osmnx_graph.gpkg|edges", "population": "census.geojson"}
    | {"sites": "gsi_sites.json", "hazard": "inundation.gpkg"},
    **{
        f"data/kochi/{file}": {"roads": "|roads", "population": "|population", "sites": "|shelters"}
        for file in ("centre.gpkg", "city.gpkg")
    },
    "cases/dock-maxspeed": {"roads": "roads.geojson", "population": "population.geojson"}
    | {"sites": "sites.geojson"},
    **{
        f"cases/{case}": {"roads": "roads.geojson", "population": "people.geojson"}
        | {"sites": "sites.geojson"}
        for case in ("n13-overpass", "rdcl-blank-width", "overture-overpass")
    },
}


def understood(package):
    """The numbers of a check, and every road and site of the network that was built."""
    summary = json.loads(Path(package).with_suffix(".json").read_text(encoding="utf-8"))
    numbers = {key: value for key, value in summary.items() if isinstance(value, (int, float))}
    tables = [
        [row.attributes() for row in open_table(Path(package), name).getFeatures()]
        for name in ("roads", "sites")
    ]
    return numbers, tables


def checked_in_dock(planner):
    planner.click("check")
    assert not planner.message
    return understood(package_of(find_groups(QgsProject.instance(), CHECK)[0]))


def scenario_of(draft, path):
    draft.save(path, lambda: False)
    return load_scenario(path)


def from_processing(parameters, path):
    algorithm = QgsApplication.processingRegistry().createAlgorithmById("mixedevacuation:plan")
    context = QgsProcessingContext()
    context.setProject(QgsProject.instance())
    reader = FormReader(algorithm, parameters, context)
    return scenario_of(reader.draft, path)


def choose_town(planner, folder, files):
    """Choose the layers in the dock, and return the same town for the other two."""
    scenario, parameters = {}, {}
    for source, file in files.items():
        name, _, inner = file.partition("|")
        scenario[source] = {"path": str(folder / name), "layer": inner or None, "label": source}
        layer = QgsVectorLayer(str(folder / name) + (inner and f"|layername={inner}"), source)
        QgsProject.instance().addMapLayer(layer)
        planner.choose(source, source)
        parameters[source.upper()] = layer.id()
    return scenario, parameters


@pytest.mark.parametrize("town", TOWNS)
def test_all_three_hand_the_worker_one_scenario(request, planner, tmp_path, town):
    folder = EXAMPLE if town == "example" else request.getfixturevalue("shared") / town
    scenario, parameters = choose_town(planner, folder, TOWNS[town])
    plain = scenario_from_dict(scenario, tmp_path)
    # The goal is the one thing in which a new form is meant to differ.
    safest = replace(plain, settings=replace(plain.settings, goal="safest"))
    assert scenario_of(planner.dock.context.draft(), tmp_path / "dock.json") == safest
    assert from_processing(parameters, tmp_path / "processing.json") == plain


def test_guesses_that_the_released_dock_stored_change_nothing(planner, shared):
    folder = shared / "cases" / "dock-maxspeed"
    choose_town(planner, folder, TOWNS["cases/dock-maxspeed"])
    found = checked_in_dock(planner)
    planner.dock.context.form.update({"roads.speed": "maxspeed", "roads.class": "highway"})
    assert checked_in_dock(planner) == found


def test_the_dock_shows_only_what_the_worker_found_and_stores_none_of_it(planner, village):
    assert planner["population.count"].stand_in == "automatic"
    stored = planner.dock.context.form.values
    planner.click("check")
    assert planner["population.count"].stand_in == "automatic: JINKO"
    assert planner["roads.width"].stand_in == "automatic: width"
    assert planner.dock.context.form.values == stored
    village["population"].dataProvider().renameAttributes({0: "people"})
    village["population"].updateFields()
    planner.click("sites.cars=True")
    assert planner["population.count"].stand_in == "automatic"
    assert planner["roads.width"].stand_in == "automatic: width"


def test_a_copy_of_a_layer_keeps_overtures_rules(planner, shared, tmp_path):
    planner.click("open_scenario", path=shared / "cases/overture-overpass/scenario.json")
    whole = checked_in_dock(planner)
    planner.dock.context.form.layer("roads").selectAll()
    planner.dock.context.form.update({"roads.selected_only": True})
    assert checked_in_dock(planner) == whole


def test_the_meanings_of_values_are_shown_saved_and_used(planner, village, tmp_path):
    rows = [
        (line((0, 0), (400, 0)), "1.1"),
        (line((400, 0), (800, 0)), "1.1"),
        (line((0, 0), (0, 200)), "<b>2"),
    ]
    roads = memory_layer("LineString", "register", ["code:string"], rows)
    QgsProject.instance().addMapLayer(roads)
    planner.choose("roads", "register")
    planner.click("roads.class_values")
    assert planner.message == "First choose a field for “Class”."
    planner.choose("roads.class", "code")

    def answer(dialog):
        table = dialog.findChild(QTableWidget)
        shown = [[table.item(row, at).text() for at in (0, 1)] for row in range(table.rowCount())]
        assert shown == [["1.1", "2"], ["<b>2", "1"]]
        planner.choose("roads.class_values=1.1", "Main road")
        planner.choose("roads.class_values=<b>2", "Steps")
        return True

    with patch.object(MeaningsDialog, "exec", answer):
        planner.click("roads.class_values")
    assert planner["roads.class_values"].text() == "Meanings (2 set)…"
    in_dock = checked_in_dock(planner)
    assert all(any(name in row for row in in_dock[1][0]) for name in ("primary", "steps"))

    parameters = {source.upper(): layer.id() for source, layer in village.items()}
    parameters |= {"ROADS": roads.id(), "ROADS_CLASS": "code", "STEP_S": 10}
    parameters["ROADS_CLASS_VALUES"] = "1.1 = primary\n<b>2=steps;"
    stated = from_processing(parameters, tmp_path / "processing.json").roads.class_values
    assert stated == {"1.1": "primary", "<b>2": "steps"}

    planner.click("save_scenario", path=tmp_path / "mine.json")
    planner.click("open_scenario", path=tmp_path / "mine.json")
    form = planner.dock.context.form
    assert form.values["roads.class_values"] == stated
    planner.click("roads.class=")
    assert "roads.class_values" not in form.values
