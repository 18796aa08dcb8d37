"""How a plan to announce is drawn: its arrows, signs, catchments and driving districts."""

from __future__ import annotations

from collections import Counter

from qgis.core import QgsLinePatternFillSymbolLayer, QgsSpatialIndex, QgsSymbolLayer, QgsVectorLayer

from ...language import tr
from .area_styles import name_areas
from .fields import field_name
from .labels import destination, label_destinations
from .ramps import NEIGHBOURS
from .road_styles import MODE_COLOUR, STREET_SCALE, arrowhead, mode_sides
from .sizes import Sizes, plain_dot, plain_line
from .symbols import (
    INK,
    add_labels,
    computed,
    draw_by_rules,
    draw_in_order,
    edit_labels,
    fill,
    largest,
    line,
    marker,
    sized,
    with_arrow,
)
from .thinning import ranked_by, with_room

SIGNS_APART_MM = 5


def arrows(layer: QgsVectorLayer) -> None:
    """Draw each mode's way on, on its own side of the road and wider for more people."""
    sizes = Sizes(0.15, 1.4, largest(layer, "people"))
    rules = []
    for mode, label, colour, side in mode_sides():
        of_mode, width = f"\"mode\" = '{mode}'", sizes.of("people")
        head = arrowhead(layer, f"2.5 + 1.7 * {width}", "people", of_mode)
        symbol = sized(layer, line(colour, 0.6, offset=side), width)
        rules.append((label, of_mode, with_arrow(layer, symbol, "false", head)))
    draw_by_rules(layer, rules)
    sizes.add_key(layer, plain_line)
    label_destinations(layer, MODE_COLOUR)


def signs(layer: QgsVectorLayer) -> None:
    """Draw each sign as an arrow that points the way, larger for more people.

    Of signs that would cover each other, only the busiest has its full size. Close up, each
    names its site.
    """
    sizes, rules = Sizes(4.5, 8.5, largest(layer, "people")), []
    for mode, label, colour, _ in mode_sides():
        where = f'"mode" = \'{mode}\' and "bearing" is not null'
        has_room = with_room(ranked_by(layer, "people", where), SIGNS_APART_MM)
        size = f"{sizes.of('people')} * if({has_room}, 1, 0.35)"
        symbol = sized(layer, marker(colour, 4, "arrow"), size)
        turn = computed(layer, 'coalesce("bearing", 0)')
        symbol.symbolLayer(0).setDataDefinedProperty(QgsSymbolLayer.Property.PropertyAngle, turn)
        rules.append((label, where, symbol))
    rules.append((tr("Go into the site here"), '"bearing" is null', marker(INK, 2, "circle")))
    draw_by_rules(layer, rules)
    draw_in_order(layer, '"people"')
    sizes.add_key(layer, lambda size_mm: plain_dot(size_mm, "arrow"))
    add_labels(
        layer, f"if(@map_scale < {STREET_SCALE}, {destination()}, null)", size=7, distance="2.5"
    )
    edit_labels(layer, colour=MODE_COLOUR)


def walk_catchments(layer: QgsVectorLayer) -> None:
    """Outline the area from which people walk to each site."""
    _catchments(layer, "walk")


def car_catchments(layer: QgsVectorLayer) -> None:
    """Outline the area from which people drive to each site."""
    _catchments(layer, "car")


def _catchments(layer: QgsVectorLayer, mode: str) -> None:
    of_mode, symbol = f"\"mode\" = '{mode}'", fill(NEIGHBOURS[1], "white", 0.6)
    cases = " ".join(
        f"when \"site_number\" in ({','.join(map(str, sites))}) then '{colour}'"
        for colour, sites in _sites_by_colour(layer, of_mode).items()
    )
    if cases:
        colour = computed(layer, f"case {cases} end")
        symbol.symbolLayer(0).setDataDefinedProperty(
            QgsSymbolLayer.Property.PropertyFillColor, colour
        )
    draw_by_rules(layer, [(tr("Everyone in one area goes to one site"), of_mode, symbol)])
    layer.setOpacity(0.7)
    name_areas(layer, destination(), of_mode)


def _sites_by_colour(layer: QgsVectorLayer, where: str) -> dict[str, list[int]]:
    """Give each catchment the colour that its neighbours have least, and then all the others."""
    index = QgsSpatialIndex()
    chosen: dict[int, str] = {}
    sites: dict[str, list[int]] = {colour: [] for colour in NEIGHBOURS}
    for area in ranked_by(layer, "people", where):
        box = area.geometry().boundingBox()
        near = Counter(chosen[other] for other in index.intersects(box))
        colour = min(NEIGHBOURS, key=lambda each: (near[each], len(sites[each])))
        chosen[area.id()] = colour
        sites[colour].append(int(area[field_name(layer, "site_number")]))
        index.addFeature(area.id(), box)
    return {colour: numbers for colour, numbers in sites.items() if numbers}


def driving_districts(layer: QgsVectorLayer) -> None:
    """Hatch and name the districts that are told to drive. A plain blue would look like water."""
    symbol = fill("#80ffffff", "#86b9ea")
    hatch = {"angle": "45", "distance": "1.3", "color": "#86b9ea", "line_width": "0.35"}
    symbol.insertSymbolLayer(1, QgsLinePatternFillSymbolLayer.create(hatch))
    draw_by_rules(layer, [(tr("Told to drive"), "", symbol)])
    name_areas(layer, '"district"')
