"""What a town does with no plan: each goes the shortest way to the nearest site."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from ..model import CAR, CLOSED, Floats
from ..network.mapped import MappedNetwork
from ..scenario import Settings
from .gathering import LARGEST_GROUP, Trip, gather
from .lanes import everyday_lanes
from .parties import Way
from .scene import Scene
from .script import Script

OBSERVED_DRIVING_SHARE = 0.55
"""Of those who left after Japan's tsunami warning of July 2025, as reported."""


def nearest_site_script(
    mapped: MappedNetwork,
    settings: Settings,
    scene: Scene,
    *,
    driving_share: float | Floats = 0.0,
    largest_group: int = LARGEST_GROUP,
    ways_on_foot: Mapping[int, tuple[Way, int]] | None = None,
    ways_by_car: Mapping[int, tuple[Way, int]] | None = None,
) -> Script:
    """Return everyone making for the nearest open site, not knowing whether it will be full.

    `driving_share` of each source drive, whatever limit a plan would set them. Those who can reach
    a site in only one way take that one, and those who can reach none are not in the script.
    The share may be given by source. `ways_on_foot` and `ways_by_car` give some sources another
    way and site.
    """
    sources, trips = mapped.network.sources, []
    vertices = np.where(sources.start == CLOSED, -1, sources.vertex).tolist()
    foot_mode = mapped.network.foot_mode.tolist()
    shares = np.broadcast_to(driving_share, sources.people.shape).tolist()
    for source, (people, share) in enumerate(zip(sources.people.tolist(), shares)):
        walk, vertex = foot_mode[source], vertices[source]
        on_foot, by_car = (
            scene.wayfinders[mode].nearest(vertex[mode]) if vertex[mode] >= 0 else None
            for mode in (walk, CAR)
        )
        if on_foot is not None and ways_on_foot:
            on_foot = ways_on_foot.get(source, on_foot)
        if by_car is not None and ways_by_car:
            by_car = ways_by_car.get(source, by_car)
        drivers = people * (0.0 if by_car is None else 1.0 if on_foot is None else share)
        for mode, found, count in ((walk, on_foot, people - drivers), (CAR, by_car, drivers)):
            if found is not None:
                trips.append(Trip(source, mode, found[1], found[0], count))
    parties = gather(trips, mapped, settings, full_cars=True, largest_group=largest_group)
    return Script(scene.streets, everyday_lanes(scene.streets, parties), parties)
