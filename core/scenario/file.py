"""The scenario as a whole, with its input layers, and its file."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...language import Phrase, tr
from ..errors import InputError
from ..text import schema
from ..text.json_file import read_json
from .cases import CaseList, MorePeopleInput, PopulationCase, more_people, require_sound_cases
from .changes import Exits, WhatIf
from .choices import Choices, TodaysRoutesInput
from .entries import Entry, Section, Source
from .groups import Group
from .layer import Input
from .population import PopulationInput
from .presets import stored_values, with_preset
from .questions import Questions
from .roads import RoadsInput
from .settings import Settings
from .sites import CandidatesInput, SitesInput
from .terrain import ElevationInput, SoftGroundInput
from .water import HazardInput, WaveInput

FORMAT = "mixevac-scenario/1"
MAX_SCENARIO_BYTES = 50_000_000


@dataclass(frozen=True)
class Scenario:
    """One run. Paths are absolute."""

    roads: RoadsInput = Source(
        Phrase("Roads"),
        Phrase("Centre lines of roads and paths."),
        group=Group.DATA,
        report_label=Phrase("Roads layer"),
        record=RoadsInput,
        shapes=("line",),
        required=True,
    ).field()
    population: PopulationInput = Source(
        Phrase("Population"),
        Phrase("Census areas, buildings, points, a raster, or a CSV file with coordinates."),
        group=Group.DATA,
        report_label=Phrase("Population layer"),
        record=PopulationInput,
        shapes=("point", "polygon", "raster", "table"),
        required=True,
    ).field()
    sites: SitesInput | None = Source(
        Phrase("Evacuation sites"),
        Phrase("Evacuation buildings, towers and hilltops: points, polygons or a CSV file."),
        after="hazard",
        report_label=Phrase("Sites layer"),
        record=SitesInput,
        shapes=("point", "polygon", "table"),
    ).field()
    hazard: HazardInput | None = Source(
        Phrase("Inundation area"),
        Phrase(
            "Polygons, a depth raster or a mesh of points. The people inside must leave, and roads "
            "that reach dry land become exits. Without it, everyone must go to a site."
        ),
        group=Group.DATA,
        report_label=Phrase("Hazard layer"),
        record=HazardInput,
        shapes=("polygon", "raster", "point", "table"),
    ).field()
    wave: WaveInput | None = Source(
        Phrase("Arrival of the water"),
        Phrase(
            "Arrival times as a raster, polygons or a mesh of points; or depths by time, as the "
            "bands of a raster or a folder of rasters. Times count from the earthquake."
        ),
        group=Group.WAVE,
        report_label=Phrase("Wave data"),
        record=WaveInput,
        shapes=("polygon", "raster", "point", "table"),
    ).field()
    buildings: Input | None = Source(
        Phrase("Homes"),
        Phrase("Building outlines or points. The people of each census area are placed in them."),
        group=Group.POPULATION,
        report_label=Phrase("Buildings layer"),
        record=Input,
        shapes=("point", "polygon"),
    ).field()
    candidates: CandidatesInput | None = Source(
        Phrase("Candidate places"),
        Phrase("Where a tower could stand. Without a layer, places are proposed."),
        after="questions.towers.budget",
        report_label=Phrase("Candidate towers layer"),
        record=CandidatesInput,
        shapes=("point", "polygon", "table"),
    ).field()
    exits: Exits = Section(Exits, Exits()).field()
    what_if: WhatIf = Section(WhatIf, WhatIf()).field()
    questions: Questions = Section(Questions, Questions()).field()
    settings: Settings = Section(Settings, Settings()).field()
    name: str = schema.key(schema.label, "")
    elevation: ElevationInput | None = Source(
        Phrase("Elevation"),
        Phrase(
            "The height of the ground: a raster, a folder of tiles, or GSI's zip file as "
            "downloaded. Slopes then slow walkers, and heights help to find the exits."
        ),
        group=Group.TERRAIN,
        report_label=Phrase("Elevation layer"),
        record=ElevationInput,
        shapes=("raster",),
    ).field()
    soft_ground: SoftGroundInput | None = Source(
        Phrase("Soft ground"),
        Phrase("Polygons of sand, liquefaction or snow, in which walkers and cars are slower."),
        group=Group.TERRAIN,
        report_label=Phrase("Soft ground layer"),
        record=SoftGroundInput,
        shapes=("polygon",),
    ).field()
    water: Input | None = Source(
        Phrase("Rivers and sea"),
        Phrase("Polygons or lines that nobody crosses on the walk between a road and a place."),
        group=Group.TERRAIN,
        report_label=Phrase("Rivers and sea layer"),
        record=Input,
        shapes=("polygon", "line"),
    ).field()
    choices: Choices = Section(Choices, Choices()).field()
    todays_routes: TodaysRoutesInput | None = Source(
        Phrase("Today's routes"),
        Phrase(
            "The town's evacuation routes as lines, or its catchments as polygons that name a "
            "site. They are rehearsed and compared with the plan."
        ),
        after="questions.today",
        report_label=Phrase("Today's routes layer"),
        record=TodaysRoutesInput,
        shapes=("line", "polygon"),
    ).field()
    schools: MorePeopleInput | None = more_people(
        Phrase("Schools"),
        Phrase("Pupils and staff, who are added to the population in the cases that you say."),
        Phrase("Schools layer"),
    )
    workplaces: MorePeopleInput | None = more_people(
        Phrase("Workplaces"),
        Phrase("Workers or patients, who are added to the population in the cases that you say."),
        Phrase("Workplaces layer"),
    )
    visitors: MorePeopleInput | None = more_people(
        Phrase("Beach and visitors"),
        Phrase("People in the open. Those of a polygon are spread evenly all over it."),
        Phrase("Visitors layer"),
    )
    cases: tuple[PopulationCase, ...] = CaseList(
        Phrase("Cases"),
        Phrase(
            "Who is where by day, by night or in summer. Each case is planned, and a table "
            "compares them. With no cases, all the layers of people are added up."
        ),
        default=(),
        group=Group.CASES,
    ).field()
    shown_case: str | None = Entry(
        Phrase("Case on the maps"),
        Phrase("The name of the case that the maps and the headline show; by default the first."),
        group=Group.CASES,
    ).field()


def scenario_from_dict(data: Any, base_dir: str | os.PathLike[str]) -> Scenario:
    """Return the scenario that JSON `data` describes, or raise `InputError`.

    Args:
        data: What `json.load` gives for a scenario file.
        base_dir: The folder from which its relative paths start.
    """
    if isinstance(data, Mapping):
        data = with_preset(data)
        found = data.pop("format", FORMAT)
        if found != FORMAT:
            raise schema.wrong(found, "format", f'"{FORMAT}"')
    scenario = schema.read_record(Scenario, data, "", Path(base_dir))
    if scenario.sites is None and scenario.hazard is None and not scenario.exits.add:
        raise InputError(
            tr("There is nowhere to go. Give evacuation sites (“sites”) or a hazard (“hazard”).")
        )
    towers = scenario.questions.towers
    if towers is not None and towers.count is None and towers.budget is None:
        raise InputError(tr("To choose towers, give their number (“count”) or a “budget”."))
    require_sound_cases(scenario)
    return scenario


def scenario_to_dict(
    scenario: Scenario, base_dir: str | os.PathLike[str] | None = None
) -> dict[str, Any]:
    """Return JSON data without the keys that hold their defaults.

    Args:
        scenario: What to write.
        base_dir: Paths are written relative to this folder; without one they stay absolute.
    """
    data = schema.write_value(scenario, None if base_dir is None else Path(base_dir))
    for key, value in stored_values(scenario).items():
        # Left out for being the default, it would come back as the preset's.
        section, _, name = key.partition(".")
        data[section][name] = value or 0
    return {"format": FORMAT, **data}


def load_scenario(path: str | os.PathLike[str]) -> Scenario:
    """Read a scenario file, in any encoding that Notepad saves, or raise `InputError`.

    Args:
        path: The file. The paths in it start from its folder.
    """
    path = Path(path)
    data = read_json(path, most_bytes=MAX_SCENARIO_BYTES)
    return scenario_from_dict(data, path.absolute().parent)


def save_scenario(scenario: Scenario, path: str | os.PathLike[str]) -> None:
    """Write a scenario file whose paths are relative to it.

    Args:
        scenario: What to write.
        path: The file, which is replaced if it exists.
    """
    path = Path(path)
    data = scenario_to_dict(scenario, path.absolute().parent)
    path.write_text(json.dumps(data, ensure_ascii=False, indent=2) + "\n", encoding="utf-8")
