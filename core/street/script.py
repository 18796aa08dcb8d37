"""Turns a plan into what a simulator plays."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from ..model import Plan, Route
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
    stranded: Parties | None = None
    """Those who set out although the plan does not save them. They are only in the others' way."""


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

    Those whom the plan strands are not among its parties. Pass `streets` to save making them
    again. `full_cars` and `largest_group` are those of `gather`.
    """
    streets = streets or streets_of(mapped, settings)
    parties = gather(
        map(_trip, plan.routes),
        mapped,
        settings,
        sites=streets.sites,
        full_cars=full_cars,
        largest_group=largest_group,
    )
    stranded = stranded_parties(plan.in_vain, mapped, settings, largest_group=largest_group)
    return Script(streets, whole_lanes(streets, parties, plan.widths), parties, stranded)


def stranded_parties(
    routes: Sequence[Route], mapped: MappedNetwork, settings: Settings, *, largest_group: int
) -> Parties | None:
    """Return `Script.stranded`, given a plan's `in_vain`."""
    if not routes:
        return None
    return gather(map(_trip, routes), mapped, settings, largest_group=largest_group)


def _trip(route: Route) -> Trip:
    way = tuple((2 * route.roads + route.directions).tolist())
    return Trip(route.source, route.mode, route.site, way, route.people)
