"""The facts for each district's sheet, and for that of the police, under the rule `signposts`.

`ways.py` gives every street a way on, `residents.py` says how each home fares, `facts.py` sums
that up by district, `streets.py` cuts the lines to draw, and `police.py` lists the measures.
"""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from ....language import tr
from ...model import CAR, WALK
from ...planning.finding import Finding, FindingLayer, Layers
from ...planning.question import Answers
from ...signposts.choices import ground_with
from ...signposts.starts import plan_loads
from ...text.wording import count
from ..street import main_rehearsal
from .facts import destinations_layer, sheets_layer, unsafe_layer
from .police import car_parks_layer, marshals_layer, measures_layer
from .residents import find_residents
from .streets import streets_layer
from .ways import find_ways


def district_sheets(answers: Answers, layers: Layers, driving: list[str]) -> Finding:
    """Return the layers from which the sheets are printed.

    Args:
        answers: Those of a run under the rule `signposts`.
        layers: The main plan's layers.
        driving: The names of the districts that are told to drive.
    """
    mapped, plan, settings = answers.main.mapped, answers.main.plan, answers.scenario.settings
    ground = ground_with(answers.scenario.choices, mapped, settings)
    rehearsed = main_rehearsal(answers)  # Even if nobody asked: a sheet has no other time to give.
    loads = plan_loads(ground, replace(plan, routes=(*plan.routes, *plan.in_vain)))
    ways = [find_ways(ground, loads, rehearsed, mode) for mode in (WALK, CAR)]
    drives = mapped.districts["name"].isin(driving).to_numpy()
    residents = find_residents(ground, ways, answers.journeys, rehearsed, drives)
    sheets = sheets_layer(ground, residents, drives)
    residents = residents.merge(sheets[["sheet", "row", "kind"]], on=["row", "kind"])
    tables = {
        "sheets": ("MultiPolygon", sheets.drop(columns=["row", "kind"])),
        "sheet_sites": ("Point", destinations_layer(ground, residents)),
        "sheet_streets": ("LineString", streets_layer(ground, ways, residents, sheets)),
        "sheet_unsafe": ("Point", unsafe_layer(mapped, residents, sheets)),
        "street_measures": ("MultiLineString", measures_layer(mapped, layers["roads"])),
        "marshals": ("Point", marshals_layer(ground, loads, rehearsed)),
        "car_parks": ("Point", car_parks_layer(rehearsed)),
    }
    value: dict[str, Any] = {
        "count": len(sheets),
        "districts": int(sheets["district"].nunique()),
        "with_warning": int(sheets["has_warning"].sum()),
        "cars_only_in_need": settings.cars_only_in_need,
        "deadline_s": settings.deadline_s,
        "people_per_car": settings.people_per_car,
        "has_what_if": bool(answers.scenario.what_if),
        "has_wave": answers.scenario.wave is not None,
    }
    found = [FindingLayer(name, *table) for name, table in tables.items()]
    text = tr(
        "Districts with a sheet: {districts}. Sheets that say that someone is not safe, or not "
        "planned for: {warned}.",
        districts=count(sheets["district"].nunique()),
        warned=count(value["with_warning"]),
    )
    return Finding("sheets", value, tr("District sheets"), [text], layers=found)
