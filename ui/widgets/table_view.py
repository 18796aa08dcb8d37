"""A table of text that is as tall as its rows, since the dock itself scrolls."""

from __future__ import annotations

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QResizeEvent
from qgis.PyQt.QtWidgets import (
    QAbstractItemView,
    QTableWidget,
    QTableWidgetItem,
    QTableWidgetSelectionRange,
)

from ..results.tables import Table
from ..text import rich

TALLEST_PX = 360
NARROWEST_PX = 62


class TableView(QTableWidget):
    """Cells wrap, so that no number is cut off."""

    def __init__(self, name: str = "") -> None:
        super().__init__()
        self.setObjectName(name)
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.setVerticalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)

    def fill(self, table: Table) -> None:
        """Show a table. One without headings has no header."""
        self.setColumnCount(len(table.columns))
        self.setHorizontalHeaderLabels(list(table.columns))
        self.horizontalHeader().setHidden(not any(table.columns))
        self.setRowCount(len(table.rows))
        for at, cells in enumerate(table.rows):
            for across, text in enumerate(cells):
                cell = QTableWidgetItem(text)
                cell.setToolTip(rich(text))
                self.setItem(at, across, cell)
        self._fit()

    def select_first(self, count: int) -> None:
        """Select some rows from the top."""
        self.setRangeSelected(
            QTableWidgetSelectionRange(0, 0, count - 1, self.columnCount() - 1), True
        )

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self._fit()

    def _fit(self) -> None:
        header, columns = self.horizontalHeader(), range(self.columnCount())
        least = [
            header.sectionSizeHint(at) if not header.isHidden() else NARROWEST_PX for at in columns
        ]
        wanted = [max(self._widest(at), least[at]) for at in columns]
        room = self.viewport().width()
        for rank, at in enumerate(sorted(columns, key=wanted.__getitem__)):
            share = room // (len(wanted) - rank)
            width = share if rank == len(wanted) - 1 else min(wanted[at], share)
            self.setColumnWidth(at, max(width, least[at], min(wanted[at], NARROWEST_PX)))
            room -= self.columnWidth(at)
        self.resizeRowsToContents()
        height = self.verticalHeader().length() + 2 * self.frameWidth()
        height += 0 if header.isHidden() else header.sizeHint().height()
        height += self.horizontalScrollBar().sizeHint().height() if room < 0 else 0
        self.setFixedHeight(min(height, TALLEST_PX))

    def _widest(self, column: int) -> int:
        cells = (self.item(at, column) for at in range(self.rowCount()))
        measure = self.fontMetrics().horizontalAdvance
        return int(max((measure(cell.text()) + 10 for cell in cells if cell), default=0))
