"""Replays a written result in SUMO, and sets its times beside the plan's and the rehearsal's."""

from __future__ import annotations

import json
import math
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
from pyproj import Transformer

from ... import __version__
from ...language import tr
from ..errors import InputError
from ..model import Stop, never
from ..progress import Listener, Update, ignore
from ..street.sumo.programs import SumoMissingError, find_sumo
from ..street.sumo.replay import Arrivals, export_traffic, replay_traffic
from ..street.sumo.roads import RoadRules
from ..street.sumo.traffic import traffic_of
from ..text.wording import count, duration
from .played import StoredPlan, read_stored_plan
from .store import replace_files, require_writable

FORMAT = "mixevac-replay/1"
REPORT = "replay.json"
FILES = (
    *("plan.nod.xml", "plan.edg.xml", "plan.con.xml", "plan.netccfg", "plan.net.xml"),
    *("plan.rou.xml", "plan.sumocfg", "plan.tripinfo.xml", REPORT),
)
"""All that a replay, or SUMO run by hand on its export, leaves in the folder."""
SHARES = {"time_50_s": 0.5, "time_95_s": 0.95, "time_s": 1.0}
KEEPS_LEFT = ((122, 24, 131, 32.5), (128.5, 32, 131, 34.7), (130, 30, 149, 46), (65, -50, 180, 6))
"""West, south, east and north of Japan, and of the Indian Ocean's east and Australasia."""


def replay_result(
    package: Path,
    folder: Path,
    *,
    export_only: bool = False,
    keep_left: bool | None = None,
    stop: Stop = never,
    listener: Listener = ignore,
) -> dict[str, Any]:
    """Write SUMO's files and `replay.json` into `folder`, all or none, and return the latter.

    Args:
        package: A plan's `result.gpkg`.
        folder: Where to write; it is made if need be.
        export_only: Write the files and do not play them. This works without SUMO.
        keep_left: The side of the road on which to drive; `None` judges by where the town is.
        stop: Polled as SUMO runs. Once it is true, `ReplayStoppedError` is raised.
        listener: Receives each update of the progress.
    """
    listener(Update("reading", tr("Reading the result"), 0.0))
    plan = read_stored_plan(package)
    sumo = None
    with suppress(*([SumoMissingError] if export_only else [])):
        sumo = find_sumo()
    require_writable(folder, FILES)
    traffic = traffic_of(plan.script, plan.crs)
    if not any(each.way for each in traffic.travellers):
        raise InputError(tr("Nobody uses a road in this plan, so there is nothing to replay."))
    rules = RoadRules(keep_left=_keeps_left(plan) if keep_left is None else keep_left)
    report: dict[str, Any] = {
        "format": FORMAT,
        "version": __version__,
        "sumo_version": sumo and sumo.version(),
        "name": plan.summary["name"],
        # No two runs take the same times, so these tell whose replay this is.
        "result_timings_s": plan.summary["timings_s"],
        "people": traffic.people,
        "cars": traffic.cars,
        "stranded": plan.summary["stranded"],
        "keep_left": rules.keep_left,
        "planned_time_s": plan.summary["time_s"],
        "rehearsal_time_s": (plan.summary.get("street") or {}).get("time_s"),
        "replayed": not export_only,
        "warnings": list(_warnings(plan, has_sumo=sumo is not None)),
    }
    with tempfile.TemporaryDirectory() as name:
        local = Path(name)
        if export_only:
            export_traffic(traffic, local, sumo, rules=rules)
            report["headline"] = tr("The plan was exported for SUMO. Open plan.sumocfg.")
        else:
            played = replay_traffic(traffic, local, sumo, rules=rules, stop=stop, listener=listener)
            report |= _numbers(played, plan.summary)
        text = json.dumps(report, ensure_ascii=False, allow_nan=False, indent=1)
        (local / REPORT).write_text(text + "\n", encoding="utf-8", errors="replace")
        replace_files(local, folder, FILES)
    return report


def _numbers(arrivals: Arrivals, summary: dict[str, Any]) -> dict[str, Any]:
    exact_s = {key: arrivals.time_s(share) for key, share in SHARES.items()}
    times = {key: None if s is None else math.ceil(s - 1e-6) for key, s in exact_s.items()}
    if arrivals.not_arrived:
        headline = tr(
            "In SUMO the traffic locks solid, and {count} people never arrive.",
            count=count(arrivals.not_arrived),
        )
    else:
        headline = tr(
            "In SUMO the last person arrives {time} after setting out.",
            time=duration(times["time_s"]),
        )
    curve = summary["curve"]
    planned_s = [
        curve["time_s"][int(np.searchsorted(curve["safe"], share * curve["safe"][-1] - 1e-3))]
        for share in SHARES.values()
    ]
    rows = {tr("As planned"): [*planned_s[:-1], summary["time_s"]]}
    if summary.get("street"):
        rows[tr("Rehearsal")] = [summary["street"].get(key) for key in SHARES]
    rows["SUMO"] = list(times.values())
    return {
        "headline": headline,
        **times,
        "time_100_s": times["time_s"],
        "arrived": int(arrivals.people.sum()) - arrivals.not_arrived,
        "not_arrived": arrivals.not_arrived,
        "columns": ["", "50 %", "95 %", "100 %"],
        "rows": [[name, *map(duration, seconds)] for name, seconds in rows.items()],
        "curve": arrivals.curve(),
    }


def _warnings(plan: StoredPlan, *, has_sumo: bool) -> Iterator[str]:
    if plan.summary["stranded"]:
        yield tr(
            "The plan strands {count} people. They are not in the replay or its times.",
            count=count(plan.summary["stranded"]),
        )
    yield tr(
        "SUMO knows nothing of the water, of roads that close later, or of crowding on foot. To "
        "arrive in SUMO is not to be safe."
    )
    if rounded := int(plan.script.lanes.rounded.sum()):
        yield tr("Roads whose lanes were rounded to whole ones: {count}.", count=count(rounded))
    if not plan.has_exact_times:
        yield tr(
            "This result is from an earlier version, so speed limits are left out and the times "
            "to and from the roads are estimated. Run the plan again for an exact replay."
        )
    if not has_sumo:
        yield tr("SUMO is not installed here. First run “netconvert -c plan.netccfg”.")


def _keeps_left(plan: StoredPlan) -> bool:
    degrees = Transformer.from_crs(plan.crs, 4326, always_xy=True)
    x, y = degrees.transform(*plan.script.streets.xy.mean(axis=0))
    return any(west <= x <= east and south <= y <= north for west, south, east, north in KEEPS_LEFT)
