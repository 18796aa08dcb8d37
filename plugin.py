"""What QGIS loads: a toolbar button, a menu entry, the dock and the Processing provider."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsApplication
from qgis.PyQt import sip
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QAction

# On unloading, QGIS forgets only the packages that were imported by name. Any other would hand
# out its old modules after an update.
from . import core, ui  # noqa: F401
from .language import set_language
from .ui import export, form, panels, processing, results, widgets, worker  # noqa: F401
from .ui.dock import PlannerDock
from .ui.dock_context import TITLE
from .ui.processing.provider import Provider, plugin_icon


class MixedEvacuationPlugin:
    """The dock is built when it is first opened, so the plugin adds little to QGIS's start."""

    def __init__(self, iface: Any) -> None:  # noqa: QGS105 - `classFactory` hands it over
        self._iface = iface
        self._action: QAction | None = None
        self._provider: Provider | None = None
        self.dock: PlannerDock | None = None
        # The translation also follows `qgis --lang`, which the locale does not.
        set_language(QgsApplication.instance().translation() or QgsApplication.locale())

    def initProcessing(self) -> None:
        """Add the provider. `qgis_process` calls only this."""
        if self._provider is None:
            self._provider = Provider()
            QgsApplication.processingRegistry().addProvider(self._provider)

    def initGui(self) -> None:
        """Add the button and the menu entry."""
        self.initProcessing()
        self._action = QAction(plugin_icon(), TITLE, self._iface.mainWindow())
        self._action.setObjectName("MixedEvacuationAction")
        self._action.triggered.connect(self.show_dock)
        self._iface.addToolBarIcon(self._action)
        self._iface.pluginMenu().addAction(self._action)

    def show_dock(self) -> None:
        """Open the dock, or bring it to the front."""
        if self.dock is None:
            self.dock = PlannerDock()
            # As a tab: stacked under the Processing toolbox it would not fit a small screen.
            self._iface.addTabifiedDockWidget(
                Qt.DockWidgetArea.RightDockWidgetArea, self.dock, [], True
            )
        self.dock.setUserVisible(True)

    def unload(self) -> None:
        """Remove everything that was added. Result layers belong to the project and stay."""
        if self.dock is not None:
            self.dock.release()
            self._iface.removeDockWidget(self.dock)
            sip.delete(self.dock)
        if self._action is not None:
            self._iface.removeToolBarIcon(self._action)
            self._iface.pluginMenu().removeAction(self._action)
            sip.delete(self._action)
        if self._provider is not None and not sip.isdeleted(self._provider):
            QgsApplication.processingRegistry().removeProvider(self._provider)
        self.dock = self._action = self._provider = None
