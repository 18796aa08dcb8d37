"""What changes if roads or sites are lost or altered? The main plan has the changes."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from geopandas import GeoDataFrame

from ...language import tr
from ..model import Floats, Ints
from ..planning.case import SAME_PEOPLE, Case
from ..planning.columns import column, greatest, layer, ratio, texts, total
from ..planning.finding import (
    Contribution,
    Finding,
    FindingLayer,
    Layers,
    proof_caveat,
)
from ..planning.journeys import Journeys
from ..planning.outcomes import (
    difference,
    difference_text,
    outcome,
    outcome_cells,
    outcome_columns,
)
from ..planning.question import Answers, Question, Turn
from ..planning.safest import plan_for_goal
from ..planning.schedule import Slot
from ..planning.study import Study
from ..scenario import Scenario, WhatIf
from ..text.wording import count

STRANDED_AT_A_PLACE = SAME_PEOPLE / 5
"""A place counts as affected from this many fewer saved. Less than for a town, as places add up."""


class WhatIfComparison(Question[Case]):
    """Its answer is the base case: the plan without the changes."""

    key = "what_if"
    weight = 8
    turn = Turn.ESSENTIAL
    warn_if_cut_short = False

    def progress_text(self) -> str:
        return tr("Planning the base case")

    def is_asked(self, scenario: Scenario) -> bool:
        return bool(scenario.what_if)

    def default_limit_s(self, study: Study) -> float:
        return study.rule_limit_s

    def needs_plan(self, scenario: Scenario) -> bool:
        return False

    def solve_alone(self, study: Study, slot: Slot) -> Case:
        base = study.vary(replace(study.scenario, what_if=WhatIf()))
        return plan_for_goal(study, base, slot, variant=study.rule)

    def report(self, answer: Case, answers: Answers, layers: Layers) -> Contribution:
        return replace(
            self.report_unanswered(answers), findings=[_compare(answers.journeys, answer)]
        )

    def report_unanswered(self, answers: Answers) -> Contribution:
        asked = self.is_asked(answers.scenario)
        return Contribution(headline=[tr("This is a what-if.")] if asked else [])


def _compare(now: Journeys, base: Case) -> Finding:
    """Compare the what-if with the base case, in all and place by place."""
    before = Journeys(base, now.settings)
    affected = _affected_layer(now, before)
    value = {
        "base": {**outcome(base), "curve": before.curve()},
        **difference(now.case, base),
        "affected": round(float(affected["people"].sum()), 6),
    }
    text = [
        difference_text(tr("What-if"), now.case, base),
        tr(
            "{count} people start where someone is stranded, loses their route or arrives later.",
            count=count(value["affected"]),
        ),
        *proof_caveat(value["proven"]),
    ]
    rows = [
        [tr("Base case"), *outcome_cells(base, cars=True)],
        [tr("What-if"), *outcome_cells(now.case, cars=True)],
    ]
    columns = [tr("Plan"), *outcome_columns(cars=True)]
    layers = [FindingLayer("affected", "Point", affected)]
    return Finding("what_if", value, tr("What-if"), text, columns, rows, layers)


def _affected_layer(now: Journeys, before: Journeys) -> GeoDataFrame:
    """Return the places whose people are stranded, lose their route or arrive later.

    A closure regroups the homes into other sources, so the plans are compared home by home. Each
    home is shown at its vertex in the base case.
    """
    mapped, size = now.mapped, now.network.vertex_count
    placed = before.mapped.homes["source"].to_numpy() >= 0
    was, is_now = (each.mapped.homes["source"].to_numpy()[placed] for each in (before, now))
    people, vertex = column(before.mapped.homes, "people")[placed], before.source_home[was]

    def headcount(journeys: Journeys, source: Ints, on_routes: Floats) -> Floats:
        everyone = journeys.network.sources.people
        share = ratio(total(journeys.source, on_routes, len(everyone)), everyone)
        # A source of -1 takes the appended value; one that rounding has emptied strands nobody.
        return total(vertex, people * np.append(np.nan_to_num(share, nan=1), 0)[source], size)

    def safe_s(journeys: Journeys, source: Ints) -> Floats:
        sources = len(journeys.network.sources.people)
        last_s = greatest(journeys.source, journeys.planned_s, sources)
        return greatest(vertex, np.append(last_s, np.nan)[source], size)

    changed = column(mapped.roads, "changed")[before.leg_road]
    hit = total(before.leg_route, changed, len(before.people)) > 0
    hit |= now.network.sites.capacity[before.site] == 0
    rerouted = total(before.home, before.people * hit, size)
    fewer = headcount(before, was, before.people) - headcount(now, is_now, now.people)
    later_s = safe_s(now, is_now) - safe_s(before, was)
    effect = np.select(
        [fewer > STRANDED_AT_A_PLACE, rerouted > 0, later_s > now.network.step_s],
        ["stranded", "rerouted", "later"],
        "",
    )
    return layer(
        mapped,
        mapped.vertices.geometry,
        people=total(vertex, people, size),
        fewer_saved=fewer.round(6),
        later_s=later_s,
        rerouted=rerouted,
        effect=texts(effect),
    )[effect != ""]
