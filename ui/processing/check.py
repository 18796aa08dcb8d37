"""`check`: what the layers hold and what is wrong with them."""

from __future__ import annotations

from pathlib import Path
from tempfile import TemporaryDirectory

from qgis.core import (
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingOutputNumber,
    QgsProcessingOutputString,
    QgsProcessingUtils,
)

from ...language import tr
from .base import Algorithm, Parameters
from .form_parameters import form_parameters
from .form_reader import FormReader
from .notices import log_caveats, log_warnings
from .outputs import add_layer_outputs, write_layer_outputs

LAYERS = {"OUTPUT_SITES": "site_numbers", "OUTPUT_PROBLEMS": "problems"}


class CheckData(Algorithm):
    """The dock's “Check”."""

    def name(self) -> str:
        return "check"

    def displayName(self) -> str:
        return tr("Check of the data")

    def shortHelpString(self) -> str:
        return tr("Shows what was understood, the exits and every problem, without planning.")

    def initAlgorithm(self, configuration: Parameters | None = None) -> None:
        for parameter in form_parameters():
            self.addParameter(parameter)
        add_layer_outputs(self, LAYERS)
        self.addOutput(QgsProcessingOutputNumber("PEOPLE", tr("People")))
        self.addOutput(QgsProcessingOutputNumber("WARNINGS", tr("Warnings")))
        self.addOutput(QgsProcessingOutputString("CAVEATS", tr("What this rests on")))

    def prepare_inputs(self, parameters: Parameters, context: QgsProcessingContext) -> None:
        self._form = FormReader(self, parameters, context)

    def work(
        self, parameters: Parameters, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> Parameters:
        for warning in self._form.warnings:
            feedback.pushWarning(warning)
        job = self.job(feedback)
        with TemporaryDirectory(prefix="mixevac-") as folder:
            scenario = job.save(self._form.draft, Path(folder))
            out = Path(QgsProcessingUtils.generateTempFilename("check"))  # Lasts until QGIS ends.
            package, findings = job.check(scenario, out)
        for fact in findings["facts"]:
            feedback.pushInfo(f"{fact['label']}: {fact['text']}")
        log_warnings(findings, feedback)
        return {
            "PEOPLE": findings["people"],
            "CAVEATS": log_caveats(findings, feedback),
            "WARNINGS": len(findings["warnings"]),
            **write_layer_outputs(self, LAYERS, package, parameters, context),
        }
