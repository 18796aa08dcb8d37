"""The scenario file: which layers to read, and under which assumptions. Standard library only.

Attributes are named as the JSON keys, except the roads' `class`, which is `road_class`. Where a
key names a field, `None` lets the reader look for a well-known name and `""` says there is none.
"""

from __future__ import annotations

import json
import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...language import tr
from ..errors import InputError
from ..text import schema
from ..text.encoding import detect_encoding as detect_encoding
from ..text.json_file import read_json
from ..text.schema import field_or, flag, key, many, number, record, text
from .field_names import likely_field as likely_field

FORMAT = "mixevac-scenario/1"
RULES = ("continuous", "whole-lanes", "own-split", "districts", "district-sites")
WALK_SPEEDS = {"limited mobility": 0.5, "2011 mean": 0.62, "standard": 1.0, "US practice": 1.22}
CAR_SPEEDS = {"standard": 3.0, "free flow": 8.3}
CLASS_WIDTHS_M = {
    "motorway": 7.0,
    "trunk": 7.0,
    "primary": 7.0,
    "secondary": 6.0,
    "tertiary": 5.0,
    "residential": 4.0,
    "unclassified": 4.0,
    "service": 3.0,
    "living_street": 3.0,
    "track": 2.5,
    "pedestrian": 4.0,
    "footway": 1.5,
    "steps": 1.5,
    "path": 1.0,
}
MAX_SCENARIO_BYTES = 50_000_000

_share = number(0, 1)
_seconds = number(0, 1_000_000)
_amount = number(0, 10**15)
_metres = number(0, 1000)


@dataclass(frozen=True)
class Filter:
    """Keeps the features whose `field` contains a text."""

    field: str = key(text)
    contains: str = key(schema.label)


@dataclass(frozen=True)
class Input:
    """A file, or a layer in one."""

    path: Path = key(schema.file_path)
    layer: str | None = key(text, None)
    encoding: str | None = key(text, None)
    crs: str | None = key(schema.label, None)
    """Replaces the file's own coordinate system."""
    label: str | None = key(text, None)
    """The layer's name in messages."""
    filter: Filter | None = key(record(Filter), None)
    x: str | None = key(text, None)
    y: str | None = key(text, None)


@dataclass(frozen=True)
class RoadsInput(Input):
    """Lines. Widths are in metres, times in seconds, and `speed` (of cars) in km/h."""

    width: str | float | None = key(field_or(_metres), None)
    lanes: str | None = key(text, None)
    road_class: str | None = key(text, None, name="class")
    oneway: str | None = key(text, None)
    speed: str | None = key(text, None)
    walk_time: str | None = key(text, None)
    car_time: str | None = key(text, None)
    bridge: str | None = key(text, None)
    tunnel: str | None = key(text, None)
    name: str | None = key(text, None)
    walk_width: str | None = key(text, None)
    car_width: str | None = key(text, None)
    car_direction: str | None = key(text, None)


@dataclass(frozen=True)
class PopulationInput(Input):
    """Points, polygons or a raster."""

    count: str | float | None = key(field_or(_amount), None)
    district: str | None = key(text, None)
    car_share: str | float | None = key(field_or(_share), None)
    """The share who may drive."""
    must_drive: str | None = key(text, None)
    """The number who cannot walk."""


@dataclass(frozen=True)
class SitesInput(Input):
    """Safe places, as points or polygons."""

    capacity: str | float | None = key(field_or(_amount), None)
    floor_area: str | None = key(text, None)
    blank_capacity: float | None = key(_amount, None)
    """The capacity of a site whose own is blank; `None` is no limit."""
    cars: bool | str = key(field_or(flag), False)
    name: str | None = key(text, None)
    parking: str | float | None = key(field_or(_amount), None)
    """In cars."""
    building: bool | str | None = key(field_or(flag), None)
    """By default a site that takes no cars is an evacuation building."""


@dataclass(frozen=True)
class HazardInput(Input):
    """The area to leave: polygons or a depth raster."""

    depth: str | None = key(text, None)
    min_depth_m: float | None = key(_metres, None)
    """Shallower water is no hazard. By default any depth above 0 is one."""


@dataclass(frozen=True)
class WaveInput(Input):
    """When the water comes: an arrival raster, polygons, or a folder of depth rasters."""

    time: str | None = key(text, None)
    unit: str | None = key(schema.one_of("s", "min", "h"), None)
    """Of times that do not state their own; seconds by default."""


@dataclass(frozen=True)
class CandidatesInput(Input):
    """Places where a tower could be built."""

    capacity: str | float | None = key(field_or(_amount), None)
    cost: str | float | None = key(field_or(_amount), None)
    name: str | None = key(text, None)


@dataclass(frozen=True)
class Exits:
    """The planner's corrections to the exits, as (longitude, latitude)."""

    add: tuple[tuple[float, float], ...] = key(many(schema.lon_lat), ())
    remove: tuple[tuple[float, float], ...] = key(many(schema.lon_lat), ())


@dataclass(frozen=True)
class RoadChange:
    """Roads that are closed or narrowed."""

    geometry: str = key(text)
    """WKT in EPSG:4326. A polygon takes the roads it touches, lines the roads along them."""
    width_m: float = key(_metres, 0.0)
    from_s: float | None = key(_seconds, None)
    """From the earthquake."""


@dataclass(frozen=True)
class WhatIf:
    """Changes to the base case."""

    roads: tuple[RoadChange, ...] = key(many(record(RoadChange)), ())
    closed_sites: tuple[str, ...] = key(many(schema.label), ())
    """Names or site ids."""

    def __bool__(self) -> bool:
        return bool(self.roads or self.closed_sites)


@dataclass(frozen=True)
class Towers:
    """How many towers may be built, or for how much."""

    count: int | None = key(number(0, 1000, whole=True), None)
    budget: float | None = key(_amount, None)
    capacity: float = key(_amount, 500.0)
    """Of candidates that do not state their own."""
    propose: int = key(number(1, 200, whole=True), 20)
    """How many candidates to propose when there is no layer of them."""


@dataclass(frozen=True)
class Questions:
    """What to work out beside the plan."""

    car_tradeoff: bool = key(flag, False)
    bottlenecks: int = key(number(0, 100, whole=True), 0)
    today: bool = key(flag, True)
    longest_delay: bool = key(flag, True)
    towers: Towers | None = key(record(Towers), None)


@dataclass(frozen=True)
class Settings:
    """The assumptions. Speeds are in m/s."""

    step_s: float | None = key(number(0.1, 3600), None)
    walk_speed: float = key(number(0.01, 20), 1.0)
    car_speed: float = key(number(0.01, 60), 3.0)
    delay_s: float = key(_seconds, 300.0)
    walkers_per_m_s: float = key(number(0.001, 1000), 1.2)
    cars_per_lane_h: float = key(number(1, 1_000_000), 600.0)
    lane_width_m: float = key(number(0.5, 20), 3.0)
    people_per_car: float = key(number(1, 100), 2.0)
    people_per_m2: float = key(number(0.01, 20), 2.0)
    flood_depth_m: float = key(number(0, 100), 0.3)
    class_widths_m: Mapping[str, float] = key(schema.named(_metres), {})
    """Replaces or adds to `CLASS_WIDTHS_M`, class by class."""
    default_width_m: float = key(number(0.1, 1000), 4.0)
    """Of a road with neither a width nor a known class."""
    deadline_s: float | None = key(_seconds, None)
    """From the earthquake."""
    time_limit_s: float | None = key(_seconds, None)
    use_buildings: bool = key(flag, True)
    car_share_limit: float = key(_share, 1.0)
    must_drive_share: float = key(_share, 0.0)
    rule: str = key(schema.one_of(*RULES), "continuous")
    snap_m: float = key(number(0, 50), 2.0)
    """A road that ends this close to another is joined to it."""
    max_walk_to_road_m: float = key(number(0, 100_000), 500.0)
    max_site_to_road_m: float = key(number(0, 100_000), 300.0)
    min_dry_area_m2: float = key(_amount, 500_000.0)
    """Dry land that the hazard surrounds is a refuge only if it is at least this large."""


@dataclass(frozen=True)
class Scenario:
    """One run. Paths are absolute."""

    roads: RoadsInput = key(record(RoadsInput))
    population: PopulationInput = key(record(PopulationInput))
    sites: SitesInput | None = key(record(SitesInput), None)
    hazard: HazardInput | None = key(record(HazardInput), None)
    wave: WaveInput | None = key(record(WaveInput), None)
    buildings: Input | None = key(record(Input), None)
    candidates: CandidatesInput | None = key(record(CandidatesInput), None)
    exits: Exits = key(record(Exits), Exits())
    what_if: WhatIf = key(record(WhatIf), WhatIf())
    questions: Questions = key(record(Questions), Questions())
    settings: Settings = key(record(Settings), Settings())
    name: str = key(schema.label, "")


def scenario_from_dict(data: Any, base_dir: str | os.PathLike[str]) -> Scenario:
    """Return the scenario that JSON `data` describes; its paths are relative to `base_dir`."""
    if isinstance(data, Mapping):
        data = dict(data)
        found = data.pop("format", FORMAT)
        if found != FORMAT:
            raise schema.wrong(found, "format", f'"{FORMAT}"')
    scenario = schema.read_record(Scenario, data, "", Path(base_dir))
    if scenario.sites is None and scenario.hazard is None and not scenario.exits.add:
        raise InputError(
            tr("There is nowhere to go. Give evacuation sites (“sites”) or a hazard (“hazard”).")
        )
    towers = scenario.questions.towers
    if towers is not None and towers.count is None and towers.budget is None:
        raise InputError(tr("To choose towers, give their number (“count”) or a “budget”."))
    return scenario


def scenario_to_dict(
    scenario: Scenario, base_dir: str | os.PathLike[str] | None = None
) -> dict[str, Any]:
    """Return JSON data without the defaults. Paths are relative to `base_dir`, if given."""
    data = schema.write_value(scenario, None if base_dir is None else Path(base_dir))
    return {"format": FORMAT, **data}


def load_scenario(path: str | os.PathLike[str]) -> Scenario:
    """Read a scenario file, in any encoding that Notepad saves."""
    path = Path(path)
    data = read_json(path, most_bytes=MAX_SCENARIO_BYTES)
    return scenario_from_dict(data, path.absolute().parent)


def save_scenario(scenario: Scenario, path: str | os.PathLike[str]) -> None:
    """Write a scenario file whose paths are relative to it."""
    path = Path(path)
    data = scenario_to_dict(scenario, path.absolute().parent)
    path.write_text(json.dumps(data, ensure_ascii=False, indent=2) + "\n", encoding="utf-8")
