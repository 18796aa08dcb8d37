"""Caveats in the dock and on the report's first page."""

from dataclasses import replace

from mixed_evacuation.ui.export.report import CouncilReport
from mixed_evacuation.ui.results.layers import result_layers
from mixed_evacuation.ui.steps import take_steps
from qgis.core import QgsProject
from qgis.PyQt.QtWidgets import QLabel, QPushButton
from village import point, village_layers
from written_files import pdf_pages


def shown(planner, name):
    return [label.objectName() for label in planner[name].findChildren(QLabel)]


def test_the_box_turns_green_once_the_remedy_is_clicked(planner, village):
    planner.dock.context.form.choose("hazard", None)
    planner.dock.context.form.update({"sites.capacity": 500})
    planner.click("check")
    assert shown(planner, "check_caveats") == ["check_caveats.no_car_destination"]
    assert "No problem" not in planner["verdict"].text()
    planner.click("run")
    assert planner["headline"].property("tone") == "doubt"
    assert shown(planner, "caveats") == ["caveats.no_car_destination"]
    planner.click("caveats.no_car_destination.fix")
    assert planner.dock.context.form.values["sites.cars"] is True
    assert [row[3] == "0.0 %" for row in planner.rows("scenarios")] == [False, True]
    assert (planner["headline"].property("tone"), shown(planner, "caveats")) == ("good", [])


def test_a_plan_to_announce_is_offered_once(planner, village):
    caveat = {"code": "lost", "text": "Two are lost.", "remedy": "Do not announce this plan."}
    caveat |= {"action": "Make a plan to announce", "changes": {"settings.rule": "signposts"}}
    group = QgsProject.instance().layerTreeRoot()
    planner["caveats"].show_caveats({"caveats": [{**caveat, "problem": None}]}, group)
    assert shown(planner, "caveats") == ["caveats.lost"]
    assert planner["caveats"].findChildren(QPushButton) == []


def test_the_first_page_has_the_caveats_and_calls_only_a_proven_plan_the_best(
    plan_village, tmp_path
):
    layers = village_layers()
    far = layers["population"].getFeature(1)
    far.setGeometry(point(550, 650))
    layers["population"].dataProvider().addFeature(far)
    run = plan_village({}, layers)

    def first_page(run):
        take_steps(
            CouncilReport(QgsProject.instance(), [run], {}).print_to(tmp_path / "report.pdf")
        )
        return pdf_pages(tmp_path / "report.pdf")[0].replace(" ", "")

    page = first_page(run)
    assert "80peoplelivemorethan500m" in page
    assert "Strandedintheplan:0Notplannedfor:80" in page
    assert "Stranded:" not in page
    assert "thebestthatcanbedone" in page
    unproven = replace(run, summary={**run.summary, "proven": False})
    assert "thebestthatcanbedone" not in first_page(unproven)
    assert "STRANDED" not in result_layers(run)["stranded"].name()
