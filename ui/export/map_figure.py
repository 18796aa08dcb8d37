"""A map in a print layout, with its legend and scale bar."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from qgis.core import (
    QgsLayoutItemLegend,
    QgsLayoutItemMap,
    QgsLayoutMeasurement,
    QgsLegendRenderer,
    QgsLegendStyle,
    QgsMapLayer,
    QgsRectangle,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QSizeF
from qgis.PyQt.QtGui import QColor

from ...language import tr
from ..compat import set_legend_font
from ..results.chart_painter import ticks
from ..results.legends import fill_legend
from ..results.symbols import text_format
from ..results.views import View, town_extent
from .background import background_credits
from .layout_items import scale_bar
from .pages import FAINT, GAP_MM, LEFT, WIDTH, Pages
from .typesetting import line_height_mm, wrap

FIGURE_MM = (105.0, 119.0)
"""The least and the greatest height of a map with its legend. Two fit on a page."""
LEGEND_PT, CREDIT_PT = 7.5, 6.5
BAR_MM = (48.0, 8.0)
"""The width and height that are kept for the scale bar."""
LEGEND_GAP_MM, LEAST_MAP_MM = 3.0, 55.0


@dataclass(frozen=True)
class MapSources:
    """What all the maps of one run are drawn from."""

    layers: Mapping[str, QgsVectorLayer]
    """The run's, by look."""
    credits: Sequence[str]
    background: Sequence[QgsMapLayer] = ()


def add_map(
    pages: Pages, view: View, sources: MapSources, *, heights: tuple[float, float] = FIGURE_MM
) -> None:
    """Add a view under the heading that waits, with its legend wherever the map is the larger."""
    shown = [layer for look, layer in sources.layers.items() if view.shows(look)]
    extent = town_extent(sources.layers)
    credit = " ".join(
        [tr("North is up."), *sources.credits, *background_credits(sources.background)]
    )
    credit_lines = wrap(credit, CREDIT_PT, WIDTH - BAR_MM[0])
    foot = max(BAR_MM[1], len(credit_lines) * line_height_mm(CREDIT_PT) + 1)
    pages.need(heights[0])
    height = min(pages.room, heights[1]) - foot

    frame = QgsLayoutItemMap(pages.layout)
    frame.setId(view.key)
    frame.setCrs(shown[0].crs())
    frame.setLayers([*shown, *sources.background])
    frame.setKeepLayerSet(True)
    frame.setFrameEnabled(True)
    frame.setFrameStrokeColor(QColor("#888888"))
    frame.setFrameStrokeWidth(QgsLayoutMeasurement(0.2))
    legend, size, beside = _legend(pages, frame), QSizeF(WIDTH, height), False
    for is_last in (False, False, True):  # The scale decides the legend, and the legend the scale.
        pages.place(frame, LEFT, pages.y, size.width(), size.height())
        frame.zoomToExtent(extent)
        fill_legend(legend, shown, frame.scale())
        if not is_last:
            size, beside = _share_room(legend, extent, height)

    _add_scale_bar(pages, frame, pages.y + size.height() + 0.5)
    note = pages.label("\n".join(credit_lines), CREDIT_PT, colour=FAINT)
    pages.place(note, LEFT + BAR_MM[0], pages.y + size.height() + 1, WIDTH - BAR_MM[0] + 6, foot)
    key = _arranged(legend, beside=beside)
    x, y = (size.width() + LEGEND_GAP_MM, 0) if beside else (0, size.height() + foot)
    pages.place(legend, LEFT + x, pages.y + y, key.width(), key.height())
    pages.y += max(size.height() + foot, y + key.height()) + GAP_MM


def _share_room(
    legend: QgsLayoutItemLegend, extent: QgsRectangle, height: float
) -> tuple[QSizeF, bool]:
    """Return the size of the map, and whether its legend stands beside it."""
    side, below = _arranged(legend, beside=True), _arranged(legend, beside=False)
    options = [(WIDTH, max(height - below.height(), LEAST_MAP_MM), 0.0, False)]
    if side.height() <= height and side.width() < WIDTH / 2:
        options.append((WIDTH - side.width() - LEGEND_GAP_MM, height, side.height(), True))
    aspect = extent.height() / extent.width()
    width, tall, least, beside = max(options, key=lambda each: min(each[0], each[1] / aspect))
    return QSizeF(width, min(tall, max(width * aspect, least, LEAST_MAP_MM))), beside


def _arranged(legend: QgsLayoutItemLegend, *, beside: bool) -> QSizeF:
    """Set a legend in one column, or in as many as the page is wide, and return its size."""
    for columns in (1,) if beside else (4, 3, 2, 1):
        legend.setColumnCount(columns)
        size = QgsLegendRenderer(legend.model(), legend.legendSettings()).minimumSize()
        if size.width() <= WIDTH:
            break
    return size


def _add_scale_bar(pages: Pages, frame: QgsLayoutItemMap, y: float) -> None:
    bar = scale_bar(frame, CREDIT_PT)
    metres_per_mm = frame.extent().width() / frame.rect().width()
    bar.setUnitsPerSegment(ticks(metres_per_mm * BAR_MM[0] / 4, 1)[1])
    bar.setNumberOfSegments(1)
    bar.setNumberOfSegmentsLeft(0)
    bar.setLabelBarSpace(0.8)
    bar.setBoxContentSpace(0.5)
    pages.place(bar, LEFT, y, *BAR_MM)
    bar.resizeToMinimumWidth()


def _legend(pages: Pages, frame: QgsLayoutItemMap) -> QgsLayoutItemLegend:
    legend, parts = QgsLayoutItemLegend(pages.layout), QgsLegendStyle.Style
    legend.setLinkedMap(frame)
    set_legend_font(legend, parts.Subgroup, text_format(LEGEND_PT, bold=True))
    set_legend_font(legend, parts.SymbolLabel, text_format(LEGEND_PT))
    legend.rstyle(parts.Symbol).setMargin(QgsLegendStyle.Side.Top, 0.8)
    legend.rstyle(parts.Subgroup).setMargin(QgsLegendStyle.Side.Top, 2)
    legend.setSymbolWidth(5)
    legend.setSymbolHeight(2.6)
    legend.setBoxSpace(0)
    legend.setColumnSpace(4)
    legend.setBackgroundEnabled(False)
    return legend
