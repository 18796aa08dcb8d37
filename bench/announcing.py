"""The benchmark's part on the rule `signposts`."""

from __future__ import annotations

import os
import time
from dataclasses import replace
from pathlib import Path
from tempfile import mkdtemp

from measure import Bench, header, row
from mixed_evacuation.core.inputs import read_town
from mixed_evacuation.core.planning.schedule import Schedule
from mixed_evacuation.core.planning.study import Study, checked
from mixed_evacuation.core.scenario import Scenario, load_scenario, scenario_from_dict
from mixed_evacuation.core.signposts import Ground, signposted_plan, try_out
from mixed_evacuation.core.signposts.starts import nearest_site_signs
from mixed_evacuation.core.street.sumo.replay import replay_traffic
from mixed_evacuation.core.street.sumo.roads import RoadRules
from mixed_evacuation.core.street.sumo.traffic import traffic_of
from towns import converted, seaside

TOWNS = ("Example", "Seaside", "Seaside with its wave", "Kochi centre")


def signposts(bench: Bench) -> None:
    """seconds until all are safe; MIXEVAC_EFFORT shortens the search, MIXEVAC_TOWN picks a town"""
    header(
        *("town", "optimum saves", "optimum, s", "all walk saves", "all walk, s", "signs save"),
        *("in steps, s", "street, s", "cars", "driving districts", "search, CPU s", "SUMO, s"),
    )
    effort, only = float(os.environ.get("MIXEVAC_EFFORT", 1)), os.environ.get("MIXEVAC_TOWN")
    for town in [only] if only else TOWNS:
        scenario = _scenario(bench, town)
        scenario = replace(scenario, settings=replace(scenario.settings, rule="signposts"))
        study = Study(read_town(scenario), scenario)
        with Schedule({"plan": 1}).stage("plan") as slot:
            free = study.solve(study.mapped, slot, time_only=True)
        began = time.process_time()
        ground = Ground(study.mapped, scenario.settings)
        best = signposted_plan(ground, free.plan, effort=effort)
        case = checked(study.mapped, best.plan(free.plan), variant="signposts")
        search_s = time.process_time() - began
        walking = try_out(ground, nearest_site_signs(ground)).outcome
        rules = RoadRules(keep_left=not town.startswith("Seaside"))
        folder = Path(mkdtemp(dir=bench.scratch))
        sumo_s = replay_traffic(traffic_of(best.script), folder, rules=rules).time_s()
        row(
            *(town, free.evacuated, free.time_s, walking.safe, walking.time_s, best.outcome.safe),
            *(case.time_s, best.outcome.time_s, best.cars, int(best.signs.drives.sum())),
            *(search_s, sumo_s or "never"),
        )


def _scenario(bench: Bench, town: str) -> Scenario:
    if town == "Example":
        return load_scenario(bench.root / "resources" / "example" / "scenario.json")
    layers = converted(bench, "centre") if town == "Kochi centre" else seaside(bench)
    if town == "Seaside with its wave":
        layers = {**layers, "wave": {"path": str(bench.shared / "data" / "seaside" / "depth")}}
    return scenario_from_dict(layers, bench.scratch)
