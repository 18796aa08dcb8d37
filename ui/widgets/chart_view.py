"""A chart in the dock."""

from __future__ import annotations

from qgis.PyQt.QtGui import QPainter, QPaintEvent
from qgis.PyQt.QtWidgets import QWidget

from ..results.chart_painter import paint_chart
from ..results.charts import Chart

HEIGHT_PX, LEGEND_PX_PER_SERIES = 190, 8


class ChartView(QWidget):
    """Draws its `chart` as wide as the dock."""

    def __init__(self, chart: Chart) -> None:
        super().__init__()
        self.chart = chart
        self.setAccessibleName(chart.title)
        self.setFixedHeight(HEIGHT_PX + LEGEND_PX_PER_SERIES * len(chart.series))

    def paintEvent(self, event: QPaintEvent) -> None:
        paint_chart(QPainter(self), self.width(), self.height(), self.chart)
