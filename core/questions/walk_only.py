"""How long does it take if nobody drives?"""

from __future__ import annotations

from dataclasses import replace
from typing import cast

from ...language import tr
from ..model import CAR, CLOSED, Network, Variant
from ..planning.case import SAME_PEOPLE, Case
from ..planning.finding import (
    Contribution,
    Layers,
)
from ..planning.journeys import Journeys
from ..planning.outcomes import SAME_TIME_S, difference, heads, margin_text, outcome
from ..planning.question import Answers, Question, Turn
from ..planning.schedule import Slot
from ..planning.study import Study, no_worse_than
from ..scenario import Scenario
from ..text.wording import count, duration


class WalkOnly(Question[Case]):
    """Its answer is the quickest plan on foot."""

    key = "walk_only"
    weight = 2
    turn = Turn.ESSENTIAL
    warn_if_cut_short = False
    is_groundwork = True

    def progress_text(self) -> str:
        return tr("Planning on foot only")

    def is_asked(self, scenario: Scenario) -> bool:
        return True

    def needs_plan(self, scenario: Scenario) -> bool:
        return False

    def solve_alone(self, study: Study, slot: Slot) -> Case:
        return study.solve(replace(study.mapped, network=_on_foot(study.mapped.network)), slot)

    def record(self, answer: Case, answers: Answers) -> Answers:
        """Also take the walkers' routes for a plan that a time limit has left worse than them."""
        main, rule = answers.main, answers.scenario.settings.rule
        if rule in ("continuous", "districts"):
            main = no_worse_than(main, answer, variant=cast(Variant, rule))
        free = no_worse_than(answers.unrestricted, answer)
        return replace(super().record(answer, answers), main=main, unrestricted=free)

    def report(self, answer: Case, answers: Answers, layers: Layers) -> Contribution:
        main = answers.main
        fewer = main.evacuated - answer.evacuated
        journeys = Journeys(answer, answers.scenario.settings)
        details = {
            **outcome(answer),
            "saves_fewer": fewer >= SAME_PEOPLE,
            "last_arrival_s": journeys.last_arrival_s,
            "curve": journeys.curve(),
        }
        time_s = None if answer.stranded and not answer.evacuated else answer.time_s
        warning = tr(
            "The plan on foot only saves {count} fewer people, so its time cannot be compared "
            "with this plan's.",
            count=count(heads(main).saved - heads(answer).saved or fewer),
        )
        is_said = not outcome(main)["by_car"] and difference(answer, main)["added_s"] == 0
        return Contribution(
            asides=[_walking_text(main, journeys)] if main.evacuated and not is_said else [],
            warnings=[warning] if details["saves_fewer"] else [],
            values={"walk_only_time_s": time_s, "walk_only": details},
        )

    def report_unanswered(self, answers: Answers) -> Contribution:
        return Contribution(values={"walk_only_time_s": None, "walk_only": None})


def _on_foot(network: Network) -> Network:
    """Leave out every figure about cars, so that changing one does not solve this again."""
    transit = network.roads.transit.copy()
    transit[:, CAR] = CLOSED
    walking = replace(network.walking_only(), q_car=1.0).with_roads(transit=transit)
    return walking.with_sources(car_limit=None).with_sites(parking=None)


def _walking_text(main: Case, journeys: Journeys) -> str:
    """Compare with walking only. Its time is not given if it leaves more people behind."""
    walking = journeys.case
    time, saved = duration(walking.time_s), count(heads(walking).saved)
    if journeys.last_arrival_s > walking.time_s + SAME_TIME_S:  # By the exact lengths of routes.
        time = tr("{time} to {exact}", time=time, exact=duration(journeys.last_arrival_s))
    if walking.saves_as_many_as(main):
        if walking.plan.proven and main.margin:
            return tr(
                "The quickest plan on foot only takes {time}, with a margin of {margin}.",
                time=time,
                margin=margin_text(journeys.least_margin_s),
            )
        if walking.plan.proven:
            return tr("On foot only it takes {time}.", time=time)
        return tr("The best plan found on foot only takes {time}.", time=time)
    if walking.plan.proven:
        return tr("On foot only, {count} people are saved.", count=saved)
    return tr("The best plan found on foot only saves {count} people.", count=saved)
