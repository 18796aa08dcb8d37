"""Gathers a run's answers into the summary and the layers."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import pandas as pd
from geopandas import GeoDataFrame

from ... import __version__
from ...language import current_language
from ..network.mapped import MappedNetwork
from ..planning.answers import SAME_PEOPLE, Answers
from . import comparisons, places, rules, timing, works
from .assumptions import assumptions
from .finding import Finding
from .journeys import Journeys
from .outcomes import headline, outcome
from .plan_warnings import plan_warnings
from .roads import flows_layer, roads_layer
from .routes import routes_layer

FORMAT = "mixevac-summary/1"

Layers = dict[str, pd.DataFrame]


def plan_result(answers: Answers) -> tuple[dict[str, Any], Layers]:
    """Return the contents of summary.json and result.gpkg."""
    main, settings = answers.main, answers.scenario.settings
    mapped, journeys = main.mapped, Journeys(main, settings)
    curve, numbers = journeys.curve(), outcome(main)
    maybe = {
        "vertices": places.vertices_layer(journeys),
        "sites": places.sites_layer(mapped, journeys),
        "roads": roads_layer(journeys),
        "routes": routes_layer(journeys),
        "stranded": places.stranded_layer(journeys, answers.reasons),
        "flows": flows_layer(journeys),
        "problems": places.problems_layer(mapped),
        "arrivals": pd.DataFrame(curve),
        "hazard": places.hazard_layer(mapped),
        "districts": places.districts_layer(journeys),
    }
    layers = {name: table for name, table in maybe.items() if table is not None}
    findings = list(_findings(answers, journeys, layers))
    for finding in findings:
        layers.update(finding.layers)
    summary = {
        "format": FORMAT,
        "name": answers.scenario.name,
        "headline": headline(answers),
        **input_summary(mapped),
        **numbers,
        "by_walk": round(numbers["evacuated"] - numbers["by_car"], 6),
        "delay_s": settings.delay_s,
        "rule": settings.rule,
        **_walk_only(answers),
        "stranded_by_reason": _by_reason(layers["stranded"]),
        "warnings": [*plan_warnings(answers, journeys), *(note.message for note in mapped.notes)],
        "assumptions": assumptions(answers.scenario, mapped.network.step_s),
        **{finding.key: finding.value for finding in findings},
        "sections": [finding.section() for finding in findings],
        "curve": curve,
        "layers": [*layers, "about"],
    }
    return summary, layers


def input_summary(mapped: MappedNetwork) -> dict[str, Any]:
    """Return the keys that a plan and a check share."""
    return {
        "version": __version__,
        "language": current_language(),
        "crs": mapped.crs.to_string(),
        "credits": list(mapped.credits),
        "people": round(float(mapped.people), 6),
        "people_outside": round(float(mapped.people_outside), 6),
        "step_s": float(mapped.network.step_s),
        "problems": [
            {
                "problem": number,
                "code": note.code,
                "message": note.message,
                "count": round(float(note.count), 6),
                "layer": note.layer,
            }
            for number, note in enumerate(mapped.notes)
        ],
    }


def _walk_only(answers: Answers) -> dict[str, Any]:
    case = answers.walk_only
    if case is None:
        return {"walk_only_time_s": None, "walk_only": None}
    details = {
        **outcome(case),
        "saves_fewer": answers.main.evacuated - case.evacuated >= SAME_PEOPLE,
        "curve": Journeys(case, answers.scenario.settings).curve(),
    }
    saves_nobody = case.stranded and not case.evacuated
    return {"walk_only_time_s": None if saves_nobody else case.time_s, "walk_only": details}


def _by_reason(stranded: GeoDataFrame) -> list[dict[str, Any]]:
    totals = stranded.groupby("reason")["people"].sum().sort_values(ascending=False)
    return [
        {"reason": reason, "text": places.reason_text(reason), "people": round(people, 6)}
        for reason, people in totals.items()
    ]


def _findings(answers: Answers, journeys: Journeys, layers: Layers) -> Iterator[Finding]:
    scenario = answers.scenario
    if scenario.settings.rule != "continuous":
        yield rules.rule_cost(answers, layers["roads"])
    if scenario.settings.rule in ("districts", "district-sites") and "districts" in layers:
        yield rules.district_table(layers["districts"])
    if scenario.wave is not None or scenario.settings.deadline_s is not None:
        yield timing.race(answers, journeys)
    if answers.base is not None:
        yield comparisons.what_if(journeys, answers.base)
    if answers.towers:
        yield works.towers(answers, answers.towers, journeys)
    if answers.cars_needed is not None:
        yield comparisons.cars_needed(answers, answers.cars_needed)
    if answers.car_tradeoff is not None:
        yield comparisons.car_tradeoff(answers, answers.car_tradeoff)
    if answers.bottlenecks is not None:
        yield works.bottlenecks(answers, answers.bottlenecks)
    if answers.today is not None:
        yield comparisons.today(answers, answers.today)
