"""Work that must stay in the main thread, such as printing, cut into short steps.

QGIS's layouts and layers may not be used from another thread. Such work is therefore a generator
that yields its progress before each step, and QGIS answers the user between two steps. Cancelling
closes the generator, so its `with` and `finally` blocks clean up.
"""

from __future__ import annotations

from collections.abc import Generator
from contextlib import closing

from qgis.core import QgsProcessingFeedback, QgsProject
from qgis.PyQt.QtCore import QCoreApplication, QObject, QTimer, pyqtSignal

from .worker.client import Progress
from .worker.process import CancelledError

Steps = Generator[Progress, None, None]
PAUSE_MS = 15
"""Between two steps, so that QGIS repaints and reads a click on Cancel."""


class Stepper(QObject):
    """Takes steps from QGIS's event loop. Removing a layer from the project cancels it."""

    reported = pyqtSignal(object)
    ended = pyqtSignal(object, object)
    """None for the result, and the error or None."""

    def __init__(self, steps: Steps) -> None:
        super().__init__()
        self._steps, self._cancelled, self._stepping = steps, False, False
        self._timer = QTimer(self)
        self._timer.setSingleShot(True)
        self._timer.timeout.connect(self._step)
        self._timer.start(PAUSE_MS)
        # The rest of the pages would be printed without the layer, and look complete.
        QgsProject.instance().layersWillBeRemoved.connect(self._lose_layers)

    def cancel(self) -> None:
        """End at once. A map that waits for a server lets events in; then, end after that step."""
        self._cancelled = True
        if not self._stepping and self._timer.isActive():
            self._end(CancelledError())

    def _lose_layers(self, _: object) -> None:
        self.cancel()

    def _step(self) -> None:
        self._stepping = True
        try:
            progress = next(self._steps, None)
        except Exception as error:
            self._end(error)
            return
        finally:
            self._stepping = False
        if progress is None:
            self._end(None)
        elif self._cancelled:
            self._end(CancelledError())
        else:
            self._timer.start(PAUSE_MS)
            self.reported.emit(progress)

    def _end(self, error: Exception | None) -> None:
        self._timer.stop()
        QgsProject.instance().layersWillBeRemoved.disconnect(self._lose_layers)
        try:
            self._steps.close()
        except Exception as failure:
            error = failure
        self.ended.emit(None, error)


def take_steps(steps: Steps, feedback: QgsProcessingFeedback | None = None) -> None:
    """Take every step before returning. With Processing's `feedback`, report and obey Cancel."""
    with closing(steps):
        for progress in steps:
            if feedback is not None:
                feedback.setProgress(100 * (progress.fraction or 0))
                QCoreApplication.processEvents()
                if feedback.isCanceled():
                    raise CancelledError
