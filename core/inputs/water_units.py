"""Finds the unit of depths and of times in what a file calls them."""

from __future__ import annotations

import re
from collections.abc import Mapping

from ...language import tr
from ..scenario.field_names import fold
from ..text.wording import amount
from .formats.numbers import METRES, SECONDS
from .notes import Notes

DEPTH_UNITS_M = {
    **{name: size for name, size in METRES.items() if name},
    **dict.fromkeys(("centimeter", "centimeters", "centimetre", "centimetres", "センチ"), 0.01),
    **dict.fromkeys(("mm", "millimeters", "millimetres"), 0.001),
    "foot": METRES["ft"],
}
TIME_UNITS_S = {
    **SECONDS,
    **dict.fromkeys(("secs", "second", "seconds"), 1.0),
    **dict.fromkeys(("mins", "minute", "minutes"), 60.0),
    **dict.fromkeys(("hr", "hrs", "hour", "hours"), 3600.0),
    **dict.fromkeys(("day", "days"), 86400.0),
}
DEEPEST_ON_LAND_M = 50
"""No tsunami map shows deeper water on land, so a larger number is probably not metres."""
WATER_LEVEL = re.compile(
    r"水位|波高|津波高|(water|sea)[\s_]?(level|surface)|surface[\s_](height|elev)|wave[\s_]?(height|amp)"
    r"|(^|_)(eta|zeta|ssh|stage|wse|ha|zs|zsmax)($|_)"
)
"""Names of the water's height above the sea or a datum, as opposed to its depth on the ground."""


def stated_unit(name: str, units: Mapping[str, float]) -> float | None:
    """Return the size of the unit that ends a name such as `depth_cm` or `到達時間（分）`."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", "_", name)
    # A unit after a digit belongs to that number, as in `depth_10m`. 区分 is a class, not minutes.
    last = re.search(
        r"(?<![a-z\d])([a-z]+|メートル|センチ|秒|(?<!区)分|(?<=\()時間)後?[)\]]?$", fold(spaced)
    )
    return units.get(last[1]) if last else None


def choose_unit(
    chosen: str | None, stated: float | None, units: Mapping[str, float], notes: Notes
) -> float | None:
    """Return the size of the user's unit, or else of the file's, or None if neither gives one."""
    if not chosen:
        return stated
    if stated is not None and stated != units[chosen]:
        message = tr(
            "“unit” is set to {unit} and was followed, but the layer states another unit. "
            "Check which is right.",
            unit=chosen,
        )
        notes.add("unit_conflict", message)
    return units[chosen]


def check_depths(deepest_m: float, notes: Notes) -> None:
    """Warn of depths with no unit that are too great for metres. As metres, they err safely."""
    if deepest_m > DEEPEST_ON_LAND_M:
        message = tr(
            "Its depths reach {depth} and were taken as metres. They may be centimetres, the sea's "
            "depth or a code for no data. If they are centimetres, set “unit” to cm.",
            depth=amount(deepest_m),
        )
        notes.add("depth_unit", message)


def note_water_level(name: str, notes: Notes) -> None:
    """Warn that a level was read as a depth."""
    message = tr(
        "“{name}” looks like a water level, but was taken as the depth above the ground. That is "
        "too deep on high ground, and too shallow below sea level. Use depths if you have them.",
        name=name,
    )
    notes.add("water_level", message)
