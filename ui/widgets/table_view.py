"""A table of text that is as tall as its rows, since the dock itself scrolls."""

from __future__ import annotations

import re

from qgis.PyQt.QtCore import QRect, Qt
from qgis.PyQt.QtGui import QResizeEvent
from qgis.PyQt.QtWidgets import (
    QAbstractItemView,
    QTableWidget,
    QTableWidgetItem,
    QTableWidgetSelectionRange,
)

from ..compat import alignment
from ..results.tables import Table
from ..text import rich

TALLEST_PX = 360
"""A taller table scrolls by itself."""
UNBROKEN_PX = 76
"""A cell up to this wide, such as a time, is kept on one line."""
PADDING_PX = 9
WRAPPED = int(Qt.TextFlag.TextWordWrap) | int(Qt.AlignmentFlag.AlignLeft)


class TableView(QTableWidget):
    """A table of text whose cells wrap, so that no number is cut off."""

    def __init__(self, name: str = "") -> None:
        super().__init__()
        self.setObjectName(name)
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.setVerticalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setDefaultAlignment(alignment(WRAPPED))
        self.horizontalHeader().setMinimumSectionSize(PADDING_PX)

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
        """Give each column what it cannot do without, and share the rest among those that wrap."""
        columns = range(self.columnCount())
        widths, wanted = ([self._needs(at)[side] for at in columns] for side in (0, 1))
        if sum(widths) > self.viewport().width():  # It scrolls anyway, so squeeze no column.
            widths = [min(width, UNBROKEN_PX + PADDING_PX) for width in wanted]
        room = self.viewport().width() - sum(widths)
        for rank, at in enumerate(sorted(columns, key=lambda at: wanted[at] - widths[at])):
            share = max(room, 0) // (len(widths) - rank)
            more = share if rank == len(widths) - 1 else min(wanted[at] - widths[at], share)
            self.setColumnWidth(at, widths[at] + more)
            room -= more
        self.resizeRowsToContents()
        header = self.horizontalHeader()
        header.setFixedHeight(max(map(self._heading_height, columns), default=0))
        height = self.verticalHeader().length() + 2 * self.frameWidth()
        height += 0 if header.isHidden() else header.height()
        height += self.horizontalScrollBar().sizeHint().height() if room < 0 else 0
        self.setFixedHeight(min(height, TALLEST_PX))

    def _needs(self, column: int) -> tuple[int, int]:
        """Return the least width of a column, and the width at which nothing in it wraps."""
        measure = self.fontMetrics().horizontalAdvance
        items = (self.item(at, column) for at in range(self.rowCount()))
        cells = [item.text() for item in items if item is not None]
        title = self.horizontalHeaderItem(column).text()
        words = re.findall(
            r"[!-~]+|\S{1,3}", " ".join([title, *cells])
        )  # Japanese breaks anywhere.
        short = [text for text in cells if measure(text) <= UNBROKEN_PX]
        least = min(max(map(measure, [*words, *short]), default=0), UNBROKEN_PX)
        return least + PADDING_PX, max(least, *map(measure, [title, *cells])) + PADDING_PX

    def _heading_height(self, column: int) -> int:
        space = QRect(0, 0, self.columnWidth(column) - PADDING_PX + 2, 1000)
        title = self.horizontalHeaderItem(column).text()
        return int(self.fontMetrics().boundingRect(space, WRAPPED, title).height()) + 6
