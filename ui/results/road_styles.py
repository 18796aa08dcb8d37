"""How the result's lines are drawn."""

from __future__ import annotations

from qgis.core import Qgis, QgsVectorLayer

from ...language import tr
from .fields import coded_values
from .symbols import (
    AMBER,
    BOTH,
    CAR,
    GREY,
    INK,
    WALK,
    Rule,
    add_labels,
    draw_by_rules,
    largest,
    line,
    sized,
    with_arrow,
)

ARROW = 'if("length_m" / @map_scale * 1000 > 4, {size}, 0)'
"""No arrowhead on a road that is shorter than 4 mm on the map."""
WIDTH_LABELS_SCALE = 5000
"""Widths are labelled only on maps closer than 1:5,000, where the roads have room for them."""


def roads(layer: QgsVectorLayer) -> None:
    """Draw the plain network, and mark the roads that a what-if has changed."""
    changed = (tr("Closed or narrowed"), '"changed"', line(INK, 1.1, dashed=True))
    draw_by_rules(layer, [(tr("Road"), "", line(GREY, 0.22)), changed])


def flow(layer: QgsVectorLayer) -> None:
    """Draw walkers on one side of the road and cars on the other, wider for more people."""
    most = max(largest(layer, "by_walk"), largest(layer, "by_car"))
    rules: list[Rule] = []
    for mode, label, colour, side in (
        ("walk", tr("On foot"), WALK, -0.4),
        ("car", tr("By car"), CAR, 0.4),
    ):
        width = f'0.1 + 1.6 * sqrt("by_{mode}" / {most})'
        symbol = sized(layer, line(colour, 0.8, offset=side), width)
        backward = f'"{mode}_backward" > "{mode}_forward"'
        rules.append(
            (
                label,
                f'"by_{mode}" > 0',
                with_arrow(layer, symbol, backward, ARROW.format(size=f"0.8 + 1.6 * ({width})")),
            )
        )
    draw_by_rules(layer, rules)


def split(layer: QgsVectorLayer) -> None:
    """Colour each used road by who gets its width, with an arrow for the direction of cars."""
    one_way = "\"car_direction\" in ('forward', 'backward')"
    size = ARROW.format(size=f"if({one_way}, 2.4, 0)")
    backward = "\"car_direction\" = 'backward'"
    rules = (
        (tr("Walkers only"), '"by_walk" > 0 and "by_car" <= 0', line(WALK, 0.6)),
        (
            tr("Shared"),
            '"by_walk" > 0 and "by_car" > 0',
            with_arrow(layer, line(BOTH, 0.8), backward, size),
        ),
        (
            tr("Cars only"),
            '"by_walk" <= 0 and "by_car" > 0',
            with_arrow(layer, line(CAR, 0.6), backward, size),
        ),
    )
    draw_by_rules(layer, rules)
    shares = "round(\"walk_width\", 1) || ' + ' || round(\"car_width\", 1) || ' m'"
    labelled = f'"by_walk" > 0 and "by_car" > 0 and @map_scale < {WIDTH_LABELS_SCALE}'
    add_labels(layer, f"if({labelled}, {shares}, null)", size=7)


def measures(layer: QgsVectorLayer) -> None:
    """Draw what the town must signpost: the roads closed to cars, and those made one-way."""
    words = coded_values()["measure"]
    one_way = with_arrow(
        layer, line(CAR, 0.7), "\"car_direction\" = 'backward'", ARROW.format(size=2.4)
    )
    rules = (
        (words["closed_to_cars"], "\"measure\" = 'closed_to_cars'", line(WALK, 0.7)),
        (words["one_way"], "\"measure\" = 'one_way'", one_way),
    )
    draw_by_rules(layer, rules)


def routes(layer: QgsVectorLayer) -> None:
    """Draw every route, wider for more people."""
    width = f'0.15 + 1.2 * sqrt("people" / {largest(layer, "people")})'
    rules = (
        (tr("On foot"), "\"mode\" = 'walk'", sized(layer, line(WALK, 0.6, offset=-0.3), width)),
        (tr("By car"), "\"mode\" = 'car'", sized(layer, line(CAR, 0.6, offset=0.3), width)),
    )
    draw_by_rules(layer, rules)


def animation(layer: QgsVectorLayer) -> None:
    """Draw who is on each road at each moment, for the Temporal Controller."""
    most = max(largest(layer, "by_walk"), largest(layer, "by_car"))
    rules = [
        (
            label,
            f'"{name}" > 0',
            sized(layer, line(colour, 0.8, offset=side), f'0.3 + 2 * sqrt("{name}" / {most})'),
        )
        for name, label, colour, side in (
            ("by_walk", tr("On foot"), WALK, -0.4),
            ("by_car", tr("By car"), CAR, 0.4),
        )
    ]
    draw_by_rules(layer, rules)
    clock = layer.temporalProperties()
    clock.setMode(Qgis.VectorTemporalMode.FeatureDateTimeStartAndEndFromFields)
    clock.setStartField("start_time")
    clock.setEndField("end_time")
    clock.setIsActive(True)


def walk_minutes(layer: QgsVectorLayer) -> None:
    """Colour the roads by the minutes on foot to the nearest site, in steps of five."""
    colours = ("#1a9850", "#a6d96a", "#fdd052", "#f46d43", "#a50026")
    rules = [
        (
            tr("{low} to {high} min", low=5 * at, high=5 * at + 5),
            f'"minutes" >= {5 * at} and "minutes" < {5 * at + 5}',
            line(colour, 0.7),
        )
        for at, colour in enumerate(colours)
    ]
    rules.append((tr("25 min or more"), '"minutes" >= 25', line("#54278f", 0.7)))
    rules.append((tr("No way to a site"), '"minutes" is null', line(INK, 0.7, dashed=True)))
    draw_by_rules(layer, rules)


def bottleneck_roads(layer: QgsVectorLayer) -> None:
    """Mark the roads that are too narrow, with their rank."""
    draw_by_rules(layer, [(tr("Road, with its rank"), "", line(AMBER, 2))])
    add_labels(layer, '"rank"', size=11, always=True)
