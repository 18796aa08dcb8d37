"""How the difficult area and the least walking speed are drawn."""

from __future__ import annotations

from qgis.core import QgsVectorLayer

from ...core.text.wording import amount
from ...language import tr
from .symbols import INK, draw_by_rules, fill, line

SPEED_COLOURS = {0.5: "#fde725", 0.75: "#7ad151", 1.0: "#22a884", 1.25: "#2a788e", 2.0: "#414487"}
"""By the most m/s of each class. They darken in order, so they also read in grey."""


def area(layer: QgsVectorLayer) -> None:
    """Tell the squares where buildings have room for all from those where someone remains."""
    draw_by_rules(
        layer,
        [
            (tr("Safe only in a building or tower"), '"remain" = 0', fill("#fdb863")),
            (tr("Cannot reach safety on foot"), '"remain" > 0', fill("#5e3c99")),
        ],
    )
    layer.setOpacity(0.75)


def least_speed(layer: QgsVectorLayer) -> None:
    """Colour each road by the speed at which one must walk from it."""
    rules, low = [], -1.0
    for high, colour in SPEED_COLOURS.items():
        where = f'"speed_m_s" > {low} and "speed_m_s" <= {high}'
        rules.append((tr("Up to {speed} m/s", speed=amount(high)), where, line(colour, 0.8)))
        low = high
    too_fast = f'"speed_m_s" is null or "speed_m_s" > {low}'
    draw_by_rules(layer, [*rules, (tr("Too far to walk"), too_fast, line(INK, 0.8, dashed=True))])
