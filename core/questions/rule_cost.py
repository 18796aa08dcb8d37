"""What does the scenario's rule cost, and what instructions does it give?"""

from __future__ import annotations

import json
from typing import Any

from geopandas import GeoDataFrame

from ...language import tr
from ..planning.case import Case
from ..planning.finding import (
    Contribution,
    Finding,
    Layers,
    proof_caveat,
)
from ..planning.outcomes import (
    difference,
    difference_text,
    heads,
    outcome,
    outcome_cells,
    outcome_columns,
    rule_name,
    stranded_heading,
)
from ..planning.question import Answers, Question, Turn
from ..scenario import Scenario
from ..text.wording import NOTHING, amount, count, duration, whole_parts
from .announcement import announcement
from .sheets import district_sheets

MAX_SITES_SHOWN = 2
"""In one cell of the table of districts; the layer names them all."""


class RuleCost(Question[Case]):
    """Its answer is the plan without the rule, which `main_plan.py` solves as its start."""

    key = "unrestricted"
    weight = 4
    turn = Turn.BEFORE_PLAN

    def progress_text(self) -> str:
        return tr("Planning without the rule")

    def is_asked(self, scenario: Scenario) -> bool:
        return scenario.settings.rule != "continuous"

    def report(self, answer: Case, answers: Answers, layers: Layers) -> Contribution:
        rule = answers.scenario.settings.rule
        free = answer if answer.margin else answers.unrestricted
        findings = [_rule_cost(answers, free, layers["roads"])]
        headline = [tr("Rule: {rule}.", rule=rule_name(rule))]
        driving, caveats = None, []
        if rule == "signposts":
            announced = announcement(answers.journeys)
            findings, headline = [*announced.findings, *findings], [*headline, *announced.headline]
            driving = announced.findings[0].value["driving_districts"]
            caveats = [*announced.caveats]
            findings.append(district_sheets(answers, layers, driving))
        if rule in ("districts", "district-sites", "signposts") and "districts" in layers:
            findings.append(_district_table(layers["districts"], answers.main, driving))
        return Contribution(findings, headline=headline, caveats=caveats)


def _rule_cost(answers: Answers, free: Case, roads: GeoDataFrame) -> Finding:
    """Compare the plan with `free`, the unrestricted optimum for the same goal."""
    main, settings = answers.main, answers.scenario.settings
    name = rule_name(settings.rule)
    value = {"unrestricted": outcome(free), **difference(main, free)}
    text = [difference_text(name, main, free), *proof_caveat(value["proven"])]
    if settings.rule in ("whole-lanes", "own-split", "signposts"):
        value |= {
            key: int((roads["measure"] == key).sum()) for key in ("closed_to_cars", "one_way")
        }
        text.append(
            tr(
                "Close {closed} road sections to cars, and make {one_way} one-way.",
                closed=count(value["closed_to_cars"]),
                one_way=count(value["one_way"]),
            )
        )
    if settings.rule in ("whole-lanes", "signposts"):
        width = amount(settings.lane_width_m)
        text.append(tr("A road narrower than one lane ({width} m) takes no cars.", width=width))
    return Finding(
        "rule_cost",
        value,
        tr("What the rule costs"),
        text,
        [tr("Plan"), *outcome_columns()],
        [[rule_name("continuous"), *outcome_cells(free)], [name, *outcome_cells(main)]],
    )


def _district_table(districts: GeoDataFrame, main: Case, driving: list[str] | None) -> Finding:
    """List each district's instruction in the plan `main`.

    Under signposts a district uses both modes if some in it have only one. Then it is told to
    drive if it is among the `driving`.
    """
    rows = json.loads(districts.drop(columns="geometry").to_json(orient="records"))
    no_way = tr("No way out") if main.plan.proven else tr("No way found yet")
    orders = {"walk": tr("Walk"), "car": tr("Drive"), "none": no_way}

    def order(row: dict[str, Any]) -> str:
        # Where every walker is stranded, those who must be driven are all that the layer shows.
        only_driven = row["mode"] == "car" and row["stranded"] and row["must_drive"]
        if row["mode"] == "mixed" or (only_driven and driving is not None):
            return orders["car" if row["district"] in (driving or ()) else "walk"]
        return orders[row["mode"]]

    left = whole_parts([row["stranded"] for row in rows], at_risk=True)
    saved = whole_parts([row["by_walk"] + row["by_car"] for row in rows], heads(main).saved)
    beyond = main.mapped.districts_unplanned
    has_slow = "slow_mode" in districts
    # Slow walkers are mixed only where they are told to drive and some have no car.
    slow_orders = {"walk": orders["walk"], "car": orders["car"], "mixed": orders["car"]}
    return Finding(
        "districts",
        rows,
        tr("Instructions by district"),
        [tr("Those who cannot walk are driven, whatever their district is told.")]
        if districts["must_drive"].any()
        else [],
        [
            *(tr("District"), tr("People"), tr("Instruction")),
            *[tr("Slow walkers")] * has_slow,
            *(tr("Site"), tr("Time"), stranded_heading(main)),
        ],
        [
            [
                row["district"] or "",
                count(safe + lost),
                tr("Beyond the road data") if row["district"] in beyond else order(row),
                *([slow_orders.get(row["slow_mode"], NOTHING)] if has_slow else []),
                _main_sites(row["site"]),
                duration(row["time_s"]),
                count(lost),
            ]
            for row, safe, lost in zip(rows, saved, left)
        ],
    )


def _main_sites(names: str) -> str:
    sites = names.split("; ")
    if len(sites) <= MAX_SITES_SHOWN:
        return names
    shown = "; ".join(sites[:MAX_SITES_SHOWN])
    return tr("{sites} and {count} more", sites=shown, count=len(sites) - MAX_SITES_SHOWN)
