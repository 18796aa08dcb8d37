"""`replay`: a result in the traffic simulator SUMO."""

from __future__ import annotations

import json
from pathlib import Path

from qgis.core import (
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingOutputNumber,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterFile,
    QgsProcessingParameterFolderDestination,
)

from ...language import tr
from .base import Algorithm, Parameters


class ReplayInSumo(Algorithm):
    """The dock's “Replay in SUMO”. It never installs anything."""

    def name(self) -> str:
        return "replay"

    def displayName(self) -> str:
        return tr("Replay in SUMO")

    def shortHelpString(self) -> str:
        return tr(
            "Writes a plan as SUMO's network and routes, and plays it as a second opinion. The "
            "panel's button “Replay in SUMO” installs SUMO. A time is empty if that share of the "
            "people never arrives."
        )

    def initAlgorithm(self, configuration: Parameters | None = None) -> None:
        for parameter in (
            QgsProcessingParameterFile("RESULT", tr("Result (result.gpkg)"), extension="gpkg"),
            QgsProcessingParameterBoolean("EXPORT_ONLY", tr("Only write SUMO's files"), False),
            QgsProcessingParameterFolderDestination("OUTPUT", tr("Folder for SUMO's files")),
        ):
            self.addParameter(parameter)
        for name, label in _numbers().items():
            self.addOutput(QgsProcessingOutputNumber(name, label))

    def work(
        self, parameters: Parameters, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> Parameters:
        folder = self.job(feedback).replay(
            Path(self.parameterAsFile(parameters, "RESULT", context)),
            Path(self.parameterAsString(parameters, "OUTPUT", context)),
            export_only=self.parameterAsBoolean(parameters, "EXPORT_ONLY", context),
        )
        replay = json.loads((folder / "replay.json").read_text("utf-8"))
        (feedback.pushWarning if replay.get("not_arrived") else feedback.pushInfo)(
            replay["headline"]
        )
        for warning in replay["warnings"]:
            feedback.pushWarning(warning)
        return {"OUTPUT": str(folder), **{name: replay.get(name.lower()) for name in _numbers()}}


def _numbers() -> dict[str, str]:
    return {
        "TIME_50_S": tr("Half have arrived (s)"),
        "TIME_95_S": tr("95 % have arrived (s)"),
        "TIME_S": tr("All have arrived (s)"),
        "NOT_ARRIVED": tr("People who never arrive"),
    }
