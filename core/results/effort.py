"""Tells the planner roughly how long a run will take, and how much memory."""

from __future__ import annotations

from ...language import tr
from ..planning.schedule import RULE_LIMIT_S
from ..planning.workload import Workload, gigabytes
from ..questions import stage_weights
from ..scenario import Scenario

START_S = 5.0
"""Starting, reading and writing."""
WATER_FACTOR = 2.0
"""With a wave or a deadline, a plan must first find how many can be saved."""
SHORT_S, MEDIUM_S, LONG_S = 50, 600, 3600


def effort_facts(workload: Workload, scenario: Scenario) -> dict[str, str]:
    """Return the rows of a check that describe the run to come."""
    memory_gb = gigabytes(workload.process_bytes)
    return {
        tr("Computing time, roughly"): _wait_text(_wait_s(workload, scenario)),
        tr("Memory needed, roughly"): f"{memory_gb} GB",
    }


def _wait_s(workload: Workload, scenario: Scenario) -> float:
    settings, weights = scenario.settings, stage_weights(scenario)
    wait_s = START_S + workload.plan_time_s * sum(weights.values()) / weights["plan"]
    if scenario.wave is not None or settings.deadline_s is not None:
        wait_s *= WATER_FACTOR
    if settings.rule != "continuous" or "towers" in weights:
        wait_s += RULE_LIMIT_S  # These searches mostly use the time that they are allowed.
    return wait_s if settings.time_limit_s is None else min(wait_s, START_S + settings.time_limit_s)


def _wait_text(wait_s: float) -> str:
    if wait_s < SHORT_S:
        return tr("under a minute")
    if wait_s < MEDIUM_S:
        return tr("a few minutes")
    if wait_s < LONG_S:
        return tr("ten minutes to an hour")
    return tr("hours: set a longer time step or a limit on computing time")
