"""What the dock's panels share: the form, the background work, the map and the message line."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any

from qgis.core import (
    Qgis,
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsMessageLog,
    QgsProject,
    QgsRectangle,
)
from qgis.PyQt.QtCore import QObject, pyqtSignal
from qgis.PyQt.QtWidgets import QWidget
from qgis.utils import iface

from ..language import tr
from .activity import Activity, explain
from .form.draft import ScenarioDraft
from .form.model import Form
from .jobs import WorkerJob
from .worker import profile
from .worker.process import CancelledError

TITLE = "Mixed Evacuation Planner"


class DockContext(QObject):
    """Given to every panel. Its signals carry news between panels that do not know each other."""

    said = pyqtSignal(str, str)
    """A message for the foot of the dock, and its tone, which picks the colour of its box."""
    revealed = pyqtSignal(QWidget)
    """A widget that should be scrolled to."""
    checked = pyqtSignal(object, object)
    """The GeoPackage and the findings of a check."""
    planned = pyqtSignal(object)
    """New runs, to be put on the map."""
    check_asked = pyqtSignal()
    run_asked = pyqtSignal()
    """Another panel has changed the form, and asks for what “Check” or “Run” does."""
    both_asked = pyqtSignal()
    """Asks for two runs: without the evacuation buildings, and with them."""
    sheets_asked = pyqtSignal()
    """Asks for the district sheets of the run that is on the map to be printed."""
    step_asked = pyqtSignal(str)
    """Asks for one of the numbered steps to be opened, by its name."""
    variation_asked = pyqtSignal(object)
    """Asks for a run with some values changed, which the form does not keep."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.canvas = iface.mapCanvas()
        self.project = QgsProject.instance()
        self.form = Form(self.project, self)
        self.activity = Activity(self)
        self.activity.ended.connect(self._receive)
        self._for_project = False
        self.project.cleared.connect(self._leave_project)

    def guarded(self, action: Callable[..., object], *arguments: object) -> Callable[..., None]:
        """Return a slot that runs an action and turns its failure into a message."""

        def slot(*_: object) -> None:
            self.said.emit("", "")
            try:
                action(*arguments)
            except Exception as error:
                self.complain(error)

        return slot

    def complain(self, error: Exception) -> None:
        """Show a failure's message at the foot of the dock, and log its details."""
        if isinstance(error, CancelledError):
            self.said.emit(tr("Cancelled. Earlier results are unchanged."), "note")
            return
        failure = explain(error)
        text = f"{failure.message}\n{failure.details}".strip()
        # The log panel renders HTML, and the message may quote the user's own text.
        QgsMessageLog.logMessage(text.replace("<", "‹"), TITLE, Qgis.MessageLevel.Warning, False)
        self.said.emit(failure.message, "bad")

    def draft(self, **changes: object) -> ScenarioDraft:
        """Return the form as it stands, with some values changed."""
        return ScenarioDraft({**self.form.values, **changes}, self.form.layers())

    def start(
        self,
        title: str,
        work: Callable[[WorkerJob], Any],
        then: Callable[[Any], None],
        stop: Callable[[], None] | None = None,
    ) -> None:
        """Run `work` in the background, and hand its result to `then` in the main thread.

        `title` is shown meanwhile. `stop`, if given, asks the work to end with its best plan so
        far.
        """
        worker, cache = profile.ready_worker(), profile.cache_folder()
        self.activity.start(
            title,
            lambda *heard: work(WorkerJob(worker, cache, *heard)),
            then,
            stop,
            # QGIS closes no project while a task depends on its layers: it asks to cancel first.
            layers=list(self.form.layers().values()),
        )
        self._for_project = True

    def make_plan_to_announce(self) -> None:
        """Set the rule to one arrow per junction, and search from the beginning."""
        self.form.update({"settings.rule": "signposts", "choices.earlier": None})
        self.run_asked.emit()

    def results_folder(self) -> Path:
        """Return where results go: beside a saved project, and never into a temporary folder."""
        home = Path(self.project.homePath())
        if self.project.homePath() and home.is_dir():
            return home / "evacuation-results"
        return profile.profile_folder() / "results"

    def zoom(self, extent: QgsRectangle, crs: QgsCoordinateReferenceSystem) -> None:
        """Show an area on the map."""
        # QGIS zooms out when the first layers reach the map. Do that now, or it undoes our zoom.
        iface.layerTreeCanvasBridge().setCanvasLayers()
        if not self.project.crs().isValid():
            self.project.setCrs(crs)
        transform = QgsCoordinateTransform(
            crs, self.canvas.mapSettings().destinationCrs(), self.project
        )
        self.canvas.setExtent(transform.transformBoundingBox(extent))
        self.canvas.refresh()

    def _leave_project(self) -> None:
        if self._for_project:  # Its result would land among another town's layers.
            self.activity.abandon()

    def _receive(self, then: Callable[[Any], None], result: Any, error: Exception | None) -> None:
        self._for_project = False
        if error is None:
            self.guarded(then, result)()
        else:
            self.complain(error)
