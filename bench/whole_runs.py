"""The benchmark's parts on what a planner waits for: whole runs, Stop, and a refusal.

MIXEVAC_TOWN picks one town in place of a part's own; `Example` is quick.
"""

from __future__ import annotations

import json
import os
import resource
import subprocess
import threading
import time
from dataclasses import replace
from pathlib import Path
from tempfile import mkdtemp
from typing import Any

import geopandas
from measure import Bench, header, row
from towns import converted, plan, seaside, write_scenario

RELEASED = "8daa615"
CAP_BYTES = 4 * 2**30
STOPS: tuple[tuple[str, str, float, dict[str, Any]], ...] = (
    ("Seaside", "plan", 2, {}),
    ("Seaside with its wave", "plan", 3, {}),
    ("Seaside", "plan", 20, {"settings": {"rule": "whole-lanes"}}),
    ("Seaside", "plan", 5, {"settings": {"rule": "signposts"}}),
    ("Seaside", "stress", 2, {"questions": {"stress": {"runs": 200}}}),
    ("Kochi centre", "plan", 2, {}),
    ("Kochi centre", "plan", 5, {}),
    ("Kochi city", "plan", 3, {}),
    ("Kochi city", "plan", 8, {}),
)
"""The town, the stage, how many seconds into it Stop is pressed, and what is asked."""


def against_released(bench: Bench) -> None:
    """`plan` with every default question, against the released version on the same scenario"""
    released = replace(bench, root=_released_tree(bench))
    header(
        *("town", f"{RELEASED}, s", "now, s", "times faster", "CPU s", "in one process, s"),
        *(
            "first map, % of run",
            f"{RELEASED}, MB",
            "now, MB",
            "same plan time",
            "same in one process",
        ),
    )
    for town in _chosen("Seaside", "Seaside with its wave", "Kochi centre"):
        scenario = _layers(bench, town)
        old, new = plan(released, scenario), plan(bench, scenario)
        alone = plan(bench, scenario, "--processes", 1)
        early = plan(bench, scenario, "--early", mkdtemp(dir=bench.scratch))
        row(
            *(town, old.seconds, new.seconds, old.seconds / new.seconds, new.cpu_s, alone.seconds),
            *(
                100 * (early.first_early_s or early.seconds) / early.seconds,
                old.peak_mb,
                new.peak_mb,
            ),
            all(old.answer[key] == new.answer[key] for key in ("time_s", "proven")),
            _same(new.answer, alone.answer),
        )


def running_again(bench: Bench) -> None:
    """one change after a first run, with that run's cache against afresh"""
    header("town", "change", "afresh, s", "with the cache, s", "ratio", "same result")
    for town in _chosen("Seaside"):
        scenario, cache = _layers(bench, town), ("--cache", mkdtemp(dir=bench.scratch))
        plan(bench, scenario, *cache)
        changes: dict[str, dict[str, Any]] = {
            "the busiest road closed": {"what_if": {"roads": [{"geometry": _busiest(bench)}]}},
            "the speed of cars": {"settings": {"car_speed": 3.3}},
            "the walking speed": {"settings": {"walk_speed": 0.9}},
            "the delay": {"settings": {"delay_s": 600}},
        }
        for name, change in changes.items():
            cold, warm = (plan(bench, scenario | change, *flags) for flags in ((), cache))
            same = _same(cold.answer, warm.answer)
            row(town, name, cold.seconds, warm.seconds, warm.seconds / cold.seconds, same)


def city(bench: Bench) -> None:
    """Kochi city with cars at a step of 30 s; the memory is that of all processes together"""
    header("town", "time_s", "proven", "s", "CPU s", "MB", "estimate for one process, MB", "wait")
    for town in _chosen("Kochi city"):
        scenario = _layers(bench, town) | {"settings": {"step_s": 30}}
        check = bench.mixevac("check", write_scenario(bench, scenario), "--json", "--language=en")
        facts = {fact["label"]: fact["text"] for fact in check.answer["facts"]}
        run = plan(bench, scenario)
        row(
            *(town, run.answer["time_s"], run.answer["proven"], run.seconds, run.cpu_s),
            *(run.peak_mb, check.answer["memory_bytes"] / 2**20, facts["Computing time, roughly"]),
        )


def stopping(bench: Bench) -> None:
    """seconds from Stop until the search has ended, and until the result is written"""
    header("town", "asked", "stage", "seconds into it", "search ended, s", "written, s")
    for town, stage, after_s, asked in STOPS:
        if town in _chosen(town):
            row(town, json.dumps(asked), stage, after_s, *_stop(bench, town, stage, after_s, asked))


def refusal(bench: Bench) -> None:
    """too short a step under `ulimit -v` of 4 GB"""
    header("town", "step, s", "exit status", "s", "message")
    for town, step_s in (("Kochi city", 1), ("Seaside", 0.1)):
        path = write_scenario(bench, _layers(bench, town) | {"settings": {"step_s": step_s}})
        began = time.perf_counter()
        done = subprocess.run(
            bench.command("plan", path, "--out", bench.scratch / "result"),
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (CAP_BYTES, CAP_BYTES)),
            capture_output=True,
            timeout=60,
            check=False,
        )
        message = json.loads(done.stderr.splitlines()[-1]).get("message")
        row(town, step_s, done.returncode, time.perf_counter() - began, message)


def _stop(
    bench: Bench, town: str, stage: str, after_s: float, asked: dict[str, Any]
) -> tuple[object, object]:
    stop_file = Path(mkdtemp(dir=bench.scratch), "stop")
    timer, began = threading.Timer(after_s, stop_file.touch), dict[str, float]()

    def on_stage(name: str) -> None:
        if name == stage and name not in began:
            timer.start()
        began.setdefault(name, time.time())

    plan(bench, _layers(bench, town) | asked, "--stop-file", stop_file, on_stage=on_stage)
    timer.cancel()
    if not stop_file.exists():
        return "over before Stop", None
    pressed = stop_file.stat().st_mtime
    return max(began["writing"] - pressed, 0.0), time.time() - pressed


def _chosen(*towns: str) -> tuple[str, ...]:
    return (os.environ["MIXEVAC_TOWN"],) if os.environ.get("MIXEVAC_TOWN") else towns


def _layers(bench: Bench, town: str) -> dict[str, Any]:
    if town == "Example":
        folder = Path(__file__).resolve().parents[1] / "resources" / "example"
        scenario = json.loads((folder / "scenario.json").read_text("utf-8"))
        names = ("roads", "population", "sites", "hazard")
        return {n: scenario[n] | {"path": str(folder / scenario[n]["path"])} for n in names}
    if town.startswith("Kochi"):
        return converted(bench, town.split()[1])
    wave = {"wave": {"path": str(bench.shared / "data" / "seaside" / "depth")}}
    return seaside(bench) | {"Seaside": {}, "Seaside with its wave": wave}[town]


def _released_tree(bench: Bench) -> Path:
    """Unpack the released version from the history, and compile it, as the present one has been."""
    folder = Path(mkdtemp(dir=bench.scratch))
    archive = subprocess.check_output(["git", "-C", bench.root, "archive", RELEASED])
    subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
    for each in (bench, replace(bench, root=folder)):
        each.mixevac("doctor", "--json")
    return folder


def _busiest(bench: Bench) -> str:
    """Return the busiest road of the last result, as a what-if wants it."""
    roads = geopandas.read_file(bench.scratch / "result" / "result.gpkg", layer="roads")
    return str(roads.to_crs(4326).geometry[(roads["by_walk"] + roads["by_car"]).idxmax()].wkt)


def _same(summary: dict[str, Any], other: dict[str, Any]) -> bool:
    return summary | {"timings_s": None} == other | {"timings_s": None}
