"""Sets of assumptions from published practice. A preset fills in the keys that are not given."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

from ...language import Phrase

PRESET_KEY = "settings.preset"
NIGHT_FACTOR, NIGHT_DELAY_S = 0.8, 300.0
SNOW_FACTOR, ICE_FACTOR = 0.8, 0.72
"""The Cabinet Office's allowances: walking speed is multiplied, and people set out later."""
CABINET_LEVEL_M_S, CABINET_SLOW_M_S = 0.70, 0.525
"""Its slow walkers go 0.53 m/s on the level and 0.33 on a grade. A slope costs everyone the same
factor, 0.70 / 0.44, so 0.525 gives exactly the second and is 1 % on the safe side of the first."""


class Preset(NamedTuple):
    """A source, whether we read it or a report of it, and its figures by dotted key."""

    label: str
    values: Mapping[str, Any]


def at_night(values: Mapping[str, Any]) -> dict[str, Any]:
    """Return figures by dotted key, with the speeds and the delay among them as at night."""
    changed = dict(values)
    for key in values.keys() & {"settings.walk_speed", "settings.slow_walk_speed"}:
        changed[key] = round(values[key] * NIGHT_FACTOR, 6)
    if "settings.delay_s" in values:
        changed["settings.delay_s"] += NIGHT_DELAY_S
    return changed


def _cabinet_office(label: str, *, ground: float = 1, night: bool = False) -> Preset:
    values = {
        "settings.walk_speed": round(CABINET_LEVEL_M_S * ground, 6),
        "settings.slow_walk_speed": round(CABINET_SLOW_M_S * ground, 6),
        "settings.delay_s": 300.0,
        "settings.flood_depth_m": 0.3,
        "settings.slope": "cabinet-office",
    }
    return Preset(label, at_night(values) if night else values)


PRESETS = {
    "fdma": Preset(
        Phrase("Fire and Disaster Management Agency (reported)"),
        {"settings.walk_speed": 1.0, "settings.slow_walk_speed": 0.5, "settings.delay_s": 120.0},
    ),
    "wakayama": Preset(
        Phrase("Wakayama Prefecture, on roads of 3 m or more (read)"),
        {
            "settings.walk_speed": 0.5,
            "settings.delay_s": 300.0,
            "settings.flood_depth_m": 0.01,
            "hazard.min_depth_m": 0.3,
        },
    ),
    "cabinet-office": _cabinet_office(Phrase("Cabinet Office 2025, by day (reported)")),
    "cabinet-office-night": _cabinet_office(
        Phrase("Cabinet Office 2025, at night (reported)"), night=True
    ),
    "cabinet-office-snow": _cabinet_office(
        Phrase("Cabinet Office 2025, in snow (reported)"), ground=SNOW_FACTOR
    ),
    "cabinet-office-snow-night": _cabinet_office(
        Phrase("Cabinet Office 2025, in snow at night (reported)"), ground=SNOW_FACTOR, night=True
    ),
    "cabinet-office-ice": _cabinet_office(
        Phrase("Cabinet Office 2025, on ice (reported)"), ground=ICE_FACTOR
    ),
    "cabinet-office-ice-night": _cabinet_office(
        Phrase("Cabinet Office 2025, on ice at night (reported)"), ground=ICE_FACTOR, night=True
    ),
    "dogami": Preset(
        Phrase("Oregon's DOGAMI (read)"), {"settings.walk_speed": 1.22, "settings.delay_s": 600.0}
    ),
}
"""Processing refers to these by position, so only add at the end."""


def preset_values(name: object) -> Mapping[str, Any]:
    """Return the figures of the preset of this name, or none if there is no such preset."""
    return PRESETS[name].values if isinstance(name, str) and name in PRESETS else {}


def with_preset(data: Mapping[str, Any]) -> dict[str, Any]:
    """Return a scenario's JSON `data` with its preset's figures wherever it gives none."""
    settings, filled = data.get("settings"), dict(data)
    name = settings.get("preset") if isinstance(settings, Mapping) else None
    for key, value in preset_values(name).items():
        section, _, setting = key.partition(".")
        given = filled.get(section)
        given = {"path": given} if isinstance(given, str) else given
        if isinstance(given, Mapping) and given.get(setting) is None:
            filled[section] = {**given, setting: value}
    return filled


def stored_values(scenario: Any) -> dict[str, Any]:
    """Return what a `Scenario` holds for each key of its preset, where it has that section."""
    keys = (key.partition(".") for key in preset_values(scenario.settings.preset))
    return {
        f"{section}.{setting}": getattr(getattr(scenario, section), setting)
        for section, _, setting in keys
        if getattr(scenario, section) is not None
    }
