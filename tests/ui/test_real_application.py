"""The whole path in the real QGIS: on Seaside, or on the example where that is not at hand."""

import json
import os
import shutil
import subprocess

import pytest
from mixed_evacuation.ui.form.draft import ScenarioDraft
from mixed_evacuation.ui.results.symbols import CAR, WALK
from qgis.PyQt.QtGui import QImage
from real_qgis import HERE, ROOT, in_real_qgis, make_zip
from village import village_layers
from written_files import pdf_pages

SHARED = os.environ.get("MIXEVAC_SHARED", "") and os.path.abspath(os.environ["MIXEVAC_SHARED"])


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    home = tmp_path_factory.mktemp("qgis") / "町 役場"
    home.mkdir()
    yield home
    shutil.rmtree(home / "profiles" / "default" / "mixevac" / "packages", ignore_errors=True)


@pytest.fixture(scope="module")
def seen(home):
    arguments = make_zip(home), os.environ["MIXEVAC_WHEELS"], SHARED, home / "out"
    no_worker = {"MIXEVAC_WORKER_PYTHON": ""}
    return in_real_qgis(home, HERE / "journey.py", "journey", *arguments, environment=no_worker)


def test_a_planner_gets_a_proven_plan_on_a_small_screen(seen):
    people = "4,502" if SHARED else "4,745"
    assert seen["facts"]["People who must leave"] == people
    assert f"All {people} people are safe" in seen["headline"]
    assert "This is proven" in seen["headline"] and seen["headline_in_sight"]
    assert seen["fits"] and not seen["sideways"] and seen["window"] == [1366, 728]
    assert seen["frames"] > 10 and seen["figure"] and seen["styled_output"]
    assert seen["offered_fields"] == 3  # The village's two, and the blank entry.
    assert seen["imported"] == []


def test_twenty_clicks_lead_from_an_empty_profile_to_the_district_sheets(seen, home):
    assert seen["clicks"] <= 20
    assert f"All {'4,502' if SHARED else '4,745'} people are safe" in seen["announced"]
    sheets = [page for page in pdf_pages(home / "out" / "sheets.pdf") if "Time needed" in page]
    assert len(sheets) > 10 and all("WALK" in page or "DRIVE" in page for page in sheets)
    assert (home / "out" / "sheets.xlsx").is_file()


def test_a_new_project_does_not_end_a_run_unasked(seen):
    (said,), layers_remain = seen["new_project"]
    assert "Planning the evacuation" in said and "cancel" in said and layers_remain


def test_the_exports_are_styled_without_the_plugin(seen, home):
    for legend in seen["exported"].values():
        assert {"All by car", "All on foot"} <= set(legend)
    assert (home / "out" / "plan.pdf").read_bytes().startswith(b"%PDF")


def test_unloading_leaves_nothing_and_reloading_finds_the_run(seen):
    assert all(seen["loaded"].values()) and seen["loaded"]["marks"] == seen["before"]["marks"] + 1
    assert seen["after"] == seen["before"]
    assert seen["headline_after_reload"] == seen["headline"]


def test_qgis_process_uses_what_the_dock_installed(seen, home):
    ScenarioDraft({"settings.step_s": 10}, village_layers()).save(
        home / "village.json", lambda: False
    )
    program = shutil.which("qgis_process.bin") or "qgis_process"
    environment = {**os.environ, "QGIS_CUSTOM_CONFIG_PATH": str(home), "MIXEVAC_WORKER_PYTHON": ""}
    environment["PATH"] = f"/usr/bin:{environment['PATH']}"

    def qgis_process(*arguments):
        done = subprocess.run(
            [program, *arguments], env=environment, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    if "* mixed_evacuation" not in qgis_process("plugins"):
        qgis_process("plugins", "enable", "mixed_evacuation")
    given = [f"SCENARIO={home}/village.json", f"OUTPUT={home}/cli"]
    results = json.loads(
        qgis_process("run", "mixedevacuation:planscenario", "--json", "--", *given)
    )["results"]
    assert (results["EVACUATED"], results["PROVEN"]) == (120, True)
    qgis_process(
        "run",
        "mixedevacuation:export",
        "--",
        f"RESULT={results['RESULT']}",
        f"OUTPUT={home}/cli.pdf",
    )
    assert (home / "cli.pdf").read_bytes().startswith(b"%PDF")


def test_show_result_draws_the_map_without_a_display(plan_village):
    folder = plan_village({}).package.parent
    blind = {name: value for name, value in os.environ.items() if "DISPLAY" not in name}
    command = ["/usr/bin/python3", ROOT / "tools" / "show_result.py", folder, "--open"]
    subprocess.run(command, env=blind, check=True)
    picture = QImage(str(folder / "map.png"))
    points = ((x, y) for x in range(0, picture.width(), 3) for y in range(0, picture.height(), 3))
    assert {WALK, CAR} <= {picture.pixelColor(x, y).name() for x, y in points}
    assert (folder / "result.qgz").is_file()
