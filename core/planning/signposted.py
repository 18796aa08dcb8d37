"""Runs the search for signposts in a slot of a run."""

from __future__ import annotations

import math

from ..model import Plan
from ..scenario import Settings
from ..signposts import Fixed, Ground, Trial, signposted_plan
from .case import Case
from .schedule import Slot

FULL_EFFORT_S = 150.0
"""With less time than this, every part of the search is shortened, so that none is left out."""


def plan_with_signs(
    free: Case, settings: Settings, slot: Slot, *, fixed: Fixed | None = None
) -> Plan:
    """Return the best plan with signs for the network of `free`, its best plan with no rule."""
    step_s = free.mapped.network.step_s

    def report(share: float, best: Trial) -> None:
        slot.show(share, free.plan.lower_bound * step_s, best.timetable.steps * step_s)

    best = signposted_plan(
        Ground(free.mapped, settings, fixed),
        free.plan,
        safest=settings.goal == "safest",
        effort=min(max(slot.deadline - slot.schedule.clock(), 0) / FULL_EFFORT_S, 1),
        go_on=math.isfinite(slot.deadline),
        stop=slot.stop,
        report=report,
    )
    return best.plan(free.plan)
