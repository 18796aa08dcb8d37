"""Which questions a scenario asks, and in what order."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace

from ...language import tr
from .. import solver
from ..errors import TooLargeError
from ..model import CAR, CLOSED, Network
from ..planning.answers import SAME_PEOPLE, Answers, Case
from ..planning.schedule import RULE_LIMIT_S, TOWER_LIMIT_S, Schedule, Slot, stage_text
from ..planning.study import Study, no_worse_than
from ..scenario import Scenario, WhatIf
from .comparisons import bottlenecks, car_tradeoff, cars_needed, todays_practice
from .delay import longest_delay
from .towers import tower_options


def stage_weights(scenario: Scenario) -> dict[str, float]:
    """Return the stages in order, each with its share of the time."""
    asked, settings = scenario.questions, scenario.settings
    timed = scenario.wave is not None or settings.deadline_s is not None
    weights = {
        "towers": 20 * (asked.towers is not None),
        "unrestricted": 4 * (settings.rule != "continuous"),
        "plan": 12,
        "walk_only": 2,
        "what_if": 8 * bool(scenario.what_if),
        "today": 0.5 * asked.today,
        "longest_delay": 4 * (asked.longest_delay and timed),
        "car_tradeoff": 6 * asked.car_tradeoff,
        "bottlenecks": 6 * (asked.bottlenecks > 0),
    }
    return {stage: weight for stage, weight in weights.items() if weight}


def answer_questions(study: Study, schedule: Schedule) -> Answers:
    """Find the plan, then answer each question for which there is still time."""
    answers = _main_plan(study, schedule)
    for stage, ask in _QUESTIONS.items():
        if stage not in schedule:
            continue
        limit_s = _limit_s(study) if stage == "what_if" else math.inf
        with schedule.stage(stage, default_limit_s=limit_s) as slot:
            # These two come quickly, and a plan means little without them.
            if schedule.stop() or (slot.stop() and stage not in ("walk_only", "what_if")):
                message = tr("The run was stopped before this step: {step}.", step=slot.text)
                answers.warnings.append(message)
                continue
            try:
                ask(study, answers, slot)
                if slot.stop() and stage in ("car_tradeoff", "bottlenecks"):
                    message = tr(
                        "This step was cut short and may be incomplete: {step}.", step=slot.text
                    )
                    answers.warnings.append(message)
            except TooLargeError as error:
                answers.warnings.append(
                    tr(
                        "This step was left out: {step}. {reason}",
                        step=stage_text(stage),
                        reason=error.message,
                    )
                )
    if answers.main.stranded:
        answers.reasons = _reasons(answers.main, answers.unrestricted)
    return answers


def _reasons(main: Case, free: Case) -> dict[int, str]:
    reasons: dict[int, str] = dict(solver.stranding_reasons(main.mapped.network, main.plan))
    if free.evacuated - main.evacuated >= SAME_PEOPLE:
        anyway = solver.stranding_reasons(free.mapped.network, free.plan)
        reasons |= {
            s: "rule" for s, why in reasons.items() if s not in anyway and why != "unfinished"
        }
    return reasons


def _limit_s(study: Study) -> float:
    return math.inf if study.rule in ("continuous", "own-split") else RULE_LIMIT_S


def _main_plan(study: Study, schedule: Schedule) -> Answers:
    candidates, towers, free = study.mapped, None, None
    if "towers" in schedule:
        with schedule.stage("towers", default_limit_s=TOWER_LIMIT_S) as slot:
            towers = tower_options(study, slot)
    built = towers[-1].case if towers else None
    if "unrestricted" in schedule:
        with schedule.stage("unrestricted") as slot:
            free = study.solve(study.mapped, slot, time_only=True, start=built)
    with schedule.stage("plan", default_limit_s=_limit_s(study)) as slot:
        main = study.solve(study.mapped, slot, variant=study.rule, start=free or built)
    if built and not free:
        main = no_worse_than(main, built)
    free = no_worse_than(free, main) if free else main
    if towers and free.beats(towers[-1].case):
        towers[-1] = replace(towers[-1], case=free)
    return Answers(study.scenario, main, free, towers=towers, candidates=candidates)


def _walk_only(study: Study, answers: Answers, slot: Slot) -> None:
    answers.walk_only = study.solve(
        replace(study.mapped, network=_on_foot(study.mapped.network)), slot
    )
    answers.unrestricted = no_worse_than(answers.unrestricted, answers.walk_only)
    if study.rule in ("continuous", "districts"):
        answers.main = no_worse_than(answers.main, answers.walk_only, variant=study.rule)


def _on_foot(network: Network) -> Network:
    """Leave out every figure about cars, so that changing one does not solve this again."""
    transit = network.roads.transit.copy()
    transit[:, CAR] = CLOSED
    walking = replace(network.walking_only(), q_car=1.0).with_roads(transit=transit)
    return walking.with_sources(car_limit=None).with_sites(parking=None)


def _what_if(study: Study, answers: Answers, slot: Slot) -> None:
    base = study.vary(replace(study.scenario, what_if=WhatIf()))
    answers.base = study.solve(base, slot, variant=study.rule)


def _today(study: Study, answers: Answers, slot: Slot) -> None:
    answers.today = todays_practice(study)


def _longest_delay(study: Study, answers: Answers, slot: Slot) -> None:
    answers.longest_delay = longest_delay(study, answers.unrestricted, slot)


def _car_tradeoff(study: Study, answers: Answers, slot: Slot) -> None:
    main = answers.unrestricted
    if study.rule != "continuous":
        main = study.solve(study.mapped, slot.part(0, 3), start=main)
    answers.cars_needed = cars_needed(main, answers.walk_only, slot.part(1, 3))
    answers.car_tradeoff = car_tradeoff(study, main, slot.part(2, 3))


def _bottlenecks(study: Study, answers: Answers, slot: Slot) -> None:
    answers.bottlenecks = bottlenecks(
        answers.unrestricted, study.scenario.questions.bottlenecks, slot
    )


_QUESTIONS: dict[str, Callable[[Study, Answers, Slot], None]] = {
    "walk_only": _walk_only,
    "what_if": _what_if,
    "today": _today,
    "longest_delay": _longest_delay,
    "car_tradeoff": _car_tradeoff,
    "bottlenecks": _bottlenecks,
}
