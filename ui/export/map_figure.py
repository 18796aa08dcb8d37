"""A map in a print layout, with its legend and scale bar."""

from __future__ import annotations

from collections.abc import Mapping

from qgis.core import (
    QgsLayoutItemLegend,
    QgsLayoutItemMap,
    QgsLayoutItemScaleBar,
    QgsLayoutMeasurement,
    QgsLegendRenderer,
    QgsLegendStyle,
    QgsUnitTypes,
    QgsVectorLayer,
)
from qgis.PyQt.QtGui import QColor

from ...language import tr
from ..compat import set_legend_font
from ..results.chart_painter import ticks
from ..results.symbols import text_format
from ..results.views import View, town_extent
from .pages import LEFT, WIDTH, Pages

MAP_MM = (95.0, 185.0)
"""The least and the greatest height."""
LEGEND_MM = 45.0
"""The height that is kept free under a map for its legend."""


def add_map(pages: Pages, view: View, layers: Mapping[str, QgsVectorLayer], credits: str) -> None:
    """Add a view under its title."""
    shown = [layer for look, layer in layers.items() if view.shows(look)]
    extent = town_extent(layers)
    height = min(max(WIDTH * extent.height() / extent.width(), MAP_MM[0]), MAP_MM[1])
    pages.heading(view.title, followed_by=height + LEGEND_MM)
    frame = QgsLayoutItemMap(pages.layout)
    frame.setId(view.key)
    pages.place(frame, LEFT, pages.y, WIDTH, height)
    frame.setCrs(shown[0].crs())
    frame.setLayers(shown)
    frame.setKeepLayerSet(True)
    frame.zoomToExtent(extent)
    frame.setFrameEnabled(True)
    frame.setFrameStrokeColor(QColor("#888888"))
    frame.setFrameStrokeWidth(QgsLayoutMeasurement(0.2))
    pages.y += height + 1
    _add_scale_bar(pages, frame)
    note = pages.label(" ".join([tr("North is up."), credits]), 7, colour="#666666")
    pages.place(note, LEFT + 65, pages.y + 1, WIDTH - 65, 9)
    pages.y += 10
    _add_legend(pages, frame, shown)


def _add_scale_bar(pages: Pages, frame: QgsLayoutItemMap) -> None:
    bar = QgsLayoutItemScaleBar(pages.layout)
    bar.setLinkedMap(frame)
    bar.setStyle("Line Ticks Up")
    bar.setUnits(QgsUnitTypes.DistanceUnit.DistanceMeters)
    bar.setUnitLabel("m")
    bar.setUnitsPerSegment(ticks(frame.extent().width() / 16, 1)[1])
    bar.setNumberOfSegments(2)
    bar.setNumberOfSegmentsLeft(0)
    bar.setHeight(1.5)
    bar.setLabelBarSpace(1)
    bar.setTextFormat(text_format(7))
    pages.place(bar, LEFT, pages.y, 60, 8)
    bar.resizeToMinimumWidth()


def _add_legend(pages: Pages, frame: QgsLayoutItemMap, shown: list[QgsVectorLayer]) -> None:
    legend = QgsLayoutItemLegend(pages.layout)
    legend.setLinkedMap(frame)
    legend.setAutoUpdateModel(False)
    root = legend.model().rootGroup()
    root.removeAllChildren()
    for layer in shown:
        QgsLegendRenderer.setNodeLegendStyle(root.addLayer(layer), QgsLegendStyle.Style.Subgroup)
    set_legend_font(legend, QgsLegendStyle.Style.Subgroup, text_format(8, bold=True))
    set_legend_font(legend, QgsLegendStyle.Style.SymbolLabel, text_format(8))
    legend.rstyle(QgsLegendStyle.Style.Symbol).setMargin(QgsLegendStyle.Side.Top, 1)
    legend.setSymbolWidth(6)
    legend.setSymbolHeight(3)
    legend.setBoxSpace(0)
    legend.setColumnSpace(6)
    legend.setColumnCount(3)
    legend.setBackgroundEnabled(False)
    size = QgsLegendRenderer(legend.model(), legend.legendSettings()).minimumSize()
    if size.width() > WIDTH:
        legend.setColumnCount(2)
        size = QgsLegendRenderer(legend.model(), legend.legendSettings()).minimumSize()
    pages.place(legend, LEFT, pages.y, size.width(), size.height())
    pages.y += size.height() + 3
