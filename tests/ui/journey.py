"""Runs inside the real QGIS: from an empty profile to sheets and exports, and out again."""

import gc
import sys
from pathlib import Path

import processing
from planner import Mouse, Planner, settle, wait_until
from qgis.core import QgsApplication, QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QEvent, QTimer
from qgis.PyQt.QtWidgets import QAction, QApplication, QDockWidget, QScrollArea
from qgis.utils import iface, loadPlugin, plugins, startPlugin, unloadPlugin
from real_qgis import install_and_open
from village import village_layers

PLUGIN = "mixed_evacuation"


def traces():
    """Return everything of the plugin's that QGIS still has."""
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect()
    window = iface.mainWindow()
    return {
        "docks": len(window.findChildren(QDockWidget, "MixedEvacuationDock")),
        "actions": sum(
            a.text() == "Mixed Evacuation Planner" for a in window.findChildren(QAction)
        ),
        "provider": QgsApplication.processingRegistry().providerById("mixedevacuation") is not None,
        "tasks": QgsApplication.taskManager().countActiveTasks(),
        "marks": sum(
            type(i).__name__ == "QgsRubberBand" for i in iface.mapCanvas().scene().items()
        ),
        "tool": type(iface.mapCanvas().mapTool()).__name__ == "Sketcher",
        "modules": [name for name in sys.modules if name.startswith(PLUGIN)],
    }


def from_empty_profile_to_sheets(mouse, wheels, shared, out):
    """Go the way that the dock suggests. The plugin's toolbar button has just been clicked."""
    planner, seen = mouse.planner, {}
    mouse.click("install_folder", folder=wheels)
    assert planner.message.startswith("Ready"), planner.message
    assert not planner["install"].isVisible()
    if shared:
        seaside = Path(shared, "data", "seaside")
        mouse.click("roads.menu", file=seaside / "road_network.shp")
        mouse.click("population.menu", file=seaside / "population_distribution.shp")
        mouse.click("sites.menu", file=seaside / "shelter_locations.shp")
        mouse.click("sites.cars.yes")
    else:
        mouse.click("example")
    settle(200)
    scroller = planner.dock.findChild(QScrollArea)
    seen["fits"] = not planner["run"].visibleRegion().isEmpty()
    seen["sideways"] = scroller.horizontalScrollBar().maximum()
    seen["window"] = [iface.mainWindow().width(), iface.mainWindow().height()]
    mouse.click("run")
    assert not planner.message, planner.message
    settle(300)
    seen["headline"] = planner["headline"].text()
    seen["headline_in_sight"] = not planner["headline"].visibleRegion().isEmpty()
    # The search takes minutes, and has a plan to announce from its first seconds.
    mouse.click("announce", wait=False)
    wait_until(lambda: planner["stage"].text() == "Choosing the arrows")
    mouse.click("stop")
    seen["announced"] = planner["headline"].text()
    mouse.click("next.sheets", file=out / "sheets.pdf")
    assert planner.message.startswith("Saved"), planner.message
    return {**seen, "clicks": 1 + mouse.clicks}


def new_project_is_refused():
    """Choose Project → New. Return what QGIS then says, and whether the layers are still there."""
    said = []

    def read_and_close():
        box = QApplication.activeModalWidget()
        said.append(box.text())
        box.reject()

    QTimer.singleShot(200, read_and_close)
    iface.actionNewProject().trigger()
    return said, bool(QgsProject.instance().mapLayers())


def journey(zip_file, wheels, shared, out):
    out, seen, project = Path(out), {}, QgsProject.instance()
    seen["before"] = traces()
    planner = install_and_open(zip_file)
    seen.update(from_empty_profile_to_sheets(Mouse(planner), wheels, shared, out))
    planner.click("remove_run")
    planner.click("check")
    seen["facts"] = dict(planner.rows("facts"))

    planner.choose("view", "Animation")
    clock = iface.mapCanvas().temporalController()
    seen["frames"] = clock.totalFrameCount()
    for suffix in (".gpkg", ".shp", ".csv", ".pdf"):
        planner.click(f"export{suffix}", path=out / f"plan{suffix}")
        assert planner.message.startswith("Saved"), planner.message
    planner.click("edit_report")
    (designer,) = iface.openLayoutDesigners()
    seen["figure"] = designer.layout().itemById("figure3") is not None
    designer.close()

    layers = village_layers()
    project.addMapLayers(list(layers.values()))
    given = {source.upper(): layer for source, layer in layers.items()}
    dialog = processing.createAlgorithmDialog("mixedevacuation:plan", given)
    settle()
    seen["offered_fields"] = (
        dialog.mainWidget().wrappers["POPULATION_COUNT"].wrappedWidget().count()
    )
    dialog.close()
    outputs = {"OUTPUT": str(out / "village"), "OUTPUT_SITES": "TEMPORARY_OUTPUT"}
    output = processing.runAndLoadResults("mixedevacuation:plan", {**given, **outputs})
    seen["styled_output"] = project.mapLayer(output["OUTPUT_SITES"]).diagramsEnabled()

    # Unload in the middle of everything: a run, a mark on the map and a tool in hand.
    planner.click("exits.add")
    planner.click_map(iface.mapCanvas().center())
    planner.click("what_if.area")
    planner.click("run", wait=False)
    settle(500)
    seen["new_project"] = new_project_is_refused()
    seen["loaded"] = traces()
    del planner
    assert unloadPlugin(PLUGIN)
    wait_until(lambda: not QgsApplication.taskManager().countActiveTasks())
    settle(200)
    seen["after"] = traces()
    seen["exported"] = {
        path: legend(QgsVectorLayer(f"{out}/{path}"))
        for path in ("plan.gpkg|layername=vertices", "plan_vertices.shp")
    }

    assert loadPlugin(PLUGIN) and startPlugin(PLUGIN)
    plugins[PLUGIN].show_dock()
    seen["headline_after_reload"] = Planner(plugins[PLUGIN].dock)["headline"].text()
    seen["imported"] = sorted({"ortools", "osmnx", "geopandas"} & set(sys.modules))
    return seen


def legend(layer):
    return [item.label() for item in layer.renderer().legendSymbolItems()]
