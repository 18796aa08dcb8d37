"""The layers of the sheets. Numbers and shapes say all that their colours do."""

from __future__ import annotations

from collections.abc import Callable

from qgis.core import (
    QgsExpression,
    QgsFillSymbol,
    QgsLineSymbol,
    QgsMarkerSymbol,
    QgsProperty,
    QgsSymbolLayer,
    QgsVectorLayer,
    QgsWkbTypes,
)

from ....language import tr
from ...results.layers import LOOK_PROPERTY
from ...results.run import Run, open_table
from ...results.site_styles import IN_USE
from ...results.symbols import CAR, WALK, fill, line, marker
from .drawing import (
    ARROWS_APART_MM,
    MM_LONG,
    PLACES,
    add_over,
    arrowheads,
    draw_all,
    label_inside,
    label_of,
    obstacle,
    set_labels,
)
from .page import BLACK, DANGER, DIM, WHITE

BAND_MIN = 3
BAND_COLOURS = (
    *("#21a14a", "#a3d14b", "#ffe51f", "#ff9a1f"),
    *("#e8281e", "#9440b8", "#86502a", "#000000"),
)
"""Those of the 逃げ地図: green, yellow-green, yellow, orange, red, purple, brown and black."""
ON_THIS_SHEET = "\"sheet\" = attribute(@atlas_feature, 'sheet')"
WAY_MM = 1.1
IS_CLOSE = "@map_scale < 7000"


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
        add_over(symbol, line(colour, WAY_MM))
        symbol.appendSymbolLayer(arrowheads(3.3))
        for level in range(symbol.symbolLayerCount()):
            symbol.symbolLayer(level).setRenderingPass(level)
        label, where = tr("{minutes} min", minutes=most), f'"minutes" = {most}'
        if colour == BAND_COLOURS[-1]:
            label, where = tr("longer"), f'"minutes" >= {most}'
        rules.append((label, f"{ON_THIS_SHEET} and {where}", symbol))
    off_road = line(BLACK, 0.5, dashed=True)
    draw_all(
        layer, [*rules, (tr("off the road"), f'{ON_THIS_SHEET} and "minutes" is null', off_road)]
    )
    # The minutes stand beside the line, where they cover no arrow.
    minutes = label_of('"minutes"', 7.5, PLACES.AroundPoint, bold=True, priority=4, boxed=True)
    minutes.geometryGenerator = "line_interpolate_point($geometry, length($geometry) / 2)"
    minutes.geometryGeneratorType = QgsWkbTypes.GeometryType.PointGeometry
    minutes.geometryGeneratorEnabled, minutes.dist = True, 2.2
    numbered = f'{ON_THIS_SHEET} and ("is_longest" or {MM_LONG} > {2 * ARROWS_APART_MM})'
    set_labels(layer, [(numbered, minutes), (ON_THIS_SHEET, obstacle(1))])


def _goals(layer: QgsVectorLayer) -> None:
    symbol = marker(WHITE, 7.4, edge=BLACK, edge_mm=0.3)
    add_over(symbol, marker("#00591f", 6.2, edge=WHITE))
    draw_all(layer, [(tr("Destination"), ON_THIS_SHEET, symbol)])
    lettered = '"letter" || \': \' || "site"'
    name = label_of(lettered, 9, PLACES.OrderedPositionsAroundPoint, bold=True, priority=9)
    name.dist, name.autoWrapLength = 4, 30
    set_labels(layer, [(ON_THIS_SHEET, label_inside('"letter"', 11, WHITE)), (ON_THIS_SHEET, name)])


def _unsafe(layer: QgsVectorLayer) -> None:
    cross = marker(WHITE, 2.1, "cross2", WHITE, 0.85)
    add_over(cross, marker(DANGER, 2, "cross2", DANGER, 0.5))
    beyond = f'{ON_THIS_SHEET} and "unplanned"'
    rules = [
        (tr("Not safe"), f'{ON_THIS_SHEET} and not "unplanned"', cross),
        (tr("Not planned for"), beyond, marker(DANGER, 5.5)),
    ]
    draw_all(layer, rules)
    set_labels(layer, [(beyond, label_inside("'?'", 11, WHITE))])


def _landmarks(layer: QgsVectorLayer) -> None:
    # Only those that exist and take people: a resident whose way is blocked may run to one.
    shown = f"\"kind\" in ('site', 'building') and not \"closed\" and {IN_USE}"
    draw_all(layer, [(tr("Other site"), shown, marker(WHITE, 1.8, "square", DIM, 0.3))])
    name = label_of('"name"', 6.5, PLACES.OrderedPositionsAroundPoint, colour=DIM, priority=1)
    name.dist = 1.2
    goals = "string_to_array(attribute(@atlas_feature, 'site_numbers'))"
    set_labels(layer, [(f'{shown} and not array_contains({goals}, to_string("number"))', name)])


def _plain_roads(layer: QgsVectorLayer) -> None:
    symbol = line("#8c8c8c", 0.3)
    width = QgsProperty.fromExpression("scale_linear(@map_scale, 3000, 30000, 0.5, 0.12)")
    symbol.symbolLayer(0).setDataDefinedProperty(QgsSymbolLayer.Property.PropertyStrokeWidth, width)
    lost = line(DANGER, 1.2, dashed=True)
    draw_all(layer, [("", "", symbol), (tr("Closed or narrowed"), '"changed"', lost)])


def _roads(layer: QgsVectorLayer) -> None:
    _plain_roads(layer)
    name = label_of('"name"', 8, PLACES.Line, priority=7)
    name.dist, name.repeatDistance = 1.3, 110
    name.lineSettings().setMergeLines(True)
    name.obstacleSettings().setIsObstacle(False)
    set_labels(layer, [("\"name\" <> ''", name)])


def _outline(layer: QgsVectorLayer) -> None:
    edge = {"outline_color": BLACK, "outline_width": "0.45", "outline_style": "dash"}
    own = QgsFillSymbol.createSimple({"color": "255,244,170,110", **edge})
    draw_all(layer, [(tr("This district"), ON_THIS_SHEET, own)])


def _neighbours(layer: QgsVectorLayer) -> None:
    others = '"district" <> attribute(@atlas_feature, \'name\') and not "is_second"'
    draw_all(layer, [("", f"{others} and {IS_CLOSE}", fill("0,0,0,0"))])
    name = label_of('"district"', 7.5, PLACES.Horizontal, colour="#606060", priority=2)
    name.obstacleSettings().setIsObstacle(False)
    name.fitInPolygonOnly = True
    set_labels(layer, [("", name)])


def _names(layer: QgsVectorLayer) -> None:
    draw_all(layer, [("", 'not "is_second"', fill("0,0,0,0"))])
    name = label_of('"district"', 5.5, PLACES.Horizontal, colour=DIM, priority=2)
    name.obstacleSettings().setIsObstacle(False)
    set_labels(layer, [("", name)])


def _water(layer: QgsVectorLayer) -> None:
    draw_all(layer, [(tr("Inundation area"), "", fill("110,175,230,55"))])


def _index(layer: QgsVectorLayer) -> None:
    first = 'not "is_second"'
    draw_all(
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
    number = label_of('"sheet"', 7, PLACES.Horizontal, bold=True)
    number.displayAll = True
    set_labels(layer, [(first, number)])


def _measures(layer: QgsVectorLayer) -> None:
    one_way = line(CAR, 0.8)
    one_way.appendSymbolLayer(arrowheads(2.4))
    closed = QgsLineSymbol.createSimple(
        {"color": WALK, "width": "0.45", "use_custom_dash": "1", "customdash": "0.9;0.5"}
        | {"capstyle": "flat"}
    )
    rules = [
        (tr("Close to cars"), "\"measure\" = 'closed_to_cars'", closed),
        (tr("One-way, as the arrows show"), "\"measure\" = 'one_way'", one_way),
    ]
    draw_all(layer, rules)
    set_labels(layer, [(rules[1][1], obstacle(1.2))])


def _marshals(layer: QgsVectorLayer) -> None:
    symbol = marker("#ffe100", 5, "circle", BLACK, 0.3)
    draw_all(layer, [(tr("Marshal, by rank"), "", symbol)])
    set_labels(layer, [("", label_inside('"rank"', 8.5, BLACK))])


def _car_parks(layer: QgsVectorLayer) -> None:
    symbol: QgsMarkerSymbol = marker("#0b3d75", 5, "square", WHITE, 0.3)
    draw_all(layer, [(tr("Where cars go"), "", symbol)])
    words = QgsExpression.quotedString(tr("{site}: {cars} cars", site="%1", cars="%2"))
    counted = f"replace(replace({words}, '%2', to_string(\"car_count\")), '%1', \"site\")"
    name = label_of(counted, 8.5, PLACES.OrderedPositionsAroundPoint, bold=True, priority=9)
    name.dist = 3
    set_labels(layer, [("", label_inside("'P'", 10, WHITE)), ("", name)])
