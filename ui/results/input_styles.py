"""Quiet styles for input layers that the plugin opens, in place of QGIS's random colours."""

from __future__ import annotations

from qgis.core import QgsMapLayer, QgsSingleBandGrayRenderer, QgsSingleSymbolRenderer

from ..form.files import shape_of
from .symbols import fill, line, marker


def style_input(layer: QgsMapLayer, source: str) -> None:
    """Style a layer for the input it is used as."""
    shape = shape_of(layer)
    if source == "elevation" and isinstance(layer.renderer(), QgsSingleBandGrayRenderer):
        # By default the lowest land, where the town is, would be black.
        layer.renderer().setGradient(QgsSingleBandGrayRenderer.Gradient.WhiteToBlack)
        layer.renderer().setOpacity(0.3)
    # Unlike any symbol of a result, so that a site that was left out never looks as if in use.
    colour = {"sites": "#8a8a8a", "candidates": "#b08850"}.get(source)
    if shape == "line":
        symbol = line("#c4c4c4", 0.2)
    elif shape == "point":
        symbol = marker(colour, 1.9, "diamond") if colour else marker("#c9b99a", 0.8, edge_mm=0)
    elif shape == "polygon" and source in ("hazard", "wave"):
        symbol = fill("#7086cfe0")
    elif source == "water":
        symbol = fill("#dbe4ee")
    elif shape == "polygon":
        symbol = fill(colour or "#30e6d5b0", "#d8ccb0")
    else:
        return
    layer.setRenderer(QgsSingleSymbolRenderer(symbol))
