"""The rehearsal on the street, as the dock and the report show it."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from qgis.core import QgsVectorLayer

from ...core.text.wording import count, duration
from ...language import tr
from .fields import coded_values
from .symbols import (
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
    line,
    marker,
    sized,
)

CAUGHT = "#00d5ff"
CHANCE_BANDS = ((0, 5, "#fdd052"), (5, 20, "#fd8d3c"), (20, 50, "#e31a1c"), (50, 100, "#67000d"))
"""Over the first percentage and up to the second. Darker is worse, so it prints in grey too."""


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
    words, size = (
        coded_values()["conflict"],
        f'3 + 5 * sqrt("lost_min" / {largest(layer, "lost_min")})',
    )
    colours = {
        "narrow": GREY,
        "merge": CAR,
        "crossing": BOTH,
        "walkers": AMBER,
        "crowd": WALK,
        "door": INK,
    }
    rules = [
        (words[kind], f"\"conflict\" = '{kind}'", sized(layer, marker(colour, 4, "diamond"), size))
        for kind, colour in colours.items()
    ]
    draw_by_rules(layer, rules)
    add_labels(layer, '"rank"', size=10, distance=f"({size}) / 2", always=True)


def caught(layer: QgsVectorLayer) -> None:
    """Draw those whom the rehearsal loses as upright crosses; those of the stranded are slanted."""
    words, size = coded_values()["fate"], f'2.5 + 3 * sqrt("people" / {largest(layer, "people")})'
    colours = {"caught": CAUGHT, "gridlock": AMBER, "no_site": "white"}
    rules = [
        (
            words[fate],
            f"\"fate\" = '{fate}'",
            sized(layer, marker(colour, 4, "cross_fill", "black", 0.25), size),
        )
        for fate, colour in colours.items()
    ]
    draw_by_rules(layer, rules)


def chances(layer: QgsVectorLayer) -> None:
    """Colour each street by the chance that someone who starts there is not safe under stress."""
    rules = [(tr("Nobody, on any day"), '"chance" = 0', line(SAFE, 0.35))]
    rules += [
        (
            tr("{low} to {high} %", low=low, high=high),
            f'"chance" > {low / 100} and "chance" <= {high / 100}',
            line(colour, 0.6 + 0.2 * at),
        )
        for at, (low, high, colour) in enumerate(CHANCE_BANDS)
    ]
    draw_by_rules(layer, rules)
