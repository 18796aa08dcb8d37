"""Runs one piece of work at a time in the background, so that QGIS never freezes."""

from __future__ import annotations

import traceback
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from qgis.core import QgsApplication, QgsMapLayer, QgsTask
from qgis.PyQt.QtCore import QObject, pyqtSignal

from ..core.errors import InputError, MixevacError
from ..language import tr
from .export.staging import cannot_write
from .steps import Stepper, Steps
from .worker.client import Progress, Report
from .worker.process import Cancelled, CancelledError

Work = Callable[[Report, Cancelled], Any]


def explain(error: Exception) -> MixevacError:
    """Return any exception as a `MixevacError`, which has a sentence for the user."""
    if isinstance(error, MixevacError):
        return error
    details = "".join(traceback.format_exception(type(error), error, error.__traceback__))
    if isinstance(error, OSError) and error.filename:
        return cannot_write(error.filename, details)
    message = tr(
        "The plugin failed ({error}). The details are in the Log Messages panel.", error=repr(error)
    )
    return MixevacError(message, details=details)


class _Task(QgsTask):
    reported = pyqtSignal(object)
    ended = pyqtSignal(object, object)

    def __init__(self, title: str, work: Work) -> None:
        super().__init__(title, QgsTask.Flag.CanCancel)
        self._work = work
        self._result: Any = None
        self._error: Exception | None = CancelledError()  # Stands if it is never started.

    def run(self) -> bool:
        try:
            self._result, self._error = self._work(self._report, self.isCanceled), None
        except Exception as error:
            self._error = error
        return self._error is None

    def finished(self, succeeded: bool) -> None:
        self.ended.emit(self._result, self._error)

    def _report(self, progress: Progress) -> None:
        if progress.fraction is not None:
            self.setProgress(100 * progress.fraction)
        self.reported.emit(progress)


class Activity(QObject):
    """The dock's one background task: starts it, passes on its progress, and cancels it."""

    busy_changed = pyqtSignal(bool)
    progressed = pyqtSignal(object)
    early_result = pyqtSignal(object)
    """The folder of the present run's result so far."""
    ended = pyqtSignal(object, object, object)
    """The function that takes the result, the result, and the error or None."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._task: _Task | Stepper | None = None
        self._then: Callable[[Any], None] | None = None
        self.stop: Callable[[], None] | None = None
        """Asks the present work for its best result so far, if it can give one."""

    @property
    def busy(self) -> bool:
        """Whether work is under way."""
        return self._task is not None

    def start(
        self,
        title: str,
        work: Work,
        then: Callable[[Any], None],
        stop: Callable[[], None] | None = None,
        *,
        layers: Sequence[QgsMapLayer] = (),
    ) -> None:
        """Run `work` in another thread, and `then` in this one if it succeeds.

        Until it ends, QGIS does not let the user remove `layers` or close their project.
        """
        self._require_idle()
        self.stop = stop
        task = _Task(title, work)
        task.setDependentLayers(list(layers))
        self._follow(task, title, then)
        QgsApplication.taskManager().addTask(task)

    def start_steps(self, title: str, steps: Steps, then: Callable[[None], None]) -> None:
        """Take `steps` in this thread, between QGIS's events, and run `then` after the last."""
        self._require_idle()
        self._follow(Stepper(steps), title, then)

    def cancel(self) -> None:
        """Ask the work to end. If it is too late for that, its result still counts."""
        if self._task is not None:
            self._task.cancel()

    def abandon(self) -> None:
        """Cancel, and discard whatever the work gives."""
        self._then = None
        self.cancel()

    def close(self) -> None:
        """Cancel, and wait until the worker is gone."""
        task = self._task
        self.abandon()
        is_left = isinstance(task, _Task) and self._task is task
        if task is not None and is_left and task.status() == QgsTask.TaskStatus.Running:
            task.waitForFinished(10_000)

    def _require_idle(self) -> None:
        if self.busy:
            raise InputError(tr("Wait for the present work to end, or cancel it."))

    def _follow(self, task: _Task | Stepper, title: str, then: Callable[[Any], None]) -> None:
        self._task, self._then = task, then
        task.reported.connect(self._pass_on)
        task.ended.connect(self._end)
        self.busy_changed.emit(True)
        self.progressed.emit(Progress(title))

    def _pass_on(self, progress: Progress) -> None:
        self.progressed.emit(progress)
        if progress.early_result and self._then is not None:
            self.early_result.emit(Path(progress.early_result))

    def _end(self, result: Any, error: Exception | None) -> None:
        then, self._task, self._then, self.stop = self._then, None, None, None
        self.busy_changed.emit(False)
        self.ended.emit(then, result, error if then else CancelledError())
