"""How the result's places are drawn. Figure numbers are those of the paper."""

from __future__ import annotations

from itertools import cycle

from qgis.core import (
    QgsDiagramLayerSettings,
    QgsDiagramSettings,
    QgsExpression,
    QgsLinearlyInterpolatedDiagramRenderer,
    QgsPieDiagram,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QSizeF
from qgis.PyQt.QtGui import QColor

from ...language import tr
from .fields import coded_values, field_name
from .symbols import (
    ALERT,
    AMBER,
    BOTH,
    CAR,
    GREY,
    INK,
    SAFE,
    WALK,
    add_labels,
    draw_by_rules,
    largest,
    marker,
    sized,
)

PIE_MM = 11.0
"""The diameter of the largest pie."""
FEW = 60
"""Up to this many symbols can be large, and all be labelled, on a map of the whole town."""


def modes(layer: QgsVectorLayer) -> None:
    """Colour each place from blue (car) to red (walk), larger for more people (Figure 3)."""
    share = 'round("car_share", 3)'
    classes = (
        (tr("All by car"), f"{share} >= 1", CAR),
        (tr("Most by car"), f"{share} > 0.65 and {share} < 1", "#6f8fd8"),
        (tr("About half each"), f"{share} >= 0.35 and {share} <= 0.65", BOTH),
        (tr("Most on foot"), f"{share} > 0 and {share} < 0.35", "#ee8a78"),
        (tr("All on foot"), f"{share} <= 0", WALK),
        (tr("No route in this plan"), '"car_share" is null and "people" > 0', INK),
    )
    size = _by_people(layer)
    rules = [
        (label, where, sized(layer, marker(colour, 2.6), size)) for label, where, colour in classes
    ]
    draw_by_rules(layer, rules)


def margins(layer: QgsVectorLayer) -> None:
    """Colour each place by how far ahead of the water its people are."""
    classes = (
        (tr("Under 1 min"), '"margin_s" < 60', "#7a0177"),
        (tr("1 to 5 min"), '"margin_s" >= 60 and "margin_s" < 300', "#e6550d"),
        (tr("5 to 15 min"), '"margin_s" >= 300 and "margin_s" < 900', "#fdae6b"),
        (tr("15 min or more"), '"margin_s" >= 900', "#74c476"),
        (tr("Their way stays dry"), '"margin_s" is null and "car_share" is not null', GREY),
    )
    size = _by_people(layer)
    draw_by_rules(
        layer,
        [
            (label, where, sized(layer, marker(colour, 2.6), size))
            for label, where, colour in classes
        ],
    )


def stranded(layer: QgsVectorLayer) -> None:
    """Draw the stranded as bright crosses, a shape that nothing else has, coloured by reason.

    The fewer such places there are, the larger the crosses, so that a single one is not missed.
    """
    least = min(max(8 * max(layer.featureCount(), 1) ** -0.22, 1.6), 4.5)
    size = f'{least:.2f} * (1 + 0.7 * sqrt("people" / {largest(layer, "people")}))'
    index = layer.fields().indexOf(field_name(layer, "reason_text"))
    colours = (ALERT, "#ff9d00", "#ff6ec7", "#b6ff3c", "#ffffff", "#00e5ff", "#ffee00", "#b388ff")
    rules = [
        (
            reason,
            f'"reason_text" = {QgsExpression.quotedString(reason)}',
            sized(
                layer,
                marker(colours[at % len(colours)], 4, "cross_fill", "black", round(least / 14, 2)),
                size,
            ),
        )
        for at, reason in enumerate(sorted(layer.uniqueValues(index)))
    ]
    for _, _, symbol in rules:
        symbol.setAngle(45)
    draw_by_rules(layer, rules)


def sites(layer: QgsVectorLayer) -> None:
    """Draw the sites with their numbers, and a symbol for each kind (Figure 1)."""
    words = coded_values()["kind"]
    looks = {
        "exit": marker("white", 2.8, "circle", SAFE, 0.7),
        "site": marker(SAFE, 4.2, "triangle"),
        "building": marker(SAFE, 3.4, "square"),
        "candidate": marker(AMBER, 4.6, "star", INK),
    }
    few = layer.featureCount() <= FEW
    for look in looks.values():
        look.setSize(look.size() * (1 if few else 0.7))
    usable = 'coalesce("capacity", 1) > 0'
    rules = [
        (words[kind], f"\"kind\" = '{kind}' and {usable}", look) for kind, look in looks.items()
    ]
    unusable = (
        tr("Not in use"),
        f"not ({usable}) and \"kind\" != 'candidate'",
        marker("white", 2.6, "square", GREY, 0.4),
    )
    draw_by_rules(layer, [*rules, unusable])
    add_labels(
        layer,
        f'if({usable} or "kind" != \'candidate\', "number", null)',
        distance="1.6",
        always=few,
    )


def site_pies(layer: QgsVectorLayer) -> None:
    """Draw pies whose area is the arrivals, labelled with how full the site is (Figure 4)."""
    most = largest(layer, "arrivals")
    widest = PIE_MM if layer.featureCount() <= FEW else 0.6 * PIE_MM
    pies = QgsDiagramSettings()
    pies.categoryAttributes = ['"by_walk"', '"by_car"']
    pies.categoryColors = [QColor(WALK), QColor(CAR)]
    pies.categoryLabels = [tr("On foot"), tr("By car")]
    pies.penColor, pies.penWidth = QColor("white"), 0.4
    pies.enabled, pies.scaleByArea = True, True
    renderer = QgsLinearlyInterpolatedDiagramRenderer()
    renderer.setDiagram(QgsPieDiagram())
    renderer.setDiagramSettings(pies)
    renderer.setClassificationField("arrivals")
    renderer.setLowerValue(0)
    renderer.setLowerSize(QSizeF(0, 0))
    renderer.setUpperValue(most)
    renderer.setUpperSize(QSizeF(widest, widest))
    layer.setDiagramRenderer(renderer)
    placing = QgsDiagramLayerSettings()
    placing.setPlacement(QgsDiagramLayerSettings.Placement.OverPoint)
    placing.setShowAllDiagrams(True)
    layer.setDiagramLayerSettings(placing)

    diameter = f'{widest} * sqrt("arrivals" / {most})'
    rules = (
        (
            tr("Full"),
            '"fullness" >= 0.999',
            sized(layer, marker("white", 3, edge=INK, edge_mm=0.9), f"{diameter} + 1.3"),
        ),
        (
            tr("Not full"),
            '"arrivals" > 0 and coalesce("fullness", 0) < 0.999',
            sized(layer, marker("white", 3, edge=SAFE, edge_mm=0.5), f"{diameter} + 0.9"),
        ),
        (
            tr("Nobody arrives"),
            '"arrivals" <= 0 and "kind" != \'candidate\'',
            marker("white", 1.6, "circle", SAFE, 0.3),
        ),
    )
    draw_by_rules(layer, rules)
    full = "coalesce(' (' || floor(\"fullness\" * 100 + 0.1) || '%)', '')"
    number = QgsExpression.quotedString(tr("No. "))
    named = f"if(\"kind\" = 'exit', '', {number} || \"number\" || ': ')"
    text = f'if("arrivals" >= 0.5, {named} || round("arrivals") || {full}, null)'
    add_labels(layer, text, size=7.5, distance=f"{diameter} / 2 + 1.1")


def problems(layer: QgsVectorLayer) -> None:
    """Mark where the input was repaired or is in doubt, with a legend entry for each warning."""
    messages = {row["problem"]: row["message"] for row in layer.getFeatures()}
    colours = cycle((AMBER, "#e7298a", "#7570b3", "#a6761d", "#00a0b0"))
    size = 3 if layer.featureCount() <= FEW else 1.8
    rules = [
        (message, problem_filter(problem), marker(colour, size, "triangle", INK, 0.1))
        for (problem, message), colour in zip(sorted(messages.items()), colours)
    ]
    draw_by_rules(layer, rules)
    layer.setDisplayExpression('"message"')


def problem_filter(problem: int) -> str:
    """Return the expression for the places of one warning."""
    return f'"problem" = {int(problem)}'


def affected(layer: QgsVectorLayer) -> None:
    """Mark the people whom a what-if affects."""
    words, size = coded_values()["effect"], _by_people(layer)
    colours = {"later": "#fdae6b", "rerouted": "#7a0177", "stranded": INK}
    draw_by_rules(
        layer,
        [
            (words[effect], f"\"effect\" = '{effect}'", sized(layer, marker(colour, 2.6), size))
            for effect, colour in colours.items()
        ],
    )


def bottleneck_sites(layer: QgsVectorLayer) -> None:
    """Mark the sites that have too few places or too little parking, with their rank."""
    rules = (
        (tr("Site, with its rank"), "\"kind\" != 'parking'", marker(AMBER, 5, "square", INK)),
        (tr("Parking, with its rank"), "\"kind\" = 'parking'", marker(CAR, 4, "circle", INK)),
    )
    draw_by_rules(layer, rules)
    add_labels(layer, '"rank"', size=11, distance="3", always=True)


def towers(layer: QgsVectorLayer) -> None:
    """Draw the candidates for towers, with the chosen ones standing out."""
    rules = (
        (tr("Not chosen"), 'not "chosen"', marker("white", 3, "star", INK)),
        (tr("Build here"), '"chosen"', marker(AMBER, 7, "star", INK, 0.3)),
    )
    draw_by_rules(layer, rules)
    add_labels(layer, 'if("chosen", "name", null)', distance="3.5", always=True)


def _by_people(layer: QgsVectorLayer) -> str:
    return f'0.7 + 2.3 * sqrt("people" / {largest(layer, "people")})'
