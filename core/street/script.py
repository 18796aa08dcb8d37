"""Turns a plan into what a simulator plays."""

from __future__ import annotations

from dataclasses import dataclass

from ..model import Plan
from ..network.mapped import MappedNetwork
from ..scenario import Settings
from .gathering import LARGEST_GROUP, Trip, gather
from .lanes import Lanes, whole_lanes
from .parties import Parties
from .streets import Streets, streets_of


@dataclass(frozen=True, eq=False)
class Script:
    """Where, on which lanes, and who."""

    streets: Streets
    lanes: Lanes
    parties: Parties


def script_of(
    mapped: MappedNetwork,
    plan: Plan,
    settings: Settings,
    *,
    streets: Streets | None = None,
    full_cars: bool = False,
    largest_group: int = LARGEST_GROUP,
) -> Script:
    """Return a plan's ways without its timetable: everyone sets out at once, and nobody waits.

    Those whom the plan strands have no way, and are not in it. Pass `streets` to save making
    them again. `full_cars` and `largest_group` are those of `gather`.
    """
    streets = streets or streets_of(mapped, settings)
    trips = (
        Trip(r.source, r.mode, r.site, tuple((2 * r.roads + r.directions).tolist()), r.people)
        for r in plan.routes
    )
    parties = gather(
        trips,
        mapped,
        settings,
        sites=streets.sites,
        full_cars=full_cars,
        largest_group=largest_group,
    )
    return Script(streets, whole_lanes(streets, parties, plan.widths), parties)
