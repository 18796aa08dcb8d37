"""How the water is drawn: where it comes, how deep, when, and moving in the animation."""

from __future__ import annotations

from qgis.core import Qgis, QgsVectorLayer

from ...core.text.wording import amount
from ...language import tr
from .bands import band_edges, minute_bands
from .ramps import ARRIVALS, DEPTHS, FLOODED, spread
from .symbols import Rule, draw_by_rules, draw_in_order, fill

DEPTH_STEPS_M = (0, 0.5, 1, 3, 5, 10)
"""The classes for a layer that has more depths of its own than there are colours."""
MOST_ROADS = (0.01, 0.95)
OPACITY = 0.8
"""Lets the user's own background map show through."""


def flooded(layer: QgsVectorLayer) -> None:
    """Draw all that floods in one pale colour, as the backdrop of a map about something else."""
    _draw(layer, [_area(tr("Area that floods"), "", FLOODED)])


def depths(layer: QgsVectorLayer) -> None:
    """Draw the inundation area darker where deeper.

    A result knows only the least depth of each class, so the legend never names an upper one.
    """
    found = layer.uniqueValues(layer.fields().indexOf("depth_m"))
    lows = sorted(depth for depth in found if isinstance(depth, (int, float)))
    if len(lows) > len(DEPTHS):
        lows = list(DEPTH_STEPS_M)
    rules = [
        _area(
            tr("Flooded, depth unknown") if lows else tr("Flooded"),
            '"depth_m" is null',
            "#c4bfae" if lows else DEPTHS[1],
        )
    ]
    for low, high, colour in zip(
        lows, [*lows[1:], None], spread(DEPTHS[: max(len(lows), 4)], len(lows))
    ):
        label = tr("From {depth} m deep", depth=amount(low))
        below = "" if high is None else f' and "depth_m" < {high!r}'
        rules.append(_area(label, f'"depth_m" >= {low!r}{below}', colour))
    _draw(layer, rules)
    draw_in_order(layer, 'coalesce("depth_m", -1)')  # Where classes overlap, deep wins.


def arrival(layer: QgsVectorLayer) -> None:
    """Draw when the water comes, darker where sooner.

    The bands divide the time in which most roads flood, not the hour that the open sea may take.
    """
    wet_roads = {row["flood_s"] / 60: row["wet_roads"] for row in layer.getFeatures()}
    first_min, last_min = (
        min(
            (at for at, wet in wet_roads.items() if wet >= share * max(wet_roads.values())),
            default=0,
        )
        for share in MOST_ROADS
    )
    edges = [int(min(wet_roads, default=0)), *band_edges(first_min, last_min, len(ARRIVALS))]
    bands = minute_bands(edges, '"flood_s" / 60')
    colours = spread(ARRIVALS, len(bands))
    _draw(layer, [_area(label, where, colour) for (label, where), colour in zip(bands, colours)])
    draw_in_order(layer, '-"flood_s"')


def moving(layer: QgsVectorLayer) -> None:
    """Draw the land that the water has reached so far, for the Temporal Controller."""
    _draw(layer, [_area(tr("Reached by the water"), "", DEPTHS[2])])
    clock = layer.temporalProperties()
    clock.setMode(Qgis.VectorTemporalMode.FeatureDateTimeInstantFromField)
    clock.setStartField("start_time")
    clock.setAccumulateFeatures(True)
    clock.setIsActive(True)


def _area(label: str, where: str, colour: str) -> Rule:
    # An outline of the same colour closes the hairlines between neighbouring polygons.
    return label, where, fill(colour, colour)


def _draw(layer: QgsVectorLayer, rules: list[Rule]) -> None:
    draw_by_rules(layer, rules)
    layer.setOpacity(OPACITY)
