"""How each road is divided on the day: whole lanes for cars, and the rest for walkers."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..model import CAR, Bools, Floats, Ints
from .parties import Parties
from .streets import DUST, Streets

SINGLE_FILE_M = 1.0
"""However many lanes a road is given, people can still walk along its edge."""


@dataclass(frozen=True, eq=False)
class Lanes:
    """The division of the roads."""

    count: Ints
    """[road, direction]: lanes for cars. At least 1 wherever a party is to drive."""
    walk_width_m: Floats
    """[road]: shared by both directions."""
    rounded: Bools
    """[road]: whether the plan gave its cars a width that is not a whole number of lanes."""


def whole_lanes(streets: Streets, parties: Parties, widths_m: Floats) -> Lanes:
    """Return the whole lanes nearest to a plan's `widths_m[road, mode, direction]`.

    Cars that were given less than half a lane still get one. They are few, so they share it with
    the walkers, who keep their width.
    """
    driven = parties.driven(len(streets.width_m))
    exact = widths_m[:, CAR] / streets.lane_width_m
    nearest = np.floor(exact + 0.5) * driven
    # A second lane is not rounded into being where the road has no room for it.
    room = np.floor(streets.width_m / streets.lane_width_m + DUST)
    too_many = (nearest.sum(axis=1) > room)[:, None]
    nearest = np.where(
        too_many, np.minimum(nearest, np.maximum(np.floor(exact + DUST), 1)), nearest
    )
    count = np.maximum(nearest, driven).astype(np.int64)
    rounded = (driven & (np.abs(count - exact) > 1e-3)).any(axis=1)
    walk_width_m = _left_for_walkers(streets, nearest)
    # A plan in whole lanes may leave walkers less than a single file, and is taken at its word.
    planned_m = np.delete(widths_m, CAR, axis=1).sum(axis=(1, 2))
    left_m = streets.width_m - count.sum(axis=1) * streets.lane_width_m
    as_planned = ~rounded & (planned_m > DUST)
    return Lanes(count, np.where(as_planned, np.maximum(left_m, planned_m), walk_width_m), rounded)


def everyday_lanes(streets: Streets, parties: Parties) -> Lanes:
    """Return the lanes with no plan: cars keep to their own side of a two-way road."""
    directions = np.maximum(np.isfinite(streets.seconds[:, CAR]).sum(axis=1), 1)
    each_way = np.maximum(np.floor(streets.width_m / streets.lane_width_m / directions + DUST), 1)
    count = (each_way[:, None] * parties.driven(len(each_way))).astype(np.int64)
    return Lanes(count, _left_for_walkers(streets, count), np.zeros(len(count), dtype=bool))


def _left_for_walkers(streets: Streets, lanes: Floats | Ints) -> Floats:
    left_m = streets.width_m - lanes.sum(axis=1) * streets.lane_width_m
    return np.asarray(np.maximum(left_m, np.minimum(streets.width_m, SINGLE_FILE_M)))
