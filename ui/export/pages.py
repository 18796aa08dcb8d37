"""Lays text and charts down the pages of a print layout, as items that the user can edit."""

from __future__ import annotations

import base64

from qgis.core import (
    QgsLayoutItem,
    QgsLayoutItemLabel,
    QgsLayoutItemPicture,
    QgsPrintLayout,
    QgsProject,
)
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QColor

from ..compat import set_label_format
from ..results.chart_painter import chart_svg
from ..results.charts import Chart
from ..results.symbols import INK, text_format
from ..text import layout_text, unbroken
from .layout_items import add_a4_page, place_item
from .typesetting import line_height_mm, wrap

LEFT, TOP, WIDTH, BOTTOM = 18.0, 16.0, 174.0, 279.0
"""The part of an A4 page that is written on, in millimetres."""
CHAPTER_PT, HEADING_PT, BODY_PT, NOTE_PT = 14.0, 11.0, 9.5, 8.5
NAVY, PALE, FAINT, ALARM = "#1d3c5a", "#e8edf0", "#595959", "#b00020"
GAP_MM, HEADING_GAP_MM, INDENT_MM = 1.5, 3.5, 5.5
"""Under a paragraph; over a heading; and the room for the mark of a list's entry."""
TEXT_MM = WIDTH - 2
"""Lines are broken a little short, since QGIS rounds the size of a font and may draw it wider."""
SPARE_MM = 6.0
"""A label is this much wider than its lines, so that QGIS does not break them again."""
LEAST_CHART_MM = 55.0
CHART_PX_PER_MM = 3.6
"""Charts are laid out in pixels; this sets how large their text prints."""


class Pages:
    """A print layout, and how far down its last page has been filled.

    Headings and lead-ins wait until what follows them asks for room, and go to its page.
    """

    def __init__(self, project: QgsProject) -> None:
        self.layout = QgsPrintLayout(project)
        self.layout.undoStack().blockCommands(True)
        self.layout.initializeDefaults()
        self.layout.pageCollection().page(0).setPageSize("A4")
        self.y, self.bottom = TOP, BOTTOM
        self._waiting: list[tuple[list[str], float, bool]] = []
        """The lines of each text, their size, and whether they are a heading."""

    @property
    def room(self) -> float:
        """The height that is free on this page, under the texts that wait."""
        return self.bottom - self.y - self._waiting_mm()

    def finish(self, footer: str) -> QgsPrintLayout:
        """Put a footer on every page and return the layout."""
        if self._waiting:
            self.need(0)
        count = self.layout.pageCollection().pageCount()
        short = wrap(footer, 7.5, WIDTH - 20)[0]
        for page in range(count):
            self.place(self.label(short, 7.5, colour=FAINT), LEFT, BOTTOM + 4, WIDTH, 6, page)
            number = self.label(f"{page + 1} / {count}", 7.5, colour=FAINT)
            number.setHAlign(Qt.AlignmentFlag.AlignRight)
            self.place(number, LEFT + WIDTH - 20, BOTTOM + 4, 20, 6, page)
        self.layout.undoStack().blockCommands(False)
        return self.layout

    def new_page(self) -> None:
        """Begin a page, unless this one is still empty."""
        if self.y > TOP:
            add_a4_page(self.layout)
            self.y = TOP

    def need(self, height: float) -> None:
        """Write the texts that wait, on a new page unless `height` is free under them."""
        if height > self.room:
            self.new_page()
        waiting, self._waiting = self._waiting, []
        for lines, size, is_heading in waiting:
            self.y += _gap_above(size) if is_heading and self.y > TOP else 0
            self._flow(lines, size, bold=is_heading, colour=NAVY if is_heading else INK)
            if size == CHAPTER_PT:
                self.box(LEFT, self.y - 1, WIDTH, 0.4, NAVY)
                self.y += 1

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
        place_item(self.layout, item, (x, y, width, height), page)

    def label(
        self, text: str, size: float, *, bold: bool = False, colour: str = INK
    ) -> QgsLayoutItemLabel:
        """Return a label that shows `text` as it is."""
        label = QgsLayoutItemLabel(self.layout)
        label.setText(layout_text(text))
        set_label_format(label, text_format(size, bold=bold, colour=colour))
        label.setMargin(0)
        return label

    def box(self, x: float, y: float, width: float, height: float, colour: str) -> None:
        """Fill a rectangle on the last page."""
        box = self.label("", BODY_PT)
        box.setBackgroundEnabled(True)
        box.setBackgroundColor(QColor(colour))
        self.place(box, x, y, width, height)

    def chapter(self, text: str) -> None:
        """Add a heading of the first rank."""
        self._waiting.append((wrap(text, CHAPTER_PT, WIDTH, bold=True), CHAPTER_PT, True))

    def heading(self, text: str) -> None:
        """Add a heading of the second rank."""
        self._waiting.append((wrap(text, HEADING_PT, WIDTH, bold=True), HEADING_PT, True))

    def lead_in(self, text: str) -> None:
        """Add a paragraph that stays with the table or figure after it."""
        self._waiting.append((wrap(unbroken(text), BODY_PT, TEXT_MM), BODY_PT, False))

    def paragraph(
        self,
        text: str,
        size: float = BODY_PT,
        *,
        bold: bool = False,
        colour: str = INK,
        mark: str = "",
    ) -> None:
        """Add text, over several pages if need be. With a `mark`, it is an entry of a list."""
        indent = INDENT_MM if mark else 0
        lines = wrap(unbroken(text), size, TEXT_MM - indent, bold=bold)
        self.need(min(len(lines), 4) * line_height_mm(size))
        if mark:
            label = self.label(mark, size, bold=bold, colour=colour)
            self.place(label, LEFT, self.y, 2 * indent, line_height_mm(size) + 1)
        self._flow(lines, size, bold=bold, colour=colour, indent=indent)

    def chart(self, chart: Chart, height: float = 75) -> None:
        """Add a chart under its title. It is embedded, so it travels with the project."""
        self.heading(chart.title)
        self.need(LEAST_CHART_MM)
        height = min(height, self.room)
        svg = chart_svg(chart, round(WIDTH * CHART_PX_PER_MM), round(height * CHART_PX_PER_MM))
        picture = QgsLayoutItemPicture(self.layout)
        picture.setPicturePath(
            "base64:" + base64.b64encode(svg).decode(), QgsLayoutItemPicture.Format.FormatSVG
        )
        self.place(picture, LEFT, self.y, WIDTH, height)
        self.y += height + GAP_MM

    def _flow(
        self, lines: list[str], size: float, *, bold: bool, colour: str, indent: float = 0
    ) -> None:
        line_mm = line_height_mm(size)
        while lines:
            if self.y + line_mm > self.bottom + GAP_MM:
                self.new_page()
            fit = max(int(min((self.bottom + GAP_MM - self.y) / line_mm, len(lines))), 1)
            here, lines = lines[:fit], lines[fit:]
            label = self.label("\n".join(here), size, bold=bold, colour=colour)
            self.place(label, LEFT + indent, self.y, WIDTH + SPARE_MM, fit * line_mm + 1)
            self.y += fit * line_mm + GAP_MM

    def _waiting_mm(self) -> float:
        return sum(
            len(lines) * line_height_mm(size) + GAP_MM + is_heading * (_gap_above(size) + 1)
            for lines, size, is_heading in self._waiting
        )


def _gap_above(heading_pt: float) -> float:
    return HEADING_GAP_MM * (1.5 if heading_pt == CHAPTER_PT else 0.7)
