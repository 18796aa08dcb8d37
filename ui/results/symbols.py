"""The colours, and the few kinds of symbol, renderer and label that all styles are made of."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache

from qgis.core import (
    QgsFeatureRequest,
    QgsFillSymbol,
    QgsLineSymbol,
    QgsMarkerLineSymbolLayer,
    QgsMarkerSymbol,
    QgsPalLayerSettings,
    QgsProperty,
    QgsRuleBasedRenderer,
    QgsSimpleLineCallout,
    QgsSymbol,
    QgsSymbolLayer,
    QgsTextFormat,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
    QgsWkbTypes,
)
from qgis.PyQt.QtGui import QColor, QFont

from ...language import current_language
from ..compat import font_families
from .fields import expression

WALK = "#d7301f"
CAR = "#2166ac"
BOTH = "#9c5fa8"
SAFE = "#00664f"
ALERT = "#ffe100"
AMBER = "#f08c00"
SKY = "#56c8f5"
PLUM = "#4b1d6b"
INK = "#222222"
GREY = "#a0a0a0"
JAPANESE_FONTS = ("Yu Gothic", "Meiryo", "Hiragino Sans", "Noto Sans CJK JP")
LATIN_FONTS = ("Segoe UI", "Helvetica Neue", "Noto Sans", "Liberation Sans", "DejaVu Sans")
LABEL_OVERRUN_MM = 10
"""A label along a short line may reach this far beyond each end."""

Rule = tuple[str, str, QgsSymbol]
"""A legend entry, the expression that selects its features, and their symbol."""


@cache
def _family(language: str) -> str:
    wanted = JAPANESE_FONTS if language == "ja" else LATIN_FONTS
    return next((name for name in wanted if name in font_families()), str(QFont().family()))


def font(size: float, *, bold: bool = False) -> QFont:
    """Return the font of maps, charts and the report. Japanese must not get Chinese glyphs."""
    chosen = QFont(_family(current_language()))
    chosen.setPointSizeF(size)
    chosen.setBold(bold)
    return chosen


def text_format(size: float, *, bold: bool = False, colour: str = INK) -> QgsTextFormat:
    """Return that font as QGIS wants it."""
    chosen = QgsTextFormat()
    chosen.setFont(font(size, bold=bold))
    chosen.setSize(size)
    chosen.setColor(QColor(colour))
    return chosen


def marker(
    colour: str, size: float, shape: str = "circle", edge: str = "white", edge_mm: float = 0.15
) -> QgsMarkerSymbol:
    """Return a point symbol; sizes are in millimetres."""
    keys = {"name": shape, "color": colour, "size": str(size)}
    return QgsMarkerSymbol.createSimple(
        {**keys, "outline_color": edge, "outline_width": str(edge_mm)}
    )


def line(colour: str, width: float, *, dashed: bool = False, offset: float = 0) -> QgsLineSymbol:
    """Return a line symbol."""
    keys = {"color": colour, "width": str(width), "offset": str(offset), "joinstyle": "round"}
    pattern = {"line_style": "dot", "capstyle": "flat"} if dashed else {"capstyle": "round"}
    return QgsLineSymbol.createSimple({**keys, **pattern})


def fill(colour: str, edge: str | None = None, edge_mm: float = 0.2) -> QgsFillSymbol:
    """Return an area symbol."""
    outline = (
        {"outline_color": edge, "outline_width": str(edge_mm)} if edge else {"outline_style": "no"}
    )
    return QgsFillSymbol.createSimple({"color": colour, **outline})


def sized(layer: QgsVectorLayer, symbol: QgsSymbol, millimetres: str) -> QgsSymbol:
    """Let an expression set the size of a marker or the width of a line."""
    kinds = QgsSymbolLayer.Property
    key = kinds.PropertySize if isinstance(symbol, QgsMarkerSymbol) else kinds.PropertyStrokeWidth
    symbol.symbolLayer(0).setDataDefinedProperty(key, computed(layer, millimetres))
    return symbol


def with_arrow(
    layer: QgsVectorLayer, symbol: QgsLineSymbol, backward: str, size: str = "2"
) -> QgsLineSymbol:
    """Add an arrowhead in the middle, against the line where the expression `backward` holds."""
    offset = symbol.symbolLayer(0).offset()
    arrows = QgsMarkerLineSymbolLayer.create({"placement": "centralpoint", "offset": str(offset)})
    colour = symbol.color().name()
    head = sized(layer, marker(colour, 2, "equilateral_triangle"), size)
    head.symbolLayer(0).setAngle(90)
    turn = computed(layer, f"if({backward}, 270, 90)")
    head.symbolLayer(0).setDataDefinedProperty(QgsSymbolLayer.Property.PropertyAngle, turn)
    arrows.setSubSymbol(head)
    arrows.setRenderingPass(1)  # Over the lines of other roads.
    symbol.appendSymbolLayer(arrows)
    return symbol


def computed(layer: QgsVectorLayer, text: str) -> QgsProperty:
    """Return a property that an expression decides."""
    return QgsProperty.fromExpression(expression(layer, text))


def draw_by_rules(layer: QgsVectorLayer, rules: Iterable[Rule]) -> None:
    """Draw a layer by rules. Those that match nothing are left out, to keep the legend short."""
    root = QgsRuleBasedRenderer.Rule(None)
    for label, condition, symbol in rules:
        where = expression(layer, condition)
        if next(layer.getFeatures(where or "true"), None) is not None:
            root.appendChild(QgsRuleBasedRenderer.Rule(symbol, 0, 0, where, label))
    layer.setRenderer(QgsRuleBasedRenderer(root))


def untick(layer: QgsVectorLayer, label: str) -> None:
    """Leave a rule's features off the map until the user ticks its entry in the legend."""
    for rule in layer.renderer().rootRule().children():
        if rule.label() == label:
            rule.setActive(False)


def draw_in_order(layer: QgsVectorLayer, value: str) -> None:
    """Draw the features for which the expression `value` is greatest on top, and nulls below."""
    clause = QgsFeatureRequest.OrderByClause(expression(layer, value), True, True)
    layer.renderer().setOrderBy(QgsFeatureRequest.OrderBy([clause]))
    layer.renderer().setOrderByEnabled(True)


def add_labels(
    layer: QgsVectorLayer,
    text: str,
    *,
    size: float = 8,
    distance: str = "0.5",
    always: bool = False,
) -> None:
    """Label features with an expression, `distance` millimetres away; `always` even if crowded."""
    settings = QgsPalLayerSettings()
    settings.fieldName, settings.isExpression = expression(layer, text), True
    settings.displayAll = always
    settings.obstacleSettings().setIsObstacle(False)  # Or a city's markers leave no room for any.
    settings.placement = _placement(layer)
    look = text_format(size, bold=True)
    look.buffer().setEnabled(True)
    look.buffer().setSize(0.7)
    settings.setFormat(look)
    key = QgsPalLayerSettings.Property.LabelDistance
    settings.dataDefinedProperties().setProperty(key, computed(layer, distance))
    layer.setLabeling(QgsVectorLayerSimpleLabeling(settings))
    layer.setLabelsEnabled(True)


def edit_labels(
    layer: QgsVectorLayer,
    *,
    colour: str = "",
    priority: str = "",
    along_line: bool = False,
    pointing: bool = False,
) -> None:
    """Change a layer's labels. `colour` and `priority` (0 to 10, by default 5) are expressions.

    A label that is `pointing` has a line to its feature, for where it could be a neighbour's.
    """
    settings, keys = layer.labeling().settings(), QgsPalLayerSettings.Property
    for key, value in ((keys.Color, colour), (keys.Priority, priority)):
        if value:
            settings.dataDefinedProperties().setProperty(key, computed(layer, value))
    if pointing:
        pointer = QgsSimpleLineCallout()
        pointer.setEnabled(True)
        pointer.setLineSymbol(line(INK, 0.2))
        settings.setCallout(pointer)
    if along_line:
        settings.placement = QgsPalLayerSettings.Placement.Curved
        settings.maxCurvedCharAngleIn, settings.maxCurvedCharAngleOut = 35, -35
        settings.lineSettings().setOverrunDistance(LABEL_OVERRUN_MM)
    layer.setLabeling(QgsVectorLayerSimpleLabeling(settings))


def keep_labels_off(layer: QgsVectorLayer, weight: float = 2) -> None:
    """Make labels avoid a layer's symbols: if they can with a `weight` of 1, and always with 2."""
    if layer.labelsEnabled():
        settings = layer.labeling().settings()
    else:
        settings = QgsPalLayerSettings()
        settings.drawLabels, settings.fieldName, settings.isExpression = False, "null", True
    settings.obstacleSettings().setIsObstacle(True)
    settings.obstacleSettings().setFactor(weight)
    layer.setLabeling(QgsVectorLayerSimpleLabeling(settings))
    layer.setLabelsEnabled(True)


def _placement(layer: QgsVectorLayer) -> object:
    """Return level labels for any kind of geometry."""
    is_point = layer.geometryType() == QgsWkbTypes.GeometryType.PointGeometry
    places = QgsPalLayerSettings.Placement
    return places.AroundPoint if is_point else places.Horizontal


def largest(layer: QgsVectorLayer, name: str) -> float:
    """Return the greatest value of a field, and at least 1, to scale symbols by."""
    return max(float(layer.maximumValue(layer.fields().indexOf(name)) or 0), 1.0)
