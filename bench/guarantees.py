"""The benchmark's part on whether each rule, given little time, does as well as walking."""

from __future__ import annotations

import os
import sys
from typing import Any

import pyogrio
from measure import Bench, header, row
from mixed_evacuation.core.inputs import read_town
from mixed_evacuation.core.pipeline import plan_scenario
from mixed_evacuation.core.planning.study import Study
from mixed_evacuation.core.scenario import scenario_from_dict
from mixed_evacuation.core.solver import nearest_site_plan
from mixed_evacuation.core.street import Scene, nearest_site_script, rehearse, streets_of
from towns import seaside

RULES = ("whole-lanes", "districts", "district-sites", "signposts")
SETTINGS = {"step_s": 60, "time_limit_s": 30}
QUESTIONS = {"today": False, "longest_delay": False}
BUSIEST_ROAD = (
    "POLYGON ((-123.9077 45.9908, -123.9074 45.9908, -123.9075 45.991, -123.9077 45.9908))"
)
SITE_FIGURES = {"places": 1000, "car_places": 40, "height_m": 10, "stairs_m": 1}
"""Seaside's eight sites have no figures of their own. With these, the nearest turn 1,203 away."""


def guarantees(bench: Bench) -> None:
    """Seaside in steps of 60 s, with 30 s to plan; MIXEVAC_RULE and MIXEVAC_CASE pick some rows"""
    sys.path += [str(bench.root / "tests"), str(bench.root / "tests" / "signposts")]
    from signed_towns import forks

    header(
        *("case", "rule", "saved", "time, s", "all walk saves", "all walk, s"),
        *("street: safe", "street, s", "all walk on the street: safe", "s", "forks"),
    )
    out, cache = bench.scratch / "result", bench.scratch / "cache"
    for name, (rules, town) in _cases(bench).items():
        for rule in rules:
            wanted = os.environ.get("MIXEVAC_CASE", name), os.environ.get("MIXEVAC_RULE", rule)
            if wanted != (name, rule):
                continue
            settings = {**SETTINGS, **town.get("settings", {}), "rule": rule}
            data = {**town, "settings": settings, "questions": QUESTIONS}
            scenario = scenario_from_dict(data, bench.scratch)
            plan = plan_scenario(scenario, out, cache_dir=cache).summary
            # Worked out here, since the time limit may leave the run none for its comparisons.
            mapped = Study(read_town(scenario, cache_dir=cache), scenario, cache).mapped
            walk = nearest_site_plan(mapped.network)
            scene = Scene(streets_of(mapped, scenario.settings))
            on_street = rehearse(nearest_site_script(mapped, scenario.settings, scene))
            row(
                *(name, rule, plan["evacuated"], plan["time_s"]),
                *(walk.evacuated, walk.steps * mapped.network.step_s),
                *(plan["street"]["safe"], plan["street"]["time_s"]),
                *(on_street.safe, on_street.time_s),
                len(forks(pyogrio.read_dataframe(out / "result.gpkg", layer="routes"))),
            )


def _cases(bench: Bench) -> dict[str, tuple[tuple[str, ...], dict[str, Any]]]:
    town, path = seaside(bench), bench.scratch / "sites.gpkg"
    pyogrio.read_dataframe(town["sites"]["path"]).assign(**SITE_FIGURES).to_file(path)
    wave = {**town, "wave": {"path": str(bench.shared / "data" / "seaside" / "depth")}}
    lost = {"closed_sites": ["Site 5"], "roads": [{"geometry": BUSIEST_ROAD, "width_m": 0}]}

    def sites(**fields: str) -> dict[str, Any]:
        return {"sites": {"path": str(path), "cars": True, **fields}}

    signs = ("signposts",)
    return {
        "wave": (RULES, wave),
        "full sites": (RULES, {**town, **sites(capacity="places")}),
        "what-if": (RULES, {**town, "what_if": lost}),
        "stairs": (signs, {**town, **sites(height="height_m", stair_width="stairs_m")}),
        "slow walkers": (signs, {**wave, "settings": {"slow_share": 0.3}}),
        "parking": (signs, {**wave, **sites(parking="car_places")}),
        "safest": (signs, {**wave, "settings": {"goal": "safest"}}),
    }
