"""How a plan to announce is drawn: its arrows, signs, catchments and driving districts."""

from __future__ import annotations

from qgis.core import QgsSymbolLayer, QgsVectorLayer

from ...language import tr
from .road_styles import ARROW
from .symbols import (
    CAR,
    INK,
    WALK,
    add_labels,
    computed,
    draw_by_rules,
    fill,
    largest,
    line,
    marker,
    sized,
    with_arrow,
)

GOLDEN_ANGLE = 137
"""Sites whose hues are this many degrees apart are easy to tell from their neighbours in number."""


def arrows(layer: QgsVectorLayer) -> None:
    """Draw each mode's way on, on its own side of the road and wider for more people."""
    width = f'0.15 + 1.1 * sqrt("people" / {largest(layer, "people")})'
    head, rules = ARROW.format(size=f"1.2 + 1.4 * ({width})"), []
    for mode, label, colour, side in (
        ("walk", tr("On foot"), WALK, -0.4),
        ("car", tr("By car"), CAR, 0.4),
    ):
        symbol = sized(layer, line(colour, 0.6, offset=side), width)
        rules.append((label, f"\"mode\" = '{mode}'", with_arrow(layer, symbol, "false", head)))
    draw_by_rules(layer, rules)


def signs(layer: QgsVectorLayer) -> None:
    """Draw each sign as an arrow that points the way, larger for more people."""
    size, rules = f'3 + 3.5 * sqrt("people" / {largest(layer, "people")})', []
    for mode, label, colour in (("walk", tr("On foot"), WALK), ("car", tr("By car"), CAR)):
        symbol = sized(layer, marker(colour, 4, "arrow", INK), size)
        turn = computed(layer, 'coalesce("bearing", 0)')
        symbol.symbolLayer(0).setDataDefinedProperty(QgsSymbolLayer.Property.PropertyAngle, turn)
        rules.append((label, f'"mode" = \'{mode}\' and "bearing" is not null', symbol))
    rules.append((tr("Go into the site here"), '"bearing" is null', marker(INK, 3, "square")))
    draw_by_rules(layer, rules)


def walk_catchments(layer: QgsVectorLayer) -> None:
    """Give the area from which people walk to each site a colour of its own."""
    _catchments(layer, "walk")


def car_catchments(layer: QgsVectorLayer) -> None:
    """Give the area from which people drive to each site a colour of its own."""
    _catchments(layer, "car")


def _catchments(layer: QgsVectorLayer, mode: str) -> None:
    symbol = fill("#f2d9a6", "#444444")
    colour = computed(layer, f'color_hsv(("site_number" * {GOLDEN_ANGLE}) % 360, 35, 95)')
    symbol.symbolLayer(0).setDataDefinedProperty(QgsSymbolLayer.Property.PropertyFillColor, colour)
    of_mode = f"\"mode\" = '{mode}'"
    draw_by_rules(layer, [(tr("One colour for each site"), of_mode, symbol)])
    add_labels(layer, f"if({of_mode}, '→ ' || \"site_number\", null)", size=9)


def driving_districts(layer: QgsVectorLayer) -> None:
    """Shade and name the districts that are told to drive."""
    draw_by_rules(layer, [(tr("Told to drive"), "", fill("#9dbfe3", CAR))])
    add_labels(layer, '"district"', size=7)
    layer.setOpacity(0.7)
