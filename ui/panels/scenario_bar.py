"""The top row: the example, and scenario files."""

from __future__ import annotations

import shutil
from pathlib import Path

from qgis.core import QgsApplication, QgsVectorLayer
from qgis.PyQt.QtWidgets import QMenu, QWidget

from ... import __version__
from ...language import tr
from ..dock_context import DockContext
from ..form.scenario_file import read_scenario_file
from ..results.input_styles import style_input
from ..widgets import dialogs
from ..widgets.basics import add_action, button, row
from ..worker.client import PLUGIN_FOLDER
from ..worker.profile import profile_folder

EXAMPLE = PLUGIN_FOLDER / "resources" / "example"


class ScenarioBar(QWidget):
    """Fills, saves or clears the whole form."""

    def __init__(self, context: DockContext) -> None:
        super().__init__()
        self._context = context
        example = button(
            tr("Load the example"),
            "example",
            context.guarded(self._load_example),
            tr("A fictional coastal town. Then click “Run”."),
        )
        files = button(tr("Scenario"), "scenario", None)
        files.setIcon(QgsApplication.getThemeIcon("/mActionFileOpen.svg"))
        self.menu = QMenu(files)
        files.setMenu(self.menu)
        add_action(
            self.menu, tr("Open a scenario file…"), "open_scenario", context.guarded(self._open)
        )
        add_action(
            self.menu, tr("Save as a scenario file…"), "save_scenario", context.guarded(self._save)
        )
        hills = context.guarded(lambda: self._load_example("hills.json"))
        add_action(self.menu, tr("Load the example with hills and stairs"), "example_hills", hills)
        add_action(self.menu, tr("Clear the form"), "clear", context.guarded(self._clear))
        self.setLayout(row(example, files))

    def _load_example(self, name: str = "scenario.json") -> None:
        if not self._may_overwrite():
            return
        # A copy, since Windows cannot update a plugin whose files are open.
        copy = profile_folder() / f"example-{__version__}"
        copy.mkdir(parents=True, exist_ok=True)
        for file in EXAMPLE.iterdir():
            if not (copy / file.name).exists():
                shutil.copyfile(file, copy / file.name)
        project, water = self._context.project, str(copy / "water.geojson")
        if water not in (layer.source() for layer in project.mapLayers().values()):
            backdrop = QgsVectorLayer(water, tr("Sea and river"), "ogr")
            style_input(backdrop, "water")
            project.layerTreeRoot().insertLayer(0, project.addMapLayer(backdrop, False))
        self._load(copy / name)

    def _open(self) -> None:
        path = dialogs.ask_open(self, tr("Scenario"), f"{tr('Scenario')} (*.json)")
        if path and self._may_overwrite():
            self._load(path)

    def _load(self, path: Path) -> None:
        context = self._context
        context.form.replace(read_scenario_file(path, context.project))
        roads = context.form.layer("roads")
        if roads is not None and roads.crs().isValid():
            context.zoom(roads.extent().scaled(1.05), roads.crs())

    def _save(self) -> None:
        draft = self._context.draft()
        path = dialogs.ask_save(self, tr("Scenario"), "scenario.json")
        if path and dialogs.may_replace(self, [path] if path.exists() else []):
            self._context.activity.start(
                tr("Preparing the layers"),
                lambda _, cancelled: draft.save(path, cancelled),
                lambda _: self._context.said.emit(tr("Saved: {path}", path=path), "good"),
            )

    def _clear(self) -> None:
        if self._may_overwrite():
            self._context.form.clear()

    def _may_overwrite(self) -> bool:
        question = tr("Discard what is filled in now? Layers and results stay on the map.")
        return self._context.form.is_blank or dialogs.confirm(self, question)
