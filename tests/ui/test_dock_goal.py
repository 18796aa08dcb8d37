"""A new form plans for the widest margin; what was stored without a goal keeps the quickest."""

import json
import shutil

from interfaces import RELEASED
from planner import settle
from qgis.core import QgsProject


def goal(planner):
    return planner["settings.goal"].currentText().partition(":")[0]


def test_only_a_new_form_starts_with_the_safest(planner, tmp_path):
    assert goal(planner) == "Safest"
    shutil.unpack_archive(RELEASED / "project.zip", tmp_path)
    assert QgsProject.instance().read(str(tmp_path / "tests/released/town.qgs"))
    settle()
    assert goal(planner) == "Quickest"
    planner.click("save_scenario", path=tmp_path / "old.json")
    assert "goal" not in json.loads((tmp_path / "old.json").read_text("utf-8"))["settings"]
    planner.dock.context.form.clear()
    assert goal(planner) == "Safest"
    planner.click("open_scenario", path=tmp_path / "old.json")
    assert goal(planner) == "Quickest"


def test_the_headline_says_what_is_proven(planner, village):
    planner.enter("settings.deadline_s", 30)
    planner.click("run")
    assert "proven to be the safest" in planner["headline"].text()
