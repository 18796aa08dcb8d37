"""What a rule costs, and the instructions that it gives."""

from __future__ import annotations

import json

from geopandas import GeoDataFrame

from ...language import tr
from ..planning.answers import Answers
from ..text.wording import amount, count, duration
from .finding import Finding, proof_caveat
from .outcomes import (
    difference,
    difference_text,
    outcome,
    outcome_cells,
    outcome_columns,
    rule_name,
)

MAX_SITES_SHOWN = 2


def rule_cost(answers: Answers, roads: GeoDataFrame) -> Finding:
    """Compare the plan with the unrestricted optimum."""
    main, free, settings = answers.main, answers.unrestricted, answers.scenario.settings
    name = rule_name(settings.rule)
    value = {"unrestricted": outcome(free), **difference(main, free)}
    text = [difference_text(name, main, free), *proof_caveat(value["proven"])]
    if settings.rule in ("whole-lanes", "own-split"):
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
    if settings.rule == "whole-lanes":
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


def _main_sites(names: str) -> str:
    sites = names.split("; ")
    if len(sites) <= MAX_SITES_SHOWN:
        return names
    shown = "; ".join(sites[:MAX_SITES_SHOWN])
    return tr("{sites} and {count} more", sites=shown, count=len(sites) - MAX_SITES_SHOWN)


def district_table(districts: GeoDataFrame) -> Finding:
    """List each district's instruction."""
    rows = json.loads(districts.drop(columns="geometry").to_json(orient="records"))
    orders = {"walk": tr("Walk"), "car": tr("Drive"), "none": tr("No way out")}
    return Finding(
        "districts",
        rows,
        tr("Instructions by district"),
        [tr("Those who cannot walk are driven, whatever their district is told.")]
        if districts["must_drive"].any()
        else [],
        [tr("District"), tr("People"), tr("Instruction"), tr("Site"), tr("Time"), tr("Stranded")],
        [
            [
                row["district"] or "",
                count(row["people"]),
                orders[row["mode"]],
                _main_sites(row["site"]),
                duration(row["time_s"]),
                count(row["stranded"]),
            ]
            for row in rows
        ],
    )
