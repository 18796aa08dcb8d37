"""How sites, exits and towers are drawn. Figure numbers are those of the paper."""

from __future__ import annotations

import math

from qgis.core import (
    QgsDiagramLayerSettings,
    QgsDiagramSettings,
    QgsFeature,
    QgsLinearlyInterpolatedDiagramRenderer,
    QgsPieDiagram,
    QgsSymbol,
    QgsSymbolLayer,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QSizeF
from qgis.PyQt.QtGui import QColor

from ...language import tr
from .fields import coded_values
from .labels import FEW_SITES, SLOT, filled, head_count, label_ranks
from .sizes import Sizes
from .symbols import (
    ALERT,
    AMBER,
    CAR,
    GREY,
    INK,
    SAFE,
    WALK,
    add_labels,
    computed,
    draw_by_rules,
    draw_in_order,
    edit_labels,
    keep_labels_off,
    largest,
    marker,
    sized,
    untick,
)
from .thinning import ranked_by, shrinking, with_room

PIE_MM, CROWDED_PIE_MM = 11.0, 6.0
"""The diameter of the largest pie, among few and among many."""
NAMES_APART_MM = 30
STREET_SCALE = 4000
"""Closer than this, every site has room for its name and its number."""
EXIT, IN_USE = "\"kind\" = 'exit'", 'coalesce("capacity", 1) > 0'


def sites(layer: QgsVectorLayer) -> None:
    """Draw the sites by who can go there, and name as many as there is room for (Figure 1).

    Exits that nobody takes are left out until their entry in the legend is ticked. A check has no
    arrivals, and is there to show the exits: they all stand out.
    """
    planned = layer.fields().indexOf("arrivals") >= 0
    taken = '"arrivals" > 0' if planned else "true"
    own = f"\"kind\" in ('site', 'building') and {IN_USE}"
    drawn = f"({taken} or not {EXIT})"
    features = ranked_by(layer, "arrivals" if planned else "capacity", drawn)
    named = _named(layer, features if planned else [])
    # One that is named stays large, which tells it from the neighbours that its label touches.
    size = f"if({named}, 3.2, {shrinking(features, 2.4, 1.15)})"

    def symbol(colour: str, shape: str, share: float, edge: str = "white") -> QgsSymbol:
        return sized(layer, marker(colour, 3 * share, shape, edge, 0.2), f"{share} * {size}")

    words, unused_exit = coded_values()["kind"], tr("Exit that nobody takes")
    exit_symbol = symbol("#7fe0c0", "circle", 1, SAFE)
    if not planned:
        exit_symbol = sized(layer, marker(ALERT, 3.4, "circle", SAFE, 0.5), f"max({size}, 2.2)")
    rules = [
        (words["exit"], f"{EXIT} and {IN_USE} and {taken}", exit_symbol),
        (tr("Site, on foot only"), f'{own} and {taken} and not "cars"', symbol(SAFE, "square", 1)),
        (tr("Site, also by car"), f'{own} and {taken} and "cars"', symbol(SAFE, "triangle", 1.3)),
        (
            words["candidate"],
            f"\"kind\" = 'candidate' and {IN_USE}",
            marker(AMBER, 4.6, "star", INK),
        ),
        (
            tr("Site that nobody goes to"),
            f"{own} and not ({taken})",
            symbol("white", "square", 0.7, SAFE),
        ),
        (
            tr("Not in use"),
            f"not ({IN_USE}) and \"kind\" != 'candidate'",
            symbol(GREY, "diamond", 1, INK),
        ),
        (
            unused_exit,
            f"{EXIT} and {IN_USE} and not ({taken})",
            symbol("white", "circle", 0.7, SAFE),
        ),
    ]
    draw_by_rules(layer, rules)
    untick(layer, unused_exit)
    draw_in_order(layer, '"arrivals"' if planned else EXIT)
    add_labels(layer, f"if({drawn} and {named}, {_name()}, null)", size=7.5, distance="2")
    edit_labels(layer, colour=f"'{SAFE}'", priority="7")
    keep_labels_off(layer, weight=1)


def site_pies(layer: QgsVectorLayer) -> None:
    """Draw pies whose area is the arrivals, labelled with how full the site is (Figure 4)."""
    features = ranked_by(layer, "arrivals", '"arrivals" > 0')
    widest_mm = PIE_MM * math.sqrt(FEW_SITES / max(len(features), FEW_SITES))
    sizes = Sizes(0, max(widest_mm, CROWDED_PIE_MM), largest(layer, "arrivals"))
    _add_pies(layer, sizes)

    def ring(colour: str, width_mm: float) -> QgsSymbol:
        around = f"{sizes.of('arrivals')} + {width_mm} + clamp(0.1, 9000 / @map_scale, 1.5)"
        symbol = sized(layer, marker("white", 3, edge=colour, edge_mm=width_mm), around)
        if len(features) > FEW_SITES:
            width = computed(layer, f"{width_mm} * clamp(0.45, 15000 / @map_scale, 1)")
            key = QgsSymbolLayer.Property.PropertyStrokeWidth
            symbol.symbolLayer(0).setDataDefinedProperty(key, width)
        return symbol

    nobody, unused_exit = '"arrivals" <= 0', tr("Exit that nobody takes")
    rules = (
        (tr("Full"), '"fullness" >= 0.999', ring(INK, 0.8)),
        (tr("Not full"), '"arrivals" > 0 and "fullness" < 0.999', ring(SAFE, 0.45)),
        (tr("Taken to hold any number"), '"arrivals" > 0 and "fullness" is null', ring(GREY, 0.35)),
        (
            tr("Site that nobody goes to"),
            f"{nobody} and \"kind\" in ('site', 'building')",
            marker("white", 1.6 if len(features) <= FEW_SITES else 1, "square", SAFE, 0.2),
        ),
        (unused_exit, f"{nobody} and {EXIT}", marker("white", 1.6, "circle", SAFE, 0.2)),
    )
    draw_by_rules(layer, rules)
    untick(layer, unused_exit)
    sizes.add_key(layer, lambda size_mm: marker(GREY, size_mm))
    percent = filled(tr(", {percent} % full", percent=SLOT), 'floor("fullness" * 100 + 0.1)')
    text = (
        f"{_name()} || '\\n' || {head_count('arrivals')} || if(\"fullness\" is null, '', {percent})"
    )
    add_labels(
        layer,
        f'if("arrivals" >= 0.5 and {_named(layer, features)}, {text}, null)',
        size=7.5,
        distance=f"{sizes.of('arrivals')} / 2 + 1.6",
    )
    edit_labels(layer, priority="8", pointing=len(features) > FEW_SITES)


def _add_pies(layer: QgsVectorLayer, sizes: Sizes) -> None:
    pies = QgsDiagramSettings()
    pies.categoryAttributes = ['"by_walk"', '"by_car"']
    pies.categoryColors = [QColor(WALK), QColor(CAR)]
    pies.categoryLabels = [tr("On foot"), tr("By car")]
    pies.penColor, pies.penWidth = QColor("white"), 0.2
    pies.enabled, pies.scaleByArea = True, True
    renderer = QgsLinearlyInterpolatedDiagramRenderer()
    renderer.setDiagram(QgsPieDiagram())
    renderer.setDiagramSettings(pies)
    renderer.setClassificationField("arrivals")
    renderer.setLowerValue(0)
    renderer.setLowerSize(QSizeF(0, 0))
    renderer.setUpperValue(sizes.most)
    renderer.setUpperSize(QSizeF(sizes.most_mm, sizes.most_mm))
    layer.setDiagramRenderer(renderer)
    placing = QgsDiagramLayerSettings()
    placing.setPlacement(QgsDiagramLayerSettings.Placement.OverPoint)
    placing.setShowAllDiagrams(True)
    placing.setZIndex(-1)  # Under the labels.
    layer.setDiagramLayerSettings(placing)


def _named(layer: QgsVectorLayer, features: list[QgsFeature]) -> str:
    """Return the expression for the sites that are named at the map's scale."""
    if layer.featureCount() <= FEW_SITES:
        return "true"
    has_room = with_room(features, NAMES_APART_MM, always_closer_than=STREET_SCALE)
    own_sites = len(list(layer.getFeatures(f"not {EXIT}")))
    return f"(not {EXIT} or {has_room})" if own_sites <= FEW_SITES else has_room


def _name() -> str:
    """Return the expression for a site's name; close up with its number, unless the name has it."""
    number = filled(tr(" (No. {number})", number=SLOT), '"number"')
    has_it = "regexp_match(\"name\", '(^|[^0-9])' || \"number\" || '([^0-9]|$)')"
    return f"\"name\" || if(@map_scale <= {STREET_SCALE} and not {has_it}, {number}, '')"


def bottleneck_sites(layer: QgsVectorLayer) -> None:
    """Mark the sites that have too few places or too little parking, with their rank."""
    rules = (
        (tr("Site, with its rank"), "\"kind\" != 'parking'", marker(AMBER, 5, "square", INK)),
        (tr("Parking, with its rank"), "\"kind\" = 'parking'", marker(CAR, 4, "circle", INK)),
    )
    draw_by_rules(layer, rules)
    label_ranks(layer, distance="3")


def towers(layer: QgsVectorLayer) -> None:
    """Draw the candidates for towers, with the chosen ones standing out."""
    rules = (
        (tr("Not chosen"), 'not "chosen"', marker("white", 3, "star", INK)),
        (tr("Build here"), '"chosen"', marker(AMBER, 7, "star", INK, 0.3)),
    )
    draw_by_rules(layer, rules)
    add_labels(layer, 'if("chosen", "name", null)', distance="3.5", always=True)
