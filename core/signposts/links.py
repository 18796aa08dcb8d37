"""Every possible arrow, with what the estimate must know of it."""

from __future__ import annotations

import numpy as np

from ..model import CAR
from .ground import Ground
from .preferences import felt_seconds


class Links:
    """A ground's arrows as plain lists, which Python reads faster than arrays.

    Args:
        ground: The town.
        sign_s: The felt person-seconds that are as much trouble as putting up a sign.
    """

    def __init__(self, ground: Ground, sign_s: float) -> None:
        streets, sites = ground.streets, ground.streets.sites
        self.ground, self.first_site = ground, ground.first_site
        self.target: list[int] = ground.target.tolist()
        self.origin: list[list[int]] = ground.origin.tolist()
        self.time_s: list[list[float]] = [
            np.append(
                streets.seconds[:, mode].ravel(),
                sites.access_s[:, min(mode, sites.access_s.shape[1] - 1)] + sites.climb_s,
            ).tolist()
            for mode in range(ground.network.mode_count)
        ]
        self.felt_s: list[list[float]] = felt_seconds(ground).tolist()
        differs = np.take_along_axis(ground.obvious, ground.origin, 1) != range(len(self.target))
        self.sign_s: list[list[float]] = (differs * sign_s).tolist()
        # A street that cars follow is made one-way, which is as much trouble as a sign in ten.
        two_way = np.repeat(np.isfinite(streets.seconds[:, CAR]).all(axis=1), 2)
        for arc in np.flatnonzero(two_way).tolist():
            self.sign_s[CAR][arc] += sign_s / 10
        self.flood_s: list[float] = ground.usable_until_s.tolist()
        factor = np.where(np.isfinite(streets.narrows_s), streets.narrow_factor, 1)
        self.flow_factor: list[float] = np.maximum(factor, 1e-3).tolist()
        self.width_m: list[float] = streets.width_m.tolist()
        self.lane_room: list[list[int]] = ground.lane_room.tolist()
        self.door_s: list[float] = (1 / sites.entry_per_s).tolist()
        self.options: list[list[list[int]]] = [[[] for _ in range(ground.safety)] for _ in range(2)]
        """[mode][vertex]: the arrows that it may have."""
        for mode, arcs in enumerate(ground.arcs):
            has_way = np.append(ground.nearest[mode] >= 0, True)
            for arrow in np.flatnonzero(np.isfinite(arcs.time_s) & has_way[arcs.target]).tolist():
                self.options[mode][self.origin[mode][arrow]].append(arrow)
