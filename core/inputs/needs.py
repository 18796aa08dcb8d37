"""The part of a scenario that reading depends on."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from ..scenario import (
    CandidatesInput,
    ElevationInput,
    HazardInput,
    Input,
    PopulationInput,
    RoadsInput,
    SitesInput,
    SoftGroundInput,
    WaveInput,
)
from ..scenario.cases import MorePeopleInput, PopulationCase
from .cache import derived

SURROUNDINGS_M = 3000
"""The other layers are looked for at least this far beyond the roads."""


@dataclass(frozen=True)
class ReadingNeeds:
    """All that the readers can see of a scenario; its hash is the key of the cached town.

    To give them another layer or setting, add a line here with the name that it has in `Scenario`
    or `Settings`.
    """

    roads: RoadsInput
    population: PopulationInput
    sites: SitesInput | None
    hazard: HazardInput | None
    wave: WaveInput | None
    buildings: Input | None
    candidates: CandidatesInput | None
    elevation: ElevationInput | None
    soft_ground: SoftGroundInput | None
    water: Input | None
    schools: MorePeopleInput | None
    workplaces: MorePeopleInput | None
    visitors: MorePeopleInput | None
    cases: tuple[PopulationCase, ...]
    max_walk_to_road_m: float
    class_widths_m: Mapping[str, float]
    default_width_m: float
    lane_width_m: float
    people_per_m2: float
    flood_depth_m: float
    own_split: bool = derived(lambda s: s.settings.rule == "own-split")
    surroundings_m: float = derived(lambda s: max(SURROUNDINGS_M, s.settings.max_walk_to_road_m))
