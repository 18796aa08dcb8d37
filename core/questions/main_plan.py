"""Finds the plan that the result shows: with the chosen towers, and under the scenario's rule."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

from .. import solver
from ..planning.case import SAME_PEOPLE, Case
from ..planning.limits import SearchLimit
from ..planning.question import Answers
from ..planning.safest import plan_for_goal, seeks_margin
from ..planning.schedule import Schedule, Slot
from ..planning.study import Study, no_worse_than
from .rule_cost import RuleCost
from .towers import TowerChoices, WhereToBuild

PLAN_WEIGHT = 12
"""The main plan's share of the time, beside each question's `weight`."""


@dataclass(frozen=True)
class ChosenTowers:
    """The towers to build, and what ended the search for them if they are unproven."""

    choices: TowerChoices
    limit: SearchLimit | None


def choose_towers(study: Study, schedule: Schedule) -> ChosenTowers | None:
    """Choose the towers, if `schedule` wants that, and leave the others unbuilt in `study`."""
    towers, limit = WhereToBuild(), None
    if towers.key not in schedule:
        return None
    with towers.stage(study, schedule) as slot:
        choices = towers.choose(study, slot)
        if not choices.options[-1].proven:
            # Each budget has a part of the slot, which may have ended before the whole did.
            timed = slot.limit if math.isfinite(slot.deadline) else SearchLimit("size")
            limit = slot.limit_reached() or timed
    study.leave_unbuilt(choices.unbuilt)
    return ChosenTowers(choices, limit)


def find_main_plan(study: Study, schedule: Schedule, towers: ChosenTowers | None) -> Answers:
    """Plan without the rule and then under it, each from the plan before.

    Args:
        study: The town and its scenario.
        schedule: Gives each of the two its time, and says which are wanted.
        towers: What `choose_towers` returned.
    """
    rule, quickest, free = RuleCost(), None, None
    built, limit = (towers.choices.options[-1].case, towers.limit) if towers else (None, None)
    if rule.key in schedule:
        with rule.stage(study, schedule) as slot:
            quickest, free = _without_rule(study, slot, built, time_only=True)
    with schedule.stage("plan", default_limit_s=study.rule_limit_s) as slot:
        if study.rule == "continuous":
            quickest, main = _without_rule(study, slot, built, time_only=False)
        else:
            start = free or built
            main = plan_for_goal(
                study, study.mapped, slot, variant=study.rule, start=start, quickest=quickest
            )
            main = _with_bounds_of(quickest or free, main)
        if not main.plan.proven:
            # Signposts are seldom provable, so a search for them that ran its course is finished.
            own = None if study.rule == "signposts" else _earlier_limit(main, slot)
            limit = slot.limit_reached() or own
    if built and not free:
        main = no_worse_than(main, built)
    best = no_worse_than(free, main) if free else main
    unrestricted = no_worse_than(quickest, best) if quickest and best.margin else best
    answers = Answers(study.scenario, main, unrestricted, limit=limit)
    if free:
        answers = rule.record(best, answers)
    if towers:
        answers = WhereToBuild().record(towers.choices.no_worse_than(best), answers)
    return answers


def _without_rule(
    study: Study, slot: Slot, start: Case | None, *, time_only: bool
) -> tuple[Case | None, Case]:
    """Return the quickest plan if the goal is another, and the best plan for the goal."""
    quickest = None
    if seeks_margin(study.scenario):
        quickest = study.solve(study.mapped, slot.part(0, 3), time_only=True, start=start)
        slot = slot.part(1, 2)
    best = plan_for_goal(
        study, study.mapped, slot, time_only=time_only, start=start, quickest=quickest
    )
    return quickest, best


def _with_bounds_of(free: Case | None, main: Case) -> Case:
    """Return `main`, a plan under a rule, with what `free` proves of plans that obey none."""
    plan = main.plan
    if free is None or plan.proven:
        return main
    most_saved = max(min(plan.most_saved, free.plan.most_saved), plan.evacuated)
    lower_bound = plan.lower_bound
    if plan.evacuated >= free.plan.evacuated - solver.TOLERANCE:
        lower_bound = max(lower_bound, min(free.plan.lower_bound, plan.steps))
    saves_most = plan.evacuated >= most_saved - solver.TOLERANCE
    proven = saves_most and lower_bound == plan.steps and not main.margin
    plan = replace(
        plan,
        lower_bound=lower_bound,
        most_saved=most_saved,
        proven=proven,
        ended_by=None if proven else plan.ended_by,
    )
    return replace(main, plan=plan)


def _earlier_limit(main: Case, slot: Slot) -> SearchLimit:
    """Return why `main` is unproven, although `slot` has time left."""
    unsettled = main.margin and (main.may_save_more or not main.margin.proven)
    if unsettled and math.isfinite(slot.deadline):
        return slot.limit  # Those searches have only a part of the slot.
    return SearchLimit(main.plan.ended_by or "size")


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
    if answers.scenario.settings.rule == "signposts":
        reasons |= {source: "signs" for source, why in reasons.items() if why == "unfinished"}
    return reasons
