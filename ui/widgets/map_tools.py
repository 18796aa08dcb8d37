"""Pointing and drawing on the map, and showing what was drawn."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from qgis.core import QgsGeometry, QgsPointXY, QgsWkbTypes
from qgis.gui import QgsMapMouseEvent, QgsMapTool, QgsRubberBand
from qgis.PyQt import sip
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QColor, QKeyEvent

from ..coordinates import in_lon_lat, lon_lat
from ..dock_context import DockContext


class Sketcher(QgsMapTool):
    """Lets the user draw one point or area, and then restores the map tool that they had.

    What they drew is handed on in longitude and latitude.
    """

    def __init__(self, context: DockContext) -> None:
        super().__init__(context.canvas)
        self._context = context
        self._outline = Overlay(context)
        self._corners: list[QgsPointXY] = []
        self._is_area = False
        self._then: Callable[[QgsGeometry], None] = lambda _: None
        self._earlier_tool: QgsMapTool | None = None
        self.setCursor(Qt.CursorShape.CrossCursor)

    def ask(self, hint: str, then: Callable[[QgsGeometry], None], *, area: bool = False) -> None:
        """Let the user click a point, or the corners of an area."""
        self._then, self._is_area, self._corners = then, area, []
        if self.canvas().mapTool() is not self:
            self._earlier_tool = self.canvas().mapTool()
        self.canvas().setMapTool(self)
        self.canvas().setFocus()
        self._context.said.emit(hint, "note")

    def close(self) -> None:
        """Leave nothing on the canvas."""
        self._give_back()
        self.deleteLater()

    def canvasMoveEvent(self, event: QgsMapMouseEvent) -> None:
        if self._corners:
            area = QgsGeometry.fromPolygonXY([[*self._corners, event.mapPoint()]])
            self._outline.show([(area, "#222222", False)], in_map_crs=True)

    def canvasReleaseEvent(self, event: QgsMapMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._corners.append(event.mapPoint())
            if not self._is_area:
                self._finish(QgsGeometry.fromPointXY(event.mapPoint()))
        elif len(self._corners) >= 3:
            self._finish(QgsGeometry.fromPolygonXY([self._corners]).makeValid())
        else:
            self._finish(None)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self._finish(None)

    def deactivate(self) -> None:
        self._outline.show([])
        super().deactivate()

    def _finish(self, drawn: QgsGeometry | None) -> None:
        crs = self.canvas().mapSettings().destinationCrs()
        self._give_back()
        self._context.guarded(lambda: drawn is None or self._then(in_lon_lat(drawn, crs)))()

    def _give_back(self) -> None:
        if self.canvas().mapTool() is self:
            self.canvas().unsetMapTool(self)
            if self._earlier_tool is not None and not sip.isdeleted(self._earlier_tool):
                self.canvas().setMapTool(self._earlier_tool)


class Overlay:
    """Marks that are drawn over the map without being a layer of the project."""

    def __init__(self, context: DockContext) -> None:
        self._canvas = context.canvas
        self._bands: list[QgsRubberBand] = []

    def show(
        self, marks: Iterable[tuple[QgsGeometry, str, bool]], *, in_map_crs: bool = False
    ) -> None:
        """Replace the marks: geometries, their colours, and whether a point is a cross."""
        while self._bands:
            self._canvas.scene().removeItem(self._bands.pop())
        crs = self._canvas.mapSettings().destinationCrs() if in_map_crs else lon_lat()
        for geometry, colour, crossed in marks:
            band = QgsRubberBand(self._canvas, geometry.type())
            band.setToGeometry(geometry, crs)
            band.setStrokeColor(QColor(colour))
            band.setFillColor(QColor(f"#30{colour[1:]}"))
            band.setWidth(2 if geometry.type() == QgsWkbTypes.GeometryType.PolygonGeometry else 3)
            band.setIcon(
                QgsRubberBand.IconType.ICON_X if crossed else QgsRubberBand.IconType.ICON_CIRCLE
            )
            band.setIconSize(16)
            self._bands.append(band)
