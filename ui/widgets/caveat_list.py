"""The caveats of a check or a run, each with its remedy."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from qgis.core import QgsLayerTreeGroup
from qgis.PyQt.QtWidgets import QLayout, QPushButton, QWidget

from ...core.text.summaries import caveat_line, caveats_of
from ...language import tr
from ..dock_context import DockContext
from ..results.run import Summary
from ..text import unbroken
from .basics import MessageLabel, button, calm, column, row
from .problem_list import problems_layer_id, zoom_to_problem

ANNOUNCING = {"settings.rule": "signposts"}
"""This remedy gets no button here: the next step, just below the caveats, has one."""


class CaveatList(QWidget):
    """An amber box for each caveat, with buttons to apply its remedy and to see it on the map.

    Args:
        context: The dock's.
        name: The boxes are named `NAME.CODE`, and their buttons `NAME.CODE.fix` and `.map`.
        again: Checks or runs again, once a remedy has changed the form.
    """

    def __init__(self, context: DockContext, name: str, again: Callable[[], None]) -> None:
        super().__init__()
        self.setObjectName(name)
        self._context, self._again = context, again
        self._content = QWidget()
        self.setLayout(column(self._content))
        context.activity.busy_changed.connect(self.setDisabled)

    def show_caveats(self, summary: Summary, group: QgsLayerTreeGroup) -> None:
        """List the caveats of a summary whose layers are in `group`."""
        parts: list[QWidget | QLayout] = []
        for caveat in caveats_of(summary):
            name = f"{self.objectName()}.{caveat['code']}"
            parts.append(MessageLabel(unbroken(caveat_line(caveat)), "doubt", name))
            parts.append(row(*self._buttons(caveat, name, problems_layer_id(group))))
        content = QWidget()
        content.setLayout(column(*parts))
        self.layout().replaceWidget(self._content, content)
        self._content.setParent(None)
        self._content = content
        self.setVisible(bool(parts))

    def _buttons(self, caveat: dict[str, Any], name: str, layer_id: str) -> list[QPushButton]:
        context, buttons = self._context, []
        if caveat["changes"] and caveat["changes"] != ANNOUNCING:
            fix = context.guarded(self._apply, caveat["changes"])
            tip = tr("Changes the form, and starts again.")
            buttons.append(calm(button(caveat["action"], f"{name}.fix", fix, tip)))
        if caveat["problem"] is not None and layer_id:
            zoom = context.guarded(zoom_to_problem, context, layer_id, caveat["problem"])
            buttons.append(calm(button(tr("Show on the map"), f"{name}.map", zoom)))
        return buttons

    def _apply(self, changes: dict[str, Any]) -> None:
        self._context.form.update(changes)
        self._again()
