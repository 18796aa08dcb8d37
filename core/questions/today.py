"""How does the plan compare with today's practice, and how long is the walk from each road?"""

from __future__ import annotations

import numpy as np

from ...language import tr
from .. import solver
from ..model import SLOW, WALK
from ..planning.case import Case
from ..planning.columns import column, finite, layer
from ..planning.finding import (
    Contribution,
    Finding,
    FindingLayer,
    Layers,
)
from ..planning.journeys import Journeys
from ..planning.outcomes import (
    difference_text,
    outcome,
    outcome_cells,
    outcome_columns,
)
from ..planning.question import Answers, Question, Turn
from ..planning.schedule import Slot
from ..planning.study import Study, checked, without_towers
from ..scenario import Scenario
from ..text.wording import NOTHING, duration


class TodaysPractice(Question[Case]):
    """Its answer has everyone walk the shortest way to the nearest site, with no tower built."""

    key = "today"
    weight = 0.5
    turn = Turn.QUICK
    warn_if_cut_short = False

    def progress_text(self) -> str:
        return tr("Walking to the nearest site")

    def is_asked(self, scenario: Scenario) -> bool:
        return scenario.questions.today

    def needs_plan(self, scenario: Scenario) -> bool:
        return False

    def solve_alone(self, study: Study, slot: Slot) -> Case:
        mapped = without_towers(study.mapped)
        return checked(mapped, solver.nearest_site_plan(mapped.network))

    def report(self, answer: Case, answers: Answers, layers: Layers) -> Contribution:
        return Contribution([_compare(answers, answer)])


def _compare(answers: Answers, case: Case) -> Finding:
    """Compare with everyone walking to the nearest site, and map the minutes of that walk."""
    journeys, mapped = Journeys(case, answers.scenario.settings), case.mapped
    walk_s, roads = column(mapped.vertices, "walk_s"), mapped.network.roads
    # The farthest point of a road is where the ways out through its two ends meet.
    tail_s, head_s = walk_s[roads.tail], walk_s[roads.head]
    forward_s, backward_s = mapped.road_s[:, WALK].T
    with np.errstate(invalid="ignore"):
        weight = np.where(forward_s == backward_s, 0.5, forward_s / (forward_s + backward_s))
    meeting_s = weight * tail_s + (1 - weight) * head_s + weight * backward_s
    farthest_s = np.maximum(meeting_s, np.maximum(tail_s, head_s))
    farthest_s[roads.width == 0] = np.nan
    minutes = layer(
        mapped,
        mapped.roads.geometry,
        road=np.arange(len(farthest_s)),
        minutes=finite(farthest_s) / 60,
    )
    home_s = walk_s[journeys.source_home]
    if mapped.network.mode_count > SLOW:
        slow_s = column(mapped.vertices, "slow_s")[journeys.source_home]
        home_s = np.where(mapped.network.foot_mode == SLOW, slow_s, home_s)
    home_s = home_s + column(mapped.sources, "walk_access_s")
    home_s = home_s[np.isfinite(home_s) & (mapped.network.sources.people > 0)]
    longest_s = round(float(home_s.max()), 1) if len(home_s) else None

    name = tr("Everyone walks to the nearest site with room")
    text = [difference_text(name, case, answers.main)]
    if longest_s is not None:
        text.append(tr("With no crowding, the longest walk is {time}.", time=duration(longest_s)))
    return Finding(
        "today",
        {**outcome(case), "curve": journeys.curve(), "longest_walk_s": longest_s},
        tr("Against today's practice"),
        text,
        [tr("Plan"), *outcome_columns(cars=True)],
        [
            [name, *outcome_cells(case, cars=True)[:-1], NOTHING],
            [tr("This plan"), *outcome_cells(answers.main, cars=True)],
        ],
        [FindingLayer("walk_minutes", "LineString", minutes)],
    )
