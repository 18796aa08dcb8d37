"""What every algorithm shares: the worker, progress, and failures as one sentence."""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
)

from ...language import tr
from ..activity import explain
from ..jobs import WorkerJob
from ..worker import profile
from ..worker.client import Progress
from ..worker.process import CancelledError

Parameters = dict[str, Any]


class Algorithm(QgsProcessingAlgorithm):
    """The base of every algorithm.

    A subclass reads its layers in `prepare_inputs`, which runs in the main thread, and calculates
    in `work`, which may run in another.
    """

    needs_worker = True

    def createInstance(self) -> Algorithm:
        return type(self)()

    def prepare_inputs(self, parameters: Parameters, context: QgsProcessingContext) -> None:
        """Read what may only be read in the main thread."""

    def work(
        self, parameters: Parameters, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> Parameters:
        """Do the job and return the outputs."""
        raise NotImplementedError

    def prepareAlgorithm(
        self, parameters: Parameters, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> bool:
        # An exception raised here would reach the user as "There were errors".
        self._failure: Exception | None = None
        try:
            if self.needs_worker:
                self._worker, self._cache = profile.ready_worker(), profile.cache_folder()
            self.prepare_inputs(parameters, context)
        except Exception as error:
            self._failure = error
        return True

    def processAlgorithm(
        self, parameters: Parameters, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> Parameters:
        try:
            if self._failure is not None:
                raise self._failure
            return self.work(parameters, context, feedback)
        except QgsProcessingException:
            raise
        except CancelledError as error:
            raise QgsProcessingException(tr("Cancelled. Earlier results are unchanged.")) from error
        except Exception as error:
            failure = explain(error)
            if failure.details:
                feedback.pushDebugInfo(failure.details)
            raise QgsProcessingException(failure.message) from error

    def job(self, feedback: QgsProcessingFeedback) -> WorkerJob:
        """Return the worker, reporting to Processing."""
        stages = [""]

        def report(progress: Progress) -> None:
            feedback.setProgress(100 * (progress.fraction or 0))
            if progress.text != stages[-1]:
                stages.append(progress.text)
                feedback.setProgressText(progress.text)

        return WorkerJob(self._worker, self._cache, report, feedback.isCanceled)
