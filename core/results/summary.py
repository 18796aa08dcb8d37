"""Gathers a run's answers into the summary and the layers."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import pandas as pd
from geopandas import GeoDataFrame

from ... import __version__
from ...language import current_language
from ..network.mapped import MappedNetwork
from ..planning.finding import Contribution, Layers
from ..planning.outcomes import outcome
from ..planning.question import Answers
from ..questions import registry
from . import places
from .assumptions import assumptions
from .car_shares import car_shares_layer
from .caveats import ranked_caveats
from .headline import headline
from .note_levels import note_level
from .plan_caveats import plan_caveats
from .plan_warnings import plan_warnings
from .roads import flows_layer, roads_layer
from .routes import routes_layer
from .slow_walkers import with_slow_walkers
from .store import with_geometry_type
from .tally import require_plan_adds_up
from .water import water_layer

FORMAT = "mixevac-summary/1"


def plan_result(answers: Answers) -> tuple[dict[str, Any], Layers]:
    """Return the contents of summary.json and result.gpkg, from the `answers` of a run."""
    main, settings = answers.main, answers.scenario.settings
    mapped, journeys = main.mapped, answers.journeys
    curve, numbers = journeys.curve(), outcome(main)
    vertices = places.vertices_layer(journeys)
    maybe = {
        "vertices": vertices,
        "sites": places.sites_layer(mapped, journeys),
        "roads": roads_layer(journeys),
        "routes": routes_layer(journeys),
        "stranded": places.stranded_layer(journeys, answers.reasons),
        "flows": flows_layer(journeys),
        "problems": places.problems_layer(mapped),
        "arrivals": pd.DataFrame(curve),
        "hazard": places.hazard_layer(mapped),
        "water": water_layer(mapped, settings.delay_s),
        "car_shares": car_shares_layer(vertices),
        "districts": places.districts_layer(journeys),
    }
    layers = {name: table for name, table in maybe.items() if table is not None}
    layers = with_slow_walkers(layers, journeys)
    parts = list(_contributions(answers, layers))
    findings = [finding for part in parts for finding in part.findings]
    for finding in findings:
        for each in finding.layers:
            layers[each.name] = with_geometry_type(each.table, each.geometry_type)
    warnings = plan_warnings(answers, [warning for part in parts for warning in part.warnings])
    caveats = [
        *plan_caveats(answers),
        *(caveat for part in parts for caveat in part.caveats),
    ]
    further = [sentence for part in parts for sentence in part.headline]
    further += [sentence for part in parts for sentence in part.asides]
    summary = {
        "format": FORMAT,
        "name": answers.scenario.name,
        "headline": headline(journeys, further),
        "caveats": ranked_caveats(mapped, caveats),
        **input_summary(mapped),
        **numbers,
        "last_arrival_s": journeys.last_arrival_s,
        "by_walk": round(numbers["evacuated"] - numbers["by_car"], 6),
        "delay_s": settings.delay_s,
        "rule": settings.rule,
        "goal": settings.goal,
        **{key: value for part in parts for key, value in part.values.items()},
        "stranded_by_reason": _by_reason(layers["stranded"]),
        "warnings": [*warnings, *(note.message for note in mapped.notes)],
        "assumptions": assumptions(answers.scenario, mapped.network.step_s),
        **{finding.key: finding.value for finding in findings},
        "sections": [finding.section() for finding in findings],
        "curve": curve,
        "layers": [*layers, "about"],
    }
    require_plan_adds_up(mapped, summary, layers)
    return summary, layers


def input_summary(mapped: MappedNetwork) -> dict[str, Any]:
    """Return the keys that a plan and a check share, which describe the town `mapped`."""
    return {
        "version": __version__,
        "language": current_language(),
        "crs": mapped.crs.to_string(),
        "credits": list(mapped.credits),
        "found_fields": dict(mapped.found_fields),
        "people": round(float(mapped.people), 6),
        "people_outside": round(float(mapped.people_outside), 6),
        "people_in_layer": round(mapped.people_in_layer, 6),
        "people_unplanned": mapped.people_unplanned,
        "step_s": float(mapped.network.step_s),
        "problems": [
            {
                "problem": number,
                "code": note.code,
                "level": note_level(note),
                "message": note.message,
                "count": round(float(note.count), 6),
                "layer": note.layer,
            }
            for number, note in enumerate(mapped.notes)
        ],
    }


def _by_reason(stranded: GeoDataFrame) -> list[dict[str, Any]]:
    totals = stranded.groupby("reason")["people"].sum().sort_values(ascending=False)
    return [
        {"reason": reason, "text": places.reason_text(reason), "people": round(people, 6)}
        for reason, people in totals.items()
    ]


def _contributions(answers: Answers, layers: Layers) -> Iterator[Contribution]:
    for question in registry.QUESTIONS:
        answer = question.answer_in(answers)
        if answer is None:
            yield question.report_unanswered(answers)
        else:
            yield question.report(answer, answers, layers)
