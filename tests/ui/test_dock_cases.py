"""Day and night in the dock and in Processing."""

from unittest.mock import patch

import pytest
from mixed_evacuation.core.errors import InputError
from mixed_evacuation.core.scenario import load_scenario
from mixed_evacuation.core.scenario.cases import PopulationCase
from mixed_evacuation.ui.processing.cases import cases_from_text
from mixed_evacuation.ui.processing.form_reader import FormReader
from mixed_evacuation.ui.processing.plan import PlanFromLayers
from mixed_evacuation.ui.widgets.case_editor import CasesDialog
from qgis.core import QgsProcessingContext, QgsProject
from qgis.PyQt.QtCore import QObject
from village import village_layers


def test_the_dialog_starts_with_day_and_night_and_its_cases_are_saved_and_opened(planner, tmp_path):
    planner.click("example")
    form = planner.dock.context.form
    form.choose("schools", form.layer("sites"))

    def fill_in(dialog):
        table = dialog.findChild(QObject, "cases.table")
        table.cellWidget(1, 1).setCurrentText("0.4")
        dialog.accept()
        assert "like 40 %" in dialog.findChild(QObject, "cases.problem").text()
        table.cellWidget(1, 1).setCurrentText("４０")
        table.cellWidget(1, 2).setCurrentText("capacity")
        dialog.findChild(QObject, "cases.add").click()
        table.cellWidget(2, 4).click()
        dialog.accept()
        return dialog.result()

    with patch.object(CasesDialog, "exec", fill_in):
        planner.click("cases")
    planner.choose("shown_case", "Day")
    planner.click("save_scenario", path=tmp_path / "out.json")
    scenario = load_scenario(tmp_path / "out.json")
    assert scenario.cases == (
        PopulationCase("Night", schools=0, night=True),
        PopulationCase("Day", population=0.4, schools="capacity"),
    )
    form.clear()
    planner.click("open_scenario", path=tmp_path / "out.json")
    assert (planner["cases"].text(), planner["shown_case"].currentText()) == (
        "Cases (2 set)…",
        "Day",
    )
    assert form.layer("schools") is not None


def test_processing_takes_the_cases_as_text(tmp_path):
    algorithm, context = PlanFromLayers(), QgsProcessingContext()
    algorithm.initAlgorithm()
    layers = village_layers()
    QgsProject.instance().addMapLayers(list(layers.values()))
    context.setProject(QgsProject.instance())
    given = {source.upper(): layer.id() for source, layer in layers.items()}
    given |= {"VISITORS": given["POPULATION"], "VISITORS_COUNT_ALL": 5, "SHOWN_CASE": "12:00"}
    given["CASES"] = "夜間：visitors＝0、night; 12:00: population=40%, visitors=july\nAll"
    FormReader(algorithm, given, context).draft.save(tmp_path / "out.json", lambda: False)
    scenario = load_scenario(tmp_path / "out.json")
    assert (scenario.visitors.count, scenario.shown_case) == (5, "12:00")
    assert scenario.cases == (
        PopulationCase("夜間", visitors=0, night=True),
        PopulationCase("12:00", population=0.4, visitors="july"),
        PopulationCase("All"),
    )


@pytest.mark.parametrize(
    "text", ["Day: school=0", "Day schools=0", "Night: nite", "Day: schools", "A: night, night=no"]
)
def test_a_misspelt_case_is_never_taken_for_a_name(text):
    with pytest.raises(InputError, match="is not understood"):
        cases_from_text(text)
