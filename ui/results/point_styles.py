"""How the people of a result are drawn, and the problems in its data."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from itertools import cycle

from qgis.core import QgsExpression, QgsRuleBasedRenderer, QgsSymbol, QgsVectorLayer

from ...language import tr
from .fields import coded_values, field_name
from .ramps import CAR_SHARES, WORSENING
from .sizes import Sizes, plain_dot
from .symbols import (
    ALERT,
    AMBER,
    INK,
    PLUM,
    SKY,
    draw_by_rules,
    draw_in_order,
    keep_labels_off,
    largest,
    marker,
    sized,
)
from .thinning import shrinking

Class = tuple[str, str, str]
"""A legend entry, the expression that selects its features, and their colour."""
REASON_COLOURS = (ALERT, "#ffffff", "#d55e00", SKY, PLUM, "#8c8c8c")


def car_share_classes() -> tuple[Class, ...]:
    """Return the classes from blue (car) to red (walk) of the paper's Figure 3."""
    share = 'round("car_share", 3)'
    classes = (
        (tr("All by car"), f"{share} >= 1"),
        (tr("Most by car"), f"{share} > 0.65 and {share} < 1"),
        (tr("About half each"), f"{share} >= 0.35 and {share} <= 0.65"),
        (tr("Most on foot"), f"{share} > 0 and {share} < 0.35"),
        (tr("All on foot"), f"{share} <= 0"),
    )
    return tuple((label, where, colour) for (label, where), colour in zip(classes, CAR_SHARES))


def modes(layer: QgsVectorLayer) -> None:
    """Colour each place from blue (car) to red (walk), larger for more people (Figure 3)."""
    no_route = (tr("No route in this plan"), '"car_share" is null and "people" > 0', INK)
    _draw_people(layer, [*car_share_classes(), no_route])
    draw_in_order(layer, '-"people"')


def margins(layer: QgsVectorLayer) -> None:
    """Colour each place by how far ahead of the water its people are, the least on top."""
    classes = (
        (tr("Under 1 min"), '"margin_s" < 60', WORSENING[4]),
        (tr("1 to 5 min"), '"margin_s" >= 60 and "margin_s" < 300', WORSENING[2]),
        (tr("5 to 15 min"), '"margin_s" >= 300 and "margin_s" < 900', WORSENING[1]),
        (tr("15 min or more"), '"margin_s" >= 900', WORSENING[0]),
        (tr("Their way stays dry"), '"margin_s" is null and "car_share" is not null', "#bdbdbd"),
    )
    _draw_people(layer, classes, edge="#666666")
    draw_in_order(layer, '-"margin_s"')


def affected(layer: QgsVectorLayer) -> None:
    """Mark the people whom a what-if affects."""
    words = coded_values()["effect"]
    colours = {"later": WORSENING[1], "rerouted": WORSENING[3], "stranded": INK}
    _draw_people(
        layer,
        [(words[effect], f"\"effect\" = '{effect}'", colour) for effect, colour in colours.items()],
    )


def _draw_people(layer: QgsVectorLayer, classes: Iterable[Class], edge: str = "white") -> None:
    sizes = Sizes(0.8, 3.2, largest(layer, "people"))
    rules = [
        (
            label,
            where,
            sized(layer, marker(colour, 2.6, edge=edge, edge_mm=0.1), sizes.of("people")),
        )
        for label, where, colour in classes
    ]
    draw_by_rules(layer, rules)
    sizes.add_key(layer, plain_dot)


def stranded(layer: QgsVectorLayer) -> None:
    """Draw the stranded as bright crosses, a shape that nothing else has, coloured by reason.

    The fewer such places there are, the larger the crosses, so that a single one is not missed.
    """
    least_mm = min(max(7 * max(layer.featureCount(), 1) ** -0.27, 1.5), 4.5)
    sizes = Sizes(least_mm, 1.7 * least_mm, largest(layer, "people"))

    def cross(colour: str, size_mm: float) -> QgsSymbol:
        symbol = marker(colour, size_mm, "cross_fill", "black", round(least_mm / 14, 2))
        symbol.setAngle(45)
        return symbol

    reasons = layer.uniqueValues(layer.fields().indexOf(field_name(layer, "reason_text")))
    rules = [
        (
            reason,
            f'"reason_text" = {QgsExpression.quotedString(reason)}',
            sized(layer, cross(colour, 3.5), sizes.of("people")),
        )
        for reason, colour in zip(sorted(reasons), cycle(REASON_COLOURS))
    ]
    draw_by_rules(layer, rules)
    sizes.add_key(layer, lambda size_mm: cross("#dddddd", size_mm))
    keep_labels_off(layer)


def problems(layer: QgsVectorLayer) -> None:
    """Mark where the input was repaired or is in doubt, for one warning at a time.

    Each warning has an entry in the legend, and only the first is ticked.
    """
    places = defaultdict(list)
    for row in layer.getFeatures():
        places[row["problem"]].append(row)
    rules = [
        (
            rows[0]["message"],
            problem_filter(problem),
            sized(layer, marker(AMBER, 3.4, "diamond", INK), shrinking(rows, 4, 2)),
        )
        for problem, rows in sorted(places.items())
    ]
    draw_by_rules(layer, rules)
    show_problem(layer, min(places, default=0))
    layer.setDisplayExpression('"message"')


def problem_filter(problem: int) -> str:
    """Return the expression for the places of one warning."""
    return f'"problem" = {int(problem)}'


def show_problem(layer: QgsVectorLayer, problem: int) -> None:
    """Draw the places of one warning, and hide those of the others."""
    renderer = layer.renderer()
    if isinstance(renderer, QgsRuleBasedRenderer):
        for rule in renderer.rootRule().children():
            rule.setActive(rule.filterExpression() == problem_filter(problem))
        layer.emitStyleChanged()
        layer.triggerRepaint()
