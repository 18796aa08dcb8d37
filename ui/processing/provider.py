"""The Processing provider. Its id and those of its algorithms and parameters never change."""

from __future__ import annotations

from qgis.core import QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from ..dock_context import TITLE
from ..worker.client import PLUGIN_FOLDER
from .batch import RunBatch
from .check import CheckData
from .export import ExportResult
from .plan import PlanFromLayers, PlanFromScenario
from .replay import ReplayInSumo
from .roads import DownloadRoads
from .sheets import PrintSheets


def plugin_icon() -> QIcon:
    """Return the plugin's icon."""
    return QIcon(str(PLUGIN_FOLDER / "resources" / "icons" / "plugin.svg"))


class Provider(QgsProcessingProvider):
    """`mixedevacuation:plan` and the rest."""

    def id(self) -> str:
        return "mixedevacuation"

    def name(self) -> str:
        return TITLE

    def icon(self) -> QIcon:
        return plugin_icon()

    def loadAlgorithms(self) -> None:
        for kind in (
            PlanFromLayers,
            PlanFromScenario,
            CheckData,
            DownloadRoads,
            ExportResult,
            PrintSheets,
            ReplayInSumo,
            RunBatch,
        ):
            self.addAlgorithm(kind())
