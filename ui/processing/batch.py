"""`batch`: many scenario files, or a sweep over one assumption, into one table."""

from __future__ import annotations

from pathlib import Path

from qgis.core import (
    QgsProcessing,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingOutputFile,
    QgsProcessingOutputNumber,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFolderDestination,
    QgsProcessingParameterMultipleLayers,
    QgsProcessingParameterString,
)

from ...language import tr
from ..form.sweep import sweep_argument, swept_numbers
from ..results.comparison import comparison_table, read_comparison
from .base import Algorithm, Parameters


class RunBatch(Algorithm):
    """The dock's “Many scenarios”."""

    def name(self) -> str:
        return "batch"

    def displayName(self) -> str:
        return tr("Many scenarios")

    def shortHelpString(self) -> str:
        return tr(
            "Plans each scenario file, once for each value if you give some, and writes one "
            "comparison table. A scenario that fails does not stop the others. Running again "
            "with the same folder resumes."
        )

    def initAlgorithm(self, configuration: Parameters | None = None) -> None:
        self.addParameter(
            QgsProcessingParameterMultipleLayers(
                "SCENARIOS", tr("Scenario files"), QgsProcessing.SourceType.TypeFile
            )
        )
        captions = [item.caption for item in swept_numbers()]
        self.addParameter(QgsProcessingParameterEnum("VARY", tr("Vary"), captions, defaultValue=0))
        self.addParameter(QgsProcessingParameterString("VALUES", tr("Values"), optional=True))
        self.addParameter(
            QgsProcessingParameterFolderDestination("OUTPUT", tr("Folder for the results"))
        )
        self.addOutput(QgsProcessingOutputFile("TABLE", tr("Comparison table")))
        self.addOutput(QgsProcessingOutputNumber("FAILED", tr("Scenarios that failed")))

    def work(
        self, parameters: Parameters, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> Parameters:
        files = [Path(name) for name in self.parameterAsFileList(parameters, "SCENARIOS", context)]
        item = swept_numbers()[self.parameterAsEnum(parameters, "VARY", context)]
        values = self.parameterAsString(parameters, "VALUES", context).strip()
        out = Path(self.parameterAsString(parameters, "OUTPUT", context)).absolute()
        folder = self.job(feedback).batch(
            files, [sweep_argument(item, values)] if values else [], out
        )
        rows = read_comparison(folder)
        table = comparison_table(rows, None)
        feedback.pushInfo(" | ".join(table.columns))
        for row, cells in zip(rows, table.rows):
            (feedback.pushInfo if row["status"] == "done" else feedback.pushWarning)(
                " | ".join(cells)
            )
        failed = sum(row["status"] != "done" for row in rows)
        return {"OUTPUT": str(folder), "TABLE": str(folder / "comparison.csv"), "FAILED": failed}
