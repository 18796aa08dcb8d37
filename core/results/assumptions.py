"""Every assumption behind a result, ready to print."""

from __future__ import annotations

import json
from collections.abc import Iterator
from dataclasses import asdict, fields
from pathlib import Path
from typing import Any

import shapely

from ...language import tr
from ..scenario import CLASS_WIDTHS_M, Scenario, Settings, scenario_to_dict
from ..text.wording import amount, duration, percent, yes_no
from .outcomes import rule_name


def assumptions(scenario: Scenario, step_s: float) -> list[dict[str, Any]]:
    """Return one row for each input, each change made to them, and each setting."""
    return [*_inputs(scenario), *_changes(scenario), *_settings(scenario.settings, step_s)]


def _row(key: str, label: str, value: Any, text: str) -> dict[str, Any]:
    return {"key": key, "label": label, "value": value, "text": text}


def _inputs(scenario: Scenario) -> Iterator[dict[str, Any]]:
    labels = {
        "roads": tr("Roads layer"),
        "population": tr("Population layer"),
        "buildings": tr("Buildings layer"),
        "sites": tr("Sites layer"),
        "hazard": tr("Hazard layer"),
        "wave": tr("Wave data"),
        "candidates": tr("Candidate towers layer"),
    }
    data = scenario_to_dict(scenario)
    for key, label in labels.items():
        if key in data:
            # Results are passed around, and a whole path would give away a user's name.
            given = {**data[key], "path": Path(data[key]["path"]).name}
            name = given.get("label") or given["path"]
            options = ", ".join(
                f"{option}: {json.dumps(value, ensure_ascii=False)}"
                for option, value in given.items()
                if option not in ("path", "label") and value != ""
            )
            yield _row(key, label, given, f"{name} ({options})" if options else name)


def _changes(scenario: Scenario) -> Iterator[dict[str, Any]]:
    for key, label, places in (
        ("exits.add", tr("Exits added (longitude, latitude)"), scenario.exits.add),
        ("exits.remove", tr("Exits removed (longitude, latitude)"), scenario.exits.remove),
    ):
        if places:
            yield _row(key, label, places, "; ".join(f"{x:.5f}, {y:.5f}" for x, y in places))
    for index, change in enumerate(scenario.what_if.roads):
        middle = shapely.from_wkt(change.geometry).centroid
        text = tr(
            "Roads around {place} are {width} m wide from {time} after the earthquake",
            place=f"{middle.x:.5f}, {middle.y:.5f}",
            width=amount(change.width_m),
            time=duration(change.from_s or 0),
        )
        label = tr("What-if change {number}", number=index + 1)
        yield _row(f"what_if.roads[{index}]", label, asdict(change), text)
    closed = scenario.what_if.closed_sites
    if closed:
        yield _row("what_if.closed_sites", tr("Sites taken out of use"), closed, "; ".join(closed))


def _settings(settings: Settings, step_s: float) -> list[dict[str, Any]]:
    values = {field.name: getattr(settings, field.name) for field in fields(settings)}
    values |= {"step_s": step_s, "class_widths_m": {**CLASS_WIDTHS_M, **settings.class_widths_m}}
    widths = ", ".join(f"{name} {amount(m)} m" for name, m in values["class_widths_m"].items())

    def unit(key: str, symbol: str = "") -> str:
        return f"{amount(values[key])} {symbol}".strip()

    def time(key: str) -> str:
        return tr("none") if values[key] is None else duration(values[key])

    rows = {
        "rule": (tr("Rule"), rule_name(settings.rule)),
        "delay_s": (tr("Delay before setting out"), time("delay_s")),
        "deadline_s": (tr("Deadline after the earthquake"), time("deadline_s")),
        "walk_speed": (tr("Walking speed"), unit("walk_speed", "m/s")),
        "car_speed": (tr("Car speed"), unit("car_speed", "m/s")),
        "walkers_per_m_s": (tr("Walkers per metre of width per second"), unit("walkers_per_m_s")),
        "cars_per_lane_h": (tr("Cars per lane per hour"), unit("cars_per_lane_h")),
        "lane_width_m": (tr("Lane width"), unit("lane_width_m", "m")),
        "people_per_car": (tr("People per car"), unit("people_per_car")),
        "car_share_limit": (tr("Share who may drive"), percent(settings.car_share_limit)),
        "must_drive_share": (tr("Share who cannot walk"), percent(settings.must_drive_share)),
        "use_buildings": (tr("Evacuation buildings in use"), yes_no(settings.use_buildings)),
        "people_per_m2": (tr("People per square metre of floor"), unit("people_per_m2")),
        "flood_depth_m": (tr("Depth that closes a road"), unit("flood_depth_m", "m")),
        "class_widths_m": (tr("Road width by class, where none is given"), widths),
        "default_width_m": (tr("Width of any other road"), unit("default_width_m", "m")),
        "snap_m": (tr("Widest gap closed between roads"), unit("snap_m", "m")),
        "max_walk_to_road_m": (tr("Farthest walk to a road"), unit("max_walk_to_road_m", "m")),
        "max_site_to_road_m": (tr("Farthest site from a road"), unit("max_site_to_road_m", "m")),
        "min_dry_area_m2": (tr("Smallest dry area that is safe"), unit("min_dry_area_m2", "m²")),
        "step_s": (tr("Time step"), tr("{s} s", s=amount(step_s))),
        "time_limit_s": (tr("Limit on computing time"), time("time_limit_s")),
    }
    return [_row(key, label, values[key], text) for key, (label, text) in rows.items()]
