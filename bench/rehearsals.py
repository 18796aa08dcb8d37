"""The benchmark's parts on the rehearsal: its speed, the promise it keeps, and SUMO's opinion."""

from __future__ import annotations

import time
from collections import defaultdict
from dataclasses import replace
from functools import cache
from pathlib import Path
from tempfile import mkdtemp
from typing import Any

import geopandas
import numpy as np
from measure import Bench, header, row
from mixed_evacuation.core.inputs import read_town
from mixed_evacuation.core.planning.case import Case
from mixed_evacuation.core.planning.schedule import Schedule
from mixed_evacuation.core.planning.study import Study
from mixed_evacuation.core.scenario import load_scenario, scenario_from_dict
from mixed_evacuation.core.street import (
    Scene,
    Script,
    nearest_site_script,
    play,
    rehearse,
    script_of,
    streets_of,
)
from mixed_evacuation.core.street.habits import OBSERVED_DRIVING_SHARE
from mixed_evacuation.core.street.sumo.replay import Arrivals, replay_traffic
from mixed_evacuation.core.street.sumo.roads import RoadRules
from mixed_evacuation.core.street.sumo.traffic import traffic_of
from towns import converted, seaside

GOOD_RULES = {"Example": "whole-lanes", "Seaside": "whole-lanes", "Kochi east": "continuous"}
KOCHI_EAST_OF_M = 366_000
"""The eastern quarter of kochi/centre.gpkg. It has 4,296 people."""
PLAN_LIMIT_S = 300
REPEATS = 3


def speed(bench: Bench) -> None:
    """one rehearsal on prepared streets, in CPU seconds, against finding the plan"""
    header("town", "people", "parties", "plan, s", "parties, s", "rehearsal, s", "ratio")
    for town in ("Seaside", "Kochi city"):
        began = time.process_time()
        case = _planned(bench, town, "continuous")
        planned = time.process_time()
        script = _script(bench, town, case)
        scene, gathered, seconds = Scene(script.streets), time.process_time(), []
        for _ in range(REPEATS):
            before = time.process_time()
            play(scene, script.lanes, script.parties)
            seconds.append(time.process_time() - before)
        plan_s, people = planned - began, int(script.parties.people.sum())
        times = plan_s, gathered - planned, min(seconds), min(seconds) / plan_s
        row(town, people, len(script.parties), *times)


def promise(bench: Bench) -> None:
    """whole-lane plans in full cars, with conflicts switched off"""
    header("town", "promised, s", "setting out as planned, s", "%", "all at once, s", "%")
    for town in ("Example", "Seaside"):
        case = _planned(bench, town, "whole-lanes")
        at_once, cells = _script(bench, town, case, full_cars=True), []
        for script in (_on_timetable(at_once, case), at_once):
            time_s = rehearse(script, conflicts=False).time_s
            cells += [time_s, _excess(time_s, case.time_s)]
        row(town, case.time_s, *cells)


def against_sumo(bench: Bench) -> None:
    """seconds until 95 % and all are safe; SUMO with traffic on the left / on the right"""
    header("town", "plan", "95 %", "SUMO", "difference, %", "all", "SUMO", "difference, %")
    for town, rule in GOOD_RULES.items():
        study = _study(bench, town, "continuous")
        mapped, settings = study.mapped, study.scenario.settings
        scene = Scene(streets_of(mapped, settings))
        scripts = {
            rule: _script(bench, town, _planned(bench, town, rule)),
            "55 % drive": nearest_site_script(
                mapped, settings, scene, driving_share=OBSERVED_DRIVING_SHARE
            ),
        }
        for name, script in scripts.items():
            ours, cells = rehearse(script), list[object]()
            replays = [_replay(bench, script, keep_left=left) for left in (True, False)]
            for share in (0.95, 1.0):
                our_s = ours.safe_by_s(share)
                their_s = [replay.time_s(share) or np.inf for replay in replays]
                cells += [our_s, " / ".join(f"{each:,.0f}" for each in their_s)]
                cells.append(" / ".join(_excess(our_s, each) for each in their_s))
            row(town, name, *cells)


def _replay(bench: Bench, script: Script, *, keep_left: bool) -> Arrivals:
    folder = Path(mkdtemp(dir=bench.scratch))
    return replay_traffic(traffic_of(script), folder, rules=RoadRules(keep_left=keep_left))


def _excess(time_s: float, reference_s: float) -> str:
    return f"{100 * (time_s / reference_s - 1):+.0f}"


def _on_timetable(script: Script, case: Case) -> Script:
    """Return the script with each party joining the road when the plan says."""
    planned, rows = defaultdict(list), defaultdict(list)
    for route in case.plan.routes:
        if len(route.roads):
            way = tuple((2 * route.roads + route.directions).tolist())
            planned[route.mode, way].append((route.enter[0], route.people))
    parties = script.parties
    for at, key in enumerate(zip(parties.mode.tolist(), parties.way)):
        rows[key].append(at)
    access_s = parties.access_s.copy()
    for key in rows.keys() & planned.keys():
        step, people = np.array(sorted(planned[key])).T
        middles = (np.arange(len(rows[key])) + 0.5) * people.sum() / len(rows[key])
        access_s[rows[key]] = (
            step[people.cumsum().searchsorted(middles)] * case.mapped.network.step_s
        )
    return replace(script, parties=replace(parties, access_s=access_s))


def _script(bench: Bench, town: str, case: Case, *, full_cars: bool = False) -> Script:
    settings = _study(bench, town, "continuous").scenario.settings
    return script_of(case.mapped, case.plan, settings, full_cars=full_cars)


@cache
def _planned(bench: Bench, town: str, rule: str) -> Case:
    study = _study(bench, town, rule)
    with Schedule({"plan": 1}, time_limit_s=PLAN_LIMIT_S).stage("plan") as slot:
        return study.solve(study.mapped, slot, variant=study.rule)


@cache
def _study(bench: Bench, town: str, rule: str) -> Study:
    if town == "Example":
        scenario = load_scenario(bench.root / "resources" / "example" / "scenario.json")
    else:
        scenario = scenario_from_dict(_layers(bench, town), bench.scratch)
    scenario = replace(scenario, settings=replace(scenario.settings, rule=rule))
    return Study(read_town(scenario), scenario)


def _layers(bench: Bench, town: str) -> dict[str, Any]:
    if town == "Seaside":
        return {**seaside(bench), "settings": {"step_s": 30}}
    if town == "Kochi city":
        return converted(bench, "city")
    layers = converted(bench, "centre")
    for source in layers.values():
        table = geopandas.read_file(source["path"], layer=source["layer"])
        source["path"] = str(bench.scratch / "kochi-east.gpkg")
        table.cx[KOCHI_EAST_OF_M:, :].to_file(source["path"], layer=source["layer"])
    return layers
