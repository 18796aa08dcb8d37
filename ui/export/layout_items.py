"""What the report's print layout and those of the sheets are both made with."""

from __future__ import annotations

from collections.abc import Sequence

from qgis.core import (
    QgsLayoutItem,
    QgsLayoutItemManualTable,
    QgsLayoutItemMap,
    QgsLayoutItemPage,
    QgsLayoutItemScaleBar,
    QgsLayoutManager,
    QgsLayoutPoint,
    QgsLayoutSize,
    QgsPrintLayout,
    QgsTableCell,
    QgsUnitTypes,
)
from qgis.PyQt.QtGui import QColor

from ..results.symbols import text_format


def add_under_free_name(manager: QgsLayoutManager, layout: QgsPrintLayout) -> None:
    """Add a layout to a project's, with a number after its name if that is taken."""
    name, number = layout.name(), 1
    while manager.layoutByName(layout.name()) is not None:
        number += 1
        layout.setName(f"{name} ({number})")
    manager.addLayout(layout)


def add_a4_page(layout: QgsPrintLayout) -> None:
    """Add a page at the end."""
    page = QgsLayoutItemPage(layout)
    page.setPageSize("A4")
    layout.pageCollection().addPage(page)


def place_item(
    layout: QgsPrintLayout, item: QgsLayoutItem, box: Sequence[float], page: int | None = None
) -> None:
    """Put an item on a page, by default the last. `box` is x, y, width and height in mm."""
    if item.scene() is None:
        layout.addLayoutItem(item)
    item.attemptResize(QgsLayoutSize(*box[2:]))
    last = layout.pageCollection().pageCount() - 1
    item.attemptMove(QgsLayoutPoint(*box[:2]), page=last if page is None else page)


def scale_bar(of: QgsLayoutItemMap, size_pt: float) -> QgsLayoutItemScaleBar:
    """Return a bar in metres, yet to be given its segments and its place."""
    bar = QgsLayoutItemScaleBar(of.layout())
    bar.setLinkedMap(of)
    bar.setStyle("Line Ticks Up")
    bar.setUnits(QgsUnitTypes.DistanceUnit.DistanceMeters)
    bar.setUnitLabel("m")
    bar.setHeight(1.2)
    bar.setTextFormat(text_format(size_pt))
    return bar


def headed_table(
    layout: QgsPrintLayout, cells: list[list[QgsTableCell]], heading_colour: str
) -> QgsLayoutItemManualTable:
    """Return a table whose first row is shaded, yet to be given its sizes and a frame."""
    for cell in cells[0]:
        cell.setBackgroundColor(QColor(heading_colour))
    table = QgsLayoutItemManualTable.create(layout)
    layout.addMultiFrame(table)
    table.setTableContents(cells)
    return table
