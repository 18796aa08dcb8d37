"""The district sheets: printed from the dock and from Processing, edited, and cancelled."""

import os
import shutil
from pathlib import Path

import pytest
from mixed_evacuation.language import set_language
from mixed_evacuation.ui.export.sheets.facts import Facts
from mixed_evacuation.ui.export.sheets.page import Box, fitted
from mixed_evacuation.ui.export.sheets.publish import print_sheets, sheet_layouts
from mixed_evacuation.ui.export.sheets.styles import sheet_layers
from mixed_evacuation.ui.processing.sheets import PrintSheets
from mixed_evacuation.ui.results.run import read_run
from mixed_evacuation.ui.steps import take_steps
from osgeo import ogr
from planner import settle
from qgis.core import (
    QgsLayoutItemLabel,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProject,
    edit,
)
from village import box, memory_layer, point, village_layers
from written_files import open_files, pdf_pages

HALL = "=1 [% 2+3 %] <b>'H'"


@pytest.fixture(scope="module")
def run(plan_village):
    values = {"settings.rule": "signposts", "settings.deadline_s": 1199}
    values |= {"settings.car_share_limit": 0, "population.district": "district"}
    layers = village_layers(HALL)
    layers["sites"].dataProvider().changeAttributeValues({1: {1: 500}})
    return plan_village(values, layers)


@pytest.fixture(scope="module")
def with_tower(plan_village):
    """In 150 s nobody in the west reaches the hall or the exit."""
    values = {"settings.rule": "signposts", "settings.deadline_s": 450}
    values |= {"settings.car_share_limit": 0, "population.district": "district"}
    values |= {"questions.towers.count": 1, "questions.towers.capacity": 100}
    plot = memory_layer("Point", "plots", ["name:string"], [(point(0, 0), "Plot")])
    return plan_village(values, {**village_layers(), "candidates": plot})


def test_processing_prints_the_facts_and_the_workbook_has_the_same(run, tmp_path):
    algorithm, path = PrintSheets().create(), tmp_path / "町.pdf"
    parameters = {"RESULT": str(run.package), "OUTPUT": str(path)}
    assert algorithm.run(parameters, QgsProcessingContext(), QgsProcessingFeedback())[1]
    _, index, middle, west, police = pdf_pages(path)
    assert "1 Middle 2 West" in index
    # Each has 200 m to go at 1 m/s, and the deadline is a second short of 20 min.
    for page, goal in ((middle, "Exit on Main Street east"), (west, HALL)):
        assert all(text in page for text in ("WALK", goal, "4 min", "19 min", "5 min after"))
    assert "Nobody drives in this plan. Close 0.4 km" in police
    book = ogr.Open(str(path.with_suffix(".xlsx")))
    wanted = ("District", "Instruction", "Destinations", "Time needed (min)", "People")
    assert [[row[key] for key in wanted] for row in book.GetLayerByName("Districts")] == [
        ["Middle", "WALK", "Exit on Main Street east", 4, 40],
        ["West", "WALK", HALL, 4, 80],
    ]
    assert not algorithm.run(parameters, QgsProcessingContext(), QgsProcessingFeedback())[1]


def test_a_sheet_never_allows_too_few_cars_to_seat_its_people(run, tmp_path):
    """The plan can book the cars that a district shares with its neighbours under theirs."""
    package = shutil.copy(run.package, tmp_path / "result.gpkg")
    for change in (  # Of its 29 people, 20 have no way to any site.
        "sheets set mode = 'car', people = 29",
        "sheet_sites set people = 9",
    ):
        ogr.Open(str(package), 1).ExecuteSQL(f"update {change}, car_count = 3 where sheet = 1")
    take_steps(print_sheets(read_run(package), tmp_path / "s.pdf"))
    assert "Use at most this many cars: 5." in pdf_pages(tmp_path / "s.pdf")[2]
    drives, walks = Facts(read_run(package)).sheets
    assert [row["car_count"] for row in (drives, *drives["sites"], walks)] == [5, 5, 0]


def test_edits_and_the_background_are_printed_from_a_saved_project(run, tmp_path):
    set_language("ja")
    project, path = QgsProject.instance(), tmp_path / "sheets.pdf"
    take_steps(print_sheets(run, path, project))
    assert "徒歩" in pdf_pages(path)[2]
    atlas = next(each for each in project.layoutManager().layouts() if each.atlas().enabled())
    labels = (item for item in atlas.items() if isinstance(item, QgsLayoutItemLabel))
    next(label for label in labels if label.text() == "津波避難 地区別シート").setText("Seaview")
    words = atlas.atlas().coverageLayer()
    with edit(words):
        words.changeAttributeValue(1, words.fields().indexOf("advice"), "Ring the bell")
    assert project.write(str(tmp_path / "town.qgz"))
    assert project.read(str(tmp_path / "town.qgz"))
    park = memory_layer("Polygon", "park", [], [(box(0, 0, 50, 50),)])
    park.setAttribution("© The surveyors")
    project.addMapLayer(park)
    take_steps(print_sheets(run, path, project))
    assert all(text in pdf_pages(path)[2] for text in ("Seaview", "Ring the bell", "The surveyors"))
    assert len(project.layoutManager().layouts()) == 3
    atlas = next(each for each in project.layoutManager().layouts() if each.atlas().enabled())
    assert atlas.itemById("map").layers()[-1] is park


def test_a_tower_that_is_only_planned_is_never_shown_as_a_refuge_that_exists(with_tower, tmp_path):
    take_steps(print_sheets(with_tower, tmp_path / "s.pdf"))
    *_, middle, west, police = pdf_pages(tmp_path / "s.pdf")
    assert "Plot (not yet built)" in west
    assert all("Counts on towers that are not built yet." in p for p in (middle, west, police))
    book = ogr.Open(str(tmp_path / "s.xlsx"))
    assert "Plot (not yet built)" in [row["Destinations"] for row in book.GetLayer("Districts")]
    others = sheet_layers(with_tower)["landmarks"]
    (rule,) = others.renderer().rootRule().children()
    assert [site["name"] for site in others.getFeatures(rule.filterExpression())] == ["Hall"]


def test_one_plans_words_never_stand_over_the_arrows_of_another(run, with_tower, tmp_path):
    project, package = QgsProject.instance(), tmp_path / "result.gpkg"
    shutil.copy(run.package, package)
    first = sheet_layouts(project, Facts(read_run(package)), tmp_path)
    assert sheet_layouts(project, Facts(run), tmp_path) == first
    assert project.write(str(tmp_path / "town.qgz"))
    project.clear()
    shutil.copy(with_tower.package, package)
    assert project.read(str(tmp_path / "town.qgz"))
    drawn = sheet_layouts(project, Facts(run), tmp_path)["districts"].itemById("map").layers()
    assert all(layer.source().startswith(str(run.package)) for layer in drawn)


@pytest.mark.parametrize("in_project", [False, True])
def test_printing_deletes_no_open_file_and_leaves_none_open(run, tmp_path, monkeypatch, in_project):
    def open_names():
        return {file.name for file in open_files() if file.suffix in (".gpkg", ".pdf", ".xlsx")}

    def unlink(path, remove=os.unlink, **options):
        assert Path(path).name not in open_names(), "Windows would refuse"
        remove(path, **options)

    settle()
    before = open_names()
    monkeypatch.setattr(os, "unlink", unlink)
    copy = read_run(Path(shutil.copy(run.package, tmp_path / "copy.gpkg")))
    project = QgsProject.instance() if in_project else None
    take_steps(print_sheets(copy, tmp_path / "s.pdf", project))
    assert not open_names() & {"s.pdf", "s.xlsx"}
    QgsProject.instance().removeAllMapLayers()
    settle()  # QGIS closes a removed layer's file in its event loop.
    assert open_names() <= before


def test_a_cancelled_print_leaves_both_earlier_files(run, tmp_path):
    earlier = {tmp_path / "s.pdf": b"pdf", tmp_path / "s.xlsx": b"book"}
    for path, content in earlier.items():
        path.write_bytes(content)
    steps = print_sheets(run, tmp_path / "s.pdf")
    assert any(step.fraction > 0.3 for step in steps)
    steps.close()
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == earlier


def test_the_dock_offers_to_make_the_plan_and_then_prints_it(planner, village, tmp_path):
    path = tmp_path / "sheets.pdf"
    planner.click("run")
    planner.click("export.sheets", path=path, agree=False)
    assert "is not one" in planner.questions[0]
    assert len(planner.rows("scenarios")) == 1
    form = planner.dock.context.form
    form.update({"choices.earlier": "old/result.gpkg"})  # As from a rehearsed run's scenario.
    planner.click("export.sheets", path=path)
    assert "choices.earlier" not in form.values
    assert not path.exists()
    planner.click("export.sheets", path=path)
    assert planner.message == f"Saved: {path}"
    assert any("Tsunami evacuation sheet Sheet 1" in page for page in pdf_pages(path))


def test_text_takes_the_largest_size_that_fits_and_says_when_it_is_cut():
    place = Box(0, 0, 60, 12)
    assert fitted("Hall", place, (20, 8)) == ("Hall", 20)
    text, size = fitted("避難場所" * 8, place, (20, 8))
    assert (text.replace("\n", ""), text.count("\n"), size) == ("避難場所" * 8, 1, 8)
    assert fitted("Hall " * 80, place, (20, 8))[0].endswith("…")
