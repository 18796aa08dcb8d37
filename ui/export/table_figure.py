"""A table in a print layout. A short one is kept whole, and a long one repeats its headings."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import accumulate

from qgis.core import QgsLayoutFrame, QgsLayoutSize, QgsTableCell
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QColor

from ...core.text.wording import NOTHING
from ..results.symbols import text_format
from ..results.tables import Table
from ..text import unbroken
from .layout_items import headed_table
from .pages import FAINT, GAP_MM, LEFT, NOTE_PT, PALE, WIDTH, Pages
from .typesetting import column_widths, line_height_mm, wrap

TABLE_PT = 8.0
CELL_MM, RULE_MM = 1.3, 0.12
"""The margin on each side of a cell, and the line between two."""
SNUG_MM = 1.2
"""QGIS has one margin for all four sides, so rows are made this much lower than their text."""
LEAST_ROWS = 8
"""No page gets fewer rows of a table that is split, so no headings stand near a page's foot."""
_FIGURE = re.compile(r"[-\d,.%\s]*|(-?[\d,.]+\s?(h|min|s|時間|分|秒)\s?)+")


def add_table(pages: Pages, table: Table, note: str = "") -> None:
    """Add a table as wide as the page, without columns that say nothing, and a note under it."""
    table = _without_blank_columns(table)
    note_mm = len(wrap(note, NOTE_PT, WIDTH)) * line_height_mm(NOTE_PT) + 2 * GAP_MM if note else 0
    room = WIDTH - len(table.columns) * (2 * CELL_MM + RULE_MM) - RULE_MM
    widths = column_widths([table.columns, *table.rows], TABLE_PT, room)
    head, *rows = (_wrapped(row, widths) for row in (table.columns, *table.rows))
    to_right = [all(map(_FIGURE.fullmatch, column)) for column in zip(*table.rows)]
    while rows:
        ends = list(accumulate(map(_row_mm, [head, *rows])))[1:]
        least = len(rows) if len(rows) < 2 * LEAST_ROWS else LEAST_ROWS
        ends[-1] += note_mm
        pages.need(ends[least - 1])
        fit = max(sum(end <= pages.room for end in ends), 1)
        if least <= fit < len(rows):
            fit = min(fit, len(rows) - LEAST_ROWS)
        _add_part(pages, [head, *rows[:fit]], widths, to_right)
        rows = rows[fit:]
        if rows:
            pages.new_page()
    if note:
        pages.paragraph(note, NOTE_PT, colour=FAINT)


def _without_blank_columns(table: Table) -> Table:
    kept = [at for at, cells in enumerate(zip(*table.rows)) if set(cells) - {"", NOTHING}]
    if not kept:
        return table
    columns, *rows = ([row[at] for at in kept] for row in (table.columns, *table.rows))
    return Table(columns, rows)


def _add_part(
    pages: Pages, rows: list[list[str]], widths: list[float], to_right: list[bool]
) -> None:
    cells = [[QgsTableCell(text) for text in row] for row in rows]
    for row in cells:
        for cell, is_figure in zip(row, to_right):
            sides = Qt.AlignmentFlag
            cell.setHorizontalAlignment(sides.AlignRight if is_figure else sides.AlignLeft)
    table = headed_table(pages.layout, cells, PALE)
    table.setContentTextFormat(text_format(TABLE_PT))
    table.setCellMargin(CELL_MM)
    table.setGridStrokeWidth(RULE_MM)
    table.setGridColor(QColor("#c4c4c4"))
    table.setColumnWidths(widths)
    # A frame silently drops the rows that do not fit, so their heights are not left to the font.
    table.setRowHeights([_text_mm(row) for row in rows])
    frame, height = QgsLayoutFrame(pages.layout, table), sum(map(_row_mm, rows)) + 0.5
    frame.attemptResize(QgsLayoutSize(WIDTH, height))
    table.addFrame(frame)
    pages.place(frame, LEFT, pages.y, WIDTH, height)
    pages.y += height + GAP_MM


def _wrapped(row: Sequence[str], widths: list[float]) -> list[str]:
    return ["\n".join(wrap(unbroken(text), TABLE_PT, width)) for text, width in zip(row, widths)]


def _text_mm(row: list[str]) -> float:
    return (max(text.count("\n") for text in row) + 1) * line_height_mm(TABLE_PT) - SNUG_MM


def _row_mm(row: list[str]) -> float:
    return _text_mm(row) + 2 * CELL_MM + RULE_MM
