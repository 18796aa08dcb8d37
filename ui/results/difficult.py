"""How the difficult area and the least walking speed are drawn."""

from __future__ import annotations

from qgis.core import QgsVectorLayer

from ...core.text.wording import amount
from ...language import tr
from .ramps import WORSENING
from .road_styles import thinner_from_afar
from .symbols import AMBER, INK, PLUM, draw_by_rules, fill, line

SPEEDS_M_S = (0.5, 0.75, 1.0, 1.25, 2.0)
"""The most of each class."""


def area(layer: QgsVectorLayer) -> None:
    """Tell the squares where buildings have room for all from those where someone remains."""
    draw_by_rules(
        layer,
        [
            (tr("Safe only in a building, tower or like site"), '"remain" = 0', fill(AMBER, AMBER)),
            (tr("Cannot reach safety on foot"), '"remain" > 0', fill(PLUM, PLUM)),
        ],
    )
    layer.setOpacity(0.6)


def least_speed(layer: QgsVectorLayer) -> None:
    """Colour each road by the speed at which one must walk from it."""
    rules, low = [], -1.0
    for high, colour in zip(SPEEDS_M_S, WORSENING):
        where = f'"speed_m_s" > {low} and "speed_m_s" <= {high}'
        rules.append(
            (
                tr("Up to {speed} m/s", speed=amount(high)),
                where,
                thinner_from_afar(layer, line(colour, 0.9)),
            )
        )
        low = high
    too_fast = f'"speed_m_s" is null or "speed_m_s" > {low}'
    draw_by_rules(layer, [*rules, (tr("Too far to walk"), too_fast, line(INK, 0.8, dashed=True))])
