"""Chooses a layer's field, or shows what applies without one, such as one value for all."""

from __future__ import annotations

from qgis.core import QgsVectorLayer
from qgis.gui import QgsFieldComboBox
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QPainter, QPaintEvent, QPalette
from qgis.PyQt.QtWidgets import QInputDialog, QWidget

from ...core.scenario.entries import Column
from ...core.scenario.meanings import SUFFIX
from ...core.text.wording import amount
from ...language import tr
from ..form.model import Form
from .basics import add_action, calm, menu_button, row


class _FieldBox(QgsFieldComboBox):
    stand_in = ""
    """What applies while no field is chosen."""

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.currentField():
            painter = QPainter(self)
            slanted = self.font()
            slanted.setItalic(True)
            painter.setFont(slanted)
            painter.setPen(self.palette().color(QPalette.ColorRole.Text))
            painter.drawText(
                self.rect().adjusted(7, 0, -22, 0), Qt.AlignmentFlag.AlignVCenter, self.stand_in
            )


class FieldPicker(QWidget):
    """QGIS's field list, and a menu of the choices that are not fields."""

    def __init__(self, item: Column, form: Form) -> None:
        super().__init__()
        self._item, self._form = item, form
        self._box = calm(_FieldBox())
        self._box.setObjectName(item.key)
        self._box.setAllowEmptyFieldName(True)
        self._box.activated.connect(self._picked)
        others = menu_button("/mActionOptions.svg", tr("Other choices"))
        choices: list[tuple[str, object]] = [
            (tr("Find the field by its name"), None),
            (tr("Use no field"), ""),
        ]
        if item.constant == "flag":
            choices = [(tr("Yes, all"), True), (tr("No, none"), False)]
        for text, value in choices:
            add_action(
                others.menu(), text, f"{item.key}={value}", lambda _, value=value: self._set(value)
            )
        if item.constant in ("number", "share"):
            add_action(others.menu(), tr("One value for all…"), f"{item.key}=…", self._ask_constant)
        self.setLayout(row(self._box, others))
        self.setFocusProxy(self._box)
        form.changed.connect(self._refresh)

    def _picked(self) -> None:
        nothing = None if self._item.constant == "flag" or "filter" in self._item.key else ""
        self._set(self._box.currentField() or nothing)

    def _ask_constant(self) -> None:
        highest = 1 if self._item.constant == "share" else 10**12
        value, agreed = QInputDialog.getDouble(
            self, self._item.label, self._item.help, 1, 0, highest, 2
        )
        if agreed:
            self._set(value)

    def _set(self, value: object) -> None:
        key, form = self._item.key, self._form
        is_same = value == form.values.get(key, form.found_field(key))
        # What the values of one field mean says nothing about another's.
        form.update({key: value} if is_same else {key: value, key + SUFFIX: None})

    def _refresh(self) -> None:
        layer = self._form.layer(self._item.source)
        layer = layer if isinstance(layer, QgsVectorLayer) else None
        value = self._form.values.get(self._item.key)
        if self._box.layer() is not layer:
            self._box.setLayer(layer)
        self._box.setField(value if isinstance(value, str) else "")
        is_given = layer is not None or f"{self._item.source}.path" in self._form.values
        self._box.stand_in = self._stand_in(value) if is_given else ""
        self._box.update()
        self.setEnabled(is_given)

    def _stand_in(self, value: object) -> str:
        value = self._item.default if value is None else value
        if isinstance(value, bool):
            return tr("Yes, all") if value else tr("No, none")
        if isinstance(value, (int, float)):
            return tr("{value} for all", value=amount(value))
        if value is None and self._item.key == "sites.building":
            return tr("if it takes no cars")
        if value is not None:
            return str(value or tr("no field"))
        if found := self._form.found_field(self._item.key):
            return tr("automatic: {field}", field=found)
        return tr("automatic") if self._item.known else tr("not chosen")
