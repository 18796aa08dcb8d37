"""Runs the search for signposts in a slot of a run."""

from __future__ import annotations

import math
from dataclasses import replace

from ...language import tr
from ..errors import InputError
from ..model import Plan
from ..network.mapped import MappedNetwork
from ..scenario import Scenario
from ..signposts import Trial, signposted_plan
from ..signposts.catchments import fitted_signs
from ..signposts.choices import ground_with
from ..signposts.earlier import EarlierSigns
from ..signposts.starts import nearest_site_signs
from ..signposts.timetable import Timetable
from .case import Case
from .schedule import Slot

FULL_EFFORT_S = 150.0
"""With less time than this, every part of the search is shortened, so that none is left out."""


def prepare_choices(scenario: Scenario, mapped: MappedNetwork) -> EarlierSigns | None:
    """Refuse choices that cannot be kept, before any search. Return the signs to start from."""
    choices = scenario.choices
    if not choices or scenario.settings.rule != "signposts":
        return None
    ground = ground_with(choices, mapped, scenario.settings)
    if choices.earlier is None:
        return None
    earlier = EarlierSigns.read(choices.earlier)
    if choices.only_rehearsed and not earlier.fits(ground):
        raise InputError(
            tr(
                "The earlier plan was made for other roads, sites or districts, so it cannot "
                "be rehearsed here. Plan the rest again instead."
            )
        )
    return earlier


def plan_with_signs(
    free: Case, scenario: Scenario, slot: Slot, *, earlier: EarlierSigns | None = None
) -> Plan:
    """Return the best plan with signs for the network of `free`, its best plan with no rule."""
    settings, step_s = scenario.settings, free.mapped.network.step_s
    ground = ground_with(scenario.choices, free.mapped, settings)
    starts = [] if earlier is None else [earlier.signs_on(ground)]
    if starts and scenario.choices.only_rehearsed:
        return Timetable(ground, starts[0]).plan(free.plan)
    if (fitted := fitted_signs(ground, nearest_site_signs(ground))) is not None:
        starts.append(fitted)

    searching = replace(slot, text=tr("Choosing the arrows")) if slot.stage == "plan" else slot

    def report(share: float, best: Trial) -> None:
        searching.show(share, free.plan.lower_bound * step_s, best.timetable.steps * step_s)

    best = signposted_plan(
        ground,
        free.plan,
        starts=starts,
        safest=settings.goal == "safest",
        effort=min(max(slot.deadline - slot.schedule.clock(), 0) / FULL_EFFORT_S, 1),
        go_on=math.isfinite(slot.deadline),
        stop=slot.stop,
        report=report,
    )
    return best.plan(free.plan)
