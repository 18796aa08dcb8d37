"""What the exits and what-if panels have in common: a list of changes drawn on the map."""

from __future__ import annotations

from dataclasses import dataclass

from qgis.core import QgsGeometry
from qgis.PyQt.QtWidgets import QWidget

from ...language import tr
from ..dock_context import DockContext
from ..results.tables import Table
from ..widgets.basics import button
from ..widgets.map_tools import Overlay, Sketcher
from ..widgets.table_view import TableView


@dataclass(frozen=True)
class Mark:
    """One change that the planner made on the map: item `index` of the form's list `key`."""

    key: str
    index: int | None
    """None if `key` holds one value and no list."""
    text: str
    geometry: QgsGeometry | None = None
    colour: str = "#222222"
    crossed: bool = False


class MarksPanel(QWidget):
    """Lists changes, draws them on the map, and lets the planner take them back.

    A subclass implements `marks`, and puts the widgets `list` and `undo` into its layout.
    """

    def __init__(self, context: DockContext, name: str) -> None:
        super().__init__()
        self.context = context
        self.sketcher, self._overlay = Sketcher(context), Overlay(context)
        self.list = TableView(f"{name}.list")
        tip = tr("Takes back the selected changes, or the last one.")
        self.undo = button(tr("Take back"), f"{name}.undo", context.guarded(self._take_back), tip)
        context.form.changed.connect(self._refresh)
        context.canvas.destinationCrsChanged.connect(self._refresh)

    def marks(self) -> list[Mark]:
        """Return the changes in the form."""
        raise NotImplementedError

    def append(self, key: str, entry: object) -> None:
        """Add to a list in the form."""
        self.context.form.update({key: [*self.context.form.values.get(key, ()), entry]})

    def leave_canvas(self) -> None:
        """Take everything off the map."""
        self._overlay.show([])
        self.sketcher.close()

    def _take_back(self) -> None:
        marks, values = self.marks(), self.context.form.values
        chosen = [marks[at.row()] for at in self.list.selectionModel().selectedRows()] or marks[-1:]
        gone = {(mark.key, mark.index) for mark in chosen}
        self.list.clearSelection()
        self.context.form.update(
            {
                key: None
                if index is None
                else [entry for at, entry in enumerate(values[key]) if (key, at) not in gone]
                for key, index in gone
            }
        )

    def _refresh(self) -> None:
        marks = self.marks()
        self.list.fill(Table([""], [[mark.text] for mark in marks]))
        self.list.setVisible(bool(marks))
        self.undo.setVisible(bool(marks))
        drawn = [mark for mark in marks if mark.geometry is not None and not mark.geometry.isNull()]
        self._overlay.show((mark.geometry, mark.colour, mark.crossed) for mark in drawn)
