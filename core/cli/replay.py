"""`mixevac replay`: a plan in SUMO."""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import Any

from ..pipeline import plan_scenario
from ..progress import Listener, Update
from ..results.second_opinion import replay_result
from ..scenario import load_scenario
from ..street.sumo.programs import find_sumo


def replay(arguments: argparse.Namespace, listener: Listener) -> tuple[dict[str, Any], Path]:
    """Replay a result, or plan a scenario and replay that. Return the report and its folder."""
    given: Path = arguments.plan
    done = 0.0

    def planning(update: Update) -> None:
        listener(Update(update.stage, update.text, update.fraction / 2))

    if given.name == "summary.json":
        given = given.parent
    if given.suffix.lower() == ".json" and not given.is_dir():
        scenario = load_scenario(given)
        if not arguments.export_only:
            find_sumo()  # Fail before the solving, not after it.
        into = arguments.out or given.with_name(f"{given.stem}-sumo")
        planned = plan_scenario(scenario, into, cache_dir=arguments.cache, listener=planning)
        given = out = planned.folder or into
        done = 0.5
    else:
        out = arguments.out or (given if given.is_dir() else given.parent) / "sumo"
    report = replay_result(
        given / "result.gpkg" if given.is_dir() else given,
        out,
        export_only=arguments.export_only,
        keep_left={"left": True, "right": False}.get(arguments.drive_on),
        listener=lambda at: listener(Update(at.stage, at.text, done + (1 - done) * at.fraction)),
    )
    return report, out
