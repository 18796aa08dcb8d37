"""How districts and the car share by area are drawn."""

from __future__ import annotations

from qgis.core import QgsVectorLayer

from .fields import coded_values
from .point_styles import car_share_classes
from .ramps import CAR_SHARE_AREAS
from .symbols import add_labels, draw_by_rules, edit_labels, fill

LEAST_NAMED_MM = 7
"""An area is named once it is this wide on the map, and a millimetre more for each letter."""
WIDEST_HEXAGON_MM = 11
"""Zoomed in further than this, a hexagon has room for its own dots."""


def car_shares(layer: QgsVectorLayer) -> None:
    """Colour each area from blue (car) to red (walk), as Figure 3 does its dots."""
    rules = [
        (label, where, fill(colour, "white"))
        for (label, where, _), colour in zip(car_share_classes(), CAR_SHARE_AREAS)
    ]
    draw_by_rules(layer, rules)
    layer.setOpacity(0.8)


def take_turns(dots: QgsVectorLayer, areas: QgsVectorLayer) -> None:
    """Draw the `areas` over the whole city, and the `dots` once the map is close enough."""
    width_m = next(areas.getFeatures()).geometry().boundingBox().width()
    scale = round(width_m * 1000 / WIDEST_HEXAGON_MM, -2)
    dots.setMinimumScale(scale)
    areas.setMaximumScale(scale)
    for layer in (dots, areas):
        layer.setScaleBasedVisibility(True)


def districts(layer: QgsVectorLayer) -> None:
    """Colour each district by its instruction, and name those that have room for it."""
    colours = {"walk": "#f4a99d", "car": "#86b9ea", "mixed": "#f7ec8f", "none": "#777777"}
    words = coded_values()["mode"]
    rules = [
        (words[mode], f"\"mode\" = '{mode}'", fill(colour, "white", 0.6))
        for mode, colour in colours.items()
    ]
    draw_by_rules(layer, rules)
    layer.setOpacity(0.7)
    name_areas(layer, '"district"')


def name_areas(layer: QgsVectorLayer, text: str, where: str = "true") -> None:
    """Label areas with the expression `text`, each once it is wide enough on the map."""
    wide_enough = f"sqrt(area($geometry)) / @map_scale * 1000 > {LEAST_NAMED_MM} + length({text})"
    add_labels(layer, f"if({where} and {wide_enough}, {text}, null)", size=7)
    edit_labels(layer, priority="4")
