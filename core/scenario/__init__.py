"""What a run is: a scenario file goes in, a frozen `Scenario` comes out.

Standard library only, since QGIS imports it too. Start with `file.py`, then `settings.py`. Every
key is declared once, as `entries.py` explains. Attributes are named as the JSON keys, except the
roads' `class`, which is `road_class`.
"""

from ..text.encoding import detect_encoding
from .changes import Exits, RoadChange, WhatIf
from .field_names import likely_field
from .file import (
    FORMAT,
    MAX_SCENARIO_BYTES,
    Scenario,
    load_scenario,
    save_scenario,
    scenario_from_dict,
    scenario_to_dict,
)
from .layer import Filter, Input
from .population import PopulationInput
from .questions import Questions, Towers
from .roads import RoadsInput
from .settings import CAR_SPEEDS, CLASS_WIDTHS_M, RULES, WALK_SPEEDS, Settings
from .sites import CandidatesInput, SitesInput
from .stress import Stress
from .terrain import ElevationInput, SoftGroundInput
from .water import HazardInput, WaveInput

__all__ = [
    "CAR_SPEEDS",
    "CLASS_WIDTHS_M",
    "CandidatesInput",
    "ElevationInput",
    "Exits",
    "FORMAT",
    "Filter",
    "HazardInput",
    "Input",
    "MAX_SCENARIO_BYTES",
    "PopulationInput",
    "Questions",
    "RULES",
    "RoadChange",
    "RoadsInput",
    "Scenario",
    "Settings",
    "SitesInput",
    "Stress",
    "SoftGroundInput",
    "Towers",
    "WALK_SPEEDS",
    "WaveInput",
    "WhatIf",
    "detect_encoding",
    "likely_field",
    "load_scenario",
    "save_scenario",
    "scenario_from_dict",
    "scenario_to_dict",
]
