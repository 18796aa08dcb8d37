"""Controls for numbers, ticks, choices and text, each tied to one key of the form."""

from __future__ import annotations

from functools import partial

from qgis.gui import QgsDoubleSpinBox
from qgis.PyQt.QtWidgets import QCheckBox, QComboBox, QLineEdit, QWidget

from ...core.scenario.entries import Choice, Entry, Flag, Number
from ...language import tr
from ..form.model import Form
from .basics import add_action, calm, menu_button, row


def number_box(item: Number) -> QgsDoubleSpinBox:
    """Return a spin box. If the number may be left out, a value below its range stands for that."""
    box = calm(QgsDoubleSpinBox())
    box.setObjectName(item.key)
    box.setDecimals(item.decimals)
    box.setSingleStep(0.1 if item.decimals > 1 else 1)
    box.setSuffix(f" {item.unit.symbol}".rstrip())
    box.setExpressionsEnabled(False)
    low, high = item.shown_range
    box.setRange(low - (10**-item.decimals if item.unset else 0), high)
    if item.unset:
        box.setClearValue(box.minimum(), item.unset)
    else:
        box.setClearValue(item.shown(item.default or 0))
    box.setValue(box.clearValue())
    return box


def entered(item: Number, box: QgsDoubleSpinBox) -> float | None:
    """Return the scenario's value for what a box shows."""
    return None if item.unset and box.value() == box.minimum() else item.stored(box.value())


class NumberEditor(QWidget):
    """A spin box for a number of the form, with a menu of its presets if it has any."""

    def __init__(self, item: Number, form: Form) -> None:
        super().__init__()
        self._item, self._form = item, form
        self._box = number_box(item)
        self.setLayout(row(self._box))
        self.setFocusProxy(self._box)
        if item.presets:
            presets = menu_button("/mActionOptions.svg", tr("Presets"))
            for value, label, _ in item.presets:
                text = f"{label}: {item.shown(value):.{item.decimals}f} {item.unit.symbol}"
                add_action(presets.menu(), text, f"{item.key}={value}", partial(self._set, value))
            self.layout().addWidget(presets)
        self._box.valueChanged.connect(self._edited)
        form.changed.connect(self._refresh)

    def _edited(self) -> None:
        self._set(entered(self._item, self._box))

    def _set(self, value: float | None, *_: object) -> None:
        self._form.update(
            {self._item.key: None if value == self._form.default(self._item) else value}
        )

    def _refresh(self) -> None:
        value = self._form.values.get(self._item.key, self._form.default(self._item))
        if value != entered(self._item, self._box):
            self._box.blockSignals(True)
            self._box.setValue(self._box.minimum() if value is None else self._item.shown(value))
            self._box.blockSignals(False)
            self._box.setShowClearButton(True)


class FlagEditor(QCheckBox):
    """A check box for a yes-or-no entry of the form."""

    def __init__(self, item: Flag, form: Form) -> None:
        super().__init__(item.label)
        self._item, self._form = item, form
        self.setObjectName(item.key)
        self.clicked.connect(lambda on: form.update({item.key: None if on == item.default else on}))
        form.changed.connect(self._refresh)

    def _refresh(self) -> None:
        self.setChecked(self._form.values.get(self._item.key, self._item.default))


class ChoiceEditor(QComboBox):
    """A list for an entry of the form that takes one of a few values."""

    def __init__(self, item: Choice, form: Form) -> None:
        super().__init__()
        self._item, self._form = item, form
        calm(self).setObjectName(item.key)
        for option in item.options:
            self.addItem(option.label, option.value)
        self.activated.connect(self._picked)
        form.changed.connect(self._refresh)

    def _picked(self, at: int) -> None:
        value = self.itemData(at) or None
        is_default = value == self._form.default(self._item)
        self._form.update({self._item.key: None if is_default else value})

    def _refresh(self) -> None:
        value = self._form.values.get(self._item.key, self._form.default(self._item))
        self.setCurrentIndex(max(self.findData(value), 0))


class TextEditor(QLineEdit):
    """A line of free text in the form."""

    def __init__(self, item: Entry, form: Form) -> None:
        super().__init__()
        self._item, self._form = item, form
        self.setObjectName(item.key)
        self.textEdited.connect(lambda text: form.update({item.key: text or None}))
        form.changed.connect(self._refresh)

    def _refresh(self) -> None:
        if (text := self._form.values.get(self._item.key, "")) != self.text():
            self.setText(text)
            self.setCursorPosition(0)
