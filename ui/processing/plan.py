"""`plan` and `planscenario`: the evacuation plan, from layers or from a scenario file."""

from __future__ import annotations

from pathlib import Path
from tempfile import TemporaryDirectory

from qgis.core import (
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingOutputBoolean,
    QgsProcessingOutputFile,
    QgsProcessingOutputNumber,
    QgsProcessingOutputString,
    QgsProcessingParameterFile,
    QgsProcessingParameterFolderDestination,
)

from ...core.text.summaries import is_proven
from ...language import tr
from ..results.run import read_run
from ..results.street import lost_on_the_street
from ..results.tables import headline_tone
from .base import Algorithm, Parameters
from .form_parameters import form_parameters
from .form_reader import FormReader
from .notices import log_caveats, log_warnings
from .outputs import add_layer_outputs, write_layer_outputs

LAYERS = {
    "OUTPUT_ROADS": "roads",
    "OUTPUT_ROUTES": "routes",
    "OUTPUT_VERTICES": "vertices",
    "OUTPUT_SITES": "sites",
    "OUTPUT_STRANDED": "stranded",
}


def _numbers() -> dict[str, str]:
    return {
        "people": tr("People"),
        "evacuated": tr("Safe (people)"),
        "stranded": tr("Stranded or not planned for (people)"),
        "time_s": tr("Time (s after setting out)"),
        "lower_bound_s": tr("No plan ends before (s)"),
        "walk_only_time_s": tr("On foot only: time (s)"),
        "car_share": tr("Share by car (0 to 1)"),
    }


class _Plan(Algorithm):
    def add_outputs(self) -> None:
        self.addParameter(
            QgsProcessingParameterFolderDestination("OUTPUT", tr("Folder for the results"))
        )
        add_layer_outputs(self, LAYERS)
        self.addOutput(QgsProcessingOutputFile("RESULT", tr("Result (result.gpkg)")))
        self.addOutput(QgsProcessingOutputString("HEADLINE", tr("Result")))
        self.addOutput(QgsProcessingOutputBoolean("PROVEN", tr("Proven")))
        self.addOutput(QgsProcessingOutputString("CAVEATS", tr("What this rests on")))
        self.addOutput(
            QgsProcessingOutputNumber(
                "WALK_ONLY_STRANDED", tr("On foot only: stranded or not planned for (people)")
            )
        )
        for name, label in (
            ("STREET_TIME_S", tr("On the street: time (s)")),
            ("STREET_LOST", tr("On the street: caught or stuck (people)")),
        ):
            self.addOutput(QgsProcessingOutputNumber(name, label))
        for key, label in _numbers().items():
            self.addOutput(QgsProcessingOutputNumber(key.upper(), label))

    def plan(
        self,
        scenario: Path,
        parameters: Parameters,
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback,
    ) -> Parameters:
        out = Path(self.parameterAsString(parameters, "OUTPUT", context)).absolute()
        run = read_run(self.job(feedback).plan(scenario, out))
        summary = run.summary
        log_warnings(summary, feedback)
        for section in summary["sections"]:
            feedback.pushInfo(" ".join([f"{section['title']}:", *section["text"]]))
        doubtful = headline_tone(summary) != "good"
        (feedback.pushWarning if doubtful else feedback.pushInfo)(summary["headline"])
        return {
            "OUTPUT": str(run.package.parent),
            "RESULT": str(run.package),
            "WALK_ONLY_STRANDED": (summary["walk_only"] or {}).get("stranded"),
            "STREET_TIME_S": (summary.get("street") or {}).get("time_s"),
            "STREET_LOST": lost_on_the_street(summary),
            **{key.upper(): summary[key] for key in (*_numbers(), "headline")},
            "CAVEATS": log_caveats(summary, feedback),
            "PROVEN": is_proven(summary),
            **write_layer_outputs(self, LAYERS, run.package, parameters, context),
        }

    def shortHelpString(self) -> str:
        return tr(
            "Finds who should walk and who should drive, by which roads and to which site, so "
            "that the most people are safe soonest. It needs roads, population, and an inundation "
            "area or sites. The result is a best case, not a forecast. Read the time together "
            "with the number stranded and whether it is proven. “Export a result” makes the "
            "report from the result file."
        )


class PlanFromLayers(_Plan):
    """Everything that the dock's “Run” does."""

    def name(self) -> str:
        return "plan"

    def displayName(self) -> str:
        return tr("Plan an evacuation")

    def initAlgorithm(self, configuration: Parameters | None = None) -> None:
        for parameter in form_parameters():
            self.addParameter(parameter)
        self.add_outputs()

    def prepare_inputs(self, parameters: Parameters, context: QgsProcessingContext) -> None:
        self._form = FormReader(self, parameters, context)

    def work(
        self, parameters: Parameters, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> Parameters:
        for warning in self._form.warnings:
            feedback.pushWarning(warning)
        with TemporaryDirectory(prefix="mixevac-") as folder:
            scenario = self.job(feedback).save(self._form.draft, Path(folder))
            return self.plan(scenario, parameters, context, feedback)


class PlanFromScenario(_Plan):
    """Plans a scenario file, such as one saved from the dock."""

    def name(self) -> str:
        return "planscenario"

    def displayName(self) -> str:
        return tr("Plan from a scenario file")

    def initAlgorithm(self, configuration: Parameters | None = None) -> None:
        self.addParameter(QgsProcessingParameterFile("SCENARIO", tr("Scenario"), extension="json"))
        self.add_outputs()

    def work(
        self, parameters: Parameters, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> Parameters:
        scenario = Path(self.parameterAsFile(parameters, "SCENARIO", context)).absolute()
        return self.plan(scenario, parameters, context, feedback)
