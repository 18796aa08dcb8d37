"""A QGIS project saved by the released version opens whole: its form, its run and its maps."""

import csv
import json
import shutil

import pytest
from interfaces import RELEASED, released
from mixed_evacuation.ui.results import groups
from mixed_evacuation.ui.results.comparison import comparison_table, read_comparison
from mixed_evacuation.ui.results.run import open_table, read_run
from planner import settle
from qgis.core import QgsProject, QgsVectorLayer
from written_files import pdf_pages


@pytest.fixture
def folder(planner, tmp_path):
    """The folder of the project, which is open in the dock."""
    shutil.unpack_archive(RELEASED / "project.zip", tmp_path)
    folder = tmp_path / "tests" / "released"
    assert QgsProject.instance().read(str(folder / "town.qgs"))
    settle()
    assert not planner.message
    return folder


@pytest.fixture
def summary(folder):
    (path,) = folder.glob("evacuation-results/*/result/summary.json")
    return json.loads(path.read_text(encoding="utf-8"))


def newest_group():
    return groups.find_groups(QgsProject.instance(), groups.RUN)[0]


def squeezed(text):
    return "".join(text.split())


def test_every_value_of_the_form_arrives(planner, folder):
    assert all(layer.isValid() for layer in QgsProject.instance().mapLayers().values())
    assert planner["wave"].currentLayer().name() == "wave"
    assert planner["population.district"].currentField() == "name"
    assert planner["settings.delay_s"].value() == 7  # minutes
    assert planner["settings.car_speed"].value() == 12.6  # km/h
    assert planner["settings.car_share_limit"].value() == 80  # per cent
    assert len(planner.rows("what_if.list")) == 3
    planner.click("save_scenario", path=folder / "again.json")
    assert json.loads((folder / "again.json").read_text("utf-8")) == released("scenario.json")


def test_the_run_shows_with_its_answers_and_maps(planner, summary):
    ((name, time, *_, stranded),) = planner.rows("scenarios")
    assert summary["stranded"] == pytest.approx(204.39, abs=0.01)  # Shown rounded up.
    assert (name, time, stranded) == (summary["name"], "13 min 30 s", "205")
    assert squeezed(summary["headline"]) in squeezed(planner["headline"].text())
    for section in summary["sections"]:
        shown = planner[f"answer.{section['key']}"].text()
        assert squeezed("".join(section["text"])) in squeezed(shown)

    drawn = set()
    for title in [planner["view"].itemText(at) for at in range(planner["view"].count())]:
        planner.choose("view", title)
        drawn |= {node.layerId() for node in newest_group().findLayers() if node.isVisible()}
    assert drawn == set(newest_group().findLayerIds())


def test_the_run_exports_and_prints_its_report(planner, folder, summary):
    for suffix in (".gpkg", ".shp", ".csv", ".pdf"):
        planner.click(f"export{suffix}", path=folder / f"plan{suffix}")
        assert planner.message.startswith("Saved"), planner.message
    assert read_run(folder / "plan.gpkg").summary == summary
    with (folder / "plan_sites.csv").open(encoding="utf-8-sig", newline="") as file:
        site_count = len(list(csv.DictReader(file)))
    assert site_count == open_table(groups.package_of(newest_group()), "sites").featureCount()
    sites = QgsVectorLayer(str(folder / "plan_sites.shp"))
    arrivals = sum(site["arrivals"] for site in sites.getFeatures())
    assert arrivals == pytest.approx(summary["evacuated"], abs=0.1)
    printed = "".join(pdf_pages(folder / "plan.pdf"))
    for text in (summary["headline"], *(section["title"] for section in summary["sections"])):
        assert squeezed(text) in squeezed(printed)


def test_the_form_runs_again_to_the_same_plan(planner, summary):
    # These two questions take most of the time, and do not change the plan.
    planner.click("questions.car_tradeoff")
    planner.click("questions.longest_delay")
    planner.click("run")
    assert not planner.message and len(planner.rows("scenarios")) == 2
    again = read_run(groups.package_of(newest_group())).summary
    for key in ("people", "time_s", "evacuated", "by_car", "walk_only_time_s", "proven"):
        assert again[key] == pytest.approx(summary[key], abs=0.05), key


def test_the_table_of_a_released_batch_shows():
    table = comparison_table(read_comparison(RELEASED), None)
    assert [row[1] for row in table.rows] == ["8 min 00 s", "7 min 00 s"]
