"""Fixtures for tests that run beside `qgis.core`. They need a worker: see the Makefile."""

import os
import sys
from pathlib import Path

import pytest
from mixed_evacuation.language import set_language
from mixed_evacuation.ui.form.draft import ScenarioDraft
from mixed_evacuation.ui.jobs import WorkerJob
from mixed_evacuation.ui.results.run import read_run
from mixed_evacuation.ui.worker.client import Worker
from planner import Planner, settle
from qgis.core import QgsProject, QgsSettings
from qgis.PyQt import sip
from village import village_layers


@pytest.fixture(autouse=True)
def clean_slate(qgis_app, monkeypatch):
    """Give each test an empty project, and fail it if a Qt slot raises."""
    raised = []
    monkeypatch.setattr(sys, "excepthook", lambda _, error, __: raised.append(error))
    set_language("en")
    yield
    set_language("en")  # A module's fixture may be set up before the next test begins.
    QgsProject.instance().clear()
    for group in ("mixed_evacuation", "proxy"):
        QgsSettings().remove(group)
    if raised:
        raise raised[0]


@pytest.fixture(scope="session")
def job(qgis_app, tmp_path_factory):
    worker = Worker(Path(os.environ["MIXEVAC_WORKER_PYTHON"]))
    return WorkerJob(worker, tmp_path_factory.mktemp("cache"), lambda _: None, lambda: False)


@pytest.fixture(scope="session")
def plan_village(job, tmp_path_factory):
    def plan(values, layers=None):
        folder = tmp_path_factory.mktemp("run")
        layers = layers or village_layers()
        draft = ScenarioDraft({"settings.step_s": 10, **values}, layers)
        return read_run(job.plan(job.save(draft, folder), folder / "result"))

    return plan


@pytest.fixture
def planner(qgis_iface):
    from mixed_evacuation.ui.dock import PlannerDock

    dock = PlannerDock()
    yield Planner(dock)
    dock.release()
    settle()
    sip.delete(dock)


@pytest.fixture
def village(planner):
    """The village's layers, in the project and chosen in the dock."""
    layers = village_layers()
    QgsProject.instance().addMapLayers(list(layers.values()))
    for source, layer in layers.items():
        planner.choose(source, layer.name())
    planner.enter("settings.step_s", 10)
    canvas = planner.dock.context.canvas
    canvas.setDestinationCrs(layers["roads"].crs())
    canvas.resize(600, 600)
    canvas.setExtent(layers["roads"].extent().buffered(100))
    return layers
