"""Lays out a group of the form's entries."""

from __future__ import annotations

from collections.abc import Iterable

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QGridLayout, QLabel, QLayout, QWidget

from ...core.scenario.cases import CaseList
from ...core.scenario.catalogue import entries_under
from ...core.scenario.entries import Choice, Column, Entry, Flag, Number, Source
from ...core.scenario.groups import Group
from ...core.scenario.meanings import Meanings
from ...language import tr
from ..dock_context import DockContext
from ..text import rich
from .basics import Fold, heading
from .case_editor import SHOWN_CASE, CasesButton, ShownCaseBox
from .editors import ChoiceEditor, FlagEditor, NumberEditor, TextEditor
from .field_picker import FieldPicker
from .layer_picker import LayerPicker
from .value_meanings import MeaningsButton

LABEL_LETTERS = 21
"""Sets the width of the labels' column, in letters so that it follows the size of the font."""


class FormRows(QWidget):
    """Labels on the left and their controls on the right."""

    def __init__(self, context: DockContext, items: Iterable[Entry] = ()) -> None:
        super().__init__()
        self.editors: dict[str, QWidget] = {}
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setVerticalSpacing(2)
        self._grid.setColumnStretch(1, 1)
        last_source = ""
        for item in items:
            editor = self.editors[item.key] = _editor(item, context)
            if isinstance(item, Flag):
                editor.setToolTip(rich(item.help))
                self._grid.addWidget(editor, self._grid.rowCount(), 0, 1, 2)
                continue
            label = self.add(item.label, editor, item.help)
            if isinstance(item, Source):
                last_source = item.key
            elif isinstance(item, Column) and item.source == last_source:
                label.setIndent(14)

    def add(self, text: str, editor: QWidget, tip: str = "") -> QLabel:
        """Add a row and return its label."""
        label = QLabel(text)
        label.setWordWrap(True)
        label.setBuddy(editor)
        label.setFixedWidth(label.fontMetrics().horizontalAdvance("n" * LABEL_LETTERS) * 5 // 6)
        editor.setAccessibleName(text)
        for widget in (label, editor):
            widget.setToolTip(rich(tip) if tip else "")
        at = self._grid.rowCount()
        self._grid.addWidget(label, at, 0)
        self._grid.addWidget(editor, at, 1, Qt.AlignmentFlag.AlignVCenter)
        return label


class FormFold(Fold):
    """A folded box of entries. Its title counts those that are set, so none is overlooked."""

    def __init__(
        self, context: DockContext, title: str, keys: Iterable[str], *parts: QWidget | QLayout
    ) -> None:
        super().__init__(title, *parts)
        self._form, self._title = context.form, title
        self._keys = {key for name in keys for key in (name, f"{name}.layer_id", f"{name}.path")}
        context.form.changed.connect(self._refresh)

    def _refresh(self) -> None:
        count = len(self._keys & set(self._form.values))
        self.setTitle(
            tr("{title} ({count} set)", title=self._title, count=count) if count else self._title
        )


def keys_of(*groups: Group) -> list[str]:
    """Return the keys of some groups."""
    return [item.key for item in entries_under(*groups)]


def headed_rows(context: DockContext, groups: Iterable[Group]) -> list[QWidget]:
    """Return each group's heading and rows."""
    return [
        part
        for group in groups
        for part in (heading(group.title), FormRows(context, entries_under(group)))
    ]


def _editor(item: Entry, context: DockContext) -> QWidget:
    if isinstance(item, Source):
        return LayerPicker(item, context)
    if isinstance(item, Column):
        return FieldPicker(item, context.form)
    if isinstance(item, CaseList):
        return CasesButton(item, context)
    if item.key == SHOWN_CASE:
        return ShownCaseBox(item, context.form)
    if isinstance(item, Meanings):
        return MeaningsButton(item, context)
    if isinstance(item, Number):
        return NumberEditor(item, context.form)
    if isinstance(item, Flag):
        return FlagEditor(item, context.form)
    if isinstance(item, Choice):
        return ChoiceEditor(item, context.form)
    return TextEditor(item, context.form)
