"""Gives slow walkers a mode of their own: the walkers' roads and sites, at a slower pace.

A town with nobody who is slower than the rest keeps two modes.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..model import WALK, Floats
from ..scenario import Settings
from .demand.classes import people_by_class
from .layout import Layout


def slowest_pace(layout: Layout, settings: Settings) -> Settings:
    """Return `settings` at the speed of the town's slowest walkers; itself if all walk alike."""
    _, slow, _ = people_by_class(layout.homes, settings)
    if settings.slow_walk_speed >= settings.walk_speed or not slow.any():
        return settings
    return replace(settings, walk_speed=settings.slow_walk_speed)


def with_slow_mode(
    layout: Layout, road_s: Floats, site_s: Floats, settings: Settings
) -> tuple[Layout, Floats, Floats]:
    """Return the layout's sites, `road_s` and `site_s` with a third mode, `SLOW`.

    Any car may carry a slow walker, so from the road to a site its people all walk slowly.
    """
    pace = settings.walk_speed / settings.slow_walk_speed
    modes = [*range(road_s.shape[1]), WALK]
    distance = layout.site_distance[:, modes]
    added_s = distance * (1 / settings.slow_walk_speed - 1 / settings.walk_speed)
    added_s[:, WALK] = 0
    return (
        replace(layout, site_vertex=layout.site_vertex[:, modes], site_distance=distance),
        np.concatenate([road_s, road_s[:, [WALK]] * pace], axis=1),
        site_s[:, modes] + added_s,
    )
