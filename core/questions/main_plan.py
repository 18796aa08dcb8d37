"""Finds the plan that the result shows: with the chosen towers, and under the scenario's rule."""

from __future__ import annotations

import math

from .. import solver
from ..planning.case import SAME_PEOPLE
from ..planning.limits import SearchLimit
from ..planning.question import Answers
from ..planning.schedule import Schedule
from ..planning.study import Study, no_worse_than
from .rule_cost import RuleCost
from .towers import WhereToBuild

PLAN_WEIGHT = 12
"""The main plan's share of the time, beside each question's `weight`."""


def find_main_plan(study: Study, schedule: Schedule) -> Answers:
    """Choose the towers, plan without the rule, then plan under it, each from the one before.

    Args:
        study: The town and its scenario. Towers that are not chosen are left unbuilt in it.
        schedule: Gives each of the three its time, and says which are wanted.
    """
    towers, rule = WhereToBuild(), RuleCost()
    choices, built, free, limit = None, None, None, None
    if towers.key in schedule:
        with towers.stage(study, schedule) as slot:
            choices = towers.choose(study, slot)
            if not choices.options[-1].proven:
                # Each budget has a part of the slot, which may have ended before the whole did.
                timed = slot.limit if math.isfinite(slot.deadline) else SearchLimit("size")
                limit = slot.limit_reached() or timed
        study.leave_unbuilt(choices.unbuilt)
        built = choices.options[-1].case
    if rule.key in schedule:
        with rule.stage(study, schedule) as slot:
            free = study.solve(study.mapped, slot, time_only=True, start=built)
    with schedule.stage("plan", default_limit_s=study.rule_limit_s) as slot:
        main = study.solve(study.mapped, slot, variant=study.rule, start=free or built)
        if not main.plan.proven:
            # Signposts are seldom provable, so a search for them that ran its course is finished.
            own = None if study.rule == "signposts" else SearchLimit(main.plan.ended_by or "size")
            limit = slot.limit_reached() or own
    if built and not free:
        main = no_worse_than(main, built)
    answers = Answers(
        study.scenario, main, no_worse_than(free, main) if free else main, limit=limit
    )
    if free:
        answers = rule.record(answers.unrestricted, answers)
    if choices:
        answers = towers.record(choices.no_worse_than(answers.unrestricted), answers)
    return answers


def stranding_reasons(answers: Answers) -> dict[int, str]:
    """Return, by source, why the main plan of `answers` leaves people there."""
    main, free = answers.main, answers.unrestricted
    if not main.stranded:
        return {}
    reasons: dict[int, str] = dict(solver.stranding_reasons(main.mapped.network, main.plan))
    if free.evacuated - main.evacuated >= SAME_PEOPLE:
        anyway = solver.stranding_reasons(free.mapped.network, free.plan)
        reasons |= {
            s: "rule" for s, why in reasons.items() if s not in anyway and why != "unfinished"
        }
    return reasons
