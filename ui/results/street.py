"""The rehearsal on the street, as the dock and the report show it."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from qgis.core import QgsVectorLayer

from ...core.text.wording import count, duration
from ...language import tr
from .fields import coded_values
from .labels import label_ranks
from .ramps import WORSENING
from .road_styles import thinner_from_afar
from .sizes import Sizes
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
    line,
    marker,
    sized,
)

CHANCE_BANDS = ((0, 5), (5, 20), (20, 50), (50, 100))
"""Over the first percentage and up to the second."""


def lost_on_the_street(summary: Mapping[str, Any]) -> int | None:
    """Return how many of those whom the plan counts as safe are not so in its rehearsal, if any."""
    street = summary.get("street")
    return street["caught"] + street["stuck"] if street else None


def street_time_text(time_s: float | None, lost: int | None) -> str:
    """Return a rehearsal's time. It never stands alone if people were lost on the way."""
    if not lost:
        return duration(time_s)
    if time_s is None:
        return tr("gridlock, {people} not safe", people=count(lost))
    return tr("{time}, but {people} not safe", time=duration(time_s), people=count(lost))


def junctions(layer: QgsVectorLayer) -> None:
    """Mark the junctions that cost the most with their rank, coloured by the kind of conflict."""
    words, sizes = coded_values()["conflict"], Sizes(2.5, 8, largest(layer, "lost_min"))
    colours = {
        "narrow": "white",
        "merge": PLUM,
        "crossing": SKY,
        "walkers": ALERT,
        "crowd": "#e8700a",
        "door": "#8c8c8c",
    }
    size = sizes.of("lost_min")
    rules = [
        (
            words[kind],
            f"\"conflict\" = '{kind}'",
            sized(layer, marker(colour, 4, "diamond", INK, 0.25), size),
        )
        for kind, colour in colours.items()
    ]
    draw_by_rules(layer, rules)
    sizes.add_key(
        layer,
        lambda size_mm: marker("#dddddd", size_mm, "diamond", INK),
        lambda minutes: tr("{minutes} person-minutes lost", minutes=count(minutes)),
    )
    label_ranks(layer, distance=f"{size} / 2")


def caught(layer: QgsVectorLayer) -> None:
    """Draw those whom the rehearsal loses as upright crosses; those of the stranded are slanted."""
    words, sizes = coded_values()["fate"], Sizes(2, 5, largest(layer, "people"))
    colours = {"caught": SKY, "gridlock": AMBER, "no_site": "white"}
    rules = [
        (
            words[fate],
            f"\"fate\" = '{fate}'",
            sized(layer, marker(colour, 3.5, "cross_fill", "black", 0.2), sizes.of("people")),
        )
        for fate, colour in colours.items()
    ]
    draw_by_rules(layer, rules)
    sizes.add_key(layer, lambda size_mm: marker("#dddddd", size_mm, "cross_fill", INK))
    keep_labels_off(layer)


def chances(layer: QgsVectorLayer) -> None:
    """Colour each street by the chance that someone who starts there is not safe under stress."""
    rules = [(tr("Nobody, on any day"), '"chance" = 0', line(SKY, 0.35))]
    rules += [
        (
            tr("{low} to {high} %", low=low, high=high),
            f'"chance" > {low / 100} and "chance" <= {high / 100}',
            thinner_from_afar(layer, line(colour, 0.7 + 0.2 * at)),
        )
        for at, ((low, high), colour) in enumerate(zip(CHANCE_BANDS, WORSENING))
    ]
    draw_by_rules(layer, rules)
    draw_in_order(layer, '"chance"')
