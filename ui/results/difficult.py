"""How the difficult area and the least walking speed are drawn."""

from __future__ import annotations

from qgis.core import QgsVectorLayer

from ...core.text.wording import amount
from ...language import tr
from .fields import field_name
from .ramps import WORSENING
from .road_styles import thinner_from_afar
from .symbols import AMBER, INK, PLUM, draw_by_rules, fill, line

SPEEDS_M_S = (0.5, 0.75, 1.0, 1.25, 2.0)
"""The most of each class."""
PALE_PLUM, PALE_GREY = "#b57edc", "#dcdcdc"


def area(layer: QgsVectorLayer) -> None:
    """Colour each square by the ablest class of which someone remains.

    Otherwise a few who cannot walk, in every street, would make the whole town look difficult.
    """
    # A result from before the classes were told apart has only their sum.
    is_by_class = field_name(layer, "able_remain") in layer.fields().names()
    able, slow = ('"able_remain"', '"slow_remain"') if is_by_class else ('"remain"', "0")
    others, indoors = f"{able} = 0 and {slow} = 0", '"people" > "remain"'
    classes = (
        (tr("Cannot reach safety on foot"), f"{able} > 0", PLUM),
        (tr("Slow walkers cannot reach safety"), f"{able} = 0 and {slow} > 0", PALE_PLUM),
        (tr("Safe only in a building, tower or like site"), f"{others} and {indoors}", AMBER),
        (tr("Only those who cannot walk are left"), f"{others} and not ({indoors})", PALE_GREY),
    )
    draw_by_rules(layer, [(label, where, fill(colour, colour)) for label, where, colour in classes])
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
