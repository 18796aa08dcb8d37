"""How the result's lines are drawn."""

from __future__ import annotations

from qgis.core import (
    Qgis,
    QgsGeometryGeneratorSymbolLayer,
    QgsLineSymbol,
    QgsMarkerLineSymbolLayer,
    QgsPalLayerSettings,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
)

from ...language import tr
from .bands import band_edges, minute_bands
from .fields import coded_values, expression
from .labels import SLOT, filled, label_destinations, label_ranks
from .ramps import WORSENING, spread
from .sizes import Sizes, plain_line
from .symbols import (
    AMBER,
    CAR,
    INK,
    WALK,
    Rule,
    add_labels,
    draw_by_rules,
    draw_in_order,
    edit_labels,
    keep_labels_off,
    largest,
    line,
    marker,
    sized,
    text_format,
    with_arrow,
)
from .thinning import ranked_by, with_room

ARROWS_APART_MM = 9
IS_LONG = f'"length_m" / @map_scale * 1000 > {ARROWS_APART_MM}'
MOST_ROADS_SHARE = 0.95
"""The bands of minutes suit this share of the roads. A few remote ones must not widen them."""
STREET_SCALE = 5000
"""Roads have room for their names only on maps closer than 1:5,000."""
WIDTHS_MM = 24
"""The length of a label of widths. On a shorter road it would seem to be the next road's too."""
ROUTE_ARROWS_APART_MM = 18
ONE_LINE = "if(is_multipart($geometry), geometry_n($geometry, 1), $geometry)"
"""An exported shapefile stores a route as a multi-line of one part."""
ROAD = "#606060"
"""Opaque, because a PDF stores each translucent line as an outline of several times the size."""
SHARED = "#e0b000"
"""Not purple, which some readers cannot tell from the blue of cars."""
MODE_COLOUR = f"if(\"mode\" = 'car', '{CAR}', '{WALK}')"


def thinner_from_afar(layer: QgsVectorLayer, symbol: QgsLineSymbol) -> QgsLineSymbol:
    """Let a line that is on every street narrow as the map zooms out, or a city would be a blot."""
    return sized(layer, symbol, f"{symbol.width()} * clamp(0.5, 17000 / @map_scale, 1.4)")


def arrowhead(layer: QgsVectorLayer, size: str, busy: str, where: str = "true") -> str:
    """Return the expression for the size of the arrowheads of the roads that meet `where`.

    A road that is long on the map has one. Of short ones, the most `busy` in each place has.
    """
    has_room = with_room(ranked_by(layer, busy, expression(layer, where)), ARROWS_APART_MM)
    return f"if({where} and ({IS_LONG} or {has_room}), {size}, 0)"


def roads(layer: QgsVectorLayer) -> None:
    """Draw the plain network, with the streets' names when close."""
    draw_by_rules(layer, [(tr("Road"), "", thinner_from_afar(layer, line(ROAD, 0.14)))])
    names = QgsPalLayerSettings()
    names.fieldName, names.priority = "name", 1
    names.placement = QgsPalLayerSettings.Placement.Line
    names.scaleVisibility, names.minimumScale = True, STREET_SCALE
    names.lineSettings().setMergeLines(True)
    names.obstacleSettings().setIsObstacle(False)
    look = text_format(7, colour="#555555")
    look.buffer().setEnabled(True)
    look.buffer().setSize(0.5)
    names.setFormat(look)
    layer.setLabeling(QgsVectorLayerSimpleLabeling(names))
    layer.setLabelsEnabled(True)


def closed(layer: QgsVectorLayer) -> None:
    """Mark the roads that a what-if has changed, cased so that they show over anything."""
    symbol = line("white", 2)
    for level, part in enumerate((line(INK, 1.3), line("white", 0.6, dashed=True)), 1):
        symbol.appendSymbolLayer(part.symbolLayer(0).clone())
        symbol.symbolLayer(level).setRenderingPass(level)
    draw_by_rules(layer, [(tr("Closed or narrowed"), '"changed"', symbol)])
    keep_labels_off(layer)


def mode_sides() -> tuple[tuple[str, str, str, float], ...]:
    """Return each mode's code, name and colour, and how far to one side of the road it is drawn."""
    return ("walk", tr("On foot"), WALK, -0.4), ("car", tr("By car"), CAR, 0.4)


def flow(layer: QgsVectorLayer) -> None:
    """Draw walkers on one side of the road and cars on the other, wider for more people."""
    sizes = Sizes(0.1, 1.7, max(largest(layer, "by_walk"), largest(layer, "by_car")))
    rules: list[Rule] = []
    for mode, label, colour, side in mode_sides():
        width = sizes.of(f"by_{mode}")
        symbol = sized(layer, line(colour, 0.8, offset=side), width)
        backward = f'"{mode}_backward" > "{mode}_forward"'
        head = arrowhead(layer, f"2.3 + 1.7 * {width}", f"by_{mode}", f'"by_{mode}" > 0')
        rules.append((label, f'"by_{mode}" > 0', with_arrow(layer, symbol, backward, head)))
    draw_by_rules(layer, rules)
    sizes.add_key(layer, plain_line)


def split(layer: QgsVectorLayer) -> None:
    """Colour each used road by who gets its width, with an arrow for the direction of cars."""
    one_way = "\"car_direction\" in ('forward', 'backward')"
    size = arrowhead(layer, "3", "by_car", one_way)
    backward = "\"car_direction\" = 'backward'"
    rules = (
        (
            tr("Walkers only"),
            '"by_walk" > 0 and "by_car" <= 0',
            thinner_from_afar(layer, line(WALK, 0.6)),
        ),
        (
            tr("Shared"),
            '"by_walk" > 0 and "by_car" > 0',
            with_arrow(layer, thinner_from_afar(layer, line(SHARED, 0.9)), backward, size),
        ),
        (
            tr("Cars only"),
            '"by_walk" <= 0 and "by_car" > 0',
            with_arrow(layer, thinner_from_afar(layer, line(CAR, 0.6)), backward, size),
        ),
    )
    draw_by_rules(layer, rules)
    walk = filled(tr("walk {width} m", width=SLOT), 'round("walk_width", 1)')
    car = filled(tr("cars {width} m", width=SLOT), 'round("car_width", 1)')
    labelled = f'"by_walk" > 0 and "by_car" > 0 and "length_m" / @map_scale * 1000 > {WIDTHS_MM}'
    labelled += f" and @map_scale < {STREET_SCALE}"
    add_labels(layer, f"if({labelled}, {walk} || ', ' || {car}, null)", size=6.5, distance="1.6")
    edit_labels(layer, along_line=True)


def measures(layer: QgsVectorLayer) -> None:
    """Draw what the town must signpost: the roads closed to cars, and those made one-way."""
    words = coded_values()["measure"]
    one_way = with_arrow(
        layer,
        thinner_from_afar(layer, line(CAR, 0.7)),
        "\"car_direction\" = 'backward'",
        arrowhead(layer, "3.2", "by_car", "\"measure\" = 'one_way'"),
    )
    rules = (
        (
            words["closed_to_cars"],
            "\"measure\" = 'closed_to_cars'",
            thinner_from_afar(layer, line(WALK, 0.7)),
        ),
        (words["one_way"], "\"measure\" = 'one_way'", one_way),
    )
    draw_by_rules(layer, rules)


def routes(layer: QgsVectorLayer) -> None:
    """Draw every route, wider for more people, with arrows and the name of its site."""
    sizes = Sizes(0.1, 0.9, largest(layer, "people"))
    rules = []
    for mode, label, colour, side in mode_sides():
        symbol = sized(layer, line(colour, 0.6, offset=side), sizes.of("people"))
        head = f"clamp(1.7, 30000 / @map_scale, 2.6) + 1.5 * {sizes.of('people')}"
        _add_route_arrows(layer, symbol, f"if({IS_LONG}, {head}, 0)")
        rules.append((label, f"\"mode\" = '{mode}'", symbol))
    draw_by_rules(layer, rules)
    draw_in_order(layer, '"people"')
    sizes.add_key(layer, plain_line)
    label_destinations(layer, MODE_COLOUR)


def _add_route_arrows(layer: QgsVectorLayer, symbol: QgsLineSymbol, size: str) -> None:
    """Space the arrows from the site backwards, so that routes which share a road share them."""
    colour, apart_mm = symbol.color().name(), ROUTE_ARROWS_APART_MM
    head = sized(layer, marker(colour, 2, "equilateral_triangle"), size)
    head.symbolLayer(0).setAngle(270)
    arrows = QgsMarkerLineSymbolLayer(True, apart_mm)
    arrows.setOffsetAlongLine(apart_mm / 3)
    arrows.setOffset(-symbol.symbolLayer(0).offset())
    arrows.setSubSymbol(head)
    along = QgsLineSymbol()
    along.changeSymbolLayer(0, arrows)
    along.setClipFeaturesToExtent(False)
    backwards = QgsGeometryGeneratorSymbolLayer.create(
        {
            "geometryModifier": f"reverse({ONE_LINE})",
            "SymbolType": "Line",
        }
    )
    backwards.setSubSymbol(along)
    backwards.setRenderingPass(1)
    symbol.appendSymbolLayer(backwards)


def animation(layer: QgsVectorLayer) -> None:
    """Draw who is on each road at each moment, for the Temporal Controller."""
    sizes = Sizes(0.25, 2.3, max(largest(layer, "by_walk"), largest(layer, "by_car")))
    rules = [
        (
            label,
            f'"by_{mode}" > 0',
            sized(layer, line(colour, 0.8, offset=side), sizes.of(f"by_{mode}")),
        )
        for mode, label, colour, side in mode_sides()
    ]
    draw_by_rules(layer, rules)
    sizes.add_key(layer, plain_line)
    clock = layer.temporalProperties()
    clock.setMode(Qgis.VectorTemporalMode.FeatureDateTimeStartAndEndFromFields)
    clock.setStartField("start_time")
    clock.setEndField("end_time")
    clock.setIsActive(True)


def walk_minutes(layer: QgsVectorLayer) -> None:
    """Colour the roads by the minutes on foot to the nearest site, in bands that suit the town."""
    minutes = sorted(row["minutes"] for row in layer.getFeatures('"minutes" is not null')) or [0]
    usual_min = minutes[int(len(minutes) * MOST_ROADS_SHARE)]
    bands = minute_bands([0, *band_edges(0, usual_min, len(WORSENING))], '"minutes"')
    rules = [
        (label, where, thinner_from_afar(layer, line(colour, 0.8)))
        for (label, where), colour in zip(bands, spread(WORSENING, len(bands)))
    ]
    rules.append((tr("No way to a site"), '"minutes" is null', line(INK, 0.7, dashed=True)))
    draw_by_rules(layer, rules)


def bottleneck_roads(layer: QgsVectorLayer) -> None:
    """Mark the roads that are too narrow, with their rank."""
    draw_by_rules(layer, [(tr("Road, with its rank"), "", line(AMBER, 2))])
    label_ranks(layer)
