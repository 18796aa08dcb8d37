"""Draws a chart with Qt alone, on the screen or into the report."""

from __future__ import annotations

import math

from qgis.PyQt.QtCore import QBuffer, QPointF, QRectF, QSize, Qt
from qgis.PyQt.QtGui import QColor, QFontMetricsF, QPainter, QPen, QPolygonF
from qgis.PyQt.QtSvg import QSvgGenerator

from ...core.text.wording import amount
from .charts import Chart, Series
from .symbols import INK, font

TEXT_PX = 11
LINE_PX = 16
SAMPLE_PX = 22
"""The width of the piece of line before each entry of the legend."""
LEFT, CENTRE, RIGHT = (
    flag | Qt.AlignmentFlag.AlignVCenter
    for flag in (
        Qt.AlignmentFlag.AlignLeft,
        Qt.AlignmentFlag.AlignHCenter,
        Qt.AlignmentFlag.AlignRight,
    )
)


def ticks(highest: float, most: int) -> list[float]:
    """Return up to `most` round steps from 0 that reach `highest`."""
    highest = highest if highest > 0 else 1
    unit = 10.0 ** math.floor(math.log10(highest / most))
    step = next(unit * factor for factor in (1, 2, 5, 10) if highest / (unit * factor) <= most)
    return [at * step for at in range(math.ceil(highest / step - 1e-9) + 1)]


def paint_chart(painter: QPainter, width: float, height: float, chart: Chart) -> None:
    """Draw on white, since the colours are the map's, whatever the theme of QGIS."""
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.fillRect(QRectF(0, 0, width, height), QColor("white"))
    text = font(8)
    text.setPixelSize(TEXT_PX)
    painter.setFont(text)
    metrics = QFontMetricsF(text)
    bottom = _paint_legend(painter, width, height, chart) - 2 * LINE_PX - 4
    points = [point for series in chart.series for point in series.points]
    right = max((x for x, _ in points), default=0)
    is_count = right >= 1 and all(x == round(x) for x, _ in points)
    xs = ticks(right, min(round(right), 10) if is_count else 10)
    ys = ticks(max((y for _, y in points), default=0), 6)
    left = max(metrics.horizontalAdvance(amount(y)) for y in ys) + 12
    top = 1.7 * LINE_PX
    plot = QRectF(left, top, width - left - 16, bottom - top)

    def place(x: float, y: float) -> QPointF:
        return QPointF(left + plot.width() * x / xs[-1], bottom - plot.height() * y / ys[-1])

    painter.setPen(QPen(QColor("#e2e2e2"), 1))
    for x in xs:
        painter.drawLine(place(x, 0), place(x, ys[-1]))
    for y in ys:
        painter.drawLine(place(0, y), place(xs[-1], y))
    painter.setPen(QColor(INK))
    for x in xs:
        painter.drawText(QRectF(place(x, 0).x() - 40, bottom + 2, 80, LINE_PX), CENTRE, amount(x))
    for y in ys:
        painter.drawText(
            QRectF(0, place(0, y).y() - LINE_PX / 2, left - 5, LINE_PX), RIGHT, amount(y)
        )
    painter.drawText(QRectF(4, 2, width, LINE_PX), LEFT, chart.y_label)
    painter.drawText(QRectF(left, bottom + LINE_PX, plot.width(), LINE_PX), CENTRE, chart.x_label)
    for series in reversed(chart.series):
        places = [place(x, y) for x, y in series.points]
        painter.setPen(_pen(series))
        painter.drawPolyline(QPolygonF(places))
        for at, note in zip(places, series.notes):
            painter.drawEllipse(at, 2.5, 2.5)
            start = min(at.x() + 4, width - metrics.horizontalAdvance(note) - 2)
            painter.drawText(QPointF(start, at.y() - 7), note)


def chart_svg(chart: Chart, width: int, height: int) -> bytes:
    """Return the chart as an SVG document."""
    buffer, generator = QBuffer(), QSvgGenerator()
    generator.setOutputDevice(buffer)
    generator.setSize(QSize(width, height))
    generator.setViewBox(QRectF(0, 0, width, height))
    painter = QPainter(generator)
    paint_chart(painter, width, height, chart)
    painter.end()
    return bytes(buffer.data())


def _paint_legend(painter: QPainter, width: float, height: float, chart: Chart) -> float:
    """Draw the legend at the foot, in as many rows as it needs, and return where it begins."""
    if len(chart.series) < 2:
        return height
    metrics = QFontMetricsF(painter.font())
    placed: list[tuple[Series, str, float, int]] = []
    x, row = 6.0, 0
    for series in chart.series:
        label = metrics.elidedText(
            series.label, Qt.TextElideMode.ElideMiddle, width - 2 * SAMPLE_PX
        )
        needed = SAMPLE_PX + metrics.horizontalAdvance(label) + 14
        if placed and x + needed > width:
            x, row = 6.0, row + 1
        placed.append((series, label, x, row))
        x += needed
    top = height - (row + 1) * LINE_PX - 4
    for series, label, x, row in placed:
        y = top + row * LINE_PX
        painter.setPen(_pen(series))
        painter.drawLine(QPointF(x, y + LINE_PX / 2), QPointF(x + SAMPLE_PX - 4, y + LINE_PX / 2))
        painter.setPen(QColor(INK))
        painter.drawText(QRectF(x + SAMPLE_PX, y, width, LINE_PX), LEFT, label)
    return top


def _pen(series: Series) -> QPen:
    if series.dashed:
        return QPen(QColor(series.colour), 1.5, Qt.PenStyle.DashLine)
    return QPen(QColor(series.colour), 2)
