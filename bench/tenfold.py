"""The benchmark's part on how the rehearsal and the signposts grow with the town."""

from __future__ import annotations

import ctypes
import gc
import os
import time
from collections.abc import Callable
from pathlib import Path

from measure import Bench, header, memory_mb, row
from mixed_evacuation.core.inputs import read_town
from mixed_evacuation.core.planning.schedule import Schedule
from mixed_evacuation.core.planning.study import Study
from mixed_evacuation.core.scenario import scenario_from_dict
from mixed_evacuation.core.signposts import Ground, signposted_plan
from mixed_evacuation.core.street import Scene, play, script_of
from mixed_evacuation.core.street.gathering import group_size
from towns import tiled

STEP_S = 30
"""The same at both sizes; the automatic step would grow with the town."""


def street_and_signs(bench: Bench) -> None:
    """one Seaside and ten; MIXEVAC_EFFORT (0.1) scales the search, MIXEVAC_COPIES the town"""
    copies = int(os.environ.get("MIXEVAC_COPIES", 10))
    one, many = _costs(bench, 1), _costs(bench, copies)
    header("work", "CPU s", "added MB", f"× {copies}, s", f"× {copies}, MB", "time ×", "memory ×")
    for work, (small_s, small_mb) in one.items():
        large_s, large_mb = many[work]
        ratios = large_s / small_s, large_mb / small_mb if small_mb else None
        row(work, small_s, small_mb, large_s, large_mb, *ratios)


def _costs(bench: Bench, copies: int) -> dict[str, tuple[float, float]]:
    settings = {"rule": "signposts", "step_s": STEP_S}
    scenario = scenario_from_dict(tiled(bench, copies) | {"settings": settings}, bench.scratch)
    study, effort = Study(read_town(scenario), scenario), os.environ.get("MIXEVAC_EFFORT", 0.1)
    mapped = study.mapped
    with Schedule({"plan": 1}).stage("plan") as slot:
        free = study.solve(mapped, slot, time_only=True).plan

    def rehearse() -> None:
        script = script_of(mapped, free, scenario.settings, largest_group=group_size(mapped))
        play(Scene(script.streets), script.lanes, script.parties)

    def search() -> None:
        signposted_plan(Ground(mapped, scenario.settings), free, effort=float(effort))

    return {"the rehearsal": _cost(rehearse), "the search for signposts": _cost(search)}


def _cost(work: Callable[[], None]) -> tuple[float, float]:
    """Return the processor time of `work`, and the most memory that it added, in MB."""
    gc.collect()
    ctypes.CDLL(None).malloc_trim(0)
    Path("/proc/self/clear_refs").write_text("5")  # Forgets the peak so far.
    before_mb, began = memory_mb(os.getpid())[1], time.process_time()
    work()
    return time.process_time() - began, memory_mb(os.getpid())[0] - before_mb
