"""The layers of the sheets. Numbers and shapes say all that their colours do."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from qgis.core import (
    QgsEllipseSymbolLayer,
    QgsExpression,
    QgsFillSymbol,
    QgsLineSymbol,
    QgsMarkerLineSymbolLayer,
    QgsMarkerSymbol,
    QgsPalLayerSettings,
    QgsProperty,
    QgsRuleBasedLabeling,
    QgsRuleBasedRenderer,
    QgsSymbol,
    QgsSymbolLayer,
    QgsTextBackgroundSettings,
    QgsVectorLayer,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QSizeF
from qgis.PyQt.QtGui import QColor

from ....language import tr
from ...results.layers import LOOK_PROPERTY
from ...results.run import Run, open_table
from ...results.symbols import CAR, WALK, Rule, fill, line, marker, text_format
from .page import BLACK, DANGER, DIM, WHITE

BAND_MIN = 3
BAND_COLOURS = (
    *("#21a14a", "#a3d14b", "#ffe51f", "#ff9a1f"),
    *("#e8281e", "#9440b8", "#86502a", "#000000"),
)
"""Those of the 逃げ地図: green, yellow-green, yellow, orange, red, purple, brown and black."""
ON_THIS_SHEET = "\"sheet\" = attribute(@atlas_feature, 'sheet')"
MM_LONG = "coalesce(length($geometry) / @map_scale * 1000, 7)"
"""A line's length on paper. In a legend it has none, and is as long as the legend's patches."""
WAY_MM, ARROWS_APART_MM = 1.1, 12
IS_CLOSE = "@map_scale < 7000"
_PLACES = QgsPalLayerSettings.Placement
_Labels = Iterable[tuple[str, QgsPalLayerSettings]]


def sheet_layers(run: Run) -> dict[str, QgsVectorLayer]:
    """Return the styled layers of all three layouts, by key."""
    wet = next((table for table in ("hazard", "water") if table in run.summary["layers"]), "")
    wanted: tuple[tuple[str, str, str, Callable[[QgsVectorLayer], None]], ...] = (
        ("goals", "sheet_sites", tr("Destinations"), _goals),
        ("unsafe", "sheet_unsafe", tr("Homes that are not safe"), _unsafe),
        ("ways", "sheet_streets", tr("Minutes to safety"), _ways),
        ("marshals", "marshals", tr("Marshals"), _marshals),
        ("car_parks", "car_parks", tr("Car parks"), _car_parks),
        ("measures", "street_measures", tr("Traffic measures"), _measures),
        ("index", "sheets", tr("Numbers of the sheets"), _index),
        ("landmarks", "sites", tr("Other sites"), _landmarks),
        ("roads", "roads", tr("Roads"), _roads),
        ("plain_roads", "roads", tr("Roads without their names"), _plain_roads),
        ("outline", "sheets", tr("This district"), _outline),
        ("neighbours", "sheets", tr("Names of other districts"), _neighbours),
        ("names", "sheets", tr("Names of the districts"), _names),
        ("water", wet, tr("Inundation area"), _water),
    )
    layers = {}
    for key, table, title, draw in wanted:
        if table:
            layers[key] = layer = open_table(run.package, table, title)
            draw(layer)
            layer.setReadOnly(True)
            layer.setCustomProperty(LOOK_PROPERTY, key)
    return layers


def _ways(layer: QgsVectorLayer) -> None:
    rules = []
    for band, colour in enumerate(BAND_COLOURS):
        most = BAND_MIN * (band + 1)
        symbol = line(BLACK, WAY_MM + 0.3)
        _add_over(symbol, line(colour, WAY_MM))
        symbol.appendSymbolLayer(_arrows(3.3))
        for level in range(symbol.symbolLayerCount()):
            symbol.symbolLayer(level).setRenderingPass(level)
        label, where = tr("{minutes} min", minutes=most), f'"minutes" = {most}'
        if colour == BAND_COLOURS[-1]:
            label, where = tr("longer"), f'"minutes" >= {most}'
        rules.append((label, f"{ON_THIS_SHEET} and {where}", symbol))
    off_road = line(BLACK, 0.5, dashed=True)
    _draw(layer, [*rules, (tr("off the road"), f'{ON_THIS_SHEET} and "minutes" is null', off_road)])
    # The minutes stand beside the line, where they cover no arrow.
    minutes = _label('"minutes"', 7.5, _PLACES.AroundPoint, bold=True, priority=4, boxed=True)
    minutes.geometryGenerator = "line_interpolate_point($geometry, length($geometry) / 2)"
    minutes.geometryGeneratorType = QgsWkbTypes.GeometryType.PointGeometry
    minutes.geometryGeneratorEnabled, minutes.dist = True, 2.2
    numbered = f'{ON_THIS_SHEET} and ("is_longest" or {MM_LONG} > {2 * ARROWS_APART_MM})'
    _write(layer, [(numbered, minutes), (ON_THIS_SHEET, _obstacle(1))])


def _arrows(size_mm: float) -> QgsMarkerLineSymbolLayer:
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


def _goals(layer: QgsVectorLayer) -> None:
    symbol = marker(WHITE, 7.4, edge=BLACK, edge_mm=0.3)
    _add_over(symbol, marker("#00591f", 6.2, edge=WHITE))
    _draw(layer, [(tr("Destination"), ON_THIS_SHEET, symbol)])
    lettered = '"letter" || \': \' || "site"'
    name = _label(lettered, 9, _PLACES.OrderedPositionsAroundPoint, bold=True, priority=9)
    name.dist, name.autoWrapLength = 4, 30
    _write(layer, [(ON_THIS_SHEET, _inside('"letter"', 11, WHITE)), (ON_THIS_SHEET, name)])


def _unsafe(layer: QgsVectorLayer) -> None:
    cross = marker(DANGER, 2.2, "cross2", DANGER, 0.5)
    beyond = f'{ON_THIS_SHEET} and "unplanned"'
    rules = [
        (tr("Not safe"), f'{ON_THIS_SHEET} and not "unplanned"', cross),
        (tr("Not planned for"), beyond, marker(DANGER, 5.5)),
    ]
    _draw(layer, rules)
    _write(layer, [(beyond, _inside("'?'", 11, WHITE))])


def _landmarks(layer: QgsVectorLayer) -> None:
    shown = '"kind" <> \'exit\' and not "closed"'
    _draw(layer, [(tr("Other site"), shown, marker(WHITE, 1.8, "square", DIM, 0.3))])
    name = _label('"name"', 6.5, _PLACES.OrderedPositionsAroundPoint, colour=DIM, priority=1)
    name.dist = 1.2
    goals = "string_to_array(attribute(@atlas_feature, 'site_numbers'))"
    _write(layer, [(f'{shown} and not array_contains({goals}, to_string("number"))', name)])


def _plain_roads(layer: QgsVectorLayer) -> None:
    symbol = line("#8c8c8c", 0.3)
    width = QgsProperty.fromExpression("scale_linear(@map_scale, 3000, 30000, 0.5, 0.12)")
    symbol.symbolLayer(0).setDataDefinedProperty(QgsSymbolLayer.Property.PropertyStrokeWidth, width)
    lost = line(DANGER, 1.2, dashed=True)
    _draw(layer, [("", "", symbol), (tr("Closed or narrowed"), '"changed"', lost)])


def _roads(layer: QgsVectorLayer) -> None:
    _plain_roads(layer)
    name = _label('"name"', 8, _PLACES.Line, priority=7)
    name.dist, name.repeatDistance = 1.3, 110
    name.lineSettings().setMergeLines(True)
    name.obstacleSettings().setIsObstacle(False)
    _write(layer, [("\"name\" <> ''", name)])


def _outline(layer: QgsVectorLayer) -> None:
    edge = {"outline_color": BLACK, "outline_width": "0.45", "outline_style": "dash"}
    own = QgsFillSymbol.createSimple({"color": "255,244,170,110", **edge})
    _draw(layer, [(tr("This district"), ON_THIS_SHEET, own)])


def _neighbours(layer: QgsVectorLayer) -> None:
    others = '"district" <> attribute(@atlas_feature, \'name\') and not "is_second"'
    _draw(layer, [("", f"{others} and {IS_CLOSE}", fill("0,0,0,0"))])
    name = _label('"district"', 7.5, _PLACES.Horizontal, colour="#606060", priority=2)
    name.obstacleSettings().setIsObstacle(False)
    name.fitInPolygonOnly = True
    _write(layer, [("", name)])


def _names(layer: QgsVectorLayer) -> None:
    _draw(layer, [("", 'not "is_second"', fill("0,0,0,0"))])
    name = _label('"district"', 5.5, _PLACES.Horizontal, colour=DIM, priority=2)
    name.obstacleSettings().setIsObstacle(False)
    _write(layer, [("", name)])


def _water(layer: QgsVectorLayer) -> None:
    _draw(layer, [(tr("Inundation area"), "", fill("110,175,230,55"))])


def _index(layer: QgsVectorLayer) -> None:
    first = 'not "is_second"'
    _draw(
        layer,
        [
            (
                tr("District that walks"),
                f"{first} and \"mode\" = 'walk'",
                fill("255,244,170,110", DIM),
            ),
            (
                tr("District that drives"),
                f"{first} and \"mode\" = 'car'",
                fill("33,102,172,120", DIM),
            ),
        ],
    )
    number = _label('"sheet"', 7, _PLACES.Horizontal, bold=True)
    number.displayAll = True
    _write(layer, [(first, number)])


def _measures(layer: QgsVectorLayer) -> None:
    one_way = line(CAR, 0.8)
    one_way.appendSymbolLayer(_arrows(2.4))
    closed = QgsLineSymbol.createSimple(
        {"color": WALK, "width": "0.45", "use_custom_dash": "1", "customdash": "0.9;0.5"}
        | {"capstyle": "flat"}
    )
    rules = [
        (tr("Close to cars"), "\"measure\" = 'closed_to_cars'", closed),
        (tr("One-way, as the arrows show"), "\"measure\" = 'one_way'", one_way),
    ]
    _draw(layer, rules)
    _write(layer, [(rules[1][1], _obstacle(1.2))])


def _marshals(layer: QgsVectorLayer) -> None:
    symbol = marker("#ffe100", 1, "circle", BLACK, 0.3)
    symbol.setSize(5)
    _draw(layer, [(tr("Marshal, by rank"), "", symbol)])
    _write(layer, [("", _inside('"rank"', 8.5, BLACK))])


def _car_parks(layer: QgsVectorLayer) -> None:
    symbol: QgsMarkerSymbol = marker("#0b3d75", 5, "square", WHITE, 0.3)
    _draw(layer, [(tr("Where cars go"), "", symbol)])
    words = QgsExpression.quotedString(tr("{site}: {cars} cars", site="%1", cars="%2"))
    counted = f"replace(replace({words}, '%2', to_string(\"car_count\")), '%1', \"site\")"
    name = _label(counted, 8.5, _PLACES.OrderedPositionsAroundPoint, bold=True, priority=9)
    name.dist = 3
    _write(layer, [("", _inside("'P'", 10, WHITE)), ("", name)])


def _add_over(symbol: QgsSymbol, top: QgsSymbol) -> None:
    symbol.appendSymbolLayer(top.symbolLayer(0).clone())


def _draw(layer: QgsVectorLayer, rules: Iterable[Rule]) -> None:
    """Unlike `draw_by_rules`, keep every rule: which of them match depends on the sheet."""
    root = QgsRuleBasedRenderer.Rule(None)
    for label, condition, symbol in rules:
        symbol.setClipFeaturesToExtent(False)
        root.appendChild(QgsRuleBasedRenderer.Rule(symbol, 0, 0, condition, label))
    layer.setRenderer(QgsRuleBasedRenderer(root))


def _write(layer: QgsVectorLayer, labels: _Labels) -> None:
    root = QgsRuleBasedLabeling.Rule(None)
    for condition, settings in labels:
        root.appendChild(QgsRuleBasedLabeling.Rule(settings, 0, 0, condition))
    layer.setLabeling(QgsRuleBasedLabeling(root))
    layer.setLabelsEnabled(True)


def _label(
    text: str,
    size: float,
    placement: object,
    *,
    bold: bool = False,
    colour: str = BLACK,
    priority: int = 5,
    boxed: bool = False,
) -> QgsPalLayerSettings:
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


def _obstacle(weight: float) -> QgsPalLayerSettings:
    """Return no label, but keep others off a line. The more `weight`, the fewer cover it."""
    settings = _label("''", 1, _PLACES.Line)
    settings.drawLabels = False
    settings.obstacleSettings().setFactor(weight)
    return settings


def _inside(text: str, size: float, colour: str) -> QgsPalLayerSettings:
    """Return a label that is always drawn, on its marker."""
    settings = _label(text, size, _PLACES.OverPoint, priority=10)
    settings.setFormat(text_format(size, bold=True, colour=colour))
    settings.displayAll, settings.zIndex = True, 1
    return settings
