"""Asks whether cars can go to the sites: the one answer that most changes a first result."""

from __future__ import annotations

from qgis.PyQt.QtWidgets import QRadioButton, QWidget

from ...core.scenario.catalogue import columns_of
from ...language import tr
from ..form.model import Form
from ..text import rich
from .basics import MessageLabel, column, row
from .field_picker import FieldPicker

KEY = "sites.cars"


class CarsQuestion(QWidget):
    """Yes, no, or a field that says so for each site."""

    def __init__(self, form: Form) -> None:
        super().__init__()
        self._form = form
        item = next(each for each in columns_of("sites") if each.key == KEY)
        self.setToolTip(rich(item.help))
        self._field = FieldPicker(item, form)
        self._yes, self._no, self._some = (
            QRadioButton(text) for text in (tr("Yes"), tr("No"), tr("To some, by a field"))
        )
        self._yes.setObjectName(f"{KEY}.yes")
        self._no.setObjectName(f"{KEY}.no")
        self._some.setObjectName(f"{KEY}.some")
        self._yes.clicked.connect(lambda: form.update({KEY: True}))
        self._no.clicked.connect(lambda: form.update({KEY: None}))
        self._some.clicked.connect(self._field.show)
        answers = row(self._yes, self._no, self._some)
        answers.setSpacing(16)
        answers.addStretch()
        self.setLayout(column(MessageLabel(item.label), answers, self._field))
        form.changed.connect(self._refresh)

    def _refresh(self) -> None:
        values = self._form.values
        value = values.get(KEY, False)
        answer = self._some if isinstance(value, str) else self._yes if value else self._no
        answer.setChecked(True)
        self._field.setVisible(answer is self._some)
        # Choosing a layer forgets what was said of the last one, so the layer comes first.
        self.setEnabled("sites.layer_id" in values or "sites.path" in values)
