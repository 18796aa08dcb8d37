"""The benchmark's part on what slow walkers cost."""

from __future__ import annotations

from measure import Bench, header, row
from towns import converted, seaside

SLOW_SHARE = 0.3


def slow_walkers(bench: Bench) -> None:
    """`plan` without and with 30 % slow walkers, in processor time"""
    header("town", "without, s", "with, s", "ratio", "step without, s", "step with, s")
    for name, town in (("Seaside", seaside(bench)), ("Kochi centre", converted(bench, "centre"))):
        settings = {**town.get("settings", {}), "slow_share": SLOW_SHARE}
        runs = []
        for scenario in (town, {**town, "settings": settings}):
            path, out = bench.write("scenario", scenario), bench.scratch / "result"
            runs.append(bench.mixevac("plan", path, "--out", out, "--json"))
        plain_s, slow_s = (run.cpu_s for run in runs)
        row(name, plain_s, slow_s, slow_s / plain_s, *(run.answer["step_s"] for run in runs))
