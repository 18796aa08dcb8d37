"""How many should drive, and what if only some have a car?"""

from __future__ import annotations

from dataclasses import dataclass, replace

from ...language import tr
from .. import solver
from ..checker import check_plan
from ..planning.case import Case
from ..planning.finding import (
    Contribution,
    Finding,
    Layers,
    proof_caveat,
    rule_caveat,
)
from ..planning.outcomes import (
    difference_text,
    outcome,
    outcome_cells,
    outcome_columns,
)
from ..planning.question import Answers, Question
from ..planning.schedule import Slot
from ..planning.study import Study
from ..scenario import Scenario
from ..text.wording import percent
from .walk_only import WalkOnly

DRIVER_SHARES = (0.0, 0.1, 0.25, 0.5, 0.75, 1.0)
"""The limits on the share who may drive that are tried, besides the scenario's own."""
LATER_TIMES = (0.1, 0.25, 0.5)
"""As shares of the way from the quickest time to that on foot only."""


@dataclass(frozen=True)
class CarPlans:
    """Two series of plans, both without the scenario's rule."""

    by_time: list[Case]
    """For times from the quickest up, the plan that meets each with the fewest cars."""
    by_share: list[tuple[float, Case]]
    """For each share that may drive, the quickest plan."""


class CarTradeoff(Question[CarPlans]):
    """Trades evacuation time against cars, in both directions."""

    key = "car_tradeoff"
    weight = 6

    def progress_text(self) -> str:
        return tr("Trying other shares of drivers")

    def is_asked(self, scenario: Scenario) -> bool:
        return scenario.questions.car_tradeoff

    def solve(self, study: Study, answers: Answers, slot: Slot) -> CarPlans:
        main = answers.unrestricted
        if study.rule != "continuous" or answers.main.margin:  # So far solved for its time alone.
            main = study.solve(study.mapped, slot.part(0, 3), start=main)
        by_time = _plans_by_time(main, WalkOnly().answer_in(answers), slot.part(1, 3))
        return CarPlans(by_time, _plans_by_share(study, main, slot.part(2, 3)))

    def report(self, answer: CarPlans, answers: Answers, layers: Layers) -> Contribution:
        return Contribution(
            [_cars_needed(answers, answer.by_time), _car_tradeoff(answers, answer.by_share)]
        )


def _plans_by_time(main: Case, walking: Case | None, slot: Slot) -> list[Case]:
    """Return how few need drive, if the town may choose them, for ever later evacuation times."""
    network, first = main.mapped.network, main.plan.steps
    ends = [walking] if walking is not None and walking.saves_as_many_as(main) else []
    last = ends[0].plan.steps if ends else 2 * first
    horizons = sorted(
        {round(first + (last - first) * part) for part in LATER_TIMES} - {first, last}
    )
    cases = [main]
    for index, horizon in enumerate(horizons):
        if slot.stop():
            break
        stop = slot.part(index, len(horizons)).stop
        plan = solver.quickest_plan(network, horizon=horizon, start=cases[-1].plan, stop=stop)
        plan = replace(plan, steps=horizon)
        check_plan(network, plan)
        case = Case(main.mapped, plan)
        if case.saves_as_many_as(main):
            cases.append(case)
    return cases + (ends if last > first else [])


def _plans_by_share(study: Study, main: Case, slot: Slot) -> list[tuple[float, Case]]:
    """Return the quickest plan for each share that may drive, as far as there is time."""
    own = study.scenario.settings.car_share_limit
    others = [share for share in DRIVER_SHARES if share != own]
    points, start = {own: main}, main
    for index, share in enumerate(reversed(others)):
        if slot.stop():
            break
        mapped = study.vary(car_share_limit=share)
        start = study.solve(mapped, slot.part(index, len(others)), time_only=True, start=start)
        points[share] = start
    return sorted(points.items(), key=lambda point: point[0])


def _cars_needed(answers: Answers, cases: list[Case]) -> Finding:
    """List the fewest who must drive for each evacuation time."""
    proven = [
        case.plan.proven and (case.plan.fewest_cars or not case.plan.by_car) for case in cases
    ]
    text = [tr("The fewest who must drive to finish by each time, if the town chooses who does.")]
    return Finding(
        "cars_needed",
        # A bound on the time means nothing where the time is given.
        [{**outcome(c), "lower_bound_s": None, "proven": p} for c, p in zip(cases, proven)],
        tr("How many should drive"),
        [*text, *proof_caveat(all(proven)), *rule_caveat(answers.scenario)],
        outcome_columns(cars=True),
        [outcome_cells(case, cars=True, proven=each) for case, each in zip(cases, proven)],
    )


def _car_tradeoff(answers: Answers, points: list[tuple[float, Case]]) -> Finding:
    """List the evacuation time against the share allowed to drive."""
    (_, fewest), (_, most) = points[0], points[-1]
    subject = tr(
        "If {low} may drive instead of {high}",
        low=percent(points[0][0]),
        high=percent(points[-1][0]),
    )
    text = [difference_text(subject, fewest, most)] if len(points) > 1 else []
    text.append(
        tr("This limit holds in every street, so the farthest walker can set the time for all.")
    )
    text += [
        *proof_caveat(all(case.plan.proven for _, case in points)),
        *rule_caveat(answers.scenario),
    ]
    return Finding(
        "car_tradeoff",
        [{"allowed_share": share, **outcome(case)} for share, case in points],
        tr("If only some have a car"),
        text,
        [tr("Share who may drive"), *outcome_columns()],
        [[percent(share), *outcome_cells(case)] for share, case in points],
    )
