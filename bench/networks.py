"""The benchmark's parts on the reference networks."""

from __future__ import annotations

import json
import statistics
import time
from pathlib import Path
from typing import Any

import numpy as np
from baselines import ccrp_steps, one_flow_s, paper_search, whole_lp
from measure import Bench, header, row
from mixed_evacuation.core.network_file import read_network

TIMED = ("seaside-5s", "seaside-crowded", "kochi")
PAPER_LIMIT_S = 300
OTHER_LIMIT_S = 60


def flows(bench: Bench) -> None:
    """`solve --time-only` as a whole process, in maximum flows"""
    header(
        "network", "steps", "proven", "s", "MB", "one flow, s", "flows", "first plan, s", "% of run"
    )

    def measure(name: str, path: Path) -> float:
        run = bench.mixevac("solve", path, "--time-only")
        unit = one_flow_s(read_network(path), run.answer["steps"])
        first = run.first_plan_s or run.seconds
        answer = run.answer["steps"], run.answer["proven"], run.seconds, run.peak_mb
        row(name, *answer, unit, run.seconds / unit, first, 100 * first / run.seconds)
        return run.seconds / unit

    for name in ("seaside", "seaside-towers", "seaside-60s"):
        measure(name, bench.network(name))
    for seed, scale in enumerate((None, 1, 0.5, 2)):
        ratios = [
            measure(name, bench.network(name))
            if scale is None
            else measure(f"{name}, other people × {scale}", _repopulated(bench, name, seed, scale))
            for name in TIMED
        ]
        row(
            "**geometric mean of those three**",
            *[""] * 5,
            statistics.geometric_mean(ratios),
            "",
            "",
        )


def full_answer(bench: Bench) -> None:
    """the full answer and the full walking-only plan, against `--time-only`"""
    titles = "time only, s", "full, s", "walking, s", "ratio", "first plan, % of full", "MB"
    header("network", *titles, "by car", "proven least")
    for name in ("seaside", *TIMED):
        quick, full, walking = (
            bench.mixevac("solve", bench.network(name), *flags)
            for flags in (["--time-only"], [], ["--walk-only"])
        )
        times = quick.seconds, full.seconds, walking.seconds
        cars = full.answer["by_car"], full.answer["fewest_cars"]
        first = 100 * (full.first_plan_s or full.seconds) / full.seconds
        row(name, *times, sum(times[1:]) / times[0], first, full.peak_mb, *cars)


def paper(bench: Bench) -> None:
    """the paper's binary search on the whole LP, on seaside"""
    path = bench.network("seaside")
    ours = bench.mixevac("solve", path, "--time-only")
    header("method", "steps", "LPs finished", "s", "times ours")
    row("ours", ours.answer["steps"], "", ours.seconds, 1)
    for solver in ("GLOP", "HiGHS"):
        began = time.perf_counter()
        steps, solved = paper_search(read_network(path), solver, PAPER_LIMIT_S)
        seconds = time.perf_counter() - began
        ratio = f"{'over ' if steps is None else ''}{seconds / ours.seconds:.0f}"
        row(solver, steps or "timed out", solved, seconds, ratio)


def one_step_short(bench: Bench) -> None:
    """`--horizon 32` on seaside-60s, against the whole LP"""
    path = bench.network("seaside-60s")
    ours = bench.mixevac("solve", path, "--time-only", "--horizon", 32)
    header("method", "saved", "s", "times ours")
    row("ours", f"{ours.answer['evacuated']:,.2f}", ours.seconds, 1)
    for solver in ("GLOP", "HiGHS"):
        began = time.perf_counter()
        saved = whole_lp(read_network(path), 32, solver, began + OTHER_LIMIT_S)
        seconds = time.perf_counter() - began
        ratio = f"{'over ' if saved is None else ''}{seconds / ours.seconds:.1f}"
        row(solver, "timed out" if saved is None else f"{saved:,.2f}", seconds, ratio)


def heuristic(bench: Bench) -> None:
    """the capacity-constrained route planner, in plain Python"""
    header("network", "our steps", "our s", "CCRP steps", "CCRP s", "% later")
    for name in ("seaside", "seaside-towers", "seaside-60s", *TIMED):
        ours = bench.mixevac("solve", bench.network(name), "--time-only")
        began = time.perf_counter()
        steps = ccrp_steps(read_network(bench.network(name)), OTHER_LIMIT_S)
        best, seconds = ours.answer["steps"], time.perf_counter() - began
        later = "" if steps is None else 100 * (steps / best - 1)
        row(name, best, ours.seconds, steps or "timed out", seconds, later)


def growth(bench: Bench) -> None:
    """`solve --time-only` on seaside with ten times the roads, the people and the steps"""
    town = _load(bench, "seaside")
    header("case", "steps", "proven", "s", "MB", "times the time", "times the memory")
    base = None
    for name, data in (
        ("seaside", town),
        ("ten towns in a row, joined", _in_a_row(town, 10)),
        ("ten times the people", _with_people(town, np.full(len(town["sources"]), 10))),
        ("steps a tenth as long", _finer(town, 10)),
    ):
        run = bench.mixevac("solve", bench.write("grown", data), "--time-only", "--time-limit", 300)
        base = base or run
        ratios = run.seconds / base.seconds, run.peak_mb / base.peak_mb
        row(name, run.answer["steps"], run.answer["proven"], run.seconds, run.peak_mb, *ratios)


def _load(bench: Bench, name: str) -> dict[str, Any]:
    data: dict[str, Any] = json.loads(bench.network(name).read_text(encoding="utf-8"))
    return data


def _repopulated(bench: Bench, name: str, seed: int, scale: float) -> Path:
    """Multiply each source by `scale`, and by its own random factor between 0.5 and 1.5."""
    town = _load(bench, name)
    factors = scale * np.random.default_rng(seed).uniform(0.5, 1.5, len(town["sources"]))
    return bench.write("repopulated", _with_people(town, factors))


def _with_people(town: dict[str, Any], factors: np.ndarray) -> dict[str, Any]:
    pairs = zip(town["sources"], factors.tolist())
    return {**town, "sources": [{**s, "people": round(s["people"] * f)} for s, f in pairs]}


def _finer(town: dict[str, Any], factor: int) -> dict[str, Any]:
    arcs = [{**a, "walk": a["walk"] * factor, "car": a["car"] * factor} for a in town["arcs"]]
    return {**town, "arcs": arcs, **{k: town[k] / factor for k in ("step_s", "q_walk", "q_car")}}


def _in_a_row(town: dict[str, Any], count: int) -> dict[str, Any]:
    size = 1 + max(max(arc["from"], arc["to"]) for arc in town["arcs"])

    def copies(part: str, *keys: str) -> list[dict[str, Any]]:
        return [
            {**item, **{key: item[key] + copy * size for key in keys}}
            for copy in range(count)
            for item in town[part]
        ]

    joins = [{**town["arcs"][0], "from": n * size, "to": (n + 1) * size} for n in range(count - 1)]
    terminals = {part: copies(part, "vertex") for part in ("sources", "sites")}
    return {**town, "arcs": copies("arcs", "from", "to") + joins, **terminals}
