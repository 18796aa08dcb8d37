"""Uses the dock as a planner does: by its buttons, lists and menus."""

import time
from unittest.mock import patch

from qgis.PyQt.QtCore import QEventLoop, QObject, Qt, QTimer
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QAction, QFileDialog, QMessageBox

PATIENCE_S = 900
"""Only so that a hang ends."""


def settle(milliseconds=30):
    """Let QGIS handle its events."""
    loop = QEventLoop()
    QTimer.singleShot(milliseconds, loop.quit)
    loop.exec()


def wait_until(condition):
    end = time.monotonic() + PATIENCE_S
    while not condition():
        assert time.monotonic() < end, "it never happened"
        settle()


class Planner:
    def __init__(self, dock):
        self.dock = dock
        self.questions = []

    def __getitem__(self, name):
        found = self.dock.findChild(QObject, name)
        assert found is not None, f"the dock has no {name}"
        return found

    @property
    def message(self):
        return self["message"].text()

    def rows(self, name):
        table = self[name]
        columns = range(table.columnCount())
        return [[table.item(row, at).text() for at in columns] for row in range(table.rowCount())]

    def click(self, name, *, path="", agree=True, wait=True):
        """Click a button or a menu entry, answering its dialogs with `path` and `agree`."""
        control = self[name]
        assert control.isEnabled(), f"{name} is disabled"

        def answer(box):
            self.questions.append(box.text())
            buttons = QMessageBox.StandardButton
            return buttons.Yes if agree else buttons.No

        with (
            patch.object(QFileDialog, "getOpenFileName", return_value=(str(path), "")),
            patch.object(QFileDialog, "getSaveFileName", return_value=(str(path), "")),
            patch.object(QFileDialog, "getExistingDirectory", return_value=str(path)),
            patch.object(QMessageBox, "exec", answer),
        ):
            control.trigger() if isinstance(control, QAction) else control.click()
            if wait:  # Work may end with a question.
                self.wait()

    def wait(self):
        wait_until(lambda: not self.dock.context.activity.busy)
        settle()

    def choose(self, name, text):
        """Pick the entry of a list that starts with `text`."""
        box = self[name]
        texts = [box.itemText(at) for at in range(box.count())]
        at = texts.index(text) if text in texts else [t.startswith(text) for t in texts].index(True)
        box.setCurrentIndex(at)
        box.activated.emit(at)
        settle()

    def enter(self, name, value):
        if isinstance(value, str):
            self[name].setText(value)
            self[name].textEdited.emit(value)
        else:
            self[name].setValue(value)

    def click_map(self, point, button=Qt.MouseButton.LeftButton):
        canvas = self.dock.context.canvas
        pixel = canvas.getCoordinateTransform().transform(point).toQPointF().toPoint()
        QTest.mouseClick(canvas.viewport(), button, pos=pixel)
        settle()


class Mouse:
    """Counts the clicks of someone who can only use what the dock shows. Scrolling is free.

    In a dialog, a file takes one (double) click, and a folder two.
    """

    def __init__(self, planner):
        self.planner, self.clicks = planner, 0

    def click(self, name, *, file="", folder="", wait=True):
        assert self.planner[name].isVisible(), f"{name} is hidden"
        self.clicks += 1 + bool(file) + 2 * bool(folder)
        self.planner.click(name, path=file or folder, wait=wait)
        assert not self.planner.questions, "answering them would take more clicks"
