"""Every assumption behind a result, ready to print."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import asdict
from pathlib import Path
from typing import Any

import shapely

from ...language import tr
from ..scenario import CLASS_WIDTHS_M, Scenario, Settings, scenario_to_dict
from ..scenario.cases import people_layers, shown_case
from ..scenario.catalogue import all_entries, all_sources
from ..scenario.presets import PRESET_KEY, at_night, preset_values, stored_values
from ..text.wording import amount, duration
from .input_words import class_widths_text, input_text

_FIRST = (
    *("roads", "population", "schools", "workplaces", "visitors"),
    *("buildings", "sites", "hazard", "wave", "candidates"),
    *("rule", "delay_s", "deadline_s", "walk_speed", "car_speed", "walkers_per_m_s"),
    *("cars_per_lane_h", "lane_width_m", "people_per_car", "car_share_limit", "must_drive_share"),
    *("use_buildings", "people_per_m2", "flood_depth_m", "class_widths_m", "default_width_m"),
    *("snap_m", "max_walk_to_road_m", "max_site_to_road_m", "min_dry_area_m2"),
)
"""What decides most is listed first; every other key follows in the order of its declaration."""


def assumptions(scenario: Scenario, step_s: float) -> list[dict[str, Any]]:
    """Return one row for each input, each change made to them, and each setting."""
    settings = _settings(scenario.settings, step_s)
    return [
        *_inputs(scenario),
        *_cases(scenario),
        *_changes(scenario),
        *_choices(scenario),
        *_preset(scenario),
        *settings,
        *_stress(scenario),
    ]


def _row(key: str, label: str, value: Any, text: str) -> dict[str, Any]:
    return {"key": key, "label": label, "value": value, "text": text}


def _inputs(scenario: Scenario) -> Iterator[dict[str, Any]]:
    data = scenario_to_dict(scenario)
    for key in _in_report_order(all_sources()):
        if key in data:
            # Results are passed around, and a whole path would give away a user's name.
            given = {**data[key], "path": Path(data[key]["path"]).name}
            yield _row(key, all_sources()[key].report_label, given, input_text(key, given))


def _cases(scenario: Scenario) -> Iterator[dict[str, Any]]:
    for index, case in enumerate(scenario.cases):
        text = f"{case.name}: {case.describe(people_layers(scenario))}"
        yield _row(f"cases[{index}]", tr("Case {number}", number=index + 1), asdict(case), text)
    if (shown := shown_case(scenario)) is not None:
        yield _row("shown_case", all_entries()["shown_case"].label, shown.name, shown.name)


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
            time=duration(change.from_s or 0, round_down=True),
        )
        label = tr("What-if change {number}", number=index + 1)
        yield _row(f"what_if.roads[{index}]", label, asdict(change), text)
    closed = scenario.what_if.closed_sites
    if closed:
        yield _row("what_if.closed_sites", tr("Sites taken out of use"), closed, "; ".join(closed))


def _choices(scenario: Scenario) -> Iterator[dict[str, Any]]:
    choices = scenario.choices
    if scenario.settings.rule != "signposts":
        return
    for key in ("arrows", "districts"):
        for index, choice in enumerate(getattr(choices, key)):
            label = tr("The planner's own choice")
            yield _row(f"choices.{key}[{index}]", label, asdict(choice), choice.describe())
    if choices.earlier is not None:
        text = tr("Planned again, starting from an earlier plan")
        if choices.only_rehearsed:
            text = tr("Taken from an earlier plan, and only rehearsed")
        yield _row("choices.plan_again", tr("The other arrows"), choices.plan_again, text)


def _settings(settings: Settings, step_s: float) -> Iterator[dict[str, Any]]:
    values = {**vars(settings), "step_s": step_s}
    for key in _in_report_order(values):
        if key == "class_widths_m":
            widths = {**CLASS_WIDTHS_M, **settings.class_widths_m}
            text = class_widths_text(widths)
            yield _row(key, tr("Road width by class, where none is given"), widths, text)
        elif key != "preset":
            entry = all_entries()[f"settings.{key}"]
            label = entry.report_label or entry.label
            yield _row(key, label, values[key], entry.describe(values[key]))


def _stress(scenario: Scenario) -> Iterator[dict[str, Any]]:
    stress = scenario.questions.stress
    for key, value in vars(stress).items() if stress.runs else ():
        entry = all_entries()[f"questions.stress.{key}"]
        label = tr("Stress test: {setting}", setting=entry.report_label or entry.label)
        text = tr("automatic") if value is None else entry.describe(value)
        yield _row(f"stress.{key}", label, value, text)


def _preset(scenario: Scenario) -> Iterator[dict[str, Any]]:
    name, entries = scenario.settings.preset, all_entries()
    text = entries[PRESET_KEY].describe(name or "")
    if name is not None:
        own, figures, case = stored_values(scenario), preset_values(name), shown_case(scenario)
        figures = at_night(figures) if case is not None and case.night else figures
        changed = [entries[key].label for key in own if own[key] != figures[key]]
        if changed:
            text = tr(
                "{preset}, but with your own: {settings}", preset=text, settings=", ".join(changed)
            )
    yield _row("preset", entries[PRESET_KEY].label, name, text)


def _in_report_order(keys: Collection[str]) -> list[str]:
    return [*(key for key in _FIRST if key in keys), *(key for key in keys if key not in _FIRST)]
