"""The arrowheads, labels and rules of which the sheets' styles are made."""

from __future__ import annotations

from collections.abc import Iterable

from qgis.core import (
    QgsEllipseSymbolLayer,
    QgsMarkerLineSymbolLayer,
    QgsPalLayerSettings,
    QgsProperty,
    QgsRuleBasedLabeling,
    QgsRuleBasedRenderer,
    QgsSymbol,
    QgsSymbolLayer,
    QgsTextBackgroundSettings,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QSizeF
from qgis.PyQt.QtGui import QColor

from ...results.symbols import Rule, text_format
from .page import BLACK, WHITE

MM_LONG = "coalesce(length($geometry) / @map_scale * 1000, 7)"
"""A line's length on paper. In a legend it has none, and is as long as the legend's patches."""
ARROWS_APART_MM = 12
PLACES = QgsPalLayerSettings.Placement
_Labels = Iterable[tuple[str, QgsPalLayerSettings]]


def arrowheads(size_mm: float) -> QgsMarkerLineSymbolLayer:
    """Return arrowheads spread evenly along each line that is long enough for one."""
    # Longer than it is wide, since a triangle with equal sides points three ways.
    look = {
        "symbol_name": "triangle",
        "symbol_width": 0.95 * size_mm,
        "symbol_height": 1.2 * size_mm,
    }
    look |= {"color": BLACK, "outline_color": WHITE, "outline_width": 0.3, "angle": 90}
    head = QgsEllipseSymbolLayer.create({key: str(value) for key, value in look.items()})
    arrows = QgsMarkerLineSymbolLayer(True, ARROWS_APART_MM)
    arrows.subSymbol().changeSymbolLayer(0, head)
    spacing = f"{MM_LONG} / max(round({MM_LONG} / {ARROWS_APART_MM}), 1)"
    keys = QgsSymbolLayer.Property
    for key, text in (
        (keys.PropertyInterval, f"max({spacing}, 1)"),
        (keys.PropertyOffsetAlongLine, f"{spacing} / 2"),
        (keys.PropertyLayerEnabled, f"{MM_LONG} > {1.2 * size_mm}"),
    ):
        arrows.setDataDefinedProperty(key, QgsProperty.fromExpression(text))
    return arrows


def add_over(symbol: QgsSymbol, top: QgsSymbol) -> None:
    """Draw `top` over `symbol`."""
    symbol.appendSymbolLayer(top.symbolLayer(0).clone())


def draw_all(layer: QgsVectorLayer, rules: Iterable[Rule]) -> None:
    """Unlike `draw_by_rules`, keep every rule: which of them match depends on the sheet."""
    root = QgsRuleBasedRenderer.Rule(None)
    for label, condition, symbol in rules:
        symbol.setClipFeaturesToExtent(False)
        root.appendChild(QgsRuleBasedRenderer.Rule(symbol, 0, 0, condition, label))
    layer.setRenderer(QgsRuleBasedRenderer(root))


def set_labels(layer: QgsVectorLayer, labels: _Labels) -> None:
    """Label a layer by pairs of a condition and a label."""
    root = QgsRuleBasedLabeling.Rule(None)
    for condition, settings in labels:
        root.appendChild(QgsRuleBasedLabeling.Rule(settings, 0, 0, condition))
    layer.setLabeling(QgsRuleBasedLabeling(root))
    layer.setLabelsEnabled(True)


def label_of(
    text: str,
    size: float,
    placement: object,
    *,
    bold: bool = False,
    colour: str = BLACK,
    priority: int = 5,
    boxed: bool = False,
) -> QgsPalLayerSettings:
    """Return a label of the expression `text`, with a white edge or in a box."""
    settings, look = QgsPalLayerSettings(), text_format(size, bold=bold, colour=colour)
    settings.fieldName, settings.isExpression = text, True
    settings.placement, settings.priority = placement, priority
    look.buffer().setEnabled(not boxed)
    look.buffer().setSize(0.7)
    box = look.background()
    box.setEnabled(boxed)
    box.setSizeType(QgsTextBackgroundSettings.SizeType.SizeBuffer)
    box.setSize(QSizeF(0.5, -0.3))
    box.setRadii(QSizeF(1, 1))
    box.setStrokeColor(QColor(BLACK))
    box.setStrokeWidth(0.15)
    settings.setFormat(look)
    return settings


def obstacle(weight: float) -> QgsPalLayerSettings:
    """Return no label, but keep others off a line. The more `weight`, the fewer cover it."""
    settings = label_of("''", 1, PLACES.Line)
    settings.drawLabels = False
    settings.obstacleSettings().setFactor(weight)
    return settings


def label_inside(text: str, size: float, colour: str) -> QgsPalLayerSettings:
    """Return a label that is always drawn, on its marker."""
    settings = label_of(text, size, PLACES.OverPoint, priority=10)
    settings.setFormat(text_format(size, bold=True, colour=colour))
    settings.displayAll, settings.zIndex = True, 1
    return settings
