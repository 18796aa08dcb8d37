"""Small controls and layouts that every panel uses."""

from __future__ import annotations

from collections.abc import Callable

from qgis.core import QgsApplication
from qgis.gui import QgsCollapsibleGroupBoxBasic
from qgis.PyQt.QtCore import QEvent, QObject, Qt
from qgis.PyQt.QtWidgets import (
    QComboBox,
    QHBoxLayout,
    QLabel,
    QLayout,
    QMenu,
    QPushButton,
    QSizePolicy,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from ..text import rich

TONES = {
    "good": ("#e6f4ea", "#1b7837"),
    "note": ("#e8f0f8", "#2166ac"),
    "doubt": ("#fff4d6", "#f08c00"),
    "bad": ("#fde3e3", "#b00020"),
}
"""Background and edge."""
LEAST_CONTROL_PX, LEAST_LIST_PX = 80, 260
"""A control may shrink with the dock, but a list that drops down stays wide enough to read."""


class MessageLabel(QLabel):
    """Wrapped plain text, which may be the user's own. It is hidden while empty."""

    def __init__(self, text: str = "", tone: str = "", name: str = "") -> None:
        super().__init__()
        self.setObjectName(name)
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(True)
        self.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.setMinimumWidth(1)  # A long path must not widen the dock.
        self.say(text, tone)

    def say(self, text: str, tone: str = "") -> None:
        """Show a text, in a coloured box if it has a tone."""
        self.setText(text)
        self.setProperty("tone", tone)
        box = "QLabel {{ color: #222; background: {}; border-left: 4px solid {}; padding: 5px; }}"
        self.setStyleSheet(box.format(*TONES[tone]) if tone else "")
        if self.parent() is not None or not text:
            self.setVisible(bool(text))


class Fold(QgsCollapsibleGroupBoxBasic):
    """A box that starts folded away."""

    def __init__(self, title: str, *parts: QWidget | QLayout) -> None:
        super().__init__(title)
        self.setFlat(True)
        self.setScrollOnExpand(False)
        inside = QWidget()
        inside.setLayout(column(*parts))
        self.setLayout(column(inside))
        self.layout().setContentsMargins(6, 4, 0, 2)
        self.setCollapsed(True)


class _WheelGuard(QObject):
    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Wheel:
            event.ignore()
            return True
        return False


def calm(widget: QWidget) -> QWidget:
    """Return the control, made to shrink with the dock and to ignore the mouse wheel.

    Scrolling the dock must never change an assumption that passes under the pointer.
    """
    widget.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
    widget.installEventFilter(_WheelGuard(widget))
    widget.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
    widget.setMinimumWidth(LEAST_CONTROL_PX)
    if isinstance(widget, QComboBox):
        widget.view().setMinimumWidth(LEAST_LIST_PX)
    return widget


def heading(text: str) -> QLabel:
    """Return a bold label."""
    label = MessageLabel(text)
    bold = label.font()
    bold.setBold(True)
    label.setFont(bold)
    return label


def step_heading(text: str) -> QLabel:
    """Return the heading of one of the dock's numbered steps."""
    label = heading(text)
    label.setIndent(0)
    label.setStyleSheet("QLabel { border: 0; border-bottom: 1px solid gray; padding-top: 5px; }")
    return label


def button(text: str, name: str, slot: Callable[..., None] | None, tip: str = "") -> QPushButton:
    """Return a push button."""
    made = QPushButton(text)
    made.setObjectName(name)
    made.setToolTip(rich(tip) if tip else "")
    if slot:
        made.clicked.connect(slot)
    return made


def menu_button(icon: str, tip: str) -> QToolButton:
    """Return a small button with one of QGIS's icons and an empty menu."""
    made = QToolButton()
    made.setIcon(QgsApplication.getThemeIcon(icon))
    made.setToolTip(tip)
    made.setAccessibleName(tip)
    made.setAutoRaise(True)
    made.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    made.setMenu(QMenu(made))
    return made


def add_action(menu: QMenu, text: str, name: str, slot: Callable[..., None]) -> QObject:
    """Add an entry to a menu and return it."""
    action = menu.addAction(text)
    action.setObjectName(name)
    action.triggered.connect(slot)
    return action


def row(*parts: QWidget | QLayout) -> QLayout:
    """Return a layout of parts side by side."""
    return _filled(QHBoxLayout(), parts)


def column(*parts: QWidget | QLayout) -> QLayout:
    """Return a layout of parts one under another."""
    return _filled(QVBoxLayout(), parts)


def _filled(layout: QLayout, parts: tuple[QWidget | QLayout, ...]) -> QLayout:
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(4)
    for part in parts:
        (layout.addLayout if isinstance(part, QLayout) else layout.addWidget)(part)
    return layout
