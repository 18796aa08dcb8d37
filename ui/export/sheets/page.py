"""Puts labels, boxes and maps at fixed places on the pages of a print layout."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from qgis.core import (
    QgsLayoutFrame,
    QgsLayoutItem,
    QgsLayoutItemLabel,
    QgsLayoutItemLegend,
    QgsLayoutItemMap,
    QgsLayoutMeasurement,
    QgsLegendRenderer,
    QgsLegendStyle,
    QgsMapLayer,
    QgsPrintLayout,
    QgsProject,
    QgsRectangle,
    QgsScaleBarSettings,
    QgsTableCell,
)
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QColor

from ....language import tr
from ...compat import set_label_format, set_legend_font
from ...results.symbols import text_format
from ...text import closed_up, layout_text
from ..layout_items import headed_table, place_item, scale_bar
from ..typesetting import MM_PER_PT, column_widths, line_height_mm, wrap

LEFT, WIDTH = 12.0, 186.0
"""The part of the page that is written on, in millimetres."""
BLACK, WHITE, DIM, DANGER = "#000000", "#ffffff", "#444444", "#a80000"
SPARE_WIDTH = 0.97
"""Lines are broken this much short of their box, so that the label never breaks them again."""
LEAST_MAP_M = 160.0
"""No map shows less than this from top to bottom, so that it has streets to find one's way by."""
LAST_LATIN, TALLEST_LINE = "\u2044", 1.5
TABLE_PT, ROW_MM, CELL_MM = 9, 5.7, 0.4
CREDITS_ID = "credits"


class Box(NamedTuple):
    """A place on a page, in millimetres."""

    x: float
    y: float
    width: float
    height: float


def line_mm(text: str, size: float) -> float:
    """Return the most that a line of `text` takes. Other scripts may come from a taller font."""
    is_latin = max(text, default="") <= LAST_LATIN
    return max(line_height_mm(size), 0 if is_latin else TALLEST_LINE * size * MM_PER_PT)


def fitted(text: str, box: Box, sizes: Sequence[float], *, bold: bool = False) -> tuple[str, float]:
    """Return `text` in lines, and the largest of `sizes` at which it fits. A cut ends in "…"."""
    text = closed_up(text)
    for size in sizes:
        lines = wrap(text, size, SPARE_WIDTH * box.width, bold=bold)
        room = max(int(box.height / line_mm(text, size)), 1)
        if len(lines) <= room:
            return "\n".join(lines), size
    return "\n".join(lines[:room])[:-1] + "…", size


def framed(extent: QgsRectangle, box: Box, margin_mm: float) -> QgsRectangle:
    """Return the extent of a map in `box` that shows `extent` with a margin around it."""
    m_per_mm = max(
        extent.width() / (box.width - 2 * margin_mm),
        extent.height() / (box.height - 2 * margin_mm),
        LEAST_MAP_M / box.height,
    )
    return QgsRectangle.fromCenterAndSize(
        extent.center(), m_per_mm * box.width, m_per_mm * box.height
    )


class Paper:
    """A print layout. Items go onto its last page."""

    def __init__(self, project: QgsProject, name: str, size: str = "A4") -> None:
        self.layout = QgsPrintLayout(project)
        self.layout.initializeDefaults()
        self.layout.setName(name)
        self.layout.pageCollection().page(0).setPageSize(size)

    def place(self, item: QgsLayoutItem, box: Box, name: str = "") -> None:
        """Add an item. `name` is shown in the designer's list of items."""
        place_item(self.layout, item, box)
        item.setId(name)

    def label(
        self,
        template: str,
        box: Box,
        size: float,
        *,
        bold: bool = False,
        colour: str = BLACK,
        centred: bool = False,
        middle: bool = False,
        name: str = "",
    ) -> QgsLayoutItemLabel:
        """Add a label whose `[% … %]` are worked out. Users' text must go through `text`."""
        label, sides = QgsLayoutItemLabel(self.layout), Qt.AlignmentFlag
        label.setText(template)
        set_label_format(label, text_format(size, bold=bold, colour=colour))
        label.setMargin(0)
        label.setHAlign(sides.AlignHCenter if centred else sides.AlignLeft)
        label.setVAlign(sides.AlignVCenter if middle else sides.AlignTop)
        self.place(label, box, name)
        return label

    def text(
        self, text: str, box: Box, *sizes: float, bold: bool = False, centred: bool = False
    ) -> QgsLayoutItemLabel:
        """Add a label that shows `text` as it is, in the largest of `sizes` that fits."""
        lines, size = fitted(text, box, sizes, bold=bold)
        return self.label(layout_text(lines), box, size, bold=bold, centred=centred)

    def frame(self, box: Box, width_mm: float, *, fill: str | None = None) -> QgsLayoutItem:
        """Add an empty box."""
        item = self.label("", box, 8)
        _outline(item, width_mm)
        item.setBackgroundEnabled(fill is not None)
        item.setBackgroundColor(QColor(fill or WHITE))
        return item

    def map(self, box: Box, layers: Sequence[QgsMapLayer], name: str) -> QgsLayoutItemMap:
        """Add a map of `layers`, from the top down, in the coordinates of the first."""
        item = QgsLayoutItemMap(self.layout)
        self.place(item, box, name)
        item.setCrs(layers[0].crs())
        item.setLayers(list(layers))
        item.setKeepLayerSet(True)
        item.setMapFlags(QgsLayoutItemMap.MapItemFlags())  # No label is cut by the frame.
        _outline(item, 0.3)
        return item

    def scale_and_north(self, of: QgsLayoutItemMap, box: Box) -> None:
        """Add a scale bar and a pointer to the north in the corners of the map at `box`."""
        bar = scale_bar(of, 7)
        bar.setSegmentSizeMode(QgsScaleBarSettings.SegmentSizeMode.SegmentSizeFitWidth)
        bar.setMinimumBarWidth(12)
        bar.setMaximumBarWidth(32)
        bar.setNumberOfSegments(1)
        bar.setNumberOfSegmentsLeft(0)
        bar.setLabelBarSpace(0.5)
        bar.setBoxContentSpace(0.6)
        bar.setBackgroundEnabled(True)
        self.place(bar, Box(box.x + 0.6, box.y + box.height - 7, 30, 6))
        corner = Box(box.x + box.width - 7.6, box.y + 0.6, 7, 9.5)
        north = self.label("▲\n" + tr("N"), corner, 8, bold=True, centred=True, middle=True)
        north.setBackgroundEnabled(True)
        for item in (bar, north):
            of.addLabelBlockingItem(item)

    def legend(self, layers: Sequence[QgsMapLayer], box: Box, columns: int) -> None:
        """Add a legend of the rules of `layers`, without the layers' own names."""
        legend, parts = QgsLayoutItemLegend(self.layout), QgsLegendStyle.Style
        legend.setAutoUpdateModel(False)
        root = legend.model().rootGroup()
        root.removeAllChildren()
        for layer in layers:
            QgsLegendRenderer.setNodeLegendStyle(root.addLayer(layer), parts.Hidden)
        set_legend_font(legend, parts.SymbolLabel, text_format(7.5))
        for part in (parts.Title, parts.Hidden, parts.Subgroup, parts.Symbol):
            for side in (QgsLegendStyle.Side.Top, QgsLegendStyle.Side.Bottom):
                legend.rstyle(part).setMargin(side, 0)
        legend.rstyle(parts.SymbolLabel).setMargin(QgsLegendStyle.Side.Left, 1.2)
        legend.setSymbolWidth(7)
        legend.setSymbolHeight(3)
        legend.setMaximumSymbolSize(3.5)
        legend.setBoxSpace(0)
        legend.setColumnSpace(3)
        legend.setSplitLayer(True)
        legend.setColumnCount(columns)
        legend.setBackgroundEnabled(False)
        self.place(legend, box)

    def table(self, cells: Sequence[Sequence[str]], box: Box) -> None:
        """Add a table under its headings. Each row is one line, of at most `ROW_MM`."""
        widths = column_widths(cells, TABLE_PT, box.width - len(cells[0]) * (2 * CELL_MM + 0.1))
        rows = [
            [
                QgsTableCell(fitted(text, Box(0, 0, width / SPARE_WIDTH, 0), [TABLE_PT])[0])
                for text, width in zip(row, widths)
            ]
            for row in cells
        ]
        table = headed_table(self.layout, rows, "#e4e4e4")
        table.setContentTextFormat(text_format(TABLE_PT, colour=BLACK))
        table.setCellMargin(CELL_MM)
        table.setGridStrokeWidth(0.1)
        table.setVerticalGrid(False)
        table.setGridColor(QColor("#999999"))
        table.setColumnWidths(widths)
        table.setRowHeights([ROW_MM - 2 * CELL_MM - 0.1] * len(rows))
        frame = QgsLayoutFrame(self.layout, table)
        table.addFrame(frame)
        self.place(frame, box._replace(height=len(rows) * ROW_MM + 2))

    def footer(self, text: str) -> None:
        """Add small print, and under it a place for the credits of the data."""
        size = self.layout.pageCollection().page(0).pageSize()
        box = Box(LEFT, size.height() - 13.5, size.width() - 2 * LEFT, 4.5)
        self.text(text, box, 8, 7, 6, 5)
        self.label("", box._replace(y=box.y + 4, height=6), 5.5, colour=DIM, name=CREDITS_ID)


def _outline(item: QgsLayoutItem, width_mm: float) -> None:
    item.setFrameEnabled(True)
    item.setFrameStrokeWidth(QgsLayoutMeasurement(width_mm))
