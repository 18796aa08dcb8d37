"""The plan is on the map while a long stress test is still running."""

from types import SimpleNamespace

import pytest
from mixed_evacuation.core.errors import InputError
from mixed_evacuation.ui.results import early as early_results
from mixed_evacuation.ui.results import groups
from mixed_evacuation.ui.results.run import read_run
from planner import settle, wait_until
from qgis.core import QgsProject
from qgis.PyQt.QtCore import QCoreApplication, QEvent, QThreadPool
from written_files import open_files


def runs_on_map():
    return groups.find_groups(QgsProject.instance(), groups.RUN)


def stop_drawing(canvas):
    """A drawing that is cut short can leave a file in QGIS's pool, through no fault of the dock."""
    canvas.freeze()
    settle(100)  # One that was already asked for still begins.
    wait_until(lambda: not canvas.isDrawing())


def finish_drawing():
    """A map that is being drawn keeps its files open, and QGIS lets go of them a little later."""
    QThreadPool.globalInstance().waitForDone()
    settle()
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


def open_files_in(folder):
    return [file for file in open_files() if folder in file.parents]


@pytest.fixture
def early(planner, village):
    """Run until there is an early result, and return the folder of all of them."""
    planner.dock.context.form.update({"questions.stress.runs": 1000})
    planner.click("run", wait=False)
    wait_until(lambda: runs_on_map() or not planner.dock.context.activity.busy)
    stop_drawing(planner.dock.context.canvas)
    yield groups.package_of(runs_on_map()[0]).parents[1]
    planner.dock.context.canvas.freeze(False)


def test_an_early_result_says_so_cannot_be_exported_and_gives_way(planner, early, tmp_path):
    context = planner.dock.context
    assert planner["headline"].text().startswith("Early result, not final. Still to come: ")
    assert planner["headline"].property("tone") == "doubt"
    assert [row[0] for row in planner.rows("scenarios")] == ["Plan (early result)"]
    planner.click("export.gpkg", path=tmp_path / "plan.gpkg", wait=False)
    assert "This is an early result" in planner.message and not list(tmp_path.iterdir())
    with pytest.raises(InputError, match="early result"):
        read_run(groups.package_of(runs_on_map()[0]))

    planner.choose("view", "Routes")
    context.canvas.zoomByFactor(0.5)
    extent = context.canvas.extent()
    planner.click("stop")
    assert [group.name() for group in runs_on_map()] == ["Plan"]
    assert "Early" not in planner["headline"].text()
    assert (planner["view"].currentText(), context.canvas.extent()) == ("Routes", extent)
    finish_drawing()
    assert not early.exists() and not open_files_in(early)


def test_cancel_takes_the_early_result_away(planner, early):
    assert open_files_in(early)
    planner.click("cancel")
    assert not runs_on_map() and not planner["headline"].isVisibleTo(planner.dock)
    finish_drawing()
    assert not early.exists() and not open_files_in(early)


def test_a_folder_that_is_held_open_is_deleted_once_qgis_lets_go(tmp_path, monkeypatch):
    folder, later = tmp_path / "early", {}
    folder.mkdir()
    with monkeypatch.context() as held:
        held.setattr(early_results.shutil, "rmtree", lambda *_, **__: None)
        held.setattr(early_results, "QTimer", SimpleNamespace(singleShot=later.__setitem__))
        early_results.discard_early_folder(folder)
    assert folder.exists() and max(later) > 60_000
    later[max(later)]()
    assert not folder.exists()
