"""Inputs that are stored by path follow the project, as its layers do."""

import json
import shutil

import pytest
from mixed_evacuation.ui.form.model import ENTRY, FORMAT, NEW_FORM, SCOPE
from qgis.core import QgsProject

INPUTS = {"wave": "浸水/depth", "roads": "town.osm"}


def make_town(folder):
    (folder / INPUTS["wave"]).mkdir(parents=True)
    (folder / INPUTS["roads"]).touch()
    return folder


def places(folder):
    return {f"{source}.path": str(folder / name) for source, name in INPUTS.items()}


def reopen(planner, path):
    assert QgsProject.instance().read(str(path))
    assert not planner.message and not QgsProject.instance().isDirty()
    return planner.dock.context.form.values


@pytest.mark.parametrize("name", ["town.qgz", "projects/town.qgs"])
@pytest.mark.parametrize("carry", [shutil.move, shutil.copytree])
def test_a_project_uses_the_data_that_went_with_it(planner, tmp_path, name, carry):
    old, new = make_town(tmp_path / "old"), tmp_path / "usb" / "new"
    for key, path in places(old).items():
        planner.dock.context.form.choose(key.partition(".")[0], path)
    (old / name).parent.mkdir(exist_ok=True)
    assert QgsProject.instance().write(str(old / name)) and not QgsProject.instance().isDirty()
    new.parent.mkdir()
    carry(old, new)
    assert reopen(planner, new / name) == {**NEW_FORM, **places(new)}


def test_a_project_that_goes_alone_keeps_its_data(planner, tmp_path):
    old, other = make_town(tmp_path / "old"), make_town(tmp_path / "other")
    planner.dock.context.form.update(places(old))
    QgsProject.instance().write(str(old / "town.qgs"))
    shutil.copy(old / "town.qgs", tmp_path)
    assert reopen(planner, tmp_path / "town.qgs") == {**NEW_FORM, **places(old)}
    QgsProject.instance().write(str(other / "town.qgs"))
    assert reopen(planner, other / "town.qgs") == {**NEW_FORM, **places(old)}


@pytest.mark.parametrize(
    "more", [{}, {"paths": {"wave.path": "./浸水/depth"}, "paths_saved": "2020-01-01T00:00:00"}]
)
def test_a_project_saved_without_this_dock_takes_no_namesake(planner, tmp_path, more):
    """As the released version saved it, and as "Save As" does before the dock is opened."""
    old, other = make_town(tmp_path / "old"), make_town(tmp_path / "other")
    project = QgsProject()
    project.writeEntry(SCOPE, ENTRY, json.dumps({"format": FORMAT, "values": places(old), **more}))
    project.write(str(other / "town.qgs"))
    assert reopen(planner, other / "town.qgs") == places(old)
