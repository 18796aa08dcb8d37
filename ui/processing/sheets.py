"""`sheets`: the district sheets and their workbook, from a result file."""

from __future__ import annotations

from pathlib import Path

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterFile,
    QgsProcessingParameterFileDestination,
)

from ...core.errors import InputError
from ...language import tr
from ..export.formats import sheets_format
from ..export.sheets.facts import require_sheets
from ..export.sheets.publish import print_sheets
from ..results.run import read_run
from ..steps import take_steps
from .base import Algorithm, Parameters
from .export import require_replaceable


class PrintSheets(Algorithm):
    """The dock's “District sheets”."""

    needs_worker = False

    def name(self) -> str:
        return "sheets"

    def displayName(self) -> str:
        return tr("Print the district sheets")

    def shortHelpString(self) -> str:
        return tr(
            "Prints a sheet for every district and one for the police, from a result of the rule "
            "“signposts”, and writes the same facts into a workbook beside the PDF. The project's "
            "background is drawn under the maps, and the layouts stay in the project."
        )

    def flags(self) -> QgsProcessingAlgorithm.Flags:
        return super().flags() | QgsProcessingAlgorithm.Flag.FlagNoThreading  # For the layouts.

    def initAlgorithm(self, configuration: Parameters | None = None) -> None:
        self.addParameter(
            QgsProcessingParameterFile("RESULT", tr("Result (result.gpkg)"), extension="gpkg")
        )
        self.addParameter(
            QgsProcessingParameterBoolean("OVERWRITE", tr("Replace existing files"), False)
        )
        self.addParameter(
            QgsProcessingParameterFileDestination("OUTPUT", tr("District sheets"), "PDF (*.pdf)")
        )

    def work(
        self, parameters: Parameters, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> Parameters:
        run = read_run(Path(self.parameterAsFile(parameters, "RESULT", context)))
        require_sheets(run)
        path = Path(self.parameterAsFileOutput(parameters, "OUTPUT", context)).absolute()
        if path.suffix.lower() != ".pdf":
            raise InputError(tr("The sheets are a PDF. Choose a name that ends in “.pdf”."))
        overwrite = self.parameterAsBoolean(parameters, "OVERWRITE", context)
        require_replaceable(sheets_format().existing(path, context.project()), overwrite=overwrite)
        take_steps(print_sheets(run, path, context.project()), feedback)
        return {"OUTPUT": str(path)}
