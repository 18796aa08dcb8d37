"""Ranks the caveats of a result, and finds those that the town shows before any solving."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from ...language import tr
from ..caveat import EVERYONE, Caveat, Remedy
from ..model import CAR, CLOSED, Floats
from ..network.mapped import MappedNetwork
from ..planning.case import SAME_PEOPLE
from ..scenario import Scenario
from ..text.wording import count


def ranked_caveats(mapped: MappedNetwork, further: Iterable[Caveat]) -> list[dict[str, Any]]:
    """Return the summary's `caveats`: those of the notes and `further`, the most people first."""
    found: list[tuple[Caveat, int | None]] = [(caveat, None) for caveat in further]
    found += [(note.caveat, problem) for problem, note in enumerate(mapped.notes) if note.caveat]
    rows: list[dict[str, Any]] = [
        {
            "code": caveat.code,
            "text": caveat.text,
            "people": round(mapped.people if caveat.people == EVERYONE else caveat.people, 6),
            "remedy": caveat.remedy.text,
            "action": caveat.remedy.action,
            "changes": dict(caveat.remedy.changes),
            "problem": problem,
        }
        for caveat, problem in found
    ]
    return sorted(rows, key=lambda row: -row["people"])


def site_caveats(
    mapped: MappedNetwork, scenario: Scenario | None, arrivals: Floats | None = None
) -> Iterator[Caveat]:
    """Yield the caveats about where people may go. A plan gives its `arrivals` at each site."""
    yield from _no_car_destination(mapped, scenario)
    yield from _unlimited_sites(mapped, arrivals)


def _no_car_destination(mapped: MappedNetwork, scenario: Scenario | None) -> Iterator[Caveat]:
    sites, car_limit = mapped.network.sites, mapped.network.sources.car_limit
    cars_are_banned = car_limit is not None and not car_limit.any()
    if cars_are_banned or ((sites.access[:, CAR] != CLOSED) & (sites.capacity > 0)).any():
        return
    remedy = Remedy(tr("Check that a site or an exit in use takes cars and has a road for them."))
    if scenario and scenario.sites and scenario.sites.cars is False:
        remedy = Remedy(
            tr("If people may drive there, answer “Can cars go to these sites?” with yes."),
            tr("Let the sites take cars"),
            {"sites.cars": True},
        )
    text = tr("No site or exit takes cars, so nobody can drive. With cars it may be much quicker.")
    yield Caveat("no_car_destination", text, EVERYONE, remedy)


def _unlimited_sites(mapped: MappedNetwork, arrivals: Floats | None) -> Iterator[Caveat]:
    """Exits lead to open land, so only the planner's own sites are in doubt."""
    unlimited = (
        np.isinf(mapped.network.sites.capacity) & (mapped.sites["kind"] != "exit").to_numpy()
    )
    if arrivals is None:
        people = EVERYONE
        text = tr(
            "Sites with no capacity, taken to hold any number of people: {count}.",
            count=count(unlimited.sum()),
        )
    else:
        unlimited &= arrivals >= SAME_PEOPLE
        people = float(arrivals[unlimited].sum())
        text = tr(
            "{people} people go to sites with no capacity, which were taken to hold any number. "
            "The busiest receives {most}.",
            people=count(people),
            most=count(round(arrivals[unlimited].max(initial=0))),
        )
    if unlimited.any():
        remedy = tr(
            "Give the sites a capacity or a floor area, or one number under “Blank capacity means”."
        )
        yield Caveat("unlimited_sites", text, people, Remedy(remedy))
