"""`downloadroads`: roads from OpenStreetMap."""

from __future__ import annotations

from pathlib import Path

from qgis.core import (
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterExtent,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterNumber,
    QgsProcessingParameterString,
    QgsProcessingUtils,
)

from ...language import tr
from ..osm import AROUND_M, describe_download, download_box, download_time, overpass_server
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
        self.addParameter(
            QgsProcessingParameterBoolean(
                "REFRESH", tr("Download again, with the latest corrections"), defaultValue=False
            )
        )

    def prepare_inputs(self, parameters: Parameters, context: QgsProcessingContext) -> None:
        self._box = download_box(
            self.parameterAsExtent(parameters, "EXTENT", context),
            self.parameterAsExtentCrs(parameters, "EXTENT", context),
            self.parameterAsDouble(parameters, "MARGIN_M", context),
        )
        self._server = self.parameterAsString(parameters, "SERVER", context) or overpass_server()
        self._refresh = self.parameterAsBoolean(parameters, "REFRESH", context)

    def work(
        self, parameters: Parameters, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> Parameters:
        target = Path(QgsProcessingUtils.generateTempFilename("roads.gpkg"))
        job, box = self.job(feedback), self._box
        package = job.download_roads(box, target, self._server, refresh=self._refresh)
        roads = open_table(package, "roads")
        downloaded = download_time(roads)
        output = fill_sink(self, "OUTPUT", roads, parameters, context)
        when_loaded(context, output, lambda layer: describe_download(layer, box, downloaded))
        feedback.pushInfo(
            tr(
                "These roads were downloaded on {date}. For later corrections, tick “Download "
                "again”.",
                date=f"{downloaded:%Y-%m-%d %H:%M}",
            )
        )
        feedback.pushInfo(tr("Roads © OpenStreetMap contributors (ODbL)"))
        return {"OUTPUT": output}
