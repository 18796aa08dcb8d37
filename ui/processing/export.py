"""`export`: the report and the other exports, from a result file."""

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
from ..export.formats import formats
from ..export.report import print_report
from ..results.run import read_run
from ..steps import take_steps
from .base import Algorithm, Parameters


class ExportResult(Algorithm):
    """The dock's “Export”. The ending of the output's name chooses the format."""

    needs_worker = False

    def name(self) -> str:
        return "export"

    def displayName(self) -> str:
        return tr("Export a result")

    def shortHelpString(self) -> str:
        return tr(
            "Writes a result as a report (.pdf), a styled GeoPackage (.gpkg), shapefiles (.shp), "
            "tables (.csv) or an Excel workbook (.xlsx), by the ending of the name."
        )

    def flags(self) -> QgsProcessingAlgorithm.Flags:
        return super().flags() | QgsProcessingAlgorithm.Flag.FlagNoThreading  # For the layout.

    def initAlgorithm(self, configuration: Parameters | None = None) -> None:
        self.addParameter(
            QgsProcessingParameterFile("RESULT", tr("Result (result.gpkg)"), extension="gpkg")
        )
        self.addParameter(
            QgsProcessingParameterFile(
                "COMPARE", tr("Another result to compare it with"), extension="gpkg", optional=True
            )
        )
        self.addParameter(
            QgsProcessingParameterBoolean("OVERWRITE", tr("Replace existing files"), False)
        )
        self.addParameter(
            QgsProcessingParameterBoolean(
                "APPENDIX", tr("Give the report an appendix with every list and map"), False
            )
        )
        kinds = ";;".join(f"{kind.label} (*{kind.suffix})" for kind in formats())
        self.addParameter(QgsProcessingParameterFileDestination("OUTPUT", tr("Export"), kinds))

    def work(
        self, parameters: Parameters, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> Parameters:
        given = (self.parameterAsFile(parameters, name, context) for name in ("RESULT", "COMPARE"))
        runs = [read_run(Path(path)) for path in given if path]
        path = Path(self.parameterAsFileOutput(parameters, "OUTPUT", context)).absolute()
        kind = next((kind for kind in formats() if kind.suffix == path.suffix.lower()), None)
        if kind is None:
            raise InputError(self.shortHelpString())
        existing = kind.existing(path, context.project())
        if any(file.samefile(run.package) for file in existing for run in runs):
            raise InputError(tr("The export would replace the result itself. Choose another name."))
        overwrite = self.parameterAsBoolean(parameters, "OVERWRITE", context)
        require_replaceable(existing, overwrite=overwrite)
        if kind.suffix == ".pdf":
            appendix = self.parameterAsBoolean(parameters, "APPENDIX", context)
            steps = print_report(runs, path, appendix=appendix, project=context.project())
            take_steps(steps, feedback)
        else:
            kind.export(runs, path)
        return {"OUTPUT": str(path)}


def require_replaceable(existing: list[Path], *, overwrite: bool) -> None:
    """Refuse to replace files unless the user has asked for that."""
    if existing and not overwrite:
        raise InputError(
            tr(
                "“{path}” exists. Choose another name, or tick “Replace existing files”.",
                path=existing[0],
            )
        )
