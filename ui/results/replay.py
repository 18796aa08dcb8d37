"""A run's replay in SUMO: where it is kept, and its chart."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

from ...language import tr
from .charts import Chart, Series
from .run import Run
from .symbols import AMBER, CAR, INK

FORMAT = "mixevac-replay/1"


def replay_folder(run: Run) -> Path:
    """Return where a run's replay is kept."""
    return run.package.parent / "sumo"


def read_replay(run: Run) -> dict[str, Any] | None:
    """Return the replay of this very run, if there is one: the folder may have held another."""
    try:
        replay: dict[str, Any] = json.loads((replay_folder(run) / "replay.json").read_text("utf-8"))
        is_ours = (
            replay["format"] == FORMAT and replay["result_timings_s"] == run.summary["timings_s"]
        )
        return replay if is_ours and replay["replayed"] else None
    except (OSError, ValueError, KeyError, TypeError):
        return None


def replay_chart(run: Run, replay: dict[str, Any]) -> Chart:
    """Return the people who have arrived against time: as planned, rehearsed, and in SUMO."""
    lines = (
        (tr("As planned"), INK, run.summary),
        (tr("Rehearsal"), AMBER, run.summary.get("street")),
        ("SUMO", CAR, replay),
    )
    series = [
        Series(label, colour, [(s / 60, n) for s, n in zip(curve["time_s"], curve["safe"])])
        for label, colour, outcome in lines
        if (curve := (outcome or {}).get("curve"))
    ]
    title = tr("The plan, the rehearsal and SUMO")
    return Chart(title, tr("Minutes after setting out"), tr("People who have arrived"), series)
