"""The foot of the dock, which never scrolls away: progress, and the latest message."""

from __future__ import annotations

from contextlib import suppress

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QProgressBar, QToolButton, QWidget

from ...core.text.wording import duration
from ...language import tr
from ..dock_context import DockContext
from ..widgets.basics import MessageLabel, button, column, row
from ..worker.client import Progress


class StatusPanel(QWidget):
    """Shows the progress bar and the latest message, and takes no room when there is neither."""

    def __init__(self, context: DockContext) -> None:
        super().__init__()
        self._context = context
        self._stage, self._bounds = MessageLabel(name="stage"), MessageLabel(name="bounds")
        self._bar = QProgressBar()
        self._stop = button(
            tr("Stop"),
            "stop",
            self._ask_stop,
            tr("Ends soon with the best plan so far, marked as unproven."),
        )
        cancel = button(
            tr("Cancel"), "cancel", context.activity.cancel, tr("Ends at once, with no result.")
        )
        self._work = QWidget()
        self._work.setLayout(column(self._stage, self._bounds, row(self._bar, self._stop, cancel)))
        self._message = MessageLabel(name="message")
        self._dismiss = QToolButton()
        self._dismiss.setIcon(QgsApplication.getThemeIcon("/mIconClose.svg"))
        self._dismiss.setAutoRaise(True)
        self._dismiss.setToolTip(tr("Close this message"))
        self._dismiss.clicked.connect(lambda: self._say("", ""))
        said = row(self._message, self._dismiss)
        said.setAlignment(self._dismiss, Qt.AlignmentFlag.AlignTop)
        self.setLayout(column(self._work, said))
        self.layout().setContentsMargins(6, 2, 6, 4)
        context.said.connect(self._say)
        context.activity.busy_changed.connect(self._set_busy)
        context.activity.progressed.connect(self._show_progress)
        self._set_busy(False)
        self._say("", "")

    def _say(self, text: str, tone: str) -> None:
        self._message.say(text, tone)
        self._dismiss.setVisible(bool(text))
        self.setVisible(bool(text) or self._context.activity.busy)

    def _set_busy(self, busy: bool) -> None:
        self._work.setVisible(busy)
        self._stop.setVisible(self._context.activity.stop is not None)
        self._stop.setEnabled(True)
        self.setVisible(busy or bool(self._message.text()))

    def _ask_stop(self) -> None:
        if self._context.activity.stop is not None:
            self._stop.setEnabled(False)
            with suppress(FileNotFoundError):  # The work has ended in this very moment.
                self._context.activity.stop()

    def _show_progress(self, progress: Progress) -> None:
        self._stage.say(progress.text)
        self._bar.setRange(0, 0 if progress.fraction is None else 100)
        self._bar.setValue(round(100 * (progress.fraction or 0)))
        bounds = []
        if progress.upper_bound_s is not None:
            bounds.append(tr("Best plan so far: {time}.", time=duration(progress.upper_bound_s)))
        if progress.lower_bound_s:
            bounds.append(
                tr("None can beat {time}.", time=duration(progress.lower_bound_s, round_down=True))
            )
        self._bounds.say(" ".join(bounds))
