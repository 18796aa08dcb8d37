"""Quiet styles for input layers that the plugin opens, in place of QGIS's random colours."""

from __future__ import annotations

from qgis.core import QgsMapLayer, QgsSingleSymbolRenderer

from ..form.files import shape_of
from .symbols import AMBER, GREY, SAFE, fill, line, marker


def style_input(layer: QgsMapLayer, source: str) -> None:
    """Style a layer for the input it is used as."""
    shape = shape_of(layer)
    colour = {"sites": SAFE, "candidates": AMBER}.get(source)
    if shape == "line":
        symbol = line(GREY, 0.25)
    elif shape == "point":
        symbol = marker(colour, 3, "square") if colour else marker("#c9b99a", 0.8, edge_mm=0)
    elif shape == "polygon" and source in ("hazard", "wave"):
        symbol = fill("#7086cfe0")
    elif shape == "polygon":
        symbol = fill(colour or "#30e6d5b0", "#d8ccb0")
    else:
        return
    layer.setRenderer(QgsSingleSymbolRenderer(symbol))
