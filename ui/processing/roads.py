"""`downloadroads`: roads from OpenStreetMap."""

from __future__ import annotations

from pathlib import Path

from qgis.core import (
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingParameterExtent,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterNumber,
    QgsProcessingParameterString,
    QgsProcessingUtils,
)

from ...language import tr
from ..osm import AROUND_M, credit, download_box, overpass_server
from ..results.run import open_table
from .base import Algorithm, Parameters
from .form_parameters import advanced
from .outputs import fill_sink, when_loaded


class DownloadRoads(Algorithm):
    """The dock's download, for any extent."""

    def name(self) -> str:
        return "downloadroads"

    def displayName(self) -> str:
        return tr("Download roads from OpenStreetMap")

    def shortHelpString(self) -> str:
        return tr(
            "Downloads the roads and paths of an area. They must reach well beyond the inundation "
            "area. Maps made from them must say “© OpenStreetMap contributors” (ODbL)."
        )

    def initAlgorithm(self, configuration: Parameters | None = None) -> None:
        self.addParameter(QgsProcessingParameterExtent("EXTENT", tr("Area")))
        self.addParameter(
            QgsProcessingParameterNumber(
                "MARGIN_M", tr("Margin around it (m)"), defaultValue=AROUND_M, minValue=0
            )
        )
        self.addParameter(
            advanced(QgsProcessingParameterString("SERVER", tr("Overpass server"), optional=True))
        )
        self.addParameter(QgsProcessingParameterFeatureSink("OUTPUT", tr("Roads")))

    def prepare_inputs(self, parameters: Parameters, context: QgsProcessingContext) -> None:
        self._box = download_box(
            self.parameterAsExtent(parameters, "EXTENT", context),
            self.parameterAsExtentCrs(parameters, "EXTENT", context),
            self.parameterAsDouble(parameters, "MARGIN_M", context),
        )
        self._server = self.parameterAsString(parameters, "SERVER", context) or overpass_server()

    def work(
        self, parameters: Parameters, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> Parameters:
        target = Path(QgsProcessingUtils.generateTempFilename("roads.gpkg"))
        roads = open_table(
            self.job(feedback).download_roads(self._box, target, self._server), "roads"
        )
        output = fill_sink(self, "OUTPUT", roads, parameters, context)
        when_loaded(context, output, credit)
        feedback.pushInfo(tr("Roads © OpenStreetMap contributors (ODbL)"))
        return {"OUTPUT": output}
