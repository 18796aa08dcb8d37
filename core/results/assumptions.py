"""Every assumption behind a result, ready to print."""

from __future__ import annotations

from dataclasses import fields
from typing import Any

from ...language import tr
from ..scenario import CLASS_WIDTHS_M, Settings
from ..wording import amount, duration, percent, yes_no
from .outcomes import rule_name


def assumptions(settings: Settings, step_s: float) -> list[dict[str, Any]]:
    """Return one row for each setting."""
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
    return [
        {"key": key, "label": label, "value": values[key], "text": text}
        for key, (label, text) in rows.items()
    ]
