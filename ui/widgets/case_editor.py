"""Edits the cases of who is where, such as day and night, and chooses the one on the maps."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from qgis.core import QgsVectorLayer
from qgis.PyQt.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QHeaderView,
    QLineEdit,
    QPushButton,
    QTableWidget,
    QVBoxLayout,
    QWidget,
)

from ...core.errors import InputError
from ...core.scenario.cases import HOMES, MOST_TIMES, PEOPLE_LAYERS, CaseList, layer_headings
from ...core.scenario.entries import Entry
from ...core.text.wording import amount
from ...language import tr
from ..dock_context import DockContext
from ..form.model import Form
from .basics import MessageLabel, button, calm, row

CASES, SHOWN_CASE = "cases", "shown_case"
CaseData = dict[str, Any]
"""A case as the scenario file holds it."""


class CasesButton(QPushButton):
    """Opens the dialog, and says how many cases there are."""

    def __init__(self, item: CaseList, context: DockContext) -> None:
        super().__init__()
        self._item, self._form = item, context.form
        self.setObjectName(item.key)
        self.clicked.connect(context.guarded(self._ask))
        self._form.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        stated = len(self._form.values.get(CASES, ()))
        self.setText(tr("Cases ({count} set)…", count=stated) if stated else tr("Cases…"))

    def _ask(self) -> None:
        form = self._form
        dialog = CasesDialog(self, self._item, _fields_by_layer(form), form.values.get(CASES, []))
        if dialog.exec():
            cases, shown = dialog.cases(), form.values.get(SHOWN_CASE)
            is_kept = any(case["name"] == shown for case in cases)
            form.update({CASES: cases, SHOWN_CASE: shown if is_kept else None})
        dialog.deleteLater()


class ShownCaseBox(QComboBox):
    """Lists the cases by name."""

    def __init__(self, item: Entry, form: Form) -> None:
        super().__init__()
        self._form = form
        calm(self).setObjectName(item.key)
        self.activated.connect(lambda at: form.update({SHOWN_CASE: self.itemText(at)}))
        form.changed.connect(self._refresh)

    def _refresh(self) -> None:
        names = [case["name"] for case in self._form.values.get(CASES, ())]
        if names != [self.itemText(at) for at in range(self.count())]:
            self.clear()
            self.addItems(names)
        shown = self._form.values.get(SHOWN_CASE)
        self.setCurrentIndex(names.index(shown) if shown in names else 0)
        self.setEnabled(bool(names))


class CasesDialog(QDialog):
    """A row for each case: its name, what it takes of each layer, and whether it is night."""

    def __init__(
        self,
        parent: QWidget,
        item: CaseList,
        fields: Mapping[str, Sequence[str]],
        cases: Sequence[CaseData],
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(item.label)
        self._item, self._fields = item, fields
        headings = [layer_headings()[layer] for layer in fields]
        self._table = QTableWidget(0, len(fields) + 3)
        self._table.setObjectName("cases.table")
        self._table.setHorizontalHeaderLabels([tr("Case"), *headings, tr("Night"), ""])
        self._table.verticalHeader().hide()
        for at in range(self._table.columnCount()):
            modes = QHeaderView.ResizeMode
            mode = modes.Stretch if at <= len(fields) else modes.ResizeToContents
            self._table.horizontalHeader().setSectionResizeMode(at, mode)
        for case in cases or _day_and_night(fields):
            self._add(case)
        advice = tr(
            "For each layer, type the percentage of its people who are there, or choose the field "
            "that counts them. At night, people walk at 80 % of the speed and set out 5 min later, "
            "as Japan's Cabinet Office is reported to assume. Every case is planned in full."
        )
        self._problem = MessageLabel(name="cases.problem")
        kinds = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(kinds.Ok | kinds.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        add = button(tr("Add a case"), "cases.add", lambda: self._add({"name": ""}))
        add.setAutoDefault(False)
        layout = QVBoxLayout(self)
        for part in (MessageLabel(advice), self._table, self._problem):
            layout.addWidget(part)
        layout.addLayout(row(add, buttons))
        self.resize(720, 320)

    def accept(self) -> None:
        """Close, unless something must be corrected first."""
        try:
            self._item(self.cases(), CASES, Path())
        except InputError as error:
            self._problem.say(error.message, "bad")
        else:
            super().accept()

    def cases(self) -> list[CaseData]:
        """Return the cases as they are filled in, or raise `InputError`."""
        cases = []
        for at in range(self._table.rowCount()):
            name, *boxes, night, _ = (
                self._table.cellWidget(at, column) for column in range(self._table.columnCount())
            )
            case: CaseData = {"name": name.text().strip()}
            for (layer, fields), box in zip(self._fields.items(), boxes):
                if (part := _part(box.currentText(), fields)) != 1:
                    case[layer] = part
            cases.append({**case, "night": True} if night.isChecked() else case)
        return cases

    def _add(self, case: CaseData) -> None:
        boxes = []
        for layer, fields in self._fields.items():
            box, part = QComboBox(), case.get(layer, 1)
            box.setEditable(True)
            box.setCompleter(None)  # It would turn a typed 10 into 100 %.
            box.addItems(["100 %", "50 %", "0 %", *fields])
            box.setCurrentText(part if isinstance(part, str) else f"{100 * part:.10g} %")
            boxes.append(box)
        night = QCheckBox()
        night.setChecked(case.get("night", False))
        remove = button(tr("Remove"), "cases.remove", lambda: self._remove(night))
        remove.setAutoDefault(False)
        at = self._table.rowCount()
        self._table.insertRow(at)
        for column, widget in enumerate([QLineEdit(case["name"]), *boxes, night, remove]):
            widget.setAccessibleName(self._table.horizontalHeaderItem(column).text())
            self._table.setCellWidget(at, column, widget)

    def _remove(self, night: QCheckBox) -> None:
        column = len(self._fields) + 1
        boxes = [self._table.cellWidget(at, column) for at in range(self._table.rowCount())]
        self._table.removeRow(boxes.index(night))


def _fields_by_layer(form: Form) -> dict[str, list[str]]:
    """Return the fields of each layer of people that is chosen."""
    layers = {
        key: form.layer(key)
        for key in PEOPLE_LAYERS
        if key == HOMES or form.layer(key) is not None or f"{key}.path" in form.values
    }
    return {
        key: layer.fields().names() if isinstance(layer, QgsVectorLayer) else []
        for key, layer in layers.items()
    }


def _day_and_night(layers: Mapping[str, object]) -> list[CaseData]:
    """Return a start. Only the town knows how many are at home by day, so all are counted."""
    away = {layer: 0 for layer in layers if layer != HOMES}
    return [{"name": tr("Night"), **away, "night": True}, {"name": tr("Day")}]


def _part(text: str, fields: Sequence[str]) -> str | float:
    """Return the field, or the multiple, that a cell's text stands for."""
    typed = re.fullmatch(r"(\d+(?:\.\d+)?)\s*(%?)", unicodedata.normalize("NFKC", text).strip())
    if text in fields or (text.strip() and not typed and not fields):
        return text
    # Without its sign, 0.4 may mean 40 %, and must not be taken for a hundredth of that.
    if typed and (typed[2] or not 0 < float(typed[1]) <= 1) and float(typed[1]) <= 100 * MOST_TIMES:
        return round(float(typed[1]) / 100, 9)
    raise InputError(
        tr(
            "“{text}” is neither a field nor a percentage up to {most} %. Write it like 40 %.",
            text=text,
            most=amount(100 * MOST_TIMES),
        )
    )
