"""The words on the maps. A number always comes with what it is: people, a rank or a site's."""

from __future__ import annotations

from qgis.core import QgsExpression, QgsVectorLayer

from ...language import tr
from .sizes import people_text
from .symbols import add_labels, edit_labels
from .thinning import ranked_by, with_room

SLOT = "%1"
"""Stands for a value in a translated phrase, until `filled` puts an expression there."""
FEW_SITES = 30
"""Up to this many sites can all be large and named on a map of the whole town."""
DISTRICT_SCALE = 7500
"""Among many sites, the ways to them are too short for a name until the map is closer than this."""
RANKS_APART_MM = 9
DESTINATIONS_APART_MM = 32
"""Labels that name a way's site are long, and say the same as their neighbours."""


def filled(phrase: str, value: str) -> str:
    """Return the expression for `phrase` with the expression `value` in place of `SLOT`."""
    return f"replace({QgsExpression.quotedString(phrase)}, '{SLOT}', to_string({value}))"


def head_count(field: str) -> str:
    """Return the expression for a field's people, with the unit."""
    many = filled(tr("{people} people", people=SLOT), f"format_number(\"{field}\", 0, 'en')")
    return f'if(round("{field}") = 1, {QgsExpression.quotedString(people_text(1))}, {many})'


def destination() -> str:
    """Return the expression for the site that a route, an arrow or a catchment leads to."""
    return filled(tr("to {site}", site=SLOT), '"site"')


def label_ranks(layer: QgsVectorLayer, distance: str = "0.5") -> None:
    """Label features with their rank. Where two are close, only the higher rank is labelled."""
    shown = with_room(ranked_by(layer, "rank")[::-1], RANKS_APART_MM)
    rank = filled(tr("Rank {rank}", rank=SLOT), '"rank"')
    add_labels(layer, f"if({shown}, {rank}, null)", size=8.5, distance=distance)
    edit_labels(layer, priority='10 - min("rank", 20) / 10')


def label_destinations(layer: QgsVectorLayer, colour: str) -> None:
    """Name the site along the longest and busiest lines, and along more as the map zooms in.

    `colour` is an expression.
    """
    lines = sorted(layer.getFeatures(), key=lambda line: -line["people"] * line["length_m"])
    shown = with_room(lines, DESTINATIONS_APART_MM)
    if len(layer.uniqueValues(layer.fields().indexOf("site"))) > FEW_SITES:
        shown = f"@map_scale < {DISTRICT_SCALE} and {shown}"
    add_labels(layer, f"if({shown}, {destination()}, null)", size=7, distance="1.4")
    edit_labels(layer, colour=colour, along_line=True)
