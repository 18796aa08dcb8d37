"""How the result's areas are drawn."""

from __future__ import annotations

from qgis.core import QgsVectorLayer

from ...language import tr
from .fields import coded_values
from .symbols import add_labels, draw_by_rules, fill


def hazard(layer: QgsVectorLayer) -> None:
    """Draw the inundation area darker where deeper, but pale enough for car routes to show."""
    classes = (
        (tr("Flooded"), '"depth_m" is null', "#d3edf2"),
        (tr("Under 1 m deep"), '"depth_m" < 1', "#e3f4f6"),
        (tr("1 to 3 m deep"), '"depth_m" >= 1 and "depth_m" < 3', "#cdeaef"),
        (tr("3 to 5 m deep"), '"depth_m" >= 3 and "depth_m" < 5', "#b3dde6"),
        (tr("5 m deep or more"), '"depth_m" >= 5', "#98cfdc"),
    )
    draw_by_rules(layer, [(label, where, fill(colour)) for label, where, colour in classes])
    layer.renderer().setUsingSymbolLevels(True)
    for level, rule in enumerate(layer.renderer().rootRule().children()):
        rule.symbol().symbolLayer(0).setRenderingPass(level)  # Where classes overlap, deep wins.
    layer.setOpacity(0.8)


def districts(layer: QgsVectorLayer) -> None:
    """Colour each district by its instruction."""
    colours = {"walk": "#f4a99d", "car": "#9dbfe3", "mixed": "#d3b5da", "none": "#bbbbbb"}
    words = coded_values()["mode"]
    rules = [
        (words[mode], f"\"mode\" = '{mode}'", fill(colour, "#444444"))
        for mode, colour in colours.items()
    ]
    draw_by_rules(layer, rules)
    add_labels(layer, '"district"', size=7)
