"""The first screen, the five steps, and what each result suggests."""

from mixed_evacuation.core.scenario.catalogue import entries_under
from mixed_evacuation.core.scenario.groups import Group
from mixed_evacuation.ui.widgets.form_rows import FormRows
from qgis.core import QgsApplication
from qgis.PyQt.QtWidgets import QAbstractSpinBox, QComboBox, QLineEdit

STEPS = ("check", "best_case", "announce", "test", "publish")


def open_steps(planner):
    return [name for name in STEPS if not planner[f"step.{name}"].isCollapsed()]


def test_the_first_screen_is_four_layers_and_run(planner, village):
    dock = planner.dock
    dock.setFloating(True)
    dock.show()  # A box folds its contents away when it is first shown.
    controls = dock.findChildren((QComboBox, QAbstractSpinBox, QLineEdit))
    in_sight = [each.objectName() for each in controls if each.isVisibleTo(dock)]
    assert sorted(in_sight) == ["hazard", "population", "roads", "sites"]
    assert planner["run"].isVisibleTo(dock) and planner["sites.cars.yes"].isVisibleTo(dock)
    assert open_steps(planner) == []


def test_every_entry_has_one_control(planner):
    shown = [key for rows in planner.dock.findChildren(FormRows) for key in rows.editors]
    declared = [item.key for item in entries_under(*Group) if item.key != "sites.cars"]
    assert sorted(set(shown) - {"name"}) == sorted(declared)
    assert len(shown) == len(set(shown))


def test_the_question_about_cars_follows_the_form(planner, village):
    form = planner.dock.context.form
    assert planner["sites.cars.no"].isChecked()
    planner.click("sites.cars.yes")
    assert form.values["sites.cars"] is True
    planner.click("sites.cars.no")
    assert "sites.cars" not in form.values
    form.update({"sites.cars": "name"})
    assert planner["sites.cars.some"].isChecked()
    assert planner["sites.cars"].isVisibleTo(planner.dock)


def test_publishing_before_a_run_says_what_to_do(planner):
    planner.click("export.pdf")
    assert planner.message == "There is no result yet. Click “Run” first."


def test_a_run_holds_its_project_open(planner, village):
    """QGIS asks for such tasks to be cancelled before it closes a project."""
    planner.click("run", wait=False)
    (task,) = QgsApplication.taskManager().tasksDependentOnLayer(village["roads"])
    assert task.description() == "Planning the evacuation"
    planner.click("cancel")
    assert not QgsApplication.taskManager().tasksDependentOnLayer(village["roads"])
