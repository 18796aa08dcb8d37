"""Shows the values of a field with their counts, and lets the user say what each means."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping

from qgis.core import NULL, QgsFeatureRequest, QgsVectorLayer
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QHeaderView,
    QLabel,
    QPushButton,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from ...core.errors import InputError
from ...core.scenario.catalogue import all_entries
from ...core.scenario.field_names import plain_code
from ...core.scenario.meanings import Meanings
from ...core.text.wording import count
from ...language import tr
from ..dock_context import DockContext
from .basics import calm

MOST_VALUES = 200
"""A field with more holds names or numbers, not classes. Its commonest values are listed."""


class MeaningsButton(QPushButton):
    """Opens the dialog, and says how many values have been given a meaning."""

    def __init__(self, item: Meanings, context: DockContext) -> None:
        super().__init__()
        self._item, self._form = item, context.form
        self.setObjectName(item.key)
        self.clicked.connect(context.guarded(self._ask))
        self._form.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        stated = len(self._form.values.get(self._item.key, ()))
        self.setText(tr("Meanings ({count} set)…", count=stated) if stated else tr("Meanings…"))
        self.setEnabled(isinstance(self._layer(), QgsVectorLayer))

    def _layer(self) -> QgsVectorLayer:
        return self._form.layer(self._item.key.partition(".")[0])

    def _ask(self) -> None:
        item, form, layer = self._item, self._form, self._layer()
        field = form.values.get(item.column, form.found_field(item.column))
        if field is None or field not in layer.fields().names():
            label = all_entries()[item.column].label
            raise InputError(tr("First choose a field for “{entry}”.", entry=label))
        stated = form.values.get(item.key, {})
        dialog = MeaningsDialog(self, item, field, value_counts(layer, field), stated)
        if dialog.exec():
            meanings = dialog.meanings()
            # The meanings are those of this field, so it must not be left to be found.
            form.update({item.key: meanings, item.column: field} if meanings else {item.key: None})
        dialog.deleteLater()


class MeaningsDialog(QDialog):
    """A row for each value: how many features have it, and a list of what it may mean."""

    def __init__(
        self,
        parent: QWidget,
        item: Meanings,
        field: str,
        counts: Counter[str],
        stated: Mapping[str, str],
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(item.label)
        self._boxes: dict[str, QComboBox] = {}
        listed = counts.most_common(MOST_VALUES)
        codes = {plain_code(value) for value, _ in listed}
        listed += [(value, counts[value]) for value in stated if plain_code(value) not in codes]
        by_code = {plain_code(value): meaning for value, meaning in stated.items()}
        table = QTableWidget(len(listed), 3)
        table.setHorizontalHeaderLabels([field, tr("Features"), tr("Meaning")])
        table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        table.verticalHeader().hide()
        table.horizontalHeader().setSectionResizeMode(2, QHeaderView.ResizeMode.Stretch)
        for row, (value, features) in enumerate(listed):
            box = self._boxes[value] = calm(QComboBox())
            box.setObjectName(f"{item.key}={value}")
            box.addItem(tr("automatic"), "")
            for option in item.options:
                box.addItem(option.label, option.value)
            box.setCurrentIndex(max(box.findData(by_code.get(plain_code(value))), 0))
            table.setItem(row, 0, QTableWidgetItem(value or tr("(blank)")))
            table.setItem(row, 1, QTableWidgetItem(count(features)))
            table.setCellWidget(row, 2, box)
        advice = tr(
            "Usual words and the codes of known products are read automatically. "
            "Check names any value that is not understood."
        )
        if len(counts) > MOST_VALUES:
            advice += " " + tr("Only the {count} commonest values are listed.", count=MOST_VALUES)
        label = QLabel(advice)
        label.setTextFormat(Qt.TextFormat.PlainText)
        label.setWordWrap(True)
        kinds = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(kinds.Ok | kinds.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        for part in (label, table, buttons):
            layout.addWidget(part)
        self.resize(520, 400)

    def meanings(self) -> dict[str, str]:
        """Return the meanings that are chosen, by value."""
        return {value: box.currentData() for value, box in self._boxes.items() if box.currentData()}


def value_counts(layer: QgsVectorLayer, field: str) -> Counter[str]:
    """Return how many features have each value. Spellings like 2 and 02 count as one."""
    request = QgsFeatureRequest().setFlags(QgsFeatureRequest.Flag.NoGeometry)
    request.setSubsetOfAttributes([field], layer.fields())
    written = Counter(_text(feature[field]) for feature in layer.getFeatures(request))
    spelling: dict[str, str] = {}
    counts: Counter[str] = Counter()
    for value, features in written.most_common():
        counts[spelling.setdefault(plain_code(value), value)] += features
    return counts


def _text(value: object) -> str:
    if value is None or isinstance(value, type(NULL)):
        return ""
    return f"{value:.15g}" if isinstance(value, float) else str(value).strip()
