"""Lays text, tables and charts down the pages of a print layout, as items the user can edit."""

from __future__ import annotations

import base64
from collections.abc import Sequence

from qgis.core import (
    QgsLayoutFrame,
    QgsLayoutItem,
    QgsLayoutItemLabel,
    QgsLayoutItemManualTable,
    QgsLayoutItemPage,
    QgsLayoutItemPicture,
    QgsLayoutPoint,
    QgsLayoutSize,
    QgsPrintLayout,
    QgsProject,
    QgsTableCell,
)
from qgis.PyQt.QtGui import QColor

from ..compat import set_label_format
from ..results.chart_painter import chart_svg
from ..results.charts import Chart
from ..results.symbols import INK, text_format
from ..results.tables import Table
from ..text import layout_text, unbroken
from .typesetting import column_widths, line_height_mm, wrap

LEFT, TOP, WIDTH, BOTTOM = 18.0, 18.0, 174.0, 277.0
"""The part of an A4 page that is written on, in millimetres."""
BODY_PT, TABLE_PT = 9.5, 8.5
CELL_MM = 1.0
"""The margin on each side of a table's cell."""
CHART_PX_PER_MM = 3.6
"""Charts are laid out in pixels; this sets how large their text prints."""


class Pages:
    """A print layout, and how far down its last page has been filled."""

    def __init__(self, project: QgsProject) -> None:
        self.layout = QgsPrintLayout(project)
        self.layout.undoStack().blockCommands(True)
        self.layout.initializeDefaults()
        self.layout.pageCollection().page(0).setPageSize("A4")
        self.y, self.bottom = TOP, BOTTOM

    def finish(self, footer: str) -> QgsPrintLayout:
        """Put a footer on every page and return the layout."""
        count = self.layout.pageCollection().pageCount()
        short = wrap(footer, 7.5, WIDTH - 20)[0]
        for page in range(count):
            label = self.label(f"{page + 1} / {count}   {short}", 7.5, colour="#666666")
            self.place(label, LEFT, BOTTOM + 5, WIDTH, 6, page)
        self.layout.undoStack().blockCommands(False)
        return self.layout

    def need(self, height: float) -> None:
        """Begin a new page unless this one still has the given height free, in millimetres."""
        if self.y + height > self.bottom and self.y > TOP:
            page = QgsLayoutItemPage(self.layout)
            page.setPageSize("A4")
            self.layout.pageCollection().addPage(page)
            self.y = TOP

    def place(
        self,
        item: QgsLayoutItem,
        x: float,
        y: float,
        width: float,
        height: float,
        page: int | None = None,
    ) -> None:
        """Put an item on a page, by default the last."""
        if item.scene() is None:
            self.layout.addLayoutItem(item)
        item.attemptResize(QgsLayoutSize(width, height))
        last = self.layout.pageCollection().pageCount() - 1
        item.attemptMove(QgsLayoutPoint(x, y), page=last if page is None else page)

    def label(
        self, text: str, size: float, *, bold: bool = False, colour: str = INK
    ) -> QgsLayoutItemLabel:
        """Return a label that shows `text` as it is."""
        label = QgsLayoutItemLabel(self.layout)
        label.setText(layout_text(text))
        set_label_format(label, text_format(size, bold=bold, colour=colour))
        label.setMargin(0)
        return label

    def heading(self, text: str, *, followed_by: float = 22) -> None:
        """Add a heading, on a new page if what follows would not fit under it."""
        self.need(14 + followed_by)
        self.y += 4 if self.y > TOP else 0
        self.paragraph(text, 12.5, bold=True)

    def paragraph(
        self, text: str, size: float = BODY_PT, *, bold: bool = False, colour: str = INK
    ) -> None:
        """Add text, over several pages if need be."""
        lines, line_mm = wrap(unbroken(text), size, WIDTH, bold=bold), line_height_mm(size)
        while lines:
            self.need(min(len(lines), 4) * line_mm)
            count = max(int((BOTTOM - self.y) / line_mm), 1)
            here, lines = lines[:count], lines[count:]
            label = self.label("\n".join(here), size, bold=bold, colour=colour)
            self.place(label, LEFT, self.y, WIDTH + 6, len(here) * line_mm + 1)
            self.y += len(here) * line_mm + 1.5

    def chart(self, chart: Chart, height: float = 72) -> None:
        """Add a chart under its title. It is embedded, so it travels with the project."""
        self.heading(chart.title, followed_by=height)
        svg = chart_svg(chart, round(WIDTH * CHART_PX_PER_MM), round(height * CHART_PX_PER_MM))
        picture = QgsLayoutItemPicture(self.layout)
        picture.setPicturePath(
            "base64:" + base64.b64encode(svg).decode(), QgsLayoutItemPicture.Format.FormatSVG
        )
        self.place(picture, LEFT, self.y, WIDTH, height)
        self.y += height + 2

    def table(self, table: Table) -> None:
        """Add a table, repeating its headings on every page that it reaches."""
        room = WIDTH - len(table.columns) * (2 * CELL_MM + 0.2)
        widths = column_widths([table.columns, *table.rows], TABLE_PT, room)
        head = _wrapped(table.columns, widths)
        rows = [_wrapped(row, widths) for row in table.rows]
        while rows:
            self.need(_height([head, *rows[:3]]))
            count = 1
            while count < len(rows) and self.y + _height([head, *rows[: count + 1]]) <= BOTTOM:
                count += 1
            self._table_part([head, *rows[:count]], widths)
            rows = rows[count:]

    def _table_part(self, rows: list[list[str]], widths: list[float]) -> None:
        cells = [[QgsTableCell(text) for text in row] for row in rows]
        for cell in cells[0]:
            cell.setBackgroundColor(QColor("#e8edf0"))
        table = QgsLayoutItemManualTable.create(self.layout)
        self.layout.addMultiFrame(table)
        table.setContentTextFormat(text_format(TABLE_PT))
        table.setCellMargin(CELL_MM)
        table.setGridStrokeWidth(0.15)
        table.setGridColor(QColor("#b0b0b0"))
        table.setTableContents(cells)
        table.setColumnWidths(widths)
        frame = QgsLayoutFrame(self.layout, table)
        height = 0.8 * _height(rows)
        frame.attemptResize(QgsLayoutSize(WIDTH, height))
        table.addFrame(frame)
        # A frame silently drops the rows that do not fit, and a fallback font can make them taller.
        while table.totalSize().height() > height + 0.1:
            height += 1
            frame.attemptResize(QgsLayoutSize(WIDTH, height))
            table.refresh()
        self.place(frame, LEFT, self.y, WIDTH, height)
        self.y += height + 2


def _wrapped(row: Sequence[str], widths: list[float]) -> list[str]:
    return ["\n".join(wrap(text, TABLE_PT, width)) for text, width in zip(row, widths)]


def _height(rows: list[list[str]]) -> float:
    lines = sum(max(text.count("\n") for text in row) + 1 for row in rows)
    return lines * line_height_mm(TABLE_PT) + len(rows) * (2 * CELL_MM + 0.15)
